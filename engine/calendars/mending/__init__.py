"""Mends an announced calendar: the search starts from its routes, and pays for each change."""
