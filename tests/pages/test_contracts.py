"""A service firm, from its list to the report."""

from engine.cli import main
from engine.files.exports.plan_files import export_files
from engine.projects.project_file import project_bytes
from tests.projects.test_file import reopened
from tests.stories import planned

CONTRACTS = """Contract No;Site ID;Site name;Lat;Lon;Job;Service interval;Duration (min);Last service;Legal deadline
K1;S1;<b>Mill</b>;52,01;21;Lift inspection;yearly;720;16.02.2026;yes
K2;S1;<b>Mill</b>;52,01;21;Lift care;monthly;45;15.12.2026;no
K3;S2;Depot;52,02;21,1;Alarm test;half-yearly;60;20.05.2026;yes
"""
TEAM = "rep_id,lat,lon\nT1,52,21\n"
RULES = '[horizon]\nstart = 2027-01-04\ndays = 91\n[search]\neffort = "quick"\n'


def test_deadlines_are_offered_kept_and_whatever_is_late_is_the_same_everywhere(visitor):
    visitor.open("customers")
    visitor.upload("customers", "contracts.csv", CONTRACTS)
    visitor.click("Keep these deadlines")
    visitor.go("Team")
    visitor.upload("reps", "team.csv", TEAM)
    visitor.go("Rules")
    visitor.upload("rules", "rules.toml", RULES)
    visitor.tab("Visit timing")
    visitor.sees("set the rule for 3 customers")
    visitor.go("Run")
    visitor.run()
    visitor.go("Territories")
    assert visitor.figure("Late visits") == "1"
    for page in ("Territories", "Routes"):
        visitor.go(page)
        visitor.sees("1 late visit")
        visitor.sees("1 customer overdue at the start")
    visitor.go("Export")
    report = visitor.download("Download report")
    assert all(
        f"{title}</h2>" in report for title in ("Hours by month", "1 late visit", "1 customer overdue at the start")
    )
    assert "<b>Mill" not in report


def test_the_command_line_counts_and_lists_them_too(tmp_path, capsys):
    rules = RULES + '[reading.customers.columns]\ndue_rule = "Legal deadline"\n'
    for name, text in (("c.csv", CONTRACTS), ("t.csv", TEAM), ("r.toml", rules)):
        (tmp_path / name).write_text(text)
    c, t, r, out = (str(tmp_path / name) for name in ("c.csv", "t.csv", "r.toml", "out"))
    assert main(["assign", c, "--reps", t, "--settings", r, "--out", out, "--cover"]) == 0
    said = capsys.readouterr().out
    assert "K3: due 2026-11-20, 45 days before the start" in said
    assert "K3: due 2026-11-20, planned 2027-01-04, 45 days late: it was overdue when the period began" in said
    assert "K3,deadline,2026-11-20,45" in (tmp_path / "out" / "overdue.csv").read_text()
    assert ",2026-11-20,45," in (tmp_path / "out" / "visits.csv").read_text()


def test_a_saved_project_keeps_the_contracts_and_what_is_late():
    saved = planned(
        CONTRACTS, TEAM, RULES + '[visits]\ndue_rule = "deadline"\n[periods]\nSH = "2027-02-01..2027-02-05"\n'
    )
    before, after = (each.scenarios[0].result.plan for each in (saved, reopened(project_bytes(saved))))
    assert (after.problem.contracts, after.problem.settings, after.late) == (
        before.problem.contracts,
        before.problem.settings,
        1,
    )
    assert export_files(after) == export_files(before)
