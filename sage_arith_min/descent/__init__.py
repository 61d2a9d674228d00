"""Descent over Q: the 2-coverings of an elliptic curve, and the 4-coverings of a quartic."""
