"""Turning a user's text, numbers, polynomials and points into field elements."""
