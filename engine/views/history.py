"""What the search did, from the history of its steps."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from engine.model.plan import NOBODY, Iteration, Outset

SET_SIZES = {"Decided": 1, "2 reps left": 2, "3–4 reps left": 4, "5 or more": np.inf}
"""Classes of candidate-set size, each with the largest size in it."""


def numbered(history: Sequence[Iteration], outset: Outset | None) -> dict[int, Iteration]:
    """Return the steps by their number from 1, after the outset as step 0, in which nobody leads."""
    steps = dict(enumerate(history, 1))
    if outset is None:
        return steps
    stage = "At first, a customer may go to any rep who is allowed and can get there"
    nobody = np.full(len(outset.set_sizes), NOBODY, np.int32)
    return {0: Iteration(stage, nobody, outset.set_sizes, np.nan, np.zeros((0, 3), np.int32))} | steps


def set_sizes(steps: Mapping[int, Iteration]) -> pd.DataFrame:
    """Count the customers in each class of SET_SIZES, one row a step."""
    limits = list(SET_SIZES.values())
    rows = [np.bincount(np.searchsorted(limits, step.set_sizes), minlength=len(limits)) for step in steps.values()]
    return pd.DataFrame(rows, columns=list(SET_SIZES), index=list(steps))


def loads(steps: Mapping[int, Iteration]) -> pd.DataFrame:
    """Return each rep's hours over a fair share, a row for each time that they were worked out, indexed by its step."""
    known = {number: step.loads for number, step in steps.items() if step.loads.size}
    index = [number for number, rows in known.items() for _ in rows]
    return pd.DataFrame(np.concatenate(list(known.values())), index) if known else pd.DataFrame()


def votes(history: Sequence[Iteration], customer: int) -> pd.DataFrame:
    """Return a customer's sampled visits by step (rows, from 1) and rep index; steps with none are left out."""
    rows = [
        (number, rep, visits)
        for number, step in enumerate(history, 1)
        if len(step.votes)
        for _, rep, visits in step.votes[step.votes[:, 0] == customer]
        if visits
    ]
    table = pd.DataFrame(rows, columns=["step", "rep", "visits"])
    return table.pivot_table(index="step", columns="rep", values="visits", aggfunc="sum", fill_value=0)


def runner_up(customer_votes: pd.DataFrame, winner: int) -> tuple[int, float] | None:
    """Return the other rep with the most of a customer's `votes` and that rep's share of them, if any had one."""
    totals = customer_votes.sum()
    others = totals[totals.index != winner]
    return None if others.empty else (int(others.index[int(others.argmax())]), float(others.max() / totals.sum()))
