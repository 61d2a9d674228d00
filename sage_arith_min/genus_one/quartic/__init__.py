"""Degree 2: the formulas and the minimisation step for y^2 + Py = Q."""
