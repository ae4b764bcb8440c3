"""How long 100,000 customers take from bytes to a checked problem: `python -m benchmarks.reading [ROWS]`.

Times are CPU seconds, the best of three. The ratio is to pandas, which only splits the clean file into cells.
"""

import io
import os
import sys
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from engine.files.formats.csv_text import Dialect, to_csv
from engine.files.formats.sheet import read_sheet
from engine.files.formats.xlsx_writer import to_xlsx
from engine.files.inputs import Inputs

REPEATS = 3
_TYPED_HEADERS = ["Nr klienta", "Nazwa", "Szerokość", "Długość", "Częstotliwość", "Czas wizyty", "Godziny otwarcia"]


def tables(rows: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the same customers twice: clean, and as a Polish planner would type them."""
    random = np.random.default_rng(0)
    weeks, minutes = random.integers(1, 9, rows), random.integers(5, 90, rows)
    hours = list(zip(random.integers(6, 12, rows), random.integers(14, 23, rows), strict=True))
    clean = pd.DataFrame(
        {
            "customer_id": [f"{number:07}" for number in range(rows)],
            "name": [f"Sklep Żółty {number}" for number in range(rows)],
            "lat": random.uniform(50, 54, rows).round(6),
            "lon": random.uniform(15, 23, rows).round(6),
            "interval_days": weeks * 7,
            "visit_minutes": minutes,
            "opening_hours": [f"Mo-Fr {opens:02}:00-{closes}:00" for opens, closes in hours],
        }
    )
    typed = clean.assign(
        interval_days=[f"co {number} tyg." for number in weeks],
        visit_minutes=[f"{number} min" for number in minutes],
        opening_hours=[f"pon.-pt. {opens}-{closes}" for opens, closes in hours],
    )
    return clean, typed.set_axis(_TYPED_HEADERS, axis=1)


def read(data: bytes) -> Inputs:
    inputs = Inputs(read_sheet(data, "customers", "customers"), read_sheet(b"lat,lon\n52,19", "reps", "reps"))
    inputs.read().require(strict=True)
    return inputs


def seconds(work: Callable[[], object]) -> float:
    def once() -> float:
        start = sum(os.times()[:4])  # A workbook is read in a child process.
        work()
        return sum(os.times()[:4]) - start

    return min(once() for _ in range(REPEATS))


def main(rows: int = 100_000) -> None:
    clean, typed = tables(rows)
    files = {
        "clean CSV": to_csv(clean),
        "typed values, cp1250, semicolons": to_csv(typed, Dialect("cp1250", ";", ",")),
        "XLSX": to_xlsx({"customers": clean}),
    }
    inputs = read(files["clean CSV"])
    for name, data in files.items():
        if read(data).read().customers != inputs.read().customers:
            raise SystemExit(f"{name} gives other customers.")
    floor = seconds(lambda: pd.read_csv(io.BytesIO(files["clean CSV"]), dtype=str))
    work: dict[str, Callable[[], object]] = {name: partial(read, data) for name, data in files.items()}
    work["again after a change of rules"] = lambda: inputs.changed(
        settings=inputs.settings.changed(costs={"hourly_rate": 50})
    ).read()
    print(f"| {rows:,} rows | Seconds | Ratio |\n|---|---|---|\n| pandas.read_csv | {floor:.2f} | 1 |")
    for name, task in work.items():
        taken = seconds(task)
        print(f"| {name} | {taken:.2f} | {taken / floor:.0f} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
