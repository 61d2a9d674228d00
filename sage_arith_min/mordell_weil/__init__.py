"""Generators of E(Q), and whether a curve of genus one has a rational point."""
