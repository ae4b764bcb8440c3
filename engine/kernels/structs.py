"""The data structures of the routing kernels: structured arrays, bundled in named tuples.

An `Instance` is what never changes during a simulation, and a `Solution` is the calendar under construction.
Route `rep * instance.days + day` is that rep's trip on that day. Its stop 0 is the start depot, stops 1 to
`length` are visits, and stop `length + 1` is the end depot. After or before a night away, a lodging takes its place.
"""

from operator import itemgetter, setitem
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.basics.arrays import NONE, Flags, Floats, Ints, Records

EPS = 1e-7
"""Minutes by which a limit may be passed, so that a time computed backwards still holds going forwards."""
NO_WAY = 1e6
"""The minutes and km of a leg that cannot be driven. It is finite so that differences stay defined."""


class _Record(np.void):  # type: ignore[misc]  # The stubs call it final, yet np.record extends it too.
    """Has a property for each field. In plain Python, that is many times faster than `np.record`."""


def _field(name: str) -> property:
    return property(itemgetter(name), lambda record, value: setitem(record, name, value))


def record(ints: str, floats: str) -> np.dtype[np.void]:
    """Return a dtype whose fields are attributes in plain Python too, as they are in compiled code."""
    fields = [(name, "i4") for name in ints.split()] + [(name, "f8") for name in floats.split()]
    for name, _ in fields:
        assert not hasattr(np.void, name), "The field would hide an attribute of NumPy's."
        setattr(_Record, name, _field(name))
    return np.dtype((_Record, np.dtype(fields, align=True)))


SITE = record("hours shore", "x y z")
"""A place on the unit sphere. `hours` is its row of `Instance.window_at`, and `shore` that of `Instance.crossings`."""

CROSSING = record("", "x y z minutes km fare")
"""The way from one shore to another: the port at which it begins, and what it takes from there to the last port."""

WINDOW = record("", "opens closes")
"""A day's windows follow each other and end with one that opens and closes at infinity."""

ZONE = record("layer", "since until factor")
"""A stretch of the day with one traffic level. A day's zones follow each other and span all time."""

VISIT = record(
    "site first_day last_day previous next curve route barred least_gap most_gap",
    "minutes interval day last_visit urgency",
)
"""`previous` and `next` are the customer's adjacent visits; `last_visit` is a day before the first, or NaN.

`urgency` is what the search would pay to avoid missing the visit, or 0 if it is impossible.
`route` and `day` say where it is placed. `barred` has a bit for each weekday on which it may not be.
With a `most_gap`, adjacent visits must lie between `least_gap` and so many days apart, and no curve applies.
"""

ROUTE = record(
    "day weekday week start end zone most_visits length away worked drafted",
    "opens closes basic most rate overtime_rate km_cost pace even_minutes even_price usual_start start_price "
    "night_cost departure back minutes km busy fees surplus grown",
)
"""A shift's terms (rates are per minute; `closes` < `opens` on a free day), then the trip that fills it.

`minutes` is working time, and `busy` is the part of it spent neither waiting nor resting. The preferences
charge `even_price` for each minute above `even_minutes`, and `start_price` for each one away from `usual_start`.
`fees` are the fares of its crossings and the price of the night after it. `away` holds MORNING if the day starts at a
lodging and EVENING if it ends at one. Such a day is `worked` even without a visit.

`surplus` is what `minutes` exceed their quick estimate by. While a route is `drafted`, its minutes and km are only
estimates, and its free-flowing minutes have `grown` by so many since it was last simulated.
"""

MORNING, EVENING = 1, 2

NIGHT = record("most_in_row most", "least_km")
"""The terms of the night after a route: how many may follow each other (0 if this one is spent at home), how many the
rep may have in all, and how far from home a lodging must be.
"""

WEEK = record("first_route last_route most_days days", "basic most premium minutes plain")
"""`plain` counts the minutes that are not already daily overtime; `premium` is paid on those above `basic`.

Of its `days` worked there may be `most_days`, which are the rep's days in the field.
"""

STOP = record(
    "visit site window",
    "leg_minutes leg_km earliest latest busy minutes slowdown arrive begin leave rest_from driven",
)
"""The leg is the free-flowing drive from the stop before, and `driven` its km in the traffic that was met.
`rest_from` starts a break before the visit, or is -1.

Whatever the departure, the stop cannot be left before `earliest` nor reached after `latest`. At the present
departure the route has been `busy` so long on leaving it, and traffic stretches driving by `slowdown`.
"""

LINK = record("rep start end", "minutes")
"""A leg of a route that has no clock."""

INSERTION = record("route position", "estimate extra")
"""A position for a visit. `extra` is the part of its estimated cost that does not depend on the route's times."""


class Instance(NamedTuple):
    """Places, opening hours, traffic and the rules that hold for the whole team."""

    sites: Records
    window_at: Ints
    """[hours, day] -> the day's first window."""
    windows: Records
    zones: Records
    minutes: NDArray[np.float32]
    """[layer, from, to]; empty for straight lines, like `km`."""
    km: NDArray[np.float32]
    crossings: Records
    """[from shore, to shore]. Without islands there is one shore."""
    hinges: Floats
    """[curve, early or late, k] -> (x, change of slope at x)."""
    days: int
    detour_factor: float
    town_km: float
    town_pace: float
    road_pace: float
    break_after: float
    break_minutes: float
    break_counts: bool
    rest: float
    commute_counts: bool


class Solution(NamedTuple):
    """Visits, and the routes that hold them."""

    visits: Records
    routes: Records
    weeks: Records
    stops: Records
    """[route, position]."""


class Candidates(NamedTuple):
    """Who may visit a site: [site, k] -> a rep (NONE pads), and a price on each visit that he or she takes."""

    reps: Ints
    bias: Floats


class Scratch(NamedTuple):
    """Scratch space and random state, so that kernels need not allocate."""

    random: NDArray[np.uint64]
    shortlist: Records
    penalties: Floats
    """For each day, the penalty of making the visit at hand on it."""
    detours: Floats
    """For each position of the route at hand, the price of the detour to that visit."""
    removed: Ints
    """Visits taken out by a ruin, with their former routes in `origins` and sort keys in `keys`."""
    origins: Ints
    keys: Floats
    missed: Ints
    cleared: Ints
    """The routes that make way for a new trip; NONE pads."""
    saved_at: Ints
    """The undo log: the routes that a step has touched. Their former state is in `saved_routes` and `saved_stops`."""
    saved_routes: Records
    saved_stops: Records
    pending: Floats
    """A stack of (departure, cost, departure, cost) stretches still to be searched."""
    halt: Flags


MOST_REMOVED = 128
"""The most visits that one ruin takes out."""
MOST_CLEARED = 4


def new_scratch(
    instance: Instance, solution: Solution, seed: int, halt: Flags, most_touched: int = 2 * MOST_REMOVED
) -> Scratch:
    """`most_touched` bounds the routes that one step of the search changes."""
    most_touched = min(len(solution.routes), most_touched)
    return Scratch(
        random=np.array([seed], np.uint64),
        shortlist=np.zeros(32, INSERTION),
        penalties=np.zeros(instance.days),
        detours=np.zeros(solution.stops.shape[1]),
        removed=np.zeros(MOST_REMOVED, np.int32),
        origins=np.zeros(MOST_REMOVED, np.int32),
        keys=np.zeros(MOST_REMOVED),
        missed=np.zeros(len(solution.visits), np.int32),
        cleared=np.full(MOST_CLEARED, NONE, np.int32),
        saved_at=np.full(most_touched + 1, NONE, np.int32),
        saved_routes=np.empty(most_touched, ROUTE),
        saved_stops=np.empty((most_touched, solution.stops.shape[1]), STOP),
        pending=np.zeros((64, 4)),
        halt=halt,
    )
