"""The places that a road network does not serve, and what a run does about them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.basics.arrays import Floats, Records
from engine.model.roads import LegFinder, Legs, Place, Roads
from engine.model.settings import Travel
from engine.notes import on_places, why_not
from engine.notes.note import Note
from engine.travel.network import network_behind
from engine.travel.straight import LegCurves


@dataclass(frozen=True)
class OffRoadCheck:
    """Places are the customers, then the depots. On any source but a network, the check finds and changes nothing."""

    places: Sequence[Place]
    travel: Travel
    on_network: bool
    far: NDArray[np.bool_]
    """The places that lie too far from a road."""
    faults: dict[int, str]
    """What is wrong with each place that is far from the roads or cut off."""

    @classmethod
    def of(cls, roads: Roads | None, places: Sequence[Place], travel: Travel, pulse: Callable[[str], None]) -> Self:
        if (network := network_behind(roads)) is None:
            return cls(places, travel, False, np.zeros(len(places), np.bool_), {})
        tiled_matrix = network.tiled_matrix(places, pulse)
        far, depot = tiled_matrix.gaps > travel.off_road_km, np.array([place.depot for place in places])
        # The largest region is the mainland. An island counts too if it has both customers and a rep.
        served = np.intersect1d(tiled_matrix.regions[~far & depot], tiled_matrix.regions[~far & ~depot])
        mainland = np.bincount(tiled_matrix.regions[~far], minlength=1).argmax()
        cut_off = ~np.isin(tiled_matrix.regions, [mainland, *served])
        faults = {
            p: f"{tiled_matrix.gaps[p]:,.1f} km from the nearest usable road"
            if far[p]
            else "no road leads there and back"
            for p in np.flatnonzero(far | cut_off).tolist()
        }
        return cls(places, travel, True, far, faults)

    @property
    def leaves_out(self) -> bool:
        return self.travel.off_road == "leave_out"

    def table(self) -> pd.DataFrame:
        """One row a place off the roads: kind, id, lat, lon, fault."""
        found = ((self.places[p], fault) for p, fault in self.faults.items())
        rows = [("home" if at.depot else "customer", at.key, at.lat, at.lon, fault) for at, fault in found]
        return pd.DataFrame(rows, columns=["kind", "id", "lat", "lon", "fault"])

    def corrected(self, find_legs: LegFinder, points: Floats) -> LegFinder:
        """Estimate or close the legs of places off the roads, and estimate those between places that OSRM merged.

        The estimates run between `points`, which set apart the customers who share a town's position.
        """
        if not self.on_network:
            return find_legs
        off = np.isin(np.arange(len(self.places)), list(self.faults))

        def legs(chosen: NDArray[np.intp]) -> Legs:
            minutes, km = (layers[0] for layers in find_legs(chosen))
            doubtful = (minutes == 0) | (km == 0)
            if off[chosen].any():
                far, either = self.far[chosen], off[chosen][:, None] | off[chosen]
                if self.leaves_out:
                    minutes[either] = km[either] = np.inf
                    doubtful &= ~either
                else:
                    doubtful |= far[:, None] | far | (either & np.isinf(minutes))
            np.fill_diagonal(doubtful, True)
            start, end = np.nonzero(doubtful)
            crow_km = np.linalg.norm(points[chosen[start]] - points[chosen[end]], axis=1)
            minutes[start, end], km[start, end] = LegCurves.by_speeds(self.travel).legs(crow_km)
            return Legs(minutes[None], km[None])

        return legs

    def close_days(self, routes: Records) -> None:
        """Make days off of the ROUTE records that start or end at a depot that is left out."""
        closed = self._stranded(routes)
        routes["opens"][closed], routes["closes"][closed] = 0, -1

    def why_left_out(self, customer: int, routes: Records) -> Note | None:
        """Say so if the planner's choice keeps all of `routes` from the customer."""
        if self.leaves_out and customer in self.faults:
            return why_not.customer_left_out(self.faults[customer])
        return why_not.home_left_out() if routes.size and self._stranded(routes).all() else None

    def notes(self) -> Iterator[Note]:
        for depot in (False, True):
            if names := [self.places[p].key for p in self.faults if self.places[p].depot == depot]:
                yield on_places.off_the_roads(names, depot, self.leaves_out)
        if 2 * len(self.faults) > len(self.places):
            yield on_places.mostly_off_the_roads()

    def _stranded(self, routes: Records) -> NDArray[np.bool_]:
        if not (self.leaves_out and self.faults):
            return np.zeros(routes.shape, np.bool_)
        first = next(p for p, place in enumerate(self.places) if place.depot)
        depots = [p - first for p in self.faults if p >= first]
        return np.isin(routes["start"], depots) | np.isin(routes["end"], depots)
