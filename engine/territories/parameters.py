"""The tuning of the territory search. None of these values changes what is legal or what a plan costs.

A value of the type `Fitted` was fitted to simulated costs, and `benchmarks/fitting.py` fits it anew. Every other value
was chosen by judgement. `benchmarks/territories.py` and `benchmarks/stages.py` show what a change does.

The words used here (docs/method.md tells how they fit together):

- A *unit* is what goes to one rep as a whole: a customer, a group or an area.
- A *future* is one random way in which the visits fall due. To *simulate* is to plan quick routes for one.
- The *surrogate* and the *typical days* estimate cost and hours without simulating: the first unit by unit, the second
  by touring a whole territory.
- The *band* is the range of hours that a rep should have, around a *fair share*. A *measure* is another sum that has a
  band, such as revenue.
- A rep's *multiplier* is a surcharge on each of his or her hours. It rises while they lie above the band, and turns
  into a subsidy below it (an augmented Lagrangian). A *firmness* scales how sharply it responds.
- The *hour price* is what an hour of driving costs in pay and km. Multipliers and penalties are multiples of it, so
  that they suit any currency.
- In a *sweep* of the annealing, each unit is offered another rep once.
"""

from dataclasses import dataclass
from typing import Annotated, TypeAlias

import numpy as np

from engine.basics.arrays import Floats
from engine.calendars.simulation import SearchBudget

Fitted: TypeAlias = Annotated[float, "fitted"]


@dataclass(frozen=True)
class Cooling:
    """A geometric cooling schedule. Temperatures are multiples of the mean cost of driving to a unit from its
    neighbours.
    """

    hot: float
    """The temperature of the first sweep."""
    cold: float
    """That of the last."""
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
    """How many customers a worker tests at a time."""


@dataclass(frozen=True)
class SurrogateParams:
    """The cost of a single unit with a given rep."""

    spread_weight: Fitted = 4.5
    """The weight of a unit's distance from the line through its territory's centre that points at the rep's home."""
    border_weight: Fitted = 2.0
    """The weight of giving two neighbouring units to different reps."""
    bonded_neighbours: int = 8
    """So many of a unit's nearest units count as its neighbours for that."""
    listed_neighbours: int = 30
    """So many nearest units are looked up for each. None of `EffortParams.widths` may be larger."""
    touring_floor: float = 0.005
    touring_scale: float = 6
    touring_power: int = 3
    """These three give `Surrogate.touring`, which says how far each day tours the whole territory (1) and not one small
    area (0). It is floor + scale × p^power, where p is the share of working days on which a neighbourhood gets a visit.
    """
    least_hop_cost: float = 1e-4
    """Driving to a unit costs at least this multiple of the hour price for each of its hours, so that temperatures are
    never zero.
    """
    least_hop_km: float = 1e-3
    """Added to the usual distance between neighbours, which is divided by and is 0 where they share an address."""
    usable_day: float = 0.95
    """The part of the longest legal day that a route can fill."""
    shortest_day: float = 0.5
    """A rep with little to do works fewer days, rather than days shorter than this part of the longest."""
    least_day_hours: float = 0.5
    """A day is taken to leave at least so many hours for visits, however long the drive from home."""
    usual_nights: float = 2
    """Trips have no more nights than this on average, because few far places hold work for longer."""
    nights_wanted: float = 0.3
    """Without a cap, a rep with far customers stays away after about this part of the working days."""


@dataclass(frozen=True)
class TypicalDayParams:
    """The cost of a whole territory, from tours of its typical days."""

    days: int = 20
    """So many sample days are toured, and stand for all of the horizon."""
    most_stops: int = 100
    """The days of a hopelessly overloaded rep are thinned to about so many stops."""
    filled: Fitted = 0.9
    """A rep is taken to work this part of a day's basic hours, which gives the number of days worked."""
    most_near_home: Fitted = 0.25
    """At most this part of the days serves only customers near home, and so spares the drive to the far ones."""
    movable: Fitted = 0.7
    """At most this part of a near customer's visits moves to such days."""
    scatter: Fitted = 0.4
    """Days take their customers by direction from home. Where each day tours the whole territory, a customer's
    direction is shifted at random by up to this part of a full turn, since neighbours are then not due on the same
    days.
    """
    hindrance: Fitted = 1.1
    """Opening hours and traffic make real tours longer by this factor."""
    unit_cost_weight: Fitted = 0.9
    """The estimate blends the tours with the surrogate, which gets this weight where each day serves one small area.

    There, a real calendar groups its visits better than these tours do.
    """
    unit_cost_weight_with_nights: Fitted = 0.5
    """The same where reps may stay away. The surrogate then makes a few customers in a far town look too cheap, and the
    tours, which come home every day, too dear.
    """


@dataclass(frozen=True)
class BalanceParams:
    """The band of hours. Values are parts of a fair share unless they say otherwise."""

    tolerance: float = 0.006
    """A rep who is outside the band by less than this counts as inside."""
    fillable: float = 0.96
    """The part of the legal maximum that a calendar can fill."""
    overload_headroom: float = 1.01
    """If the whole team has more work than that, each rep may be so many times as overloaded as the team."""
    narrowest: float = 0.4
    """The search aims inside the planner's band for safety, but always at this part of its width or more."""
    least_swing: float = 0.024
    swing_per_visit: float = 0.3
    """A rep's hours differ between futures by about `swing_per_visit` / sqrt(his or her visits), and by at least
    `least_swing`. The search aims that far inside the planner's band.
    """
    most_price: float = 2
    """The highest multiplier, in hour prices."""
    room: float = 0.02
    """Skills and reach may keep a rep from a fair share even in the most even split. If that split leaves less than
    this between the rep and the band's edge, the rep gets a band around that split instead.
    """
    level_rounds: int = 300
    """The most iterations of Sinkhorn's scaling, which finds that split."""


@dataclass(frozen=True)
class MeasureParams:
    """The bands on revenue and other columns. Amounts are scaled so that all customers' equal all hours of work."""

    margin: float = 0.01
    """The search aims so far inside the planner's band."""
    most_price: float = 3
    """The highest penalty, in hour prices, for each scaled hour by which a measure lies outside its band. The penalty
    on real hours has no such limit, so the measure gives way where the two conflict.
    """
    yielding: float = 0.25
    yield_beyond: float = 0.08
    """Each time that balancing leaves a rep's hours more than `yield_beyond` of a fair share outside their band,
    `most_price` is multiplied by `yielding`.
    """


@dataclass(frozen=True)
class BorderParams:
    """The annealing of borders."""

    options: int = 6
    """A unit chooses among so many territories, those whose centres are nearest."""
    rebate: Fitted = 1.5
    """An extra hour for one rep raises everybody's fair share, which relieves those above the band. To reflect that,
    each hour is refunded the team's mean multiplier, times this.
    """
    multiplier_step: float = 0.2
    """After each sweep, a multiplier grows by this many hour prices times the rep's excess, as a part of the band's
    top.
    """


@dataclass(frozen=True)
class StartParams:
    """Starting territories."""

    elongations: tuple[float, ...] = (0.8, 0.6, 0.9, 0.7, 0.5, 0.3)
    """How wedge-like the territories of the first start, the second, and so on may be: see `Partition.elongation`."""
    phases: tuple[tuple[Cooling, int], ...] = ((Cooling(_HOT, _COLD, 200), 4), (Cooling(_HOT / 3, _COLD, 120), 2))
    """A start is annealed once for each entry: with this cooling, in so many stages. Before each stage, the units'
    nearest territories are looked up anew. After each annealing, the typical days correct the surrogate's hours.
    """
    large_team: int = 50
    """A team with more reps gets half the starts, half the futures to compare them on, and one round of votes less,
    because good and bad luck even out over its many territories.
    """


@dataclass(frozen=True)
class RedrawParams:
    """The large neighbourhood search that draws a few territories afresh."""

    most_reps: int = 5
    """The most territories in one redraw."""
    nearness_noise: float = 0.6
    """The nearest territories are chosen after multiplying each distance by a random factor from this to 1."""
    weight_noise: float = 1.5
    """Each redraw multiplies or divides `spread_weight` and `border_weight` by up to this, to vary its shapes."""
    keep_sides: float = 0.5
    """The chance that the area is cut so that each rep gets the part nearest home. Otherwise parts go at random."""
    elongations: tuple[float, float] = (0.3, 0.95)
    """The range from which `Partition.elongation` is drawn."""
    cooling: Cooling = Cooling(_HOT, _COLD, 60)
    near_miss: float = 0.01
    """A redraw that is dearer by less than this part of its driving cost gets a second chance: it is annealed again,
    with `second_cooling` and with the hours that its typical days showed.
    """
    second_cooling: Cooling = Cooling(_HOT / 6, _COLD, 30)
    stiffness: float = 5.0
    """When a redraw is judged, a rep's multiplier counts as higher by this many hour prices times his or her excess, as
    a part of the band's top. This makes the penalty quadratic.
    """
    multiplier_step: float = 2.0
    """The multiplier itself grows by this many hour prices times that excess, in as many redraws as reps."""
    district: int = 16
    district_rounds: int = 3
    """A large team is split at random into districts of at most `district` reps, which are redrawn side by side. That
    is done `district_rounds` times, so that no border stays between districts throughout.
    """


@dataclass(frozen=True)
class VoteParams:
    """The rounds of votes, in which each simulated visit near a border is a vote for the rep who made it."""

    sparse_vote_weight: Fitted = 0.8
    touring_vote_weight: Fitted = 0.45
    """Borders follow a blend of the surrogate and the votes, since votes alone fray them. These are the surrogate's
    weights where each day serves one small area, and where each tours the whole territory.
    """
    district: int = 12
    """The most reps who are simulated together, which keeps a round's time in proportion to the team."""
    least_visits: float = 0.5
    """A unit's surcharge is divided by its visits to give that on each. It counts as having at least so many."""
    incumbent_votes: float = 0.01
    """So many votes are added for the present rep, who thus keeps a unit that got no visit."""
    width: int = 20
    """While the balance is restored after a vote, a unit may go to the rep of any of so many nearest units."""
    cooling: Cooling = Cooling(0.1, 0.01, 150)
    contact: float = 0.01
    """A unit may only join a territory that holds this share of its neighbours."""
    repair_cooling: Cooling = Cooling(0.03, 0.01, 60)
    repair_contact: float = 0.25
    repair_firmness: float = 15
    """The cooling, the contact and the firmness of the annealings that restore the balance."""
    leap_after: float = 3
    """If a rep is then still outside the band by so many times `BalanceParams.tolerance`, units may join territories
    that they do not touch.
    """


@dataclass(frozen=True)
class RebalanceParams:
    """Bringing reps back into the band once simulation has shown their real hours."""

    shifts: int = 3
    """How often borders are shifted before territories are redrawn."""
    cheap: float = 0.015
    """A shift that adds less than this part to the cost of driving is taken without looking further."""
    redraws: int = 30
    """So many redraws are tried for each rep who is outside the band."""
    most_redraws: int = 8
    """But no more than so many for each rep of the team."""
    firmness: float = 40
    """How many times more firmly than in a start the band is held, now that the hours are known."""
    steepest: float = 5
    """An hour outside the band costs the highest multiplier once, and again for each `BalanceParams.tolerance` by which
    the rep is outside, up to so many.
    """


@dataclass(frozen=True)
class TrimParams:
    """The correction of territories whose finished calendar just misses the band on hours."""

    near_miss: float = 0.04
    margin: float = 0.015
    """A rep who misses the band by less than `near_miss` is brought `margin` inside it, in parts of a fair share."""
    stiffness: float = 600
    """Missing that aim by h hours costs this many hour prices times h², over the hours of a fair share."""
    most_moves: int = 30
    """At most so many units are handed over for each such rep."""
    attempts: int = 4
    """How often the territories are corrected and their calendars planned anew."""
    deadline_attempts: int = 3
    """How often customers whose deadlines found no room are tried with the next nearest rep."""
    most_lost_deadlines: int = 3
    """With more of those for each rep, the team is too small, and no handover helps."""


@dataclass(frozen=True)
class EnclaveParams:
    """An enclave is a small piece of a territory inside another. It is handed to the rep around it."""

    most_units: int = 4
    """A larger piece is no enclave."""
    most_work: float = 0.03
    """Nor is one with more than this part of its rep's work, since handing that over would upset the balance."""


@dataclass(frozen=True)
class ContiguityParams:
    """Territories of whole areas, each in one piece."""

    stiffness: float = 100
    """Missing the band by h hours costs this many hour prices times h², over the hours of a fair share."""
    inside_weight: float = 0.1
    """While anybody is outside the band, straying from a fair share costs the others too, with this weight. Work is
    then passed on along a chain of neighbours.
    """
    most_moves: int = 2
    """The search ends after so many times as many moves as there are units."""
    rounds: int = 2
    """How often the hours are simulated and mended."""


@dataclass(frozen=True)
class HomeParams:
    """The search for homes that are free to move."""

    near_minutes: float = 40
    far_share: float = 0.02
    """Homes are only searched for if more than `far_share` of the hours of visiting lie over `near_minutes` from every
    suggested home, or if any customer lies three times as far. In a city, the suggested homes stay.
    """
    starts: int = 2
    """How many independent searches are made. The best is taken."""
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
    """For each territory, `finalists` homes are simulated. They lie at least `apart` of its radius from each other."""
    inside: float = 0.02
    """This search aims so much further inside the band than that of the territories, to leave it room."""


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
    """`EffortParams.samples` is meant for a horizon of `sample_days`. A longer one gets fewer futures in proportion,
    and a shorter one more, but at most `most_sample_factor` times as many.
    """
    imbalance_price: float = 0.3
    """What an hour outside the band adds to the cost by which territories are compared, in hour prices."""
    few_missed: float = 0.005
    missed_price: float = 2
    """If a simulation misses less than the share `few_missed` of the visits, the calendar's longer search will probably
    fit them in. Each then counts as `missed_price` times the cost of a mean visit, instead of its penalty.
    """
    lopsided: float = 0.04
    """The best start is balanced before the votes if a rep misses the band by this part of a fair share."""
    trial_slack: float = 0.02
    """A redraw is worth simulating if its typical days are dearer by less than this part of their driving."""
    trial_draws: int = 10
    """Up to so many redraws are made to find one that is worth simulating."""
    trial_firmness: float = 5
    """How many times more firmly than in a start they hold the band."""
    balance_attempts: int = 3
    """How often the hours are simulated, and the borders shifted to bring them into the band."""
    margin: float = 0.012
    """On the visits that the final calendar will have, hours must be this part of a fair share inside the planner's
    band.
    """
    tightening: float = 0.02
    """If they are not, the search aims this part of a fair share further inside with each attempt."""
    small_excess: float = 0.005
    """If less than this part of all hours was outside the band, the result of rebalancing is not measured again."""


@dataclass(frozen=True)
class HandoverParams:
    """The search over customers' reps and days together, which is the last stage of `best`."""

    district: int = 6
    few_customers: int = 300
    """At most `district` reps are searched together, or the whole team if it has no more than `few_customers`."""
    small_chill: float = 0.2
    """So small a cycle has many steps for each visit, and ends at this part of the usual last temperature."""
    width: int = 12
    """A unit may go to the rep of any of so many nearest units."""
    bond_weight: float = 1
    """The weight of the surrogate's cost of borders, which keeps customers from straying."""
    whole_units: float = 0.3
    whole_units_cycle: float = 0.05
    """The share of the ruins that remove whole units. A cycle needs fewer, as its usual ones remove whole customers."""
    stiffness: float = 100
    most_price: float = 5
    """An hour outside a band costs `stiffness` hour prices times the excess in fair shares, up to `most_price`."""
    margin: float = 0.015
    """A cycle's hours are held this part of a fair share inside the planner's band."""
    alone: float = 0.02
    """This part of a cycle's annealing comes before the first round, and as much after the last."""
    cycle_effort: float = 1.4
    effort_for_territories: float = 0.5
    """It gets `cycle_effort` times a calendar's reinsertions, or the other multiple if only territories are kept."""


@dataclass(frozen=True)
class PaperParams:
    """The paper's method."""

    stale_votes: float = 0.05
    """The futures are simulated again once dropped reps had made more than this share of their visits."""
    fresh_rounds: int = 2
    """So many last rounds simulate in any case."""
    counts: int = 4
    """A round's futures are counted in so many parts, and the prices move after each."""
    kept: float = 0.5
    """While the prices settle, the weight that the earlier votes keep at each count."""
    settling_counts: int = 16
    short_days: int = 14
    """Before the first round, the prices settle in up to so many counts, on short futures. These hold the visits of
    `short_days`, or of twice the days between a customer's usual visits if that is more.
    """
    short_error: float = 0.12
    """They are longer if some rep's share of working days in them is off by more than this part, as with leave."""
    last_round: tuple[int, int] = (3, 6)
    """The least and the most futures of the last round, as multiples of another round's."""
    first_measure: int = 2
    """The last round first simulates its leaders after so many counts."""
    measured_length: int = 3
    measuring_sweeps: int = 8
    """The leaders' hours are measured on futures of so many times that length. Their routes are improved by so many
    sweeps, since greedy ones overstate the hours that the law limits.
    """


@dataclass(frozen=True)
class LoadPriceParams:
    """The prices on each rep's work in the paper's method. They are counted in steps."""

    step: float = 1.2
    """What one step adds to a usual visit, as a multiple of the cost of driving to it."""
    reach: float = 2
    """One count moves a price by at most so many steps."""
    most_for_hours: float = 40
    most_for_measures: float = 15
    """The highest price or subsidy on hours, and on revenue and other columns, which thus give way to the hours."""
    urging: float = 0.5
    memory: float = 0.8
    most_owed: float = 0.4
    """The model adds to a rep's load `urging` times each past excess, which fades by `memory` at each count. That sum
    is at most `most_owed` of a fair share.
    """
    trust: float = 0.25
    """A price follows the leaders' load only so many fair shares beyond the load that the rep has in the samples."""
    rivals: int = 6
    """The model of the votes lets a unit choose among so many leading reps."""
    doubt: float = 0.02
    """It adds this part of a unit's votes to the first of them, a quarter as much to the second, and so on."""
    sharpness: float = 2
    """It raises the votes to this power, since the leader takes all."""
    rate: float = 0.3
    iterations: int = 80
    """The model is solved in so many iterations. In each, a price moves by `rate` times the excess in fair shares."""
    tolerance: float = 0.012
    """A rep who is outside the band by less than this part of a fair share counts as inside."""
    usable: float = 0.97
    """Votes hit a load only roughly, so they aim at this part of the legal hours that a calendar can fill."""
    floor_weight: float = 0.3
    """An hour below the band weighs so much against one above it, which may cost a visit."""


@dataclass(frozen=True)
class SimplifiedParams:
    """The paper's simplified baseline."""

    leeway: float = 0.005
    """A route is full at this part above a fair share. With more, its scattered last customers find no room."""


@dataclass(frozen=True)
class ClusterParams:
    """The k-means baseline."""

    starts: int = 3
    """How many clusterings are made. The tightest is taken."""
    steps: int = 20
    """How often each assigns the units and moves its centres."""
    margin: float = 0.01
    """The estimated hours stay this part of a fair share inside the planner's band."""
    spread_weight: float = 0.05
    """The squared distances to the centres are scaled to add up to this part of all hours at the hour price. They must
    be small beside the multipliers, or those could not hold the band.
    """
    temperature: float = 1e-3
    sweeps: int = 30
    """Each step assigns the units in so many sweeps at `temperature`, which is nearly greedy."""


@dataclass(frozen=True)
class EffortParams:
    """What the setting `effort` buys."""

    starts: int
    """How many sets of territories are drawn independently, of which the best is refined."""
    redraws: float
    """How many redraws each start gets, for each rep."""
    trials: int
    """How many redraws of the best start are simulated, for each rep."""
    widths: tuple[int, ...]
    """An entry for each round of votes: a unit's candidates are the reps of so many nearest units."""
    samples: int
    """Futures for each step of `best`."""
    budget: SearchBudget
    """How long the routes of each of those futures are improved."""
    cycle_rounds: int
    """Rounds of the search over reps and days in a call cycle."""
    handover_rounds: int
    handover_futures: int
    handover_budget: SearchBudget
    """The same in a flexible calendar, with the futures that each round searches, and for how long."""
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
HANDOVERS = HandoverParams()
PAPER = PaperParams()
LOAD_PRICES = LoadPriceParams()
SIMPLIFIED = SimplifiedParams()
CLUSTERS = ClusterParams()
EFFORTS = {
    "quick": EffortParams(
        starts=2,
        redraws=1,
        trials=0,
        widths=(12, 6),
        samples=1,
        budget=SearchBudget(sweeps=8, least=3_000, most=8_000),
        cycle_rounds=0,
        handover_rounds=0,
        handover_futures=0,
        handover_budget=SearchBudget(),
        paper_samples=4,
        relocations=5,
    ),
    "normal": EffortParams(
        starts=3,
        redraws=10,
        trials=0,
        widths=(24, 14, 6),
        samples=2,
        budget=SearchBudget(sweeps=8, least=7_000, most=10_000),
        cycle_rounds=12,
        handover_rounds=1,
        handover_futures=5,
        handover_budget=SearchBudget(sweeps=35, least=5_000, most=20_000, span=(0, 0.9)),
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
        cycle_rounds=40,
        handover_rounds=2,
        handover_futures=9,
        handover_budget=SearchBudget(sweeps=100, least=20_000, most=80_000, span=(0, 0.9)),
        paper_samples=24,
        relocations=80,
    ),
}
