"""Smooth models over finite fields: their points, and the equivalences between them."""
