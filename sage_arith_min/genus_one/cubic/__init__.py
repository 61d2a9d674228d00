"""Degree 3: the formulas and the minimisation step for a plane cubic."""
