"""What a planner should know about a plan."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import NONE
from engine.calendars.capacity import team_too_small
from engine.calendars.problem_data import ProblemData
from engine.calendars.visit_notes import notes_on_visits
from engine.model.plan import Plan
from engine.territories.area_notes import notes_on_areas
from engine.territories.constraints.hard_rules import why_barred
from engine.territories.constraints.units import Units
from engine.text import count, first_few
from engine.travel.islands import notes_on_islands
from engine.travel.rough_places import note_on_rough_places

ROUNDING = 0.0005
"""A share that is outside the band by less than this is not reported."""
CAP_REACHED = 0.9
"""The cap on moves is named as a cause once this part of it is used."""


def notes_on(data: ProblemData, plan: Plan, units: Units | None = None) -> Iterator[str]:
    """Yield the notes. With the `units` that a search had, they also say why the balance is not met."""
    yield from data.off_road_check.notes()
    customers, reps = data.problem.customers, {rep.rep_id: rep for rep in data.problem.reps}
    rep_ids = plan.assignments["rep_id"].tolist()
    index = {rep.rep_id: q for q, rep in enumerate(data.problem.reps)}
    rep_of = np.array([index.get(rep_id, NONE) for rep_id in rep_ids], np.int32)
    yield from notes_on_islands(data.problem, rep_of)
    yield from notes_on_areas(data, rep_of)
    yield from filter(None, [note_on_rough_places(customers)])
    if alone := [c.customer_id for c, rep_id in zip(customers, rep_ids, strict=True) if not rep_id]:
        yield f"No rep serves {count(len(alone), 'customer')} ({first_few(alone)}). The assignment gives the reasons."
    if idle := [c.customer_id for c, visits in zip(customers, data.expected_visits, strict=True) if not visits]:
        yield f"Closed on every day on which a visit could be made, so never visited: {first_few(idle)}."
    barred = [
        f"customer {customer.customer_id}: {reason}"
        for customer, rep_id in zip(customers, rep_ids, strict=True)
        if rep_id and (customer.skills or customer.allowed_reps) and (reason := why_barred(customer, reps[rep_id]))
    ]
    if barred:
        yield f"The territories break the rules for {count(len(barred), 'customer')}, such as {barred[0]}."
    team = plan.workload[plan.workload["rep_id"] != ""]
    if missed := int(team["missed_visits"].sum()):
        who = first_few(team.loc[team["missed_visits"] > 0, "rep_id"])
        yield f"{count(missed, 'visit')} could not be fitted into the calendars of {who}."
    work, basic = (team["hours"] + team["missed_hours"]).sum(), team["basic_hours"]
    if advice := team_too_small(work, basic.sum(), int((basic > 0).sum())):
        what = "The work, missed visits included," if missed else "The work"
        yield f"{what} is {work / basic.sum():.0%} of the basic hours. {advice}"
    yield from notes_on_visits(data.problem, plan)
    balance, shares, ids = data.settings.balance, team["share"].to_numpy(), team["rep_id"].to_numpy()
    floor = 0 if balance.max_under is None else 1 - balance.max_under
    for outside, words in (
        (shares > 1 + balance.max_over + ROUNDING, f"More than {balance.max_over:.0%} above"),
        (shares < floor - ROUNDING, f"More than {1 - floor:.0%} below"),
    ):
        if outside.any():
            worst = sorted(np.flatnonzero(outside), key=lambda q: -abs(shares[q] - 1))
            who = first_few(f"{ids[q]} ({shares[q]:.0%})" for q in worst)
            why = f" {_why_unbalanced(data, plan, units, int(worst[0]))}" if units else ""
            yield f"{words} a fair share of hours: {who}.{why}"


def _why_unbalanced(data: ProblemData, plan: Plan, units: Units, worst: int) -> str:
    options, rep_id = data.settings.search, data.problem.reps[worst].rep_id
    if options.method != "best":
        return f"The method '{options.method}' does not balance simulated hours; 'best' does."
    if options.reps_per_customer > 1:
        return "Reps who share customers take whichever visits suit them, so their hours are not balanced."
    given = plan.assignments["rep_id"].to_numpy()
    today = np.array([rep.rep_id for rep in data.problem.reps])[units.current]
    moved = np.count_nonzero((units.current != NONE) & (given != today))
    if units.most_moves is not None and moved >= CAP_REACHED * units.most_moves:
        return f"The cap lets only {count(units.most_moves, 'customer')} move. Raise it for a fairer split."

    shares = plan.workload["share"].to_numpy()[: len(data.homes)]
    fair_work = units.hours.sum() * data.basic_hours[worst] / data.basic_hours.sum()
    if shares[worst] > 1:
        mine = units.add_up(given == rep_id) > 0
        tied = mine & ~units.allowed[:, shares < 1].any(axis=1)
        part = units.hours[tied].sum() / max(units.hours[mine].sum(), 1e-9)
        if part * shares[worst] > 1:
            return (
                f"Skills, allowed reps, locks or distance keep the reps who have time from {part:.0%} of {rep_id}'s "
                "work. Ease those rules, or add a rep nearby."
            )
    elif units.hours[units.allowed[:, worst]].sum() < 2 * fair_work:
        return f"Skills, allowed reps, locks or distance leave {rep_id} too few customers to choose from."
    if units.hours.max() > data.settings.balance.max_over * fair_work:
        return "Single customers, groups or areas are too large a part of a rep's work to divide it more evenly."
    return "The search found no fairer split that the rules allow. A thorough run may find one."
