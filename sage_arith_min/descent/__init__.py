"""Descent on an elliptic curve over Q: Selmer groups, and a model for each of their classes."""
