"""The minimisation engine, and what it asks of a kind."""
