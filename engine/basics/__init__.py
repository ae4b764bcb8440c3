"""What every layer uses and that knows nothing of planning: array types, text for people, and held files."""
