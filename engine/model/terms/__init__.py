"""The terms on which reps work: pay and prices, nights away, and presets of labour law."""
