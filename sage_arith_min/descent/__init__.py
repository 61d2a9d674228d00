"""From an elliptic curve over Q to its coverings and its generators."""
