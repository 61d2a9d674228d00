"""Exact arrays, linear algebra, forms and Weierstrass equations, over any field."""
