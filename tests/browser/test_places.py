"""A list without coordinates, from upload to report, with no network."""

import csv
import io

from playwright.sync_api import expect

from tests.browser.planner import Planner
from tests.browser.server import Server
from tests.places.servers import nominatim, serving

TOWNS = {"57025": "Piombino", "58022": "Follonica", "57037": "Portoferraio", "58100": "Grosseto", "57023": "Cecina"}
CUSTOMERS = "Cliente;CAP;Comune\n" + "".join(
    f"Bar {n};{code};{town}\n" for code, town in TOWNS.items() for n in range(4)
)
POSTCODES = "IT\t57025\tPiombino\tToscana\t16\tLivorno\tLI\t\t\t42.93\t10.53\t4"


def test_towns_become_whole_postcodes_on_a_map_with_land(planner):
    planner.paint_maps()
    planner.open("customers")
    planner.click_text("Street map")
    planner.upload("customers", "bars.csv", CUSTOMERS + "Lost;;Xyzzyville\n")
    planner.sees("20 by town")
    planner.click("Upload them instead")
    planner.upload("postcodes-customers-IT", "IT.txt", POSTCODES)
    planner.close()
    planner.sees("4 by postcode")
    planner.click_text("Check the doubtful places")
    canvas = planner.page.locator(".st-key-place-map-customers canvas").first
    planner.repeat(
        lambda _: canvas.click(position={"x": 400, "y": 150}, force=True), planner.button("Put it at the ring")
    )
    planner.click("Put it at the ring")
    expect(planner.text("not found")).to_have_count(0)

    planner.go("Team")
    planner.upload("reps", "team.csv", "rep_id,town\nNorth,Cecina\nSouth,Grosseto\n")
    planner.sees("the island of Portoferraio")
    planner.click_text("A crossing")
    planner.fill("Cost each way", 35)
    planner.go("Rules")
    planner.choose("Keep each of these with one rep", "CAP")
    planner.go("Run")
    planner.run()
    planner.go("Territories")
    planner.sees("Coasts and borders: GSHHG")
    planner.go("Export")
    assignment = list(csv.DictReader(io.StringIO(planner.download("Download assignment")), delimiter=";"))
    assert [row["located_by"] for row in assignment] == ["postcode"] * 4 + ["town"] * 17
    assert len({(row["CAP"], row["rep_id"]) for row in assignment}) == 6
    report = planner.download("Download report")
    assert all(words in report for words in ("a crossing of 60 minutes at 35", "GeoNames", "5 areas"))
    assert planner.requests_outside() == []


def test_addresses_leave_only_after_the_planner_agrees(browser, tmp_path, monkeypatch):
    monkeypatch.setenv("TERRITORY_PLANNER_CACHE", str(tmp_path))
    with serving(nominatim) as geocoder:
        server, options = Server(tmp_path / "log.txt"), [f"domain={geocoder.host}", "scheme=http"]
        server.start("--geocoder=nominatim", *(f"--geocoder-option={each}" for each in options), "--map-style=none")
        try:
            planner = Planner(browser, server.url)
            planner.paint_maps()
            planner.open("customers")
            planner.upload("customers", "c.csv", "address,town,country\nAltmarkt 1,Dresden,DE\nWeg 1,Dresden,DE\n")
            planner.click("Find them to the street")
            planner.sees("Altmarkt 1, Dresden, Germany")
            assert geocoder.asked == []
            planner.work_out("Agree and send them", "1 of 2 rows were found to the street")
            planner.sees("1 by house number")
            assert planner.requests_outside() == []
            planner.context.close()
        finally:
            server.stop()
