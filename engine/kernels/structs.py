"""The data structures of the routing kernels: structured arrays, bundled in named tuples.

An `Instance` is what never changes during a simulation, and a `Solution` is the calendar under construction.
Route `rep * instance.days + day` is what that rep drives on that day. Its stop 0 is the start depot, stops 1 to
`length` are visits, and stop `length + 1` is the end depot. After or before a night away, a lodging takes its place.

Units: a time of day is minutes after midnight, a duration is minutes, a distance is km, and days count from 0 at the
horizon's start. Money is in the planner's currency. Free-flowing minutes are those on empty roads.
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


def record(**kinds: type[int] | type[float]) -> np.dtype[np.void]:
    """Return a dtype whose fields are attributes in plain Python too, as they are in compiled code."""
    # Whole numbers come first, so that no space is lost to alignment.
    fields = [(name, code) for kind, code in ((int, "i4"), (float, "f8")) for name in kinds if kinds[name] is kind]
    for name, _ in fields:
        assert not hasattr(np.void, name), "The field would hide an attribute of NumPy's."
        setattr(_Record, name, _field(name))
    return np.dtype((_Record, np.dtype(fields, align=True)))


SITE = record(
    hours=int,  # Its opening hours, as a row of `Instance.window_at`.
    shore=int,  # The land that it lies on, as a row of `Instance.crossings`.
    x=float,  # With y and z, its position on a sphere of radius 1.
    y=float,
    z=float,
    slowness=float,  # The share by which the nearest part of a drive from or to it takes longer than the bands say.
)
"""A customer or a depot."""

BAND = record(
    until=float,  # The km as the crow flies at which the next band begins; infinite for the last.
    minutes=float,  # A leg takes these minutes, and `pace` more for each of those km.
    pace=float,
    km=float,  # It is so many km long, and `detour` more for each.
    detour=float,
)
"""A range of distances within which a leg's time and length rise evenly."""

CROSSING = record(
    x=float,  # With y and z, the port at which it begins, on a sphere of radius 1.
    y=float,
    z=float,
    minutes=float,  # From that port to the last one; NO_WAY if there is no crossing.
    km=float,  # Driven between those ports, over any islands on the way.
    fare=float,  # Money, one way.
)
"""The way from one shore to another."""

WINDOW = record(
    opens=float,  # The time of day from which a visit may begin.
    closes=float,  # The time of day by which it must end.
)
"""Opening hours. A day's windows follow each other and end with one that opens and closes at infinity."""

ZONE = record(
    layer=int,  # Which matrix of `Instance.minutes` and `Instance.km` holds; 0 is that of empty roads.
    since=float,  # The time of day at which it begins.
    until=float,  # The time of day at which the next begins.
    factor=float,  # Driving takes so many times as long as that matrix, or the straight line, says.
)
"""A part of the day with one level of traffic. A day's zones follow each other and span all time."""

VISIT = record(
    site=int,  # The customer.
    first_day=int,  # The first day on which it may take place.
    last_day=int,  # The last such day.
    previous=int,  # The customer's visit before this one, or NONE.
    next=int,  # The visit after it, or NONE.
    curve=int,  # Its penalty curves, as a row of `Instance.hinges`.
    route=int,  # Where it is placed, or NONE.
    barred=int,  # A bit for each weekday on which it may not take place; bit 0 is Monday.
    least_gap=int,  # The fewest days from the visit before and to the one after.
    most_gap=int,  # The most such days. If it is not 0, these limits hold in place of the curves.
    tolerance=int,  # By how many days it may be off its due day; with a deadline, only early. NONE if any in its range.
    has_deadline=int,  # 1 if it must follow the visit before within the interval, else 0.
    steered=int,  # 1 if `steering` puts a price on its days, else 0.
    mate=int,  # The next in the ring of all visits to the contracts at its place, or NONE.
    owner=int,  # A rep who makes it unless on leave that day, whoever else is a candidate; or NONE.
    part_of=int,  # For the earlier parts of a job of several days, the visit that is its last part; else NONE.
    window=int,  # For an appointment, its one window in `Instance.windows`, in place of the opening hours; else 0.
    booked=int,  # The day of that appointment.
    minutes=float,  # The time with the customer.
    interval=float,  # The days that should lie between visits.
    day=float,  # The day of its `route`, while it has one.
    last_visit=float,  # For a customer's first visit, the day of the one before the horizon; else, or if unknown, NaN.
    urgency=float,  # Money that the search would pay to avoid missing it; 0 if it is given up.
    due=float,  # Its due day, which may lie outside the horizon. A deadline after another visit moves with that.
    aim=float,  # The day near which it should lie, or NaN if any will do.
    early_price=float,  # Money for each day before its deadline, by which it brings the later ones forward.
    waiting_price=float,  # Money for each day of the horizon that passes before it, if it is due at once.
    whole=float,  # For a job that no day can hold, all of its minutes; else 0.
    promised=float,  # The day for which it was announced, which may be past; or NaN.
    change_price=float,  # Money for being on any other day than that.
    drift_price=float,  # Money for each day by which it is off that one.
)
"""A visit that is due."""

ROUTE = record(
    # The terms of the shift.
    rep=int,  # Whose day it is.
    day=int,  # Its day of the horizon.
    weekday=int,  # 0 is Monday.
    week=int,  # Its record in `Solution.weeks`.
    start=int,  # The site of the depot at which it starts.
    end=int,  # The site of the depot at which it ends.
    zone=int,  # The day's first record in `Instance.zones`.
    most_visits=int,  # The limit on visits a day.
    opens=float,  # The time of day of the earliest departure.
    closes=float,  # That of the latest return. It lies before `opens` on a day off.
    basic=float,  # The working minutes that are paid at `rate`.
    most=float,  # The legal maximum of working minutes.
    rate=float,  # Money for a basic minute.
    overtime_rate=float,  # Money for a minute beyond `basic`.
    km_cost=float,  # Money for a km.
    pace=float,  # This rep drives for so many times the usual minutes.
    least_pace=float,  # The fewest minutes that his or her vehicle needs for a km, before `pace`.
    parking=float,  # The minutes that each leg takes on top, to park and walk in.
    even_minutes=float,  # The working minutes of a day of even length.
    even_price=float,  # Money that the preference for even days charges for each minute beyond those.
    usual_start=float,  # The time of day at which the rep likes to leave.
    start_price=float,  # Money that the preference for a steady start charges for each minute off that time.
    night_cost=float,  # Money for spending the night after this day away.
    # What the search has made of it.
    length=int,  # How many visits it has.
    away=int,  # Holds MORNING if it starts at a lodging, and EVENING if it ends at one.
    worked=int,  # 1 if it has a visit or a lodging, else 0.
    drafted=int,  # 1 while `minutes` and `km` are only estimates, else 0.
    departure=float,  # The time of day at which the rep sets out.
    back=float,  # The time of day at which he or she reaches the last stop.
    minutes=float,  # Its working time.
    km=float,  # Its distance.
    busy=float,  # The working minutes that are spent neither waiting nor resting.
    fees=float,  # Money for its crossings and for the night after it.
    surplus=float,  # The minutes by which `minutes` exceeded `estimated_minutes` when it was last simulated.
    grown=float,  # The free-flowing minutes that drafts have added since then.
)
"""One rep's day."""

MORNING, EVENING = 1, 2

NIGHT = record(
    most_in_row=int,  # How many nights away may follow each other; 0 if this one must be spent at home.
    most=int,  # How many the rep may have in the horizon.
    least_km=float,  # How far from home, by road, a lodging must be.
)
"""The terms of the night after a route."""

WEEK = record(
    first_route=int,  # Its routes are those from this one to `last_route`.
    last_route=int,
    most_days=int,  # The limit on days worked, which are the rep's days in the field.
    days=int,  # The days worked at present.
    basic=float,  # The working minutes before weekly overtime begins.
    most=float,  # The legal maximum of working minutes.
    premium=float,  # Money on top of the basic rate for a minute of weekly overtime.
    even_minutes=float,  # The working minutes from which the preference for even weeks charges.
    even_price=float,  # Its price for the square of the minutes beyond those.
    minutes=float,  # The working time at present.
    plain=float,  # Those of its minutes that are not daily overtime. Only they can become weekly overtime.
)
"""One rep's calendar week."""

STOP = record(
    visit=int,  # The visit that is made here, or NONE at a depot or a lodging.
    site=int,  # Where it is.
    window=int,  # The first of that day's windows of the site, in `Instance.windows`.
    leg_minutes=float,  # The free-flowing minutes from the stop before, at the rep's pace.
    leg_km=float,  # The km of that drive on empty roads.
    earliest=float,  # The time of day before which it cannot be left, whatever the departure.
    latest=float,  # The time of day by which it must be reached, for the rest of the route to fit.
    busy=float,  # The minutes of driving and visiting from the departure until it is left.
    minutes=float,  # The time with the customer, and that of any breaks inside the visit.
    slowdown=float,  # The traffic's factor on arrival.
    arrive=float,  # With `begin` and `leave`, the times of day at the route's present departure.
    begin=float,
    leave=float,
    rest_from=float,  # The time of day at which a break before the visit starts, or -1.
    pause_from=float,  # The time of day at which the first break inside the visit starts, if it has any.
    driven=float,  # The km from the stop before in the traffic that was met, which may take other roads.
)
"""A place on a route."""

LINK = record(
    rep=int,  # Whose route it is in.
    start=int,  # The site from which it leads.
    end=int,  # The site to which it leads.
    minutes=float,  # Its free-flowing minutes.
)
"""A leg of a route that has no clock."""

INSERTION = record(
    route=int,  # Where the visit would go, or NONE in an unused entry.
    position=int,  # Which stop it would be.
    estimate=float,  # The money that this would add.
    extra=float,  # The part of that money that does not depend on the route: the penalty and the rep's bias.
)
"""An entry of the shortlist."""


class Instance(NamedTuple):
    """Places, opening hours, traffic and the rules that hold for the whole team."""

    sites: Records
    """SITE records: the customers, then the depots."""
    window_at: Ints
    """[hours, day] -> the day's first window."""
    windows: Records
    """WINDOW records."""
    zones: Records
    """ZONE records."""
    minutes: NDArray[np.float32]
    """[layer, from, to] -> the minutes of the drive; empty for straight lines."""
    km: NDArray[np.float32]
    """The same for its km."""
    crossings: Records
    """[from shore, to shore]. Without islands there is one shore."""
    hinges: Floats
    """[curve, early or late, k] -> (x, change of slope at x), where x is the gap's error as a part of the interval."""
    deadlines: Ints
    """[site, day] -> the deadline that follows a visit on that day. It is empty if no customer has deadlines."""
    on_leave: Flags
    """[rep, day]."""
    days: int
    """The length of the horizon."""
    hour_price: float
    """About what an hour on the road costs. It is the unit of the prices that only steer."""
    detour_factor: float
    """Km of road for each km of a straight line."""
    town_km: float
    """So many km of a straight leg are driven at `town_pace`, and the rest at `road_pace`."""
    town_pace: float
    """Minutes for a km."""
    road_pace: float
    """Minutes for a km."""
    bands: Records
    """BAND records, in place of those four. Empty, which is quicker, if two speeds say all for every rep."""
    break_after: float
    """The most minutes of work without a break; infinite if there is no such rule."""
    break_minutes: float
    """The length of a break; infinite if there are none."""
    break_counts: bool
    """Whether a break is working time."""
    rest: float
    """The least minutes between a return and the next day's departure."""
    commute_counts: bool
    """Whether the drives to the first customer and from the last are working time."""
    trip_travel_counts: bool
    """Whether they are so anyway on a day that begins or ends away from home."""


class Solution(NamedTuple):
    """Visits, and the routes that hold them."""

    visits: Records
    """VISIT records."""
    routes: Records
    """ROUTE records, rep after rep."""
    weeks: Records
    """WEEK records, rep after rep."""
    stops: Records
    """[route, position] -> a STOP record."""


class Candidates(NamedTuple):
    """Who may visit each site."""

    reps: Ints
    """[site, k] -> a rep; NONE pads."""
    bias: Floats
    """[site, k] -> money that is added for each visit that this rep makes there, to steer work away from the busy."""


class Scratch(NamedTuple):
    """Scratch space and random state, so that kernels need not allocate."""

    random: NDArray[np.uint64]
    """The one word of the generator's state."""
    shortlist: Records
    """INSERTION records for the visit at hand, the cheapest first."""
    penalties: Floats
    """For each day, the penalty of making the visit at hand on it."""
    detours: Floats
    """For each position of the route at hand, the price of the detour to that visit."""
    removed: Ints
    """The visits, or in a cycle the series, that the step at hand reinserts."""
    origins: Ints
    """For each of them, NONE if it was missed before the step. Otherwise, for a visit, its route then."""
    keys: Floats
    """For each of them, the key by which they are sorted."""
    missed: Ints
    """The visits, or series, that have no place."""
    cleared: Ints
    """The routes that make way for a new trip; NONE pads."""
    saved_at: Ints
    """The undo log: how many routes the step at hand has touched, and then which."""
    saved_routes: Records
    """Their ROUTE records before the step."""
    saved_stops: Records
    """Their rows of `Solution.stops` before the step."""
    pending: Floats
    """A stack of (departure, cost, departure, cost) segments that `best_departure` has yet to search."""
    halt: Flags
    """One flag, which another thread sets to cancel the run."""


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
