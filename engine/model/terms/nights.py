"""Each rep's rules on nights away: his or her own, and else the team's."""

import math
from collections.abc import Sequence

from engine.model.gain import DAYS_PER_YEAR
from engine.model.people import Rep
from engine.model.settings import Overnight, Settings
from engine.notes import on_rules
from engine.notes.note import Note

_OWN_TERMS = {
    "max_nights": "max_nights",
    "cost": "night_cost",
    "min_km": "night_min_km",
    "max_total": "max_nights_total",
    "max_per_year": "max_nights_year",
}
"""A key of the team's rules, and the rep's field that overrides it."""


def overnight_of(rep: Rep, team: Overnight) -> Overnight:
    own = {key: value for key, name in _OWN_TERMS.items() if (value := getattr(rep, name)) is not None}
    return team.model_copy(update=own | ({"days": str(rep.night_days)} if rep.night_days else {}))


def most_nights(rules: Overnight, days: int) -> int:
    """Return how many nights the caps allow in a horizon of so many days."""
    yearly = days if rules.max_per_year is None else math.floor(rules.max_per_year * days / DAYS_PER_YEAR + 1e-9)
    return min(yearly, days if rules.max_total is None else rules.max_total) if rules.max_nights else 0


def may_stay_away(rep: Rep, settings: Settings) -> bool:
    return most_nights(overnight_of(rep, settings.overnight), settings.horizon.days) > 0


def unused_night_terms(settings: Settings, reps: Sequence[Rep]) -> Note | None:
    """Warn of reps who are given nights away that no plan will use."""
    given = [rep for rep in reps if rep.max_nights_total or rep.max_nights_year or rep.max_nights]
    if off := [rep.rep_id for rep in given if rep.max_nights is None and not settings.overnight.max_nights]:
        return on_rules.nights_not_allowed(off)
    terms = ((rep.rep_id, overnight_of(rep, settings.overnight)) for rep in reps)
    enough = DAYS_PER_YEAR / settings.horizon.days
    if few := [rep_id for rep_id, rules in terms if rules.max_nights and 0 < (rules.max_per_year or 0) < enough]:
        return on_rules.under_one_night(few)
    return None
