"""The road network, cluster, geocoder and street map that the program was started with."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from engine.atlas.geocoder import Geocoder
    from engine.runs.workers import Workers
    from engine.travel.network import Network

STREETS = "https://tiles.openfreemap.org/styles/positron"
"""OpenFreeMap needs no key, and allows commercial use."""


@dataclass(frozen=True)
class Machine:
    """Flags of the command set these, and no file can. On a planner's own computer, a page may add a map."""

    network: "Network | None" = None
    cluster: "Workers | None" = None
    geocoder: "Geocoder | None" = None
    map_style: str = STREETS
    """The address of the street map's style; empty for no street map."""
    takes_maps: bool = False
    """Whether the dashboard serves this computer alone, and was given no roads."""

    def workers(self, threads: int | None = None) -> "Workers":
        """Return the cluster, or else a new pool of threads."""
        from engine.runs.workers import Threads

        return self.cluster or Threads(threads)


_machine = Machine()


def machine() -> Machine:
    """Return what the dashboard was started with. Its pages run in the process that called `serve`."""
    return _machine


def set_machine(started_with: Machine) -> None:
    global _machine
    _machine = started_with
