"""What the tests compare the package with, and the ways in which they make and hide models."""
