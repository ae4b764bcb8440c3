"""A call cycle, from the choice of calendar to its export."""

import csv
import io

OFTEN = "weekly", "every 2 weeks", "every 8 weeks"
CUSTOMERS = "customer_id,name,lat,lon,Frequency,Visit day\n" + "".join(
    f"{n:02},Shop,{50 + n // 5 / 50},{20 + n % 5 / 50},{OFTEN[n % 3]},{'Tue' * (n < 2)}\n" for n in range(30)
)


def test_a_cycle_is_planned_seen_changed_and_exported(visitor):
    visitor.open("customers")
    visitor.upload("customers", "mine.csv", CUSTOMERS)
    visitor.go("Team")
    visitor.fill("How many reps are there?", 1)
    visitor.go("Run")
    visitor.sees("much shorter than the intervals of 10 customers")
    visitor.click("Plan 56 days instead")
    visitor.sees("56 days from")
    visitor.go("Rules")
    visitor.pick("Repeating cycle")
    assert visitor.field("Weeks in the cycle").value == 8
    visitor.tab("Working time")
    visitor.fill("Prefer days of like length that begin at the same time", True)
    visitor.fill("Reps like to leave at", "09:15")
    visitor.go("Run")
    visitor.run()
    visitor.go("Territories")
    visitor.sees("130 of 130")
    visitor.sees("The preference for even days and a steady start costs")

    visitor.go("Routes")
    cell = [button for button in visitor.app.button if str(button.key).startswith("cell-") and not button.disabled][3]
    cell.click()
    visitor.settle()
    day = visitor.field("Day")
    assert day.options[day.index].startswith(cell.label.split("**")[1])
    visitor.sees("09:15–")
    visitor.click("Later weeks")
    visitor.sees("Week 8")

    visitor.tab("Map of the weeks")
    visitor.choose("Customer to move", "Shop (01)")
    visitor.sees("Planned: Tu in week")
    visitor.pick("Fr")
    visitor.sees("Everybody else keeps their days")
    visitor.click("Move and pin")
    visitor.sees("Planned: Fr in week")
    visitor.click("Undo")
    visitor.sees("Planned: Tu in week")
    visitor.click("Pin where it is")
    visitor.sees("Pinned")

    visitor.go("Export")
    cycle = list(csv.DictReader(io.StringIO(visitor.download("Call cycle"))))
    assert len(cycle) == 130
    assert [(row["week"], row["weekday"]) for row in cycle if row["customer_id"] == "00"] == [
        (f"{w}", "Tu") for w in range(1, 9)
    ]
