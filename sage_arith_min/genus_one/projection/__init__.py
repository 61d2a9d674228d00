"""Projection between the degrees, and the maps to the Jacobian."""
