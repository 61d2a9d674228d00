"""The arithmetic that every descent shares. Nothing here knows of a model or of a curve."""
