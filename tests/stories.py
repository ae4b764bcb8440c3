"""The small files from which tests of pages begin, and those files as finished projects."""

import csv
import io
from functools import cache

from engine.files.inputs import Inputs
from engine.files.settings_file import read_settings
from engine.projects import work
from engine.projects.project import Project, Scenario
from tests.projects.examples import after, sheet

MARKUP = "<i>Café</i> **bold** :smile: www.example.org"

# A grid of 5 by 5 with the reps' homes in two corners, so that customer 013 is in the middle of the map.
GRID = "customer_id,name,lat,lon,interval_days,segment\n" + "".join(
    f"{n + 1:03},{MARKUP if n == 12 else 'Shop'},{50 + n // 5 / 100},{20 + n % 5 / 100},7,s{n}\n" for n in range(25)
)
GRID_REPS = "rep_id,name,lat,lon\nA,<b>West</b>,50,19.995\nB,@@=East,50.04,20.045\n"

# Two towns 14 km apart, with a rep in each. Today both reps drive to both.
TOWNS = "customer_id,lat,lon,interval_days,current_rep,locked\n" + "".join(
    f"{town}{n},{50 + n // 3 / 100},{lon + n % 3 / 100},7,{'AB'[n % 2]},{'yes' * (town + str(n) == 'W0')}\n"
    for town, lon in (("W", 20), ("E", 20.2))
    for n in range(6)
)
TOWN_REPS = "rep_id,name,lat,lon\nA,Rep West,50,19.995\nB,Rep East,50,20.225\n"
TIDY = {f"{town}{n}": rep for town, rep in ("WA", "EB") for n in range(6)}

# Five Tuscan towns without coordinates, of which one is on Elba.
CODES = {"57025": "Piombino", "58022": "Follonica", "57037": "Portoferraio", "58100": "Grosseto", "57023": "Cecina"}
BARS = "Cliente;CAP;Comune\n" + "".join(f"Bar {n};{code};{town}\n" for code, town in CODES.items() for n in range(4))
BAR_REPS = "rep_id,town\nNorth,Cecina\nSouth,Grosseto\n"

QUICK = 'search.effort = "quick"'


@cache
def project(customers, reps, rules="", *jobs):
    """Return the files as a project, after these jobs of `engine.projects.work`."""
    inputs = Inputs(sheet(customers, "mine.csv"), sheet(reps, "team.csv"), settings=read_settings(rules.encode()))
    return Project("mine", (after(Scenario(inputs=inputs), *jobs),))


def planned(customers, reps, rules=""):
    return project(customers, reps, rules, work.planning)


def rows(text, **options):
    return list(csv.DictReader(io.StringIO(text), **options))


def exported(planner):
    """Download the assignment, and return each customer's rep."""
    planner.go("Export")
    return {row["customer_id"]: row["rep_id"] for row in rows(planner.download("Download assignment"))}
