"""Pencils of models that share their n-torsion, and the congruent curves that they give."""
