"""The straight-line model outside the kernels, for estimates."""

from engine.basics.arrays import Floats
from engine.kernels.routing.driving import free_minutes
from engine.model.settings import Travel


def paces(travel: Travel) -> tuple[float, float, float]:
    """Return the length of a leg's slow part, and the minutes per km in it and after it."""
    return float(travel.town_km), 60 / travel.town_speed, 60 / travel.road_speed


def straight_legs(travel: Travel, crow_km: Floats) -> tuple[Floats, Floats]:
    """Return the free-flowing minutes and the road km of legs that are `crow_km` long as the crow flies."""
    km = crow_km * travel.detour_factor
    return free_minutes(km, *paces(travel)), km
