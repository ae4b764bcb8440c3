"""Up to format 2, today was priced with the proposal's own team and rhythms, which is wrong if those differ."""

from dataclasses import replace

from engine.model.baseline import has_today, same_customers, without_hires
from engine.model.problem import Problem
from engine.notes.on_comparisons import today_mispriced
from engine.projects.project import Scenario, Study
from engine.studies.trade_off import TradeOff


def marked(scenarios: tuple[Scenario, ...]) -> tuple[Scenario, ...]:
    """Mark those comparisons as needing a new run, in which the first scenario will be today."""
    return tuple(_marked(each, scenarios[0]) if _is_mispriced(each, scenarios[0]) else each for each in scenarios)


def _is_mispriced(scenario: Scenario, first: Scenario) -> bool:
    if scenario.result is None or not has_today(problem := scenario.result.plan.problem):
        return False
    if without_hires(problem) is not problem or any(customer.stretched_from for customer in problem.customers):
        return True
    if first.result is None:  # All that shows then is a rep who has left.
        team = {"", *(rep.rep_id for rep in problem.reps)}
        return any(customer.current_rep not in team for customer in problem.customers)
    before = first.result.plan.problem
    return has_today(before) and same_customers(before, problem) and _differ(without_hires(before), problem)


def _differ(one: Problem, other: Problem) -> bool:
    """A what-if that began at a plan has that plan in its `current_rep`."""
    rep_of = {customer.customer_id: customer.current_rep for customer in one.customers}
    return {rep.rep_id for rep in one.reps} != {rep.rep_id for rep in other.reps} or any(
        rep_of.get(customer.customer_id, customer.current_rep) != customer.current_rep for customer in other.customers
    )


def _marked(scenario: Scenario, first: Scenario) -> Scenario:
    def study(old: Study) -> Study:
        curve = old.answer
        return (
            replace(old, answer=replace(curve, notes=(*curve.notes, today_mispriced())))
            if isinstance(curve, TradeOff)
            else old
        )

    result = scenario.result
    if result and (comparison := result.comparison):
        result = replace(result, comparison=replace(comparison, notes=(*comparison.notes, today_mispriced())))
    origin = None if scenario is first else first.inputs
    return replace(scenario, result=result, origin=origin, studies=tuple(map(study, scenario.studies)))
