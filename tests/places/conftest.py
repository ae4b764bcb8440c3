import pytest

from engine.atlas.postcodes import PostcodeFile
from engine.files.formats.sheet import read_sheet
from engine.files.inputs import Inputs
from engine.model.settings import Settings

PLACES = [
    ("DE", "01067", "Dresden", "Sachsen", "SN", 51.06, 13.72),
    ("DE", "10115", "Berlin", "Berlin", "BE", 52.53, 13.38),
    ("DE", "80331", "München", "Bayern", "BY", 48.13, 11.57),
    ("DE", "67433", "Neustadt an der Weinstraße", "Rheinland-Pfalz", "RP", 49.35, 8.15),
    ("DE", "18374", "Kleindorf", "Mecklenburg-Vorpommern", "MV", 54.30, 12.70),
    ("DE", "18374", "Großdorf", "Mecklenburg-Vorpommern", "MV", 54.35, 12.80),
    ("GB", "LS1", "Leeds", "England", "ENG", 53.80, -1.55),
    ("NL", "1012", "Amsterdam", "Noord-Holland", "07", 52.37, 4.90),
    ("PL", "00-950", "Warszawa", "Mazowieckie", "78", 52.23, 21.00),
]


@pytest.fixture(scope="session")
def postcode_file():
    """A few lines in GeoNames' format."""
    lines = ("\t".join(map(str, (*place[:5], "", "", "", "", *place[5:], 4))) for place in PLACES)
    return PostcodeFile("some.txt", "\n".join(lines).encode())


@pytest.fixture
def inputs_of():
    def make(customers, reps=None, country=None, postcodes=None):
        sheets = (text and read_sheet(text.encode(), "list.csv") for text in (customers, reps))
        settings = Settings(reading={"customers": {"country": country}}, search={"effort": "quick"})
        return Inputs(*sheets, settings=settings, postcodes=(postcodes,) if postcodes else ())

    return make
