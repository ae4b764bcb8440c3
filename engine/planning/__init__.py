"""The calls that turn a problem into a plan."""

from engine.planning.assigning import assign, schedule
from engine.planning.finishing import sampled_future
from engine.planning.set_up import simulating
from engine.planning.warming_up import warm_up

__all__ = ["assign", "sampled_future", "schedule", "simulating", "warm_up"]
