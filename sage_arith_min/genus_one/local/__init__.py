"""Points over the reals and over Q_p."""
