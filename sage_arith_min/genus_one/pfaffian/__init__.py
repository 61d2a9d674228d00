"""Degree 5: the formulas and the minimisation step for an alternating matrix."""
