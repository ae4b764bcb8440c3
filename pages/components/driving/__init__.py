"""The Rules page's tab on driving, and what results say about their driving times."""
