"""Whether the work fits into the hours: estimated, judged from a plan, and made to fit by longer intervals."""
