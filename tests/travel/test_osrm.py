"""The client against a real server, and against one that fails."""

import socket
import threading

import numpy as np
import pytest
import urllib3

from engine.model.errors import InputError
from engine.travel import extract, osrm
from engine.travel.osrm import Osrm
from tests.problems import position
from tests.riverside import on_the_banks


def at(*points):
    return np.array([[position(*point)[axis] for axis in ("lon", "lat")] for point in points])


ANCHORS = at((-4, 0), (4, 4))


def km_among(url, *points):
    return Osrm(url).table(at(*points), at(*points), ANCHORS).legs[1]


def test_the_other_bank_is_reached_over_the_bridge(url):
    minutes, km = Osrm(url).table(at((-0.5, 3)), at((0.5, 3)), ANCHORS).legs[:, 0, 0]
    assert km == pytest.approx(7, rel=0.01)
    assert 7 / 40 * 60 <= minutes < 7 / 25 * 60


def test_a_one_way_street_makes_the_way_back_longer(url):
    km = km_among(url, (-3, 4), (-2, 4))
    assert (km[0, 1], km[1, 0]) == pytest.approx((1, 2), rel=0.01)


def test_no_way_is_infinite_and_never_zero(url):
    assert np.isinf(km_among(url, (1, 1), (11, 1))).tolist() == [[False, True], [True, False]]


def test_anchors_keep_a_leg_from_depending_on_the_rest_of_the_request(url):
    yard = at((-2.08, 4.2), (-1.92, 4.2))
    assert Osrm(url).table(yard, yard, yard).gaps == pytest.approx([0, 0], abs=0.01)
    assert Osrm(url).table(yard, yard, ANCHORS).gaps == pytest.approx([0.2, 0.2], abs=0.01)


@pytest.mark.parametrize(("limit", "side"), [(100, 100), (30, 25)])
def test_a_table_is_cut_to_the_limit_that_the_server_turns_out_to_have(prepared, limit, side):
    points = at(*on_the_banks(0, 130))
    with extract.routed(prepared, 500) as large, extract.routed(prepared, limit) as small:
        whole, client = Osrm(large).table(points, points, ANCHORS), Osrm(small)
        np.testing.assert_array_equal(client.table(points, points, ANCHORS).legs, whole.legs)
    assert client.side == side


def test_a_proxy_that_refuses_long_requests_gets_shorter_ones(between, url):
    between.meddle = lambda _, path: (414, b"<html>") if len(path) > 2000 else None
    points = on_the_banks(1, 60)
    np.testing.assert_array_equal(km_among(between.url, *points), km_among(url, *points))


def test_a_busy_server_is_tried_again_but_not_for_ever(between):
    between.meddle = lambda number, _: (503, b"") if number != 3 else None
    Osrm(between.url).check()
    with pytest.raises(InputError, match=r"busy or broken \(HTTP 503\)"):
        Osrm(between.url).check()
    assert len(between.requests) == 3 + 4


def test_a_silent_server_times_out(between, monkeypatch):
    monkeypatch.setattr(osrm, "TIMEOUT", urllib3.Timeout(0.05))
    released = threading.Event()
    between.meddle = lambda *_: released.wait(30) and None
    with pytest.raises(InputError, match="takes too long"):
        Osrm(between.url).check()
    released.set()


def test_a_server_that_is_down_is_reported_without_its_address():
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot be reached") as raised:
            Osrm(f"http://127.0.0.1:{held.getsockname()[1]}").check()
    assert "127.0.0.1" not in str(raised.value)


@pytest.mark.parametrize(
    ("status", "body", "message"),
    [
        (200, b"<html>Welcome</html>", "does not answer as OSRM does"),
        (401, b"[]", "HTTP 401"),
        (200, b'{"code": "Ok", "durations": [[1]]}', "incomplete"),
        (400, b'{"code": "InvalidQuery", "message": "Query string malformed"}', "refuses a request: Query string"),
        (400, b'{"code": "TooBig"}', "even the smallest table"),
    ],
)
def test_a_strange_answer_gets_a_message(between, status, body, message):
    between.meddle = lambda *_: (status, body)
    with pytest.raises(InputError, match=message):
        Osrm(between.url).check()


def test_a_password_in_the_address_is_sent_as_basic_authentication(between):
    client = Osrm(between.url.replace("//", "//me:a%40b@"))
    client.check()
    assert between.requests[0]["Authorization"] == "Basic bWU6YUBi"
    assert client.url == between.url


@pytest.mark.parametrize("address", ["", "127.0.0.1:5000", "http://", "http://127.0.0.1:port", "http://127.0.0.1/?a"])
def test_an_address_that_is_none_is_refused(address):
    with pytest.raises(InputError, match="must look like"):
        Osrm(address)


def test_a_server_with_a_default_radius_is_accepted_and_places_a_far_customer(prepared, url):
    points = (1, 1), (-3, 4), (40, 40)
    with extract.routed(prepared, 100, "--default-radius", "100") as strict:
        Osrm(strict).check()
        np.testing.assert_array_equal(km_among(strict, *points), km_among(url, *points))
        assert Osrm(strict).path(*at((1, 1), (-40, 0)))[1] > 30
