"""From recorded drives to what they teach: faulty ones are left out, the model is fitted, and its error is measured."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.basics.arrays import Flags, Floats
from engine.model.settings import Learned
from engine.notes.on_drives import Fault
from engine.travel.learning.drive_log import Drives
from engine.travel.learning.estimating import TravelModel
from engine.travel.learning.fitting import believable_km, fit, scatter

FEWEST_DRIVES = 3
LEAST_KM = 0.05
"""Ends that lie closer are one place."""
TOP_SPEED, CLOCK_MINUTES = 160, 2
"""No drive covers more km an hour as the crow flies, even if its clock is off by so many minutes."""
LONGEST_MINUTES = 16 * 60
FOLDS, MANY_DRIVES, MOST_SEEN = 5, 3000, 15_000
"""Each of so many parts is held out in turn. Of many drives one part will do, and so will a fit to some others."""
FEWEST_PAIRS = 50
"""Of drives by one rep on one day, to tell how much those are alike."""


@dataclass(frozen=True, eq=False)
class Lesson:
    learned: Learned | None
    """None if too few drives can be used."""
    drives: pd.DataFrame
    """By row: crow_km, minutes, `fault` (empty for a drive that was used), the model's minutes `before` and `after`
    learning, and whether its km are `doubtful`.
    """


def learn(model: TravelModel, drives: Drives, file: str) -> Lesson:
    """Raises InputError if the road network fails."""
    model, faults = model.having(None), _plain_faults(drives)
    before, after = np.full((2, len(drives)), np.nan)
    learned, sound = None, np.flatnonzero(faults == "")
    usable = model.looked_up(drives[sound])
    faults[sound[~(usable.size > 0).all(axis=(1, 2))]] = Fault.NOT_ON_THE_SOURCE.value
    faults[sound[model.over_water(usable)[0]]] = Fault.OVER_WATER.value
    usable, sound = usable[faults[sound] == ""], sound[faults[sound] == ""]
    if len(usable) >= FEWEST_DRIVES:
        learned, verdicts = fit(model, usable)
        faults[sound[verdicts > 0]], faults[sound[verdicts < 0]] = Fault.TOO_SLOW.value, Fault.TOO_FAST.value
        before[sound], after[sound] = model.times(usable)[0], model.having(learned).times(usable)[0]
        learned = _judged(learned.changed(file=file), model, usable[verdicts == 0])
    doubtful = (faults == "") & np.isfinite(drives.km) & ~believable_km(drives)
    table = pd.DataFrame({"crow_km": drives.crow_km, "minutes": drives.minutes, "fault": faults}, drives.rows)
    return Lesson(learned, table.assign(before=before, after=after, doubtful=doubtful))


def _judged(learned: Learned, model: TravelModel, drives: Drives) -> Learned:
    """Add how far the believed drives reach, and how well they are foreseen when they are held out."""
    held, expected = _held_out(model, drives)
    tested = drives[held]
    before = model.times(tested)[0]
    errors = np.log(tested.minutes / expected) / scatter(expected)
    return learned.changed(
        drives=len(drives),
        reach=tuple(np.quantile(drives.crow_km, [0.01, 0.99], method="nearest").round(1).tolist()),
        error=round(weighted_error(expected, tested.minutes), 3),
        error_before=round(weighted_error(before, tested.minutes), 3),
        spread=round(min(float(errors.std()), 3), 3),
        same_day=_same_day(tested, errors),
    )


def weighted_error(estimates: Floats, real: Floats) -> float:
    """Return the minutes by which the estimates miss, as a share of all real minutes."""
    return float(np.abs(estimates - real).sum() / real.sum())


def _plain_faults(drives: Drives) -> np.ndarray:
    """Return what is wrong with each drive, whatever the others say."""
    checks = {
        Fault.NO_TIME: ~(drives.minutes > 0),
        Fault.TOO_FAST: drives.crow_km * 60 / TOP_SPEED > drives.minutes + CLOCK_MINUTES,
        Fault.SAME_PLACE: drives.crow_km < LEAST_KM,
        Fault.TOO_SLOW: drives.minutes > LONGEST_MINUTES,
    }
    return np.select(list(checks.values()), [fault.value for fault in checks], "").astype(object)


def _held_out(model: TravelModel, drives: Drives) -> tuple[Flags, Floats]:
    """Return which drives were held out, and their minutes by fits that did not see them."""
    order, expected = np.random.default_rng(0).permutation(len(drives)), np.full(len(drives), np.nan)
    for fold in range(1 if len(drives) > MANY_DRIVES else min(FOLDS, len(drives))):
        held, others = order[fold::FOLDS], np.delete(order, np.s_[fold::FOLDS])
        expected[held] = model.having(fit(model, drives[others[:MOST_SEEN]])[0]).times(drives[held])[0]
    return np.isfinite(expected), expected[np.isfinite(expected)]


def _same_day(drives: Drives, errors: Floats) -> float | None:
    """Return the correlation of the errors of two drives that one rep made on one day."""
    known = (drives.rep != "") & ~np.isnat(drives.depart)
    errors = (errors - errors.mean())[known]
    days = pd.DataFrame({"sum": errors, "squares": errors**2, "count": 1}).groupby(
        [drives.rep[known], drives.days[known]]
    )
    totals = days.sum()
    if (pairs := (totals["count"] * (totals["count"] - 1)).sum()) < 2 * FEWEST_PAIRS or not errors.any():
        return None
    return round(float(np.clip((totals["sum"] ** 2 - totals["squares"]).sum() / pairs / np.mean(errors**2), 0, 1)), 2)
