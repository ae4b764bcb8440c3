"""How long a leg takes: distance, speed and traffic."""

import math

import numpy as np

from engine.basics.arrays import Record, Records
from engine.geometry.sphere import EARTH_RADIUS_KM
from engine.kernels import leg_formulas
from engine.kernels.jit import formula, inline, step
from engine.kernels.structs import EVENING, Instance

slowed, at_pace = formula(leg_formulas.slowed), formula(leg_formulas.at_pace)


@inline
def paced(route: Record, minutes: float, km: float) -> float:
    return at_pace(minutes, km, route.pace, route.least_pace, route.parking)


@inline
def along(bands: Records, crow_km: float) -> tuple[float, float]:
    """Return the minutes and the road km of a leg that is so long as the crow flies."""
    k = 0
    while crow_km > bands[np.uint32(k)].until:
        k += 1
    band = bands[np.uint32(k)]
    return band.minutes + band.pace * crow_km, band.km + band.detour * crow_km


@inline
def leg(instance: Instance, a: int, b: int) -> tuple[float, float]:
    """Return the free-flowing minutes and the km from one site to another."""
    if instance.minutes.shape[1]:
        return float(instance.minutes[0, a, b]), float(instance.km[0, a, b])
    p, q = instance.sites[a], instance.sites[b]
    minutes, km = _across(instance, p, q) if p.shore != q.shore else _straight(instance, p, q)
    return slowed(minutes, p.slowness + q.slowness), km


@inline
def route_leg(instance: Instance, route: Record, a: int, b: int) -> tuple[float, float]:
    """Like `leg`, at the pace of the route's rep."""
    minutes, km = leg(instance, a, b)
    return paced(route, minutes, km), km


@inline
def _straight(instance: Instance, p: Record, q: Record) -> tuple[float, float]:
    square = (p.x - q.x) ** 2 + (p.y - q.y) ** 2 + (p.z - q.z) ** 2
    # The series of 2 asin(chord / 2): under a metre off at 1,500 km, and far quicker than asin.
    arc = math.sqrt(square) * (1.0 + square * (1 / 24 + square * (3 / 640)))
    if len(instance.bands):
        return along(instance.bands, arc * EARTH_RADIUS_KM)
    km = arc * (EARTH_RADIUS_KM * instance.detour_factor)
    town = min(km, instance.town_km)
    return town * instance.town_pace + (km - town) * instance.road_pace, km


@step
def _across(instance: Instance, p: Record, q: Record) -> tuple[float, float]:
    """Drive to the port, cross, and drive on."""
    out, back = instance.crossings[p.shore, q.shore], instance.crossings[q.shore, p.shore]
    to_minutes, to_km = _straight(instance, p, out)
    on_minutes, on_km = _straight(instance, back, q)
    return to_minutes + out.minutes + on_minutes, to_km + out.km + on_km


@inline
def fare(instance: Instance, a: int, b: int) -> float:
    return instance.crossings[instance.sites[a].shore, instance.sites[b].shore].fare


@inline
def is_driven(route: Record) -> bool:
    return route.length > 0 or route.away > 0


@inline
def fees_of(instance: Instance, route: Record, stops: Records) -> float:
    """Return what a route pays for its crossings and for the night after it."""
    paid = route.night_cost if route.away & EVENING else 0.0
    if len(instance.crossings) > 1 and is_driven(route):
        for i in range(1, route.length + 2):
            paid += fare(instance, stops[i - 1].site, stops[i].site)
    return paid


@inline
def _leg_in(instance: Instance, zone: Record, route: Record, before: Record, stop: Record) -> tuple[float, float]:
    """Return the minutes and km of the leg to `stop` if all of it were driven in one zone."""
    if zone.layer:
        at = zone.layer, before.site, stop.site
        km = float(instance.km[at])
        return paced(route, float(instance.minutes[at]), km), km
    return stop.leg_minutes * zone.factor, stop.leg_km


@inline
def drive(
    instance: Instance, route: Record, before: Record, stop: Record, now: float, z: int
) -> tuple[float, float, int]:
    """Leave `before` at `now`, in zone `z` or a later one. Return the arrival, the km and the zone reached.

    The car changes pace at each zone's border, so leaving later never arrives earlier (the FIFO property, in the
    speed model of Ichoua, Gendreau and Potvin).
    """
    left, driven = 1.0, 0.0
    while True:
        zone = instance.zones[z]
        minutes, km = _leg_in(instance, zone, route, before, stop)
        if now + left * minutes <= zone.until:
            return now + left * minutes, driven + left * km, z
        if now < zone.until:
            part = (zone.until - now) / minutes
            left, driven, now = left - part, driven + part * km, zone.until
        z += 1


@inline
def drive_back(instance: Instance, route: Record, before: Record, stop: Record, by: float, z: int) -> tuple[float, int]:
    """Undo `drive`: return the latest time to leave `before` and reach `stop` by `by`, and its zone."""
    left = 1.0
    while True:
        zone = instance.zones[z]
        minutes, _ = _leg_in(instance, zone, route, before, stop)
        if by - left * minutes >= zone.since:
            return by - left * minutes, z
        if by > zone.since:
            left, by = left - (by - zone.since) / minutes, zone.since
        z -= 1
