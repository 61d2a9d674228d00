"""Long computations: time limits, progress, and other processes."""
