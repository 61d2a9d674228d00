"""What the degrees share, below the formulas of each."""
