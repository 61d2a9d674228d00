"""Degree 4: the formulas and the minimisation step for a pair of quadrics."""
