"""A list without coordinates, from upload to report."""

import pytest

from engine.files.intake import with_places
from tests.stories import BAR_REPS, BARS, rows

POSTCODES = "IT\t57025\tPiombino\tToscana\t16\tLivorno\tLI\t\t\t42.93\t10.53\t4"


@pytest.mark.slow
def test_towns_become_whole_postcodes_with_a_crossing_to_the_island(visitor):
    visitor.open("customers")
    visitor.upload("customers", "bars.csv", BARS + "Lost;;Xyzzyville\n")
    visitor.sees("20 by town")
    visitor.upload("postcodes-customers-IT", "IT.txt", POSTCODES)
    visitor.sees("4 by postcode")
    work = visitor.workspace  # A browser places the lost row with a click on the map.
    placed = with_places(work.inputs, "customers", {22: (43.0, 10.8, "town")})
    work.session.open.update(lambda project: project.changed(work.scenario.key, inputs=placed))

    visitor.go("Team")
    visitor.upload("reps", "team.csv", BAR_REPS)
    visitor.sees("the island of Portoferraio")
    visitor.pick("A crossing")
    visitor.fill("Cost each way", 35)
    visitor.go("Rules")
    visitor.choose("Keep each of these with one rep", "CAP")
    visitor.go("Run")
    visitor.run()
    visitor.go("Export")
    assignment = rows(visitor.download("Download assignment"), delimiter=";")
    assert [row["located_by"] for row in assignment] == ["postcode"] * 4 + ["town"] * 17
    assert len({(row["CAP"], row["rep_id"]) for row in assignment}) == 6
    report = visitor.download("Download report")
    assert all(words in report for words in ("a crossing of 60 minutes at 35", "GeoNames", "5 areas"))
