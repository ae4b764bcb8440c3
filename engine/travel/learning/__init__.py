"""Driving times learned from real drives, as a correction of whichever source is in use."""
