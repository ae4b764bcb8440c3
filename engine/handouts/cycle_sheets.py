"""A call cycle as each rep takes it on the road: the stops of every day, in order."""

import pandas as pd

from engine.atlas.home_towns import lodging_towns
from engine.basics.text import clock
from engine.files.cells.weekdays import DAY_NAMES
from engine.files.mapping.column_mapping import address_headers
from engine.model.plan import Plan
from engine.model.problem import Problem


def cycle_sheets(plan: Plan) -> dict[str, pd.DataFrame]:
    """Return a table for each rep id that has visits in the cycle."""
    if plan.calendar is None or (cycle := plan.calendar.cycle) is None:
        return {}
    customers = {customer.customer_id: customer for customer in plan.problem.customers}
    visited = [customers[customer_id] for customer_id in cycle["customer_id"]]
    table = pd.DataFrame(
        {
            "Week": cycle["week"],
            "Day": [DAY_NAMES[day].title() for day in cycle["weekday"]],
            "Stop": cycle["stop"],
            "Time": cycle["begin"].map(clock),
            "Minutes": [customer.visit_minutes for customer in visited],
            "Customer id": cycle["customer_id"],
            "Customer": [customer.name for customer in visited],
        }
    )
    if addresses := _addresses(plan.problem):
        table["Address"] = table["Customer id"].map(addresses)
    if (cycle["night_after"] != "").any() or (cycle["night_before"] != "").any():
        last = ~cycle.duplicated(["rep_id", "week", "weekday"], keep="last")
        table["Night before in"] = lodging_towns(plan.problem, cycle["night_before"].where(cycle["stop"] == 1, ""))
        table["Night after in"] = lodging_towns(plan.problem, cycle["night_after"].where(last, ""))
    return {str(rep_id): rows for rep_id, rows in table.groupby(cycle["rep_id"], sort=False)}


def _addresses(problem: Problem) -> dict[str, str]:
    if problem.uploaded is None or not (headers := address_headers(problem.uploaded.columns)):
        return {}
    rows = problem.uploaded[headers].itertuples()
    return {customer_id: ", ".join(filter(None, map(str.strip, parts))) for customer_id, *parts in rows}
