"""Questions, the mapping and the swap offer, as a planner meets them."""

import pandas as pd

from engine.files.formats.xlsx_writer import to_xlsx
from engine.files.settings_file import read_settings


def test_a_question_and_a_changed_mapping_end_up_in_the_settings_file(visitor):
    visitor.open("customers")
    rows = ["Kundennr;Breite;Länge;Häufigkeit;Zeit vor Ort", "01;48,14;11,58;2;60", "02;48,15;11,55;2;60"]
    visitor.upload("customers", "export.csv", "\n".join(rows))
    visitor.sees("Is 2 days, weeks or months between visits")
    visitor.click("Weeks apart")
    assert visitor.figure("Hours with customers a week") == "0.5 h"

    visitor.choose("Visit length", "Zeit vor Ort")
    assert visitor.figure("Hours with customers a week") == "1 h"

    visitor.go("Rules")
    options = read_settings(visitor.download("Save rules").encode()).reading.customers
    assert (options.interval_unit, options.columns) == ("weeks", {"visit_minutes": "Zeit vor Ort"})


def test_a_sheet_is_chosen_classes_are_defined_and_a_swapped_row_is_mended(visitor):
    north = pd.DataFrame({"lat": [53.5], "lon": [10.0]})
    south = pd.DataFrame({"lat": [48.1, 48.2, 11.5], "lon": [11.5, 11.6, 48.3], "Frequency": list("ABA")})
    visitor.open("customers")
    visitor.upload("customers", "all.xlsx", to_xlsx({"Customers": north, "South": south}))
    visitor.sees("From all.xlsx")
    visitor.choose("Sheet", "South")
    visitor.sees("These are classes without an interval: A, B")
    for number, days in enumerate((7, 1)):
        visitor.fill("Days between visits", days, nth=number)
    visitor.sees("1 row left out of the plan")
    assert "seem to be swapped" in visitor.download("Rows left out")
    visitor.click("Swap them")
    assert [figure.value for figure in visitor.app.metric[:2]] == ["3", "9"]


def test_sheets_are_read_together_and_closed_shops_left_out(visitor):
    shops = pd.DataFrame({"lat": [48.1, 48.2], "lon": [11.5, 11.6], "Status": ["Active", "Closed"]})
    visitor.open("customers")
    visitor.upload("customers", "all.xlsx", to_xlsx({"North": shops, "South": shops, "West": shops}))
    for answer, customers in (("Read them together", "6"), ("Leave them out", "3")):
        visitor.click(answer)
        assert visitor.app.metric[0].value == customers


def test_a_swapped_team_is_offered_the_swap_and_far_customers_are_named(visitor):
    visitor.open("customers")
    visitor.upload("customers", "mine.csv", "id,lat,lon\nnear,48.1,11.5\nnext,48.2,11.6\nfar,53.5,10")
    visitor.go("Team")
    visitor.upload("reps", "team.csv", "lat,lon\n11.55,48.15")
    visitor.click("Swap the team's")
    visitor.sees("No day trip can reach 1 of the 3 customers (far)")
