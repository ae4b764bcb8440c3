"""What a planner should know about a plan."""

from collections.abc import Iterator

import numpy as np

from engine.basics.arrays import NONE
from engine.basics.text import count, first_few
from engine.calendars.capacity import team_too_small
from engine.calendars.problem_data import ProblemData
from engine.calendars.visit_notes import notes_on_visits
from engine.model.plan import Plan
from engine.model.rhythms import gap_in_words
from engine.territories.area_notes import notes_on_areas
from engine.territories.balance_notes import notes_on_balance
from engine.territories.constraints.hard_rules import why_barred
from engine.territories.constraints.units import Units
from engine.travel.islands import notes_on_islands
from engine.travel.rough_places import note_on_rough_places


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
    yield from _notes_on_stretching(plan)
    yield from notes_on_balance(data, plan, rep_of, units)


def _notes_on_stretching(plan: Plan) -> Iterator[str]:
    table = plan.stretched
    if len(longer := table[table["planned_days"] > table["asked_days"]]):
        changes = (
            f"{row['customers']:,}{(' of class ' + row['class']) * bool(row['class'])} from "
            f"{gap_in_words(row['asked_days'])} to {gap_in_words(row['planned_days'])}"
            for row in longer.sort_values("customers", ascending=False, kind="stable").to_dict("records")
        )
        yield (
            f"To fit the work in, {count(longer['customers'].sum(), 'customer')} of {len(plan.assignments):,} get "
            f"fewer visits than the file asks for: {first_few(changes, 4)}."
        )
    elif plan.problem.settings.stretch.enabled:
        yield "No interval was stretched, because that would fit no more work in."
