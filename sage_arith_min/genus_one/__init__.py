"""The mathematics of genus one models: each degree's formulas, and what is built on them."""
