"""The groups that act on models, and models on the move."""
