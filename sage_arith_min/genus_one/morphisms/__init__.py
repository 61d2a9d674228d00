"""The maps that users hold: their formulas, their display, and their values over larger fields."""
