"""A small project that uses every field of the file format."""

from dataclasses import replace
from functools import cache

from engine.atlas.postcodes import PostcodeFile
from engine.files.formats.sheet import read_sheet
from engine.files.inputs import Inputs
from engine.files.matrices import MatrixFile
from engine.files.settings_file import read_settings
from engine.projects import choices, work
from engine.projects.project import Project, Scenario
from engine.runs.monitor import Monitor
from engine.runs.workers import Threads

CUSTOMERS = """customer_id;name;lat;lon;interval_days;tolerance_days;opening_hours;last_visit;skills;current_rep;locked;group;own
007;Café Żak;50,00;20,00;7;1;"Mo-Fr 08:00-12:00,13:00-18:00; PH off; Dec 24 off; Apr 01-Oct 31 Sa[1,-1] 09:00-12:00";2027-02-25;cold;A;yes;;=1+1
008;;50,01;20,01;7;;;;;B;;pair;
009;;50,01;20,02;14;;;;;B;;pair;
010;;50,02;20,09;7;;;;;A;;;
011;;50,03;20,10;7;;;;;B;;;
012;;50,04;20,11;14;;;;;;;;
013;Lost;north;20;7;;;;;;;;kept
"""  # noqa: E501
REPS = """rep_id,name,lat,lon,end_lat,end_lon,working_hours,days_off,skills,hourly_rate
A,Rep West,50,19.99,,,Mo-Th 07:00-18:00,"Tu, 2027-03-08..2027-03-10",cold,45
B,Rep East,50.04,20.12,50.03,20.1,,,,
"""
VISITS = "customer_id,first_day,last_day,visit_minutes\n010,2027-03-02,2027-03-04,90\n"
POSTCODES = "PL\t30-001\tKraków\t\t\t\t\t\t\t50.06\t19.94\t4"
RULES = """horizon = {start = 2027-03-01, days = 14}
costs.currency = "€"
search.effort = "quick"
penalty.curves.key = {late = [[0, 0], [0.1, 50]]}
special_days = [{days = "Mo", rep = "A", start = [50.0, 20.0]}]
special_weeks = [{days = "2027-03-08", max_hours_week = 45}]
reading.customers = {columns = {lat = "lat"}, date_order = "day first"}
islands = [{at = [55.1, 14.9], way = "crossing", minutes = 80, cost = 50, name = "Bornholm"}]
reading.classes.A = {interval_days = 7, visit_minutes = 20}
"""


def sheet(text, name):
    return read_sheet(text.encode(), name)


def inputs():
    return Inputs(
        customers=sheet(CUSTOMERS, "customers.csv"),
        reps=sheet(REPS, "reps.csv"),
        visits=sheet(VISITS, "visits.csv"),
        settings=read_settings(RULES.encode()),
    )


def with_matrix(given):
    ids = ["007", "008", "009", "010", "011", "012", "A", "B", "B:end"]
    rows = (f"{a},{b},{abs(i - j) * 3}" for i, a in enumerate(ids) for j, b in enumerate(ids))
    matrix = MatrixFile(sheet("from,to,time\n" + "\n".join(rows), "times.csv"), unit="minutes")
    return given.changed(matrices=(matrix,), settings=given.settings.changed(special_days=()))


def after(scenario, *jobs):
    with Threads(1) as workers:
        for job in jobs:
            for changes in job(scenario, workers, Monitor()):
                scenario = replace(scenario, **changes)
    return scenario


@cache
def planned():
    return after(Scenario(inputs=inputs()), work.planning)


@cache
def project():
    base = after(planned(), work.weighing_moves, work.siting_a_hire, work.counting_heads)
    roads = Scenario("Own times", with_matrix(base.inputs), with_calendar=False)
    roads = after(roads, work.planning, lambda *job: work.against(base.result, *job))
    roads = replace(roads, **choices.locked(roads, ["011"]))
    places = {
        "postcodes": (PostcodeFile("PL.txt", POSTCODES.encode()),),
        "today": sheet("own,rep_id\nkept,R1", "a.csv"),
    }
    unplanned = Scenario("Head count", base.inputs.changed(reps=None, rep_count=3, **places))
    tabbed = replace(base.inputs.customers, tab="B", tabs=("A", "B"), notes=("A title.",), source=b"PK\0\xff")
    tabbed = replace(tabbed, header_row=0, dialect=replace(tabbed.dialect, workbook=True))
    return Project("Spring", (base, roads, unplanned), roads.key, sample=base.inputs.changed(customers=tabbed))
