"""The base classes of the models that users hold."""
