"""The visits that were really made, as far as anybody has said."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Self

import numpy as np
import pandas as pd

from engine.basics.arrays import Flags

DAY = "datetime64[s]"
ENTRIES = {"customer_id": "str", "date": DAY, "rep_id": "str", "begin": "f8", "leave": "f8", "made": "bool"}
SPANS = {"rep_id": "str", "first": DAY, "last": DAY}


def table_of(columns: dict[str, str], rows: Iterable[Any] = ()) -> pd.DataFrame:
    """Return rows as a table with these columns and types, even if there are none."""
    cells = list(zip(*rows, strict=True)) or [()] * len(columns)
    typed = zip(columns.items(), cells, strict=True)
    return pd.DataFrame({name: pd.Series(own, dtype=kind) for (name, kind), own in typed})


@dataclass(frozen=True, eq=False)
class VisitLog:
    entries: pd.DataFrame = field(default_factory=lambda: table_of(ENTRIES))
    """One row for a customer and a date. `begin` and `leave` are minutes after midnight, or NaN. An entry that is not
    `made` was called off.
    """
    spans: pd.DataFrame = field(default_factory=lambda: table_of(SPANS))
    """The days from `first` to `last` for which it holds all of a rep's visits."""

    @classmethod
    def of(cls, entries: pd.DataFrame) -> Self:
        """Take one export. It speaks for the reps whose visits it holds, from its first date to its last."""
        made = entries[entries["made"]]
        spans = [(rep_id, made["date"].min(), made["date"].max()) for rep_id in made["rep_id"].unique() if rep_id]
        once = entries.sort_values(["made", "begin"], ascending=[False, True]).drop_duplicates(["customer_id", "date"])
        return cls(once.sort_values(["date", "customer_id"], ignore_index=True), table_of(SPANS, spans))

    @classmethod
    def of_a_day(cls, rep_id: str, day: date, made: Collection[str], listed: Iterable[str], known: "VisitLog") -> Self:
        """Take a rep's day as it was ticked off. The other `listed` customers were not visited. `known` times stay."""
        rows = known.entries[known.entries["date"] == pd.Timestamp(day)]
        times = dict(zip(rows["customer_id"], zip(rows["begin"], rows["leave"], strict=True), strict=True))
        ids = dict.fromkeys([*made, *listed])
        entries = ((each, day, rep_id, *times.get(each, (np.nan, np.nan)), each in made) for each in ids)
        return cls(table_of(ENTRIES, entries), table_of(SPANS, [(rep_id, day, day)]))

    def and_then(self, later: "VisitLog") -> "VisitLog":
        """Join two logs. Where both have a customer on one date, the later one is right."""
        entries = pd.concat([self.entries, later.entries]).drop_duplicates(["customer_id", "date"], keep="last")
        spans = pd.concat([self.spans, later.spans]).drop_duplicates(ignore_index=True)
        return VisitLog(entries.sort_values(["date", "customer_id"], ignore_index=True), spans)

    def before(self, day: date) -> "VisitLog":
        """Leave out what lies on that day or later."""
        eve = pd.Timestamp(day) - pd.Timedelta(days=1)
        spans = self.spans[self.spans["first"] <= eve]
        spans = spans.assign(last=spans["last"].mask(spans["last"] > eve, eve)).astype(SPANS)
        return VisitLog(self.entries[self.entries["date"] <= eve], spans)

    def speaks_for(self, days: pd.DataFrame) -> Flags:
        """Tell for each row's `rep_id` and `date` whether the log holds all of that day's visits."""
        pairs = days[["rep_id", "date"]].assign(row=np.arange(len(days))).merge(self.spans, on="rep_id")
        return np.isin(np.arange(len(days)), pairs.loc[pairs["date"].between(pairs["first"], pairs["last"]), "row"])
