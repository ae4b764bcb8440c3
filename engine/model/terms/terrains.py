"""Speeds for kinds of country: round figures near the curves that road times and measured trips show in each."""

from typing import NamedTuple

from engine.model.settings import Travel


class Terrain(NamedTuple):
    """The keys of `[travel]` that a preset fills in."""

    detour_factor: float
    town_km: float
    town_speed: float
    road_speed: float
    motorway_km: float
    motorway_speed: float | None
    parking_minutes: float

    @classmethod
    def of(cls, travel: Travel) -> "Terrain":
        return cls(*(getattr(travel, name) for name in cls._fields))


TERRAINS = {
    "Not said": Terrain.of(Travel()),
    "A dense city": Terrain(1.3, 5, 22, 45, 20, 70, 5),
    "Towns and country": Terrain(1.3, 4, 27, 55, 40, 85, 3),
    "Motorways": Terrain(1.25, 3, 30, 65, 25, 105, 3),
    "Mountains": Terrain(1.6, 3, 28, 55, 50, 75, 3),
}


def terrain_in(travel: Travel) -> str | None:
    """Return the title of the preset that the rules hold, unless they have figures of their own."""
    return next((title for title, terrain in TERRAINS.items() if terrain == Terrain.of(travel)), None)
