"""A national sales force: nights away, revenue, and too much work."""

import pytest

FAR = "".join(f"{52 + c % 4 / 100},{23.2 + c // 4 / 100},Biała,1,60,1 000 zł\n" for c in range(12))
NEAR = "".join(f"{52 + c % 9 / 100},{21 + c // 9 / 100},Home,{1 + c % 2},60,{1 + c % 9}00 zł\n" for c in range(72))
CUSTOMERS = "lat,lon,place,importance,visit_minutes,*Sales*\n" + FAR + NEAR


@pytest.mark.slow
def test_nights_and_revenue_are_planned_and_an_overload_is_stretched(visitor):
    visitor.open("customers")
    visitor.upload("customers", "shops.csv", CUSTOMERS.replace("\n", ",7\n").replace("*,7", "*,interval_days"))
    visitor.go("Team")
    visitor.upload("reps", "team.csv", "rep_id,lat,lon\nA,52,21\nB,52.05,21.05\n")
    visitor.go("Rules")
    visitor.choose("Also balance", "*Sales*")
    visitor.sees("Band on *Sales* (± %)")
    visitor.fill("Band on *Sales* (± %)", 20)
    visitor.tab("Working time")
    assert not visitor.count("Price of a night")
    visitor.fill("Most nights in a row", 2)
    visitor.go("Run")
    visitor.pick("Quick")
    visitor.run()
    visitor.go("Territories")
    visitor.sees("Nights away")
    visitor.sees("Your band is ±20%")
    visitor.click("Too much work? Stretch the intervals")
    visitor.run("Stretch the intervals")
    visitor.go("Territories")
    visitor.sees("To fit the work in")
    visitor.sees("Stretched rhythms")
    visitor.go("Export")
    report = visitor.download("Download report")
    assert all(f"<h2>{title}</h2>" in report for title in ("*Sales*", "Nights away", "Stretched rhythms"))
