"""Models that determine an elliptic curve together with points on it."""
