"""All that the planner is told beside the results: notes, warnings, and reasons for what was not done.

Each is of a kind, which is a function here that words its facts. Other code finds the facts and calls that function.
A kind's name and the names of its facts reach scripts and project files, so they stay; its words may change.
"""
