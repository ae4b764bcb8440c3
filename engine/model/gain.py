"""What a change of territories brings: money, and beside it service. Penalties are no money, and are left out."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from engine.basics.text import count, money, roughly

DAYS_PER_YEAR = 365


class Estimate(NamedTuple):
    """A mean, whose 95% interval is that plus or minus `margin`."""

    mean: float
    margin: float

    @property
    def sign(self) -> int:
        """1 or -1, and 0 if chance alone could explain the difference from zero."""
        return 0 if abs(self.mean) <= self.margin + 1e-9 else 1 if self.mean > 0 else -1

    def times(self, factor: float) -> "Estimate":
        return Estimate(self.mean * factor, self.margin * factor)

    def as_dict(self, decimals: int = 2) -> dict[str, float]:
        ends = {"mean": self.mean, "low": self.mean - self.margin, "high": self.mean + self.margin}
        return {name: round(value, decimals) + 0.0 for name, value in ends.items()}


@dataclass(frozen=True)
class Gain:
    """The effect in one horizon of `days`. Above zero is better in all three."""

    money_saved: Estimate
    """In travel, labour and the reps' fixed costs."""
    visits_gained: Estimate
    on_time_gained: Estimate | None
    """In the share of visits that are neither early nor late. Results of format 1 may lack it."""
    days: int
    currency: str = ""

    @classmethod
    def from_row(cls, row: Mapping[Any, Any], days: int, currency: str = "") -> Self:
        """Undo `as_row`."""
        saved, visits, on_time = (Estimate(float(row[name]), float(row[f"{name}_margin"])) for name in _PARTS)
        return cls(saved, visits, on_time, days, currency)

    def as_row(self) -> dict[str, float]:
        """Return each part's mean under its name, and its margin under that name with `_margin`."""
        parts = {name: part for name in _PARTS if (part := getattr(self, name))}
        return {name + end: value for name in parts for end, value in zip(("", "_margin"), parts[name], strict=True)}

    def yearly(self, estimate: Estimate) -> Estimate:
        return estimate.times(DAYS_PER_YEAR / self.days)

    @property
    def headline(self) -> str:
        """The money a year, rounded, with the visits if they change."""
        saved, visits = self.yearly(self.money_saved), self.yearly(self.visits_gained)
        amount = money(roughly(abs(saved.mean)), self.currency)
        words = {
            1: f"Saves about {amount} a year",
            -1: f"Costs about {amount} more a year",
            0: "No clear difference in money spent",
        }
        if not visits.sign:
            return words[saved.sign]
        link = {(-1, 1): "for", (1, -1): "but with"}.get((saved.sign, visits.sign), "with")
        more = count(roughly(abs(visits.mean)), "more visit" if visits.sign > 0 else "fewer visit")
        return f"{words[saved.sign]}, {link} {more}{'' if saved.sign else ' a year'}"

    @property
    def on_money(self) -> str:
        """A sentence with the interval, for the horizon and for a year."""
        saved = self.money_saved
        if max(abs(saved.mean), saved.margin) < 1e-9:
            return "The money spent stays the same."
        amount, yearly = (
            f"{money(abs(each.mean), self.currency)} ± {money(each.margin)}" for each in (saved, self.yearly(saved))
        )
        period = f"in {count(self.days, 'day')}"
        if not saved.sign:
            return f"The difference in money spent is within the noise: {amount} {period}."
        return f"{f'Saves {amount}' if saved.sign > 0 else f'Costs {amount} more'} {period}, or {yearly} a year."

    @property
    def on_service(self) -> str:
        """A sentence on the visits made, and one on their regularity."""
        visits = self.yearly(self.visits_gained)
        number = f"{abs(visits.mean):,.0f} ± {visits.margin:,.0f}"
        told = {
            1: f"{number} more visits are made a year{', and they cost money' * (self.money_saved.sign < 0)}.",
            -1: f"{number} fewer visits are made a year{', which saves money' * (self.money_saved.sign > 0)}.",
            0: "About as many visits are made.",
        }[visits.sign]
        if (on_time := self.on_time_gained) is None:
            return told
        points = abs(round(100 * on_time.mean, 1))
        if not on_time.sign or not points:
            return f"{told} They are about as regular as before."
        more, rises = ("more", "rises") if on_time.sign > 0 else ("less", "falls")
        return f"{told} They are {more} regular: the share on time {rises} by {points:.1f} points."

    @property
    def mood(self) -> str:
        """`better` or `worse` if money and visits do not pull in opposite ways, and else `unclear`."""
        balance = self.money_saved.sign + self.visits_gained.sign
        return "better" if balance > 0 else "worse" if balance < 0 else "unclear"


_PARTS = ("money_saved", "visits_gained", "on_time_gained")
