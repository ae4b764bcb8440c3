"""Trips of several days. A night is spent at a customer's site, which ends one route and starts the next.

Night `r` is the one after route `r`. Since the lodging stands in for a depot, the two routes stay independent.
"""
