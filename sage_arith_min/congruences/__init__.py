"""Congruent elliptic curves, and the elements of Sha that they make visible."""
