"""Find a day: what one more visit to a customer would add to each of its rep's announced days."""

from datetime import timedelta

import numpy as np
import pandas as pd

from engine.basics.arrays import NONE
from engine.calendars.decomposition import Component
from engine.calendars.mending.mend import price_visits
from engine.model.errors import InputError
from engine.model.people import OneOffVisit
from engine.planning.in_use.earlier_days import History, close_history
from engine.planning.in_use.mending_tasks import Workshop
from engine.planning.in_use.newcomers import kept_reps
from engine.planning.in_use.owed import Books, Owed
from engine.planning.set_up import simulating
from engine.runs.workers import Workers


def free_days(
    history: History,
    customer_id: str,
    minutes: float,
    workers: Workers | None = None,
) -> pd.DataFrame:
    """Return the days with room: date, rep_id, begin, and the `cost`, `km` and minutes of `detour` that it adds."""
    announced, problem, since = history.announced, history.problem, history.since
    with simulating(history.problem, workers, None) as simulator:
        data = simulator.data
        close_history(data, history)
        reps, _ = kept_reps(data, announced)
        c = [customer.customer_id for customer in problem.customers].index(customer_id)
        if (q := int(reps[c, 0])) == NONE:
            raise InputError("This customer has no rep yet. Re-plan first, and then find a day.")
        books = Books(data, history, reps)
        visited = announced.stops.loc[announced.stops["rep_id"] == problem.reps[q].rep_id, "customer_id"]
        theirs = np.flatnonzero(np.isin([each.customer_id for each in problem.customers], visited) | (reps[:, 0] == q))
        workshop = Workshop(books, {own: books.account(own) for own in theirs.tolist()}, "fewest")
        extra = OneOffVisit(customer_id=customer_id, first_day=since, last_day=since, visit_minutes=minutes)
        trial = Owed(0, data.days - 1, 0, one_off=extra, latest=data.days - 1)
        task = workshop.task(Component.alone(q, theirs), trials=[(c, trial)])
        ((prices,),) = simulator.workers.map(price_visits, [task], simulator.monitor)
    days = np.flatnonzero(np.isfinite(prices[:, 0]))
    cost, added, km, begin = prices[days].T
    dates = [books.start + timedelta(day) for day in days.tolist()]
    columns = {"begin": begin, "cost": cost, "km": km, "detour": (added - minutes).clip(min=0)}
    return pd.DataFrame({"date": dates, "rep_id": problem.reps[q].rep_id, **columns})
