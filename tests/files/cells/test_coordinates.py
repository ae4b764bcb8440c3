import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.files.cells.coordinates import parse_lat, parse_lon, parse_position
from engine.files.cells.style import Ambiguous, Style
from engine.model.errors import InputError


def spellings(seconds, letters):
    degrees, sign, letter = abs(seconds) / 3600, "-" * (seconds < 0), letters[seconds < 0]
    d, m, s = abs(seconds) // 3600, abs(seconds) // 60 % 60, abs(seconds) % 60
    return [
        f"{sign}{degrees:.7f}",
        f"{sign}{degrees:.7f}".replace(".", ","),
        f"{degrees:.7f}° {letter}",
        f"{letter}{degrees:.7f}",
        f"{d}°{m:02}'{s:02}.0\"{letter}",
        f"{d}º {m}′ {s}″ {letter}",
        f"{sign}{d}° {m}' {s}''",
        f"{letter} {d}° {m + s / 60:.5f}'",
        f"{d} {m} {s} {letter}",
    ]


@given(st.integers(-90 * 3600, 90 * 3600), st.integers(-180 * 3600, 180 * 3600))
def test_a_position_reads_the_same_in_any_spelling(lat, lon):
    expected = pytest.approx((lat / 3600, lon / 3600), abs=1e-6)
    for first, second in zip(spellings(lat, "NS"), spellings(lon, "EW"), strict=True):
        assert (parse_lat(first, Style()), parse_lon(second, Style())) == expected
        for between in (", ", ";", " ", ","):
            assert parse_position(first + between + second, Style()) == expected, first + between + second


@pytest.mark.parametrize(
    "text",
    ["POINT (8.5 47.25)", "(47.25, 8.5)", "8.5E 47.25N", "https://maps.example/@47.25,8.5,17z", "47°15'N / 8°30'L"],
)
def test_a_position_may_say_which_coordinate_is_which(text):
    assert parse_position(text, Style()) == (47.25, 8.5)


def test_the_letter_o_is_east_or_west_as_told():
    with pytest.raises(Ambiguous):
        parse_lon("3°30' O", Style())
    assert [parse_lon("3°30' O", Style(letter_o=side)) for side in ("east", "west")] == [3.5, -3.5]


@pytest.mark.parametrize("text", ["47.250.123", "47°75'", "47.5°30'", "8.5 E", "47 250", "47.25, 8.5", "inf", "north"])
def test_a_damaged_latitude_is_refused(text):
    with pytest.raises(InputError):
        parse_lat(text, Style())


@pytest.mark.parametrize("text", ["47,25", "47.25", "47°15'", "Main Street 5", "47.25, 8.5, 410"])
def test_a_position_needs_exactly_two_coordinates(text):
    with pytest.raises(InputError):
        parse_position(text, Style())


@pytest.mark.parametrize(
    "link",
    [
        "place/Shop/@50.1,8.1,11z/data=!4m14!8m2!3d50.9!4d8.9!3m5!8m2!3d50.5!4d8.5",
        "dir/50.9,8.9/50.5,8.5/@50.7,8.7,12z",
        "dir/Home/Shop/@50.7,8.7,12z/data=!4m8!2m2!1d8.9!2d50.9!1m5!2m2!1d8.5!2d50.5",
        "dir/?api=1&origin=50.9,8.9&destination=50.5,8.5",
        "place/50.5,8.5/@50.1,8.1,11z",
    ],
)
def test_a_map_link_gives_its_last_pin_or_its_destination(link):
    assert parse_position(f"https://maps.example/maps/{link}", Style()) == (50.5, 8.5)


def test_the_middle_of_a_route_is_no_position():
    with pytest.raises(InputError, match="route"):
        parse_position("https://maps.example/maps/dir/Home/Shop/@50.7,8.7,12z", Style())
