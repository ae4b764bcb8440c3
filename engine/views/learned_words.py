"""What was learned from real drives, in a planner's words."""

import numpy as np

from engine.atlas.towns import towns_at
from engine.basics.text import first_few
from engine.geometry.sphere import to_space
from engine.model.settings import STRAIGHT_LINES, Learned, Settings
from engine.model.terms.vehicles import VEHICLES
from engine.travel.correction import slowness_at
from engine.travel.straight import UNCHANGED, LegCurves

NOTABLE = 0.05
"""A smaller difference, as a share, is not worth a word."""


def learned_words(learned: Learned, settings: Settings) -> dict[str, str]:
    """Return a sentence or two under each heading that the drives had something to say about."""
    words = {
        "Distance": _by_distance(learned, settings) if VEHICLES[settings.travel.mode].in_traffic else "",
        "Rush hours": _rush_hours(learned),
        "Reps": _paces(learned),
        "Places": _patches(learned),
        "Speed": " ".join(
            f"{VEHICLES[mode].title}: {speed:.1f} km/h."
            for mode, speed in learned.speeds.items()
            if mode != settings.travel.mode or not VEHICLES[mode].in_traffic
        ),
    }
    return {heading: text for heading, text in words.items() if text}


def _rush_hours(learned: Learned) -> str:
    if not learned.traffic:
        return "" if learned.traffic is None else "The drives show none."
    by_days: dict[str, list[str]] = {}
    for zone in learned.traffic:
        effect = f"{abs(zone.factor - 1):.0%} {'longer' if zone.factor > 1 else 'less'}"
        by_days.setdefault(zone.days, []).append(f"{effect} at {zone.start}–{zone.end}")
    return " ".join(f"{days}: drives take {', '.join(zones)}." for days, zones in by_days.items())


def _by_distance(learned: Learned, settings: Settings) -> str:
    straight, after = learned.source == STRAIGHT_LINES, LegCurves.as_learned(learned)
    before = LegCurves.by_speeds(settings.travel) if straight else UNCHANGED
    shortest, longest = np.maximum(learned.reach, 0.5) * (1 if straight else 2)
    sizes = dict.fromkeys(float(f"{size:.1g}") for size in np.geomspace(shortest, longest, 3))
    if straight:
        told = (
            f"{after.minutes(km):.0f} minutes for {km:g} km (by the rules, {before.minutes(km):.0f})" for km in sizes
        )
        return f"As the crow flies and outside the rush hours, a drive takes {', '.join(told)}."
    told = (f"{after.minutes(minutes):.0f} minutes where it says {minutes:g}" for minutes in sizes)
    return f"Against {learned.source}, outside the rush hours, a drive takes {', '.join(told)}."


def _paces(learned: Learned) -> str:
    ranked = sorted(learned.paces.items(), key=lambda pair: -abs(pair[1] - 1))
    told = first_few((f"{rep} {pace - 1:+.0%}" for rep, pace in ranked if abs(pace - 1) >= NOTABLE), 8)
    return f"Driving time against the team's: {told}." if told else ""


def _patches(learned: Learned) -> str:
    if not learned.patches:
        return ""
    middles = to_space(*np.array([position for position, _, _ in learned.patches]).T)
    # Both ends of a short drive lie in the patch.
    towns = towns_at(middles, 0).assign(change=2 * slowness_at(learned.patches, middles))
    changes = towns.groupby("name")["change"].mean().sort_values()
    slow, fast = changes[changes >= NOTABLE][::-1], changes[changes <= -NOTABLE]
    return " ".join(
        f"Short drives are {how} near {', '.join(f'{town} ({by:+.0%})' for town, by in part.head(3).items())}."
        for how, part in (("slowest", slow), ("quickest", fast))
        if len(part)
    )
