"""How a rep gets about: by car, by two-wheeler, by bicycle or on foot, and how quickly."""

import math
from typing import NamedTuple

from engine.model.people import Mode, Rep
from engine.model.settings import Learned, Travel


class Vehicle(NamedTuple):
    title: str
    top_speed: float
    """In km/h. Nobody is quicker than a car on empty roads either."""
    most_parking: float
    """In minutes, however long a car takes."""
    in_traffic: bool
    """Whether rush hours hold it up."""


VEHICLES: dict[Mode, Vehicle] = {
    "car": Vehicle("By car", math.inf, math.inf, True),
    "two-wheeler": Vehicle("By two-wheeler", 45, 1, True),
    "bicycle": Vehicle("By bicycle", 15, 1, False),
    "foot": Vehicle("On foot", 4.5, 0, False),
}


class Pace(NamedTuple):
    """What turns the minutes of a drive into a rep's own. `paced`, among the kernels, does that."""

    factor: float
    """The rep takes so many times as long, with the reserve."""
    least: float
    """The fewest minutes for a km."""
    parking: float
    """The minutes to park and walk in."""
    in_traffic: bool


def mode_of(rep: Rep | None, travel: Travel) -> Mode:
    return rep.travel_mode if rep and rep.travel_mode else travel.mode


def pace_of(rep: Rep | None, travel: Travel, learned: Learned | None) -> Pace:
    """Return a rep's pace, or for None the team's."""
    vehicle = VEHICLES[mode := mode_of(rep, travel)]
    paces, speeds = (learned.paces, learned.speeds) if learned else ({}, {})
    own = paces.get(rep.rep_id, 1) / rep.speed_factor if rep else 1
    parking = min(travel.parking_minutes, vehicle.most_parking)
    return Pace(own * (1 + travel.reserve), 60 / speeds.get(mode, vehicle.top_speed), parking, vehicle.in_traffic)
