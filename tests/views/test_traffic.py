from engine.model.settings import Settings
from engine.views.weekly_traffic import weekly_traffic


def test_the_week_shows_each_zone_on_its_days_and_hours_from_monday():
    zones = [{"days": "Sa", "start": "10:00", "end": "12:00", "factor": 2}]
    settings = Settings().changed(traffic=zones, horizon={"start": "2027-02-03"})
    week = weekly_traffic(settings, settings.traffic)
    slow = week.stack()[lambda factors: factors > 1]
    assert week.index[0] == "Mon"
    assert list(slow.index) == [("Sat", 10.125 + quarter / 4) for quarter in range(8)]
