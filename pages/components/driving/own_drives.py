"""Drives between the planner's own customers and homes, named and timed."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from engine.files.inputs import Reading
from engine.model.errors import InputError
from engine.model.problem import Problem
from engine.travel.learning.drive_log import Drives
from engine.views.sample_drives import ENDS, sample_drives
from pages.components.state.keys import memory
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain


def drives_to_check(problem: Problem) -> pd.DataFrame:
    """Take them from the latest plan while it is one for these customers and reps. They stay when rules change."""
    work = workspace()
    changed = set(work.scenario.changes_since(work.result.inputs)) if work.result else set()
    plan = work.result.plan if work.result and not changed & {"customers", "reps", "rep_count"} else None
    about = work.inputs.customers, work.inputs.reps, work.inputs.rep_count, plan
    pick = partial(sample_drives, plan.problem, plan.calendar) if plan else partial(sample_drives, problem)
    return memory("drives to check", pick, about=about)


def timed(reading: Reading, drives: pd.DataFrame) -> pd.DataFrame:
    """Add each drive's `name`, its `km`, and its minutes by the `model` and by the `rules` alone."""
    keys, model = drives[["from", "to"]].to_numpy(object), reading.travel_model
    try:
        log = model.looked_up(Drives.between(drives[ENDS].to_numpy(float).reshape(-1, 2, 2), keys=keys))
    except InputError as error:
        st.error(plain(str(error)))
        return drives.iloc[:0]
    (minutes, km), titles = model.times(log), _titles(reading, drives)
    table = drives.assign(name=titles, km=km, model=minutes, rules=model.having(None).times(log)[0])
    return table[np.isfinite(minutes)]


def _titles(reading: Reading, drives: pd.DataFrame) -> list[str]:
    """A rep and a customer may have the same id, so the position tells them apart."""
    named = {*drives["from"], *drives["to"]}
    customers = {c.customer_id: c for c in reading.customers if c.customer_id in named}
    reps = {rep.rep_id: rep for rep in reading.reps}

    def title(key: str, lat: float, lon: float) -> str:
        customer, rep = customers.get(key), reps.get(key)
        if customer and (not rep or np.allclose((customer.lat, customer.lon), (lat, lon), 0, 1e-5)):
            return customer.name or key
        return f"{rep.name or key} (home)" if rep else key

    starts, ends = (drives[[end, f"{end}_lat", f"{end}_lon"]].to_numpy(object) for end in ("from", "to"))
    return [f"{title(*start)} → {title(*end)}" for start, end in zip(starts, ends, strict=True)]
