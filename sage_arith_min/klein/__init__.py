"""Genus one normal curves, their secant varieties, and their Klein matrices."""
