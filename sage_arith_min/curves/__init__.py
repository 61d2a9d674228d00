"""The classes of degree 2 to 5 that users hold."""
