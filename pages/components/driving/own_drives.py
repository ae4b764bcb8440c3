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
    names = {rep.rep_id: f"{rep.name or rep.rep_id} (home)" for rep in reading.reps}
    names |= {customer.customer_id: customer.name or customer.customer_id for customer in reading.customers}
    keys, model = drives[["from", "to"]].to_numpy(object), reading.travel_model
    try:
        log = model.looked_up(Drives.between(drives[ENDS].to_numpy(float).reshape(-1, 2, 2), keys=keys))
    except InputError as error:
        st.error(plain(str(error)))
        return drives.iloc[:0]
    (minutes, km), titles = model.times(log), [" → ".join(names.get(key, key) for key in ends) for ends in keys]
    table = drives.assign(name=titles, km=km, model=minutes, rules=model.having(None).times(log)[0])
    return table[np.isfinite(minutes)]
