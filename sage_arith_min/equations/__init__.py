"""Curves of genus one that are given by any equations: their models, maps and solutions."""
