"""Prices that keep their defaults although the rates are in a currency of another size.

The search weighs a night, a missed visit and an untimely one against hours and km, so that changes the plan.
"""

from collections.abc import Sequence
from statistics import median

from engine.model.people import Rep
from engine.model.settings import Costs, Curves, Overnight, Settings
from engine.model.terms.nights import may_stay_away
from engine.notes import on_rules
from engine.notes.note import Note

HOURLY_LEEWAY, KM_LEEWAY = 4, 10
"""Within one currency, a rate is taken to lie within this factor of its default."""
_COSTS, _CURVES = Costs(), Curves()


def currency_scale(settings: Settings, reps: Sequence[Rep]) -> float:
    """Return how many times the defaults the rates are, to two digits, or 1 if they are of the defaults' size."""
    for name, leeway in (("hourly_rate", HOURLY_LEEWAY), ("cost_per_km", KM_LEEWAY)):
        team = getattr(settings.costs, name)
        rates = [team if (own := getattr(rep, name)) is None else own for rep in reps] or [team]
        if (scale := median(rates) / getattr(_COSTS, name)) not in (0, 1):
            return 1 if 1 / leeway <= scale <= leeway else float(f"{scale:.2g}")
    return 1


def _left_behind(settings: Settings, reps: Sequence[Rep]) -> dict[str, float]:
    """Return the prices in use that are at their defaults, by key. A curve has that of its last point."""
    prices = {
        f"costs.{name}": price
        for name in ("hourly_rate", "overtime_rate", "cost_per_km", "missed_visit")
        if (price := getattr(settings.costs, name)) == getattr(_COSTS, name)
        and not (reps and all(getattr(rep, name.replace("overtime", "hourly"), None) is not None for rep in reps))
    }
    staying = any(rep.night_cost is None and may_stay_away(rep, settings) for rep in reps)
    if settings.overnight.cost == Overnight().cost and (staying if reps else settings.overnight.max_nights):
        prices["overnight.cost"] = settings.overnight.cost
    for side in Curves.model_fields:
        if (curve := getattr(settings.penalty, side)) == getattr(_CURVES, side):
            prices[f"penalty.{side}"] = curve[-1][1]
    return prices


def prices_in_another_currency(settings: Settings, reps: Sequence[Rep]) -> Note | None:
    scale, prices = currency_scale(settings, reps), _left_behind(settings, reps)
    return on_rules.prices_not_scaled(scale, list(prices.items())) if scale != 1 and prices else None


def with_scaled_prices(settings: Settings, reps: Sequence[Rep]) -> Settings:
    """Bring the prices that `prices_in_another_currency` names to the size of the rates."""
    scale = currency_scale(settings, reps)
    for key, price in _left_behind(settings, reps).items():
        table, name = key.split(".")
        curve = tuple((x, round(y * scale, 9)) for x, y in getattr(_CURVES, name, ()))
        scaled = round(price * scale, 9)
        settings = settings.changed(**{table: {name: curve or scaled}})
    return settings
