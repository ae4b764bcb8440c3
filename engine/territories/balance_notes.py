"""Who is outside the bands on hours and other measures, and what keeps them there."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from engine.basics.arrays import NONE, Flags, Floats, Indices, Ints
from engine.basics.text import first_few, roughly
from engine.calendars.problem_data import ProblemData
from engine.model.names import rep_names
from engine.model.plan import Plan
from engine.territories.constraints.hard_rules import hard_rules_of, moves_in_words
from engine.territories.constraints.units import Units
from engine.territories.parameters import BALANCE
from engine.travel.islands import archipelago, places_of

ROUNDING = 0.0005
"""A share that is outside the band by less than this is not reported."""
CAP_REACHED = 0.9
"""The cap on moves is named as a cause once this part of it is used."""
MAIN_CAUSE = 0.2
"""A cause is named if it bars at least this part of the hand-overs that would help."""
AT_THE_EDGE = 0.06
"""The search does not count on bringing hours nearer than this to their band's edge."""
_REMEDIES = {
    "locks": "Unlock some customers",
    "skills": "Give more reps those skills",
    "allowed reps": "Allow more reps",
    "the sea": "Change the team on the island, or how it is reached",
    "distance": "Move a home, or allow longer days or more nights away",
}


@dataclass(frozen=True)
class _Split:
    """How one measure is shared among the reps."""

    name: str
    shares: Floats
    low: float
    high: float
    amounts: Floats | None = None
    """Each customer's. None stands for the hours."""

    @property
    def over(self) -> Indices:
        """The reps above the band, the worst first."""
        return np.argsort(-self.shares, kind="stable")[: np.count_nonzero(self.shares > self.high + ROUNDING)]

    @property
    def under(self) -> Indices:
        return np.argsort(self.shares, kind="stable")[: np.count_nonzero(self.shares < self.low - ROUNDING)]


def notes_on_balance(data: ProblemData, plan: Plan, rep_of: Ints, units: Units | None) -> Iterator[str]:
    """`rep_of` is each customer's rep, or NONE. With the `units` that a search had, the notes give the cause too."""
    balance, names = data.settings.balance, rep_names(data.problem.reps)
    hours = _Split("hours", plan.workload["share"].to_numpy()[: len(names)], balance.floor, 1 + balance.max_over)
    splits, measures = [hours], plan.measures
    for name, band in balance.columns.items():
        shares = measures.loc[measures["measure"] == name, "share"].fillna(1).to_numpy()
        splits += [_Split(name, shares, 1 - band, 1 + band, data.problem.amounts(name))] * bool(len(shares))
    for split in splits:
        for reps, words in ((split.over, f"{split.high - 1:.0%} above"), (split.under, f"{1 - split.low:.0%} below")):
            if len(reps):
                who = first_few(f"{names[q]} ({_percent(split.shares[q], split)})" for q in reps)
                why = f" {_why(data, units, rep_of, split, hours, int(reps[0]))}" if units else ""
                yield f"More than {words} a fair share of {split.name}: {who}.{why}"
    inside = _the_others(data, hours)
    if (
        1 < len(inside) < np.count_nonzero(data.basic_hours)
        and hours.shares[inside].all()
        and units
        and data.settings.search.method == "best"
    ):
        among = hours.shares[inside] / np.average(hours.shares[inside], weights=data.basic_hours[inside])
        others = first_few(names[q] for q in np.setdiff1d(np.flatnonzero(data.basic_hours), inside))
        yield f"Leaving out {others}, the reps have {among.min():.0%} to {among.max():.0%} of a fair share of hours."
    if data.settings.search.max_moved_by and units and units.most_moves is not None:
        yield f"The customers who leave today's rep hold {moves_in_words(data.problem, _moved(units, rep_of))}."


def _the_others(data: ProblemData, hours: _Split) -> Indices:
    """Return the reps in or near the band. If those are not most, the largest set whose hours span no wider a band."""
    staffed = np.flatnonzero(data.basic_hours)
    shares = hours.shares[staffed]
    near = np.abs(shares - shares.clip(hours.low, hours.high)) <= BALANCE.least_swing
    if 2 * near.sum() >= len(staffed):
        return staffed[near]
    alike = (shares >= shares[:, None]) & (shares <= hours.high / max(hours.low, 0.5) * shares[:, None])
    return staffed[alike[alike.sum(axis=1).argmax()]]


def _percent(share: float, split: _Split) -> str:
    """Add a decimal where the share would be rounded onto the band's edge."""
    return f"{share:.{int(min(abs(share - split.low), abs(share - split.high)) < 0.005)}%}"


def _moved(units: Units, rep_of: Ints) -> float:
    return float(units.move_weights[(units.current != NONE) & (rep_of != units.current)].sum())


def _why(data: ProblemData, units: Units, rep_of: Ints, split: _Split, hours: _Split, worst: int) -> str:
    options, who = data.settings.search, rep_names(data.problem.reps)[worst]
    if options.method != "best":
        return f"The method '{options.method}' does not balance simulated hours; 'best' does."
    if options.reps_per_customer > 1:
        return "Reps who share customers take whichever visits suit them, so their hours are not balanced."
    if units.most_moves is not None and _moved(units, rep_of) >= CAP_REACHED * units.most_moves:
        return (
            f"The limit lets only {moves_in_words(data.problem, units.most_moves)} move. Raise it for a fairer split."
        )

    over = split.shares[worst] > 1
    miss = split.shares[worst] - split.high if over else split.low - split.shares[worst]
    if split.amounts is None and miss < BALANCE.least_swing / 2:
        return "That is less than the hours vary from one period to the next."
    customers, takers = _hand_overs(data, rep_of, split.shares, worst)
    bars = Counter(_bars(data, units, customers, takers))
    if split.amounts is not None:
        an_hour = split.shares[worst] / max(hours.shares[worst], 1e-9)
        at_best = an_hour * (hours.low + AT_THE_EDGE if over else hours.high - AT_THE_EDGE)
        conflict = at_best > split.high if over else at_best < split.low
        if conflict and bars[""] + bars["distance"] >= len(customers) / 2:
            return (
                f"This band gave way to that on hours: an hour of {who}'s work brings {an_hour:.0%} of the team's "
                f"{split.name} an hour, so the two cannot both be fair. Widen a band, or move a home."
            )
    if bars[""] < len(customers) / 2:
        causes = [cause for cause, times in bars.most_common() if cause and times >= MAIN_CAUSE * len(customers)]
        causes = causes or [max(filter(None, bars), key=bars.__getitem__)]
        what = f"the others from taking {who}'s customers" if over else f"{who} from taking more customers"
        return f"What keeps {what}: {' and '.join(causes)}. {_REMEDIES[causes[0]]}."

    sizes = units.hours if split.amounts is None else units.add_up(split.amounts)
    if sizes.max() > (split.high - split.low) / 2 * sizes.sum() * data.basic_hours[worst] / data.basic_hours.sum():
        return (
            f"Single customers, groups or areas are too large a part of a rep's {split.name} to divide it more evenly."
        )
    km = np.median(np.linalg.norm(data.points[customers] - data.homes[takers], axis=1)) if len(customers) else 0
    if km > 2 * np.median(np.linalg.norm(data.points - data.homes[rep_of], axis=1)[rep_of != NONE]):
        wet = _across_water(data, customers, takers).mean() > 0.5
        return (
            f"The customers who would have to change rep lie about {roughly(round(km)):,.0f} km from their new rep's "
            f"home{', across the sea' * bool(wet)}, and the search does not pay for that much driving. "
            f"{_REMEDIES['the sea' if wet else 'distance']}."
        )
    if split.amounts is None and data.settings.balance.columns:
        return (
            f"The band on {' and '.join(data.settings.balance.columns)} pulls against it. Widen that for fairer hours."
        )
    return "The search found no fairer split that the rules allow. A thorough run may find one."


def _hand_overs(data: ProblemData, rep_of: Ints, shares: Floats, worst: int) -> tuple[Indices, Indices]:
    """Return the customers and their new reps for the nearest moves that would bring a rep to a fair share."""
    if shares[worst] > 1:
        customers, others = np.flatnonzero(rep_of == worst), np.flatnonzero((shares <= 1) & (data.basic_hours > 0))
        if not len(others):
            return customers[:0], others
        return customers, others[cdist(data.points[customers], data.homes[others]).argmin(axis=1)]
    customers = np.flatnonzero((rep_of != NONE) & (shares[rep_of] >= min(1, shares.max())))
    lacking = int((1 - shares[worst]) * len(rep_of) / len(shares)) + 1
    km = KDTree(data.homes[[worst]]).query(data.points[customers])[0]
    customers = customers[np.argsort(km, kind="stable")[: 2 * lacking]]
    return customers, np.full(len(customers), worst)


def _bars(data: ProblemData, units: Units, customers: Indices, takers: Indices) -> Iterator[str]:
    """Yield for each move the kind of rule that bars it, or empty text."""
    rules, everyone = hard_rules_of(data.problem), data.problem.customers
    with_allowed_reps = rules.unit_of[[bool(customer.allowed_reps) for customer in everyone]]
    for c, q, wet in zip(customers, takers, _across_water(data, customers, takers), strict=True):
        if units.allowed[units.of[c], q]:
            yield ""
        elif rules.permitted[unit := rules.unit_of[c], q]:
            yield "the sea" if wet else "distance"
        else:
            yield "locks" if rules.pinned[unit] else "allowed reps" if unit in with_allowed_reps else "skills"


def _across_water(data: ProblemData, customers: Indices, reps: Indices) -> Flags:
    lands, home_lands = np.split(archipelago(data.problem).of(places_of(data.problem)), [len(data.points)])
    return lands[customers] != home_lands[reps]
