"""A plan in use: what was announced, what was done, and what a re-plan has changed."""
