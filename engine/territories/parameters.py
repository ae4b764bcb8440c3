"""The tuning of the territory search. None of these values changes what is legal or what a plan costs.

A value of the type `Fitted` was fitted to simulated costs, and `benchmarks/fitting.py` fits it anew. Every other value
was chosen by judgement. `benchmarks/territories.py` and `benchmarks/stages.py` show what a change does.
"""

from dataclasses import dataclass
from typing import Annotated, TypeAlias

import numpy as np

from engine.basics.arrays import Floats
from engine.calendars.simulation import SearchBudget

Fitted: TypeAlias = Annotated[float, "fitted"]


@dataclass(frozen=True)
class Cooling:
    """A geometric cooling schedule. Temperatures are in parts of the mean cost of driving to a unit."""

    hot: float
    cold: float
    sweeps: int

    def temperatures(self) -> Floats:
        return np.geomspace(self.hot, self.cold, self.sweeps)


_HOT, _COLD = 0.8, 0.03
"""The temperature at which borders move freely, and that at which they stand still."""


@dataclass(frozen=True)
class UnitParams:
    """The test of who can reach whom."""

    nearest_reps: int = 50
    """In a larger team, a customer's candidates are so many reps who live nearest, and the present one."""
    batch: int = 250
    """Customers in one task."""


@dataclass(frozen=True)
class SurrogateParams:
    """The cost of a single unit with a given rep."""

    spread_weight: Fitted = 4.5
    """The weight of a unit's distance from its territory's spine."""
    border_weight: Fitted = 2.0
    """The weight of a border between two neighbours."""
    bonded_neighbours: int = 8
    """How many of a unit's nearest neighbours it is bonded to."""
    listed_neighbours: int = 30
    """How many are listed. No round of votes can be wider."""
    touring_floor: float = 0.005
    touring_scale: float = 6
    touring_power: int = 3
    """`Surrogate.touring` is floor + scale × p^power, if a neighbourhood is passed on the share p of all days."""
    least_hop_cost: float = 1e-4
    """Driving to a unit costs at least this part of its hours' price, so that temperatures are never zero."""
    least_hop_km: float = 1e-3
    """Added to the distance over which bonds fade, for customers who share one address."""
    usable_day: float = 0.95
    """The part of the longest legal day that a route can fill."""
    shortest_day: float = 0.5
    """A rep with little to do works fewer days, rather than days shorter than this part of the longest."""
    least_day_hours: float = 0.5
    """The hours that a day leaves for work, however long the drive from home."""
    usual_nights: float = 2
    """Trips have no more nights than this on average, because few far places hold work for longer."""
    nights_wanted: float = 0.3
    """Without a cap, a rep with far customers stays away after about this part of the working days."""


@dataclass(frozen=True)
class TypicalDayParams:
    """The cost of a whole territory, from tours of its typical days."""

    days: int = 20
    """How many days are toured."""
    most_stops: int = 100
    """The days of a hopelessly overloaded rep are thinned to about so many stops."""
    filled: Fitted = 0.9
    """The part of a day's basic hours that is used."""
    most_near_home: Fitted = 0.25
    """The largest part of the days that stay near home."""
    movable: Fitted = 0.7
    """The part of a customer's visits that such days can take."""
    scatter: Fitted = 0.4
    """Where every day tours the territory, a customer's days lie up to this part of the sweep from its neighbours'."""
    hindrance: Fitted = 1.1
    """Opening hours and traffic make real tours longer by this factor."""
    unit_cost_weight: Fitted = 0.9
    """The weight of the units' own costs where each day serves one area, which a calendar does better than a sweep."""
    unit_cost_weight_with_nights: Fitted = 0.5
    """The same with nights away, where those costs make a few customers in a far town look too cheap.

    The tours stay day trips, and so err on the other side.
    """


@dataclass(frozen=True)
class BalanceParams:
    """The band of hours. Values are parts of a fair share unless they say otherwise."""

    tolerance: float = 0.006
    """A rep who is outside the band by less than this counts as inside."""
    fillable: float = 0.96
    """The part of the legal maximum that a calendar can fill."""
    overload_headroom: float = 1.01
    """In a team with more work than that, each rep may exceed the team's mean use of the maximum by this factor."""
    narrowest: float = 0.4
    """Margins leave at least this part of the planner's band."""
    least_swing: float = 0.024
    swing_per_visit: float = 0.3
    """Hours vary between futures by `swing_per_visit` / sqrt(a rep's visits), and by `least_swing` or more."""
    most_price: float = 2
    """The highest multiplier on a rep's hour, in prices of an hour of driving."""
    room: float = 0.02
    """A rep whose most even load lies closer than this to the band's edge, or beyond it, is confined by the rules."""
    level_rounds: int = 300
    """The most steps towards the most even split."""


@dataclass(frozen=True)
class MeasureParams:
    """The bands on revenue and other columns. Amounts are scaled so that all customers' equal all hours of work."""

    margin: float = 0.01
    """The search aims so far inside the planner's band."""
    most_price: float = 3
    """The most that an hour's worth of a measure outside its band costs, in prices of an hour of driving. Hours have
    no such limit, so a measure gives way where the two conflict.
    """
    yielding: float = 0.25
    yield_beyond: float = 0.08
    """That price is multiplied by `yielding` each time that a balancing leaves hours so far outside their band."""


@dataclass(frozen=True)
class BorderParams:
    """The annealing of borders."""

    options: int = 6
    """A unit may join the territories with so many nearest centres."""
    rebate: Fitted = 1.5
    """Every hour worked raises all fair shares, so it earns back the team's mean multiplier, times this."""
    multiplier_step: float = 0.2
    """What a whole fair share outside the band adds to the multiplier in one sweep, in prices of an hour."""


@dataclass(frozen=True)
class StartParams:
    """Starting territories."""

    stretches: tuple[float, ...] = (0.8, 0.6, 0.9, 0.7, 0.5, 0.3)
    """`Partition.stretch` of the first start, the second, and so on."""
    phases: tuple[tuple[Cooling, int], ...] = ((Cooling(_HOT, _COLD, 200), 4), (Cooling(_HOT / 3, _COLD, 120), 2))
    """Each annealing, and how often the units' options are renewed in it. Typical days correct the hours after each."""
    large_team: int = 50
    """A larger team gets half the starts and common futures, and one round less: chance evens out over its area."""


@dataclass(frozen=True)
class RedrawParams:
    """The large neighbourhood search that draws a few territories afresh."""

    most_reps: int = 5
    """The most territories in one redraw."""
    nearness_noise: float = 0.6
    """The nearest territories are chosen after multiplying each distance by a random factor from this to 1."""
    weight_noise: float = 1.5
    """Each redraw weighs spread and borders up to so many times more or less, so that its shapes differ."""
    keep_sides: float = 0.5
    """The chance that each rep gets the part on the side of his or her home, rather than any."""
    stretches: tuple[float, float] = (0.3, 0.95)
    """The range from which `Partition.stretch` is drawn."""
    cooling: Cooling = Cooling(_HOT, _COLD, 60)
    near_miss: float = 0.01
    """A redraw that loses by less than this part of its driving is annealed again with corrected hours."""
    second_cooling: Cooling = Cooling(_HOT / 6, _COLD, 30)
    stiffness: float = 5.0
    """What a whole fair share outside the band adds to a rep's multiplier at once, in prices of an hour."""
    multiplier_step: float = 2.0
    """What it adds for good while every rep has one turn."""
    district: int = 16
    district_rounds: int = 3
    """A large team is redrawn in districts of at most so many reps, which are drawn anew so many times."""


@dataclass(frozen=True)
class VoteParams:
    """The rounds of votes."""

    sparse_vote_weight: Fitted = 0.8
    touring_vote_weight: Fitted = 0.45
    """The surrogate's weight against the votes, at a `touring` of 0 and of 1. Votes alone fray the borders."""
    district: int = 12
    """The most reps who are simulated together, which keeps a round's time in proportion to the team."""
    least_visits: float = 0.5
    """A unit's price is spread over at least so many visits."""
    incumbent_votes: float = 0.01
    """Added for the present rep, who thus keeps a unit that got no visit."""
    width: int = 20
    """After a vote, a unit may join the territory of any of so many neighbours."""
    cooling: Cooling = Cooling(0.1, 0.01, 150)
    contact: float = 0.01
    """A unit may only join a territory that holds this share of its neighbours."""
    repair_cooling: Cooling = Cooling(0.03, 0.01, 60)
    repair_contact: float = 0.25
    repair_firmness: float = 15
    """The same three for the annealings that restore the balance, which hold the band so many times more firmly."""
    leap_after: float = 3
    """If a rep is still outside the band by so many tolerances, units may join territories that they do not touch."""


@dataclass(frozen=True)
class RebalanceParams:
    """The return of measured hours into the band."""

    shifts: int = 3
    """How often borders are shifted before territories are redrawn."""
    cheap: float = 0.015
    """A shift that adds less than this part to the cost of driving is taken without looking further."""
    redraws: int = 30
    """For each rep who is outside the band."""
    most_redraws: int = 8
    """For each rep of the team."""
    firmness: float = 40
    """How many times more firmly than in a start the band is held, now that the hours are known."""
    steepest: float = 5
    """An hour outside the band gets dearer with each tolerance by which the rep is outside, up to so many."""


@dataclass(frozen=True)
class TrimParams:
    """The correction of territories whose finished calendar just misses the band on hours."""

    near_miss: float = 0.04
    margin: float = 0.015
    """A rep who misses the band by less than `near_miss` of a fair share is brought so far inside it."""
    stiffness: float = 600
    """An hour beyond that costs this many prices of an hour, times the part of a fair share that is beyond."""
    most_moves: int = 30
    """For each such rep."""
    attempts: int = 4


@dataclass(frozen=True)
class EnclaveParams:
    """What counts as an enclave that is handed to the rep around it."""

    most_units: int = 4
    most_work: float = 0.03
    """As a part of its rep's work, so that handing it over leaves the balance alone."""


@dataclass(frozen=True)
class ContiguityParams:
    """Territories of whole areas, each in one piece."""

    stiffness: float = 100
    """An hour outside the band costs this many prices of an hour, times the part of a fair share that is outside."""
    inside_weight: float = 0.1
    """The weight of the hours between a fair share and the band's edge, while anybody is outside."""
    most_moves: int = 2
    """For each unit."""
    rounds: int = 2
    """How often the hours are simulated and mended."""


@dataclass(frozen=True)
class HomeParams:
    """The search for homes that are free to move."""

    near_minutes: float = 40
    far_share: float = 0.02
    """Suggested homes stay as they are, as in a city, unless `far_share` of the hours of visiting, or any customer by
    three times as much, lie more than `near_minutes` from all of them.
    """
    starts: int = 2
    sites: int = 40
    """How many of a territory's customers are tried as its home."""
    rounds: int = 4
    """How often borders and homes move in turn after a change."""
    cooling: Cooling = Cooling(_HOT / 2, _COLD, 40)
    firmness: float = 5
    calibrations: int = 2
    """How often the hours are simulated, and the homes moved again by them."""
    finalists: int = 4
    apart: float = 0.25
    """So many homes are simulated for each territory, at least this part of its radius from each other."""
    inside: float = 0.02
    """The hours aim so much further inside the band than those of the territories, which are still to be found."""


@dataclass(frozen=True)
class MatchingParams:
    """Which reps may exchange whole territories."""

    same_depot_km: float = 0.25
    """Reps whose homes are nearer than this count as starting from one depot."""
    same_hours: float = 0.03
    """Basic hours that differ by less than this part count as equal."""


@dataclass(frozen=True)
class BestParams:
    """How `best` compares simulated territories, and when it is done."""

    sample_days: int = 28
    most_sample_factor: float = 2
    """`samples` holds for a horizon of `sample_days`. A longer one gets fewer, a shorter one up to this factor more."""
    imbalance_price: float = 0.3
    """What an hour outside the band adds to a contender's score, in prices of an hour."""
    few_missed: float = 0.005
    missed_price: float = 2
    """If under `few_missed` of the visits are missed, each costs `missed_price` mean visits instead of its penalty:
    the calendar's longer search will fit them in."""
    lopsided: float = 0.04
    """The winner of the race is balanced before the votes if it misses the band by so much."""
    trial_slack: float = 0.02
    """A redraw is worth simulating if its typical days lose less than this part of their driving."""
    trial_draws: int = 10
    """So many redraws are made in search of such a one."""
    trial_firmness: float = 5
    """How many times more firmly than in a start they hold the band."""
    balance_attempts: int = 3
    margin: float = 0.012
    """A quick simulation of the calendar's own future must stay so far inside the planner's limit."""
    tightening: float = 0.02
    """The target band narrows by so much for each attempt that ends beyond that limit."""
    small_excess: float = 0.005
    """If less than this part of all hours was outside the band, the result of rebalancing is not measured again."""


@dataclass(frozen=True)
class PaperParams:
    """The paper's method."""

    stale_votes: float = 0.01
    """The futures are simulated again once dropped reps had made more than this share of their visits."""


@dataclass(frozen=True)
class ClusterParams:
    """The k-means baseline."""

    starts: int = 3
    steps: int = 20
    margin: float = 0.01
    """The estimated hours stay so far inside the planner's limit."""
    spread_weight: float = 0.05
    """The sum of squares counts as this part of the price of all hours, so that the multipliers can hold the cap."""
    temperature: float = 1e-3
    sweeps: int = 30
    """Each step assigns the units in so many sweeps at `temperature`, which is nearly greedy."""


@dataclass(frozen=True)
class EffortParams:
    """What the setting `effort` buys."""

    starts: int
    redraws: float
    """For each rep and start."""
    trials: int
    """Redraws of the best start that are simulated, for each rep."""
    widths: tuple[int, ...]
    """For each round of votes, how many neighbours may lend a customer their rep."""
    samples: int
    """Futures for each step of `best`."""
    budget: SearchBudget
    """The search in each of those futures."""
    paper_samples: int
    """Futures for each iteration of `paper`."""
    relocations: int
    """How often a free home is tried in quite another place, in each start."""


UNITS = UnitParams()
SURROGATE = SurrogateParams()
TYPICAL_DAYS = TypicalDayParams()
BALANCE = BalanceParams()
MEASURES = MeasureParams()
HOMES = HomeParams()
BORDERS = BorderParams()
STARTS = StartParams()
REDRAWS = RedrawParams()
VOTES = VoteParams()
REBALANCE = RebalanceParams()
TRIM = TrimParams()
ENCLAVES = EnclaveParams()
CONTIGUITY = ContiguityParams()
MATCHING = MatchingParams()
BEST = BestParams()
PAPER = PaperParams()
CLUSTERS = ClusterParams()
EFFORTS = {
    "quick": EffortParams(
        starts=2,
        redraws=1,
        trials=0,
        widths=(12, 6),
        samples=1,
        budget=SearchBudget(sweeps=8, least=3_000, most=8_000),
        paper_samples=4,
        relocations=5,
    ),
    "normal": EffortParams(
        starts=2,
        redraws=10,
        trials=0,
        widths=(24, 14, 6),
        samples=2,
        budget=SearchBudget(sweeps=8, least=7_000, most=10_000),
        paper_samples=8,
        relocations=20,
    ),
    "thorough": EffortParams(
        starts=8,
        redraws=10,
        trials=10,
        widths=(30, 22, 16, 10, 6),
        samples=4,
        budget=SearchBudget(sweeps=25, least=15_000, most=40_000),
        paper_samples=24,
        relocations=80,
    ),
}
