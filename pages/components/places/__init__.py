"""Reviewing where rows lie, and the rules about areas and islands."""
