"""Keeps a plan going: `replanning` is the way in, and the other modules are its steps."""
