"""Questions, the mapping and the swap offer, as a planner meets them."""

import pandas as pd
from playwright.sync_api import expect

from engine.files.formats.xlsx_writer import to_xlsx
from engine.files.settings_file import read_settings


def test_a_question_and_a_changed_mapping_end_up_in_the_settings_file(planner):
    planner.open("customers")
    rows = ["Kundennr;Breite;Länge;Häufigkeit;Zeit vor Ort", "01;48,14;11,58;2;60", "02;48,15;11,55;2;60"]
    planner.upload("customers", "export.csv", "\n".join(rows))
    planner.sees("Is 2 days, weeks or months between visits")
    planner.click("Weeks apart")
    figure = planner.page.get_by_test_id("stMetric").filter(has_text="Hours with customers")
    expect(figure).to_contain_text("0 h")

    planner.click_text("How your columns are read")
    planner.choose("Visit length", "Zeit vor Ort")
    expect(figure).to_contain_text("1 h")

    planner.go("Rules")
    planner.click("Load or save")
    options = read_settings(planner.download("Save rules").encode()).reading.customers
    assert (options.interval_unit, options.columns) == ("weeks", {"visit_minutes": "Zeit vor Ort"})


def test_a_sheet_is_chosen_classes_are_defined_and_a_swapped_row_is_mended(planner):
    north = pd.DataFrame({"lat": [53.5], "lon": [10.0]})
    south = pd.DataFrame({"lat": [48.1, 48.2, 11.5], "lon": [11.5, 11.6, 48.3], "Frequency": list("ABA")})
    planner.open("customers")
    planner.upload("customers", "all.xlsx", to_xlsx({"Customers": north, "South": south}))
    planner.sees("From all.xlsx")
    planner.choose("Sheet", "South")
    planner.sees("These are classes without an interval: A, B")
    for number, days in enumerate(("7", "1")):
        planner.fill("Days between visits", days, nth=number)
    planner.sees("1 row left out of the plan")
    assert "seem to be swapped" in planner.download("Rows left out")
    planner.click("Swap them")
    for place, figure in enumerate(("3", "9")):
        expect(planner.page.get_by_test_id("stMetricValue").nth(place)).to_have_text(figure)


def test_sheets_are_read_together_and_closed_shops_left_out(planner):
    shops = pd.DataFrame({"lat": [48.1, 48.2], "lon": [11.5, 11.6], "Status": ["Active", "Closed"]})
    planner.open("customers")
    planner.upload("customers", "all.xlsx", to_xlsx({"North": shops, "South": shops, "West": shops}))
    for answer, customers in (("Read them together", "6"), ("Leave them out", "3")):
        planner.click(answer)
        expect(planner.page.get_by_test_id("stMetricValue").first).to_have_text(customers)


def test_a_swapped_team_is_offered_the_swap_and_far_customers_are_named(planner):
    planner.open("customers")
    planner.upload("customers", "mine.csv", "id,lat,lon\nnear,48.1,11.5\nnext,48.2,11.6\nfar,53.5,10")
    planner.go("Team")
    planner.upload("reps", "team.csv", "lat,lon\n11.55,48.15")
    planner.click("Swap the team's")
    planner.sees("No day trip can reach 1 of the 3 customers (far)")
