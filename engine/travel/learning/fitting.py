"""Fits the model to real drives by backfitting: distance, rush hours, reps and patches take turns at the residuals.

Residuals are shares of the expected time, as in a gamma regression, so that the model gives means and not medians.
Each round also judges anew which drives are too far from the others to be true.
"""

import numpy as np
import pandas as pd

from engine.basics.arrays import Flags, Floats
from engine.kernels.leg_formulas import slowed
from engine.model.people import Mode
from engine.model.settings import Learned
from engine.model.terms.vehicles import VEHICLES
from engine.travel.learning.by_distance import BandFit
from engine.travel.learning.drive_log import Drives
from engine.travel.learning.estimating import Traffic, TravelModel
from engine.travel.learning.patches import PatchFit
from engine.travel.learning.rush_hours import RushHourFit
from engine.travel.learning.shrinkage import shrinkage
from engine.travel.straight import Polyline

ROUNDS, ROBUST_STEPS = 4, 8
USUAL_MINUTES, USUAL_SPREAD, SPREAD_WEIGHT = 15, 0.25, 4
"""A drive of so many minutes is off by about this share, until more than so many drives show otherwise."""
SLOW_SPREADS, SLOW_TIMES, SLOW_MINUTES = 3.0, 1.5, 20
"""A drive holds a break if it is slower than expected by all of these."""
FAST_SPREADS, FAST_TIMES = 4.0, 2.0
"""A drive has a wrong position or clock if it is faster by both."""
FEWEST_TIMED = 30
"""Fewer drives with a departure say nothing of rush hours."""
KM_RANGE = 0.9, 4.0, 3.0
"""A recorded distance is believed from the first of these times the crow's, to the second times it plus the third."""


def scatter(minutes: Floats) -> Floats:
    """Return how much a drive of this length scatters, as a share of its time, against one of USUAL_MINUTES."""
    return (USUAL_MINUTES / np.clip(minutes, 2, 120)) ** 0.25


def fit(model: TravelModel, drives: Drives) -> tuple[Learned, Floats]:
    """Return what the drives show, and for each 0 if it is believed, 1 if it is too slow and -1 if too fast.

    The curves are those of the team's motor vehicle. Drives by other means only set the speed of those means.
    """
    model = model.having(None)
    modes, verdicts = model.drivers(drives)["mode"].to_numpy(), np.zeros(len(drives))
    motor: Mode = "two-wheeler" if model.settings.travel.mode == "two-wheeler" else "car"
    learned = Learned(source=model.source, minutes=_points(model.curves.minutes), km=_points(_km(model, drives)))
    if (motored := modes == motor).any():
        learned = learned.changed(speeds={} if motor == "car" else {motor: 300})  # The curve holds its speed.
        backfit = _Backfit(model, drives[motored])
        learned, verdicts[motored] = backfit.run(learned), backfit.verdicts
    for mode in VEHICLES:
        if mode != motor and (own := modes == mode).any():
            speed, verdicts[own] = _speed(model.having(learned), drives[own])
            learned = learned.changed(speeds=learned.speeds | {mode: speed})
    return learned, verdicts


class _Backfit:
    def __init__(self, model: TravelModel, drives: Drives) -> None:
        self._model, self._drives = model, drives
        self._bands = BandFit(model.curves.minutes, drives.size[:, 0, 0])
        self._given_pace = model.drivers(drives)["factor"].to_numpy(float)
        self._rep_of, self._reps = pd.factorize(drives.rep)
        self._log_paces = np.zeros(len(self._reps))
        # Zones with a matrix of their own are the planner's measurements already.
        timed = (~np.isnat(drives.depart)).sum() >= FEWEST_TIMED and not model.layers
        self._rush = RushHourFit(model.settings.traffic, drives) if timed else None
        self._patches = PatchFit(drives) if PatchFit.suits(drives) else None
        self._traffic = Traffic(model.settings.traffic, model.layers, drives)
        self.verdicts = np.zeros(len(drives))

    def run(self, learned: Learned) -> Learned:
        _fit_robustly(self._bands, self._drives.minutes * self._bands.values / self._expected())
        for _ in range(ROUNDS):
            self.verdicts = _verdicts(self._drives.minutes, self._expected())
            if self._rush:
                self._rush.step(*self._residuals())
                learned = learned.changed(traffic=self._rush.zones)
                zones = self._model.having(learned).settings.traffic_on(learned.source)
                self._traffic = Traffic(zones, (), self._drives)
            self._step_paces(*self._residuals())
            if self._patches:
                self._patches.step(*self._residuals(), self._bands.values)
            self._bands.step(*self._residuals())
        kept = (self.verdicts == 0).astype(float)
        for _ in range(2):  # The totals agree, whatever the priors held back.
            self._bands.scale(kept @ self._drives.minutes / (kept @ self._expected()), kept)
        paces = zip(self._reps, np.exp(self._log_paces).clip(0.2, 5).round(2).tolist(), strict=True)
        return learned.changed(
            minutes=_points(self._bands.curve),
            paces={rep: pace for rep, pace in paces if pace != 1},
            patches=self._patches.patches if self._patches else (),
        )

    def _expected(self) -> Floats:
        slowness = self._patches.slowness[:, None] if self._patches else 0
        pace = self._given_pace * np.exp(self._log_paces)[self._rep_of]
        return self._traffic.driven(slowed(self._bands.curve(self._drives.size[:, 0]), slowness) * pace[:, None])

    def _residuals(self) -> tuple[Floats, Floats]:
        """Return each drive's error as a share of its expected time, and its weight."""
        expected, kept = self._expected(), self.verdicts == 0
        residuals = np.where(kept, self._drives.minutes / expected - 1, 0)
        spread = _pooled(np.sqrt(np.mean((residuals / scatter(expected))[kept] ** 2)), kept.sum())
        return residuals, kept / (spread * scatter(expected)) ** 2

    def _step_paces(self, residuals: Floats, weights: Floats) -> None:
        weights = weights * (self._drives.rep != "")
        if np.count_nonzero(strengths := np.bincount(self._rep_of, weights, len(self._reps))) > 1:
            target = residuals + self._log_paces[self._rep_of]
            signal = np.bincount(self._rep_of, weights * (target - np.average(target, weights=weights)))
            self._log_paces = shrinkage(strengths.astype(float), signal.astype(float)) * signal


def _pooled(spread: float, drives: int) -> float:
    return float(np.sqrt((drives * spread**2 + SPREAD_WEIGHT * USUAL_SPREAD**2) / (drives + SPREAD_WEIGHT)))


def _robust_spread(errors: Floats) -> float:
    """Return the standard deviation that the median absolute error implies."""
    return _pooled(1.4826 * float(np.median(np.abs(errors))), len(errors))


def _fit_robustly(bands: BandFit, real: Floats) -> None:
    """Fit the logs with the weights of Student's t, so that faulty records cannot pull the curve."""
    for _ in range(ROBUST_STEPS):
        errors = np.log(real / bands.values)
        bands.step(errors, 5 / (4 * _robust_spread(errors) ** 2 + errors**2))


def _verdicts(real: Floats, expected: Floats) -> Floats:
    errors, width = np.log(real / expected), np.maximum(scatter(expected), 1)
    middle = float(np.median(errors))
    spreads = (errors - middle) / (width * _robust_spread((errors - middle) / width))
    slow = (spreads > SLOW_SPREADS) & (real > SLOW_TIMES * expected) & (real > expected + SLOW_MINUTES)
    return slow.astype(float) - ((spreads < -FAST_SPREADS) & (real * FAST_TIMES < expected))


def _speed(model: TravelModel, drives: Drives) -> tuple[float, Floats]:
    """Return the mean km/h of some drives, and their verdicts."""
    km = model.curves.km(drives.size[:, 1, 0]) * model.drivers(drives)["factor"].to_numpy(float)
    verdicts = _verdicts(drives.minutes, km * np.median(drives.minutes / km))
    speed = 60 * km[verdicts == 0].sum() / drives.minutes[verdicts == 0].sum()
    return round(float(np.clip(speed, 1, 300)), 2), verdicts


def believable_km(drives: Drives) -> Flags:
    least, most, slack = KM_RANGE
    return (drives.km >= least * drives.crow_km) & (drives.km <= most * drives.crow_km + slack)


def _km(model: TravelModel, drives: Drives) -> Polyline:
    drives = drives[believable_km(drives)]
    if not len(drives):
        return model.curves.km
    bands = BandFit(model.curves.km, drives.size[:, 1, 0])
    _fit_robustly(bands, drives.km)
    for _ in range(2):
        bands.scale(drives.km.sum() / bands.values.sum(), np.ones(len(drives)))
    return bands.curve


def _points(curve: Polyline) -> tuple[tuple[float, float], ...]:
    """Round to what a reader of the settings file can take in."""
    x, y = (np.array([float(f"{value:.6g}") for value in values]) for values in (curve.x, curve.y))
    rising = np.append(True, (np.diff(x) > 0) & (np.diff(y) > 0))
    return tuple(zip(x[rising].tolist(), y[rising].tolist(), strict=True))
