"""A client for OSRM's table and route services. Positions are rows of (lon, lat), as OSRM wants them."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np
import urllib3
from numpy.typing import NDArray

from engine.model.errors import InputError

Positions = NDArray[np.float64]

SIDES = (500, 250, 100, 50, 25, 10, 5, 2, 1)
"""Tables of at most so many rows and columns are tried in turn. A server takes 100 unless told otherwise."""
CONNECTIONS = 4
TIMEOUT = urllib3.Timeout(connect=5, read=60)
RETRIES = urllib3.Retry(
    total=3,
    backoff_factor=0.5,
    status_forcelist=(429, 500, 502, 503, 504),
    raise_on_status=False,
    respect_retry_after_header=False,
)
_TOO_LONG = (413, 414, 431)
_GO_ON = "Check that it is running, then try again: what has been fetched is kept."


class OsrmTable(NamedTuple):
    legs: NDArray[np.float32]
    """[minutes or km, from, to]. Infinity means that there is no way."""
    gaps: NDArray[np.float64]
    """The km from each source to the road on which OSRM put it."""


class _TooBig(Exception):
    """The server or a proxy before it wants a smaller request."""


class Osrm:
    """One server. Threads may share it. Visitors see its errors, so they never hold its address."""

    def __init__(self, url: str) -> None:
        try:
            parts = urllib3.util.parse_url(url)
        except ValueError:
            parts = urllib3.util.Url()
        if parts.scheme not in ("http", "https") or not parts.host or parts.query or parts.fragment:
            raise InputError("The OSRM server's address must look like http://127.0.0.1:5000.")
        self.url = parts._replace(auth=None).url.rstrip("/")
        self.side = SIDES[0]
        """The largest table that the server has not refused."""
        self.pairs_fetched = 0
        self._has_radius = False
        """Whether the server has failed a far point, as one started with --default-radius does."""
        headers = urllib3.make_headers(basic_auth=parts.auth and unquote(parts.auth))
        self._pool = urllib3.PoolManager(headers=headers, maxsize=CONNECTIONS, timeout=TIMEOUT, retries=RETRIES)

    def check(self) -> None:
        """Raise InputError unless the server gives tables. This sends no customer's position."""
        nowhere = np.zeros((1, 2))
        self.table(nowhere, nowhere, nowhere)

    def table(self, sources: Positions, targets: Positions, anchors: Positions) -> OsrmTable:
        """Return the legs from all sources to all targets, in as many requests as the server needs.

        OSRM moves points from a disconnected car park to the main network, unless a request has no other points.
        Far-apart `anchors` ride along in each request, so that a leg does not depend on what is asked with it.
        """
        table = OsrmTable(np.empty((2, len(sources), len(targets)), np.float32), np.empty(len(sources)))
        side = self.side
        for row in range(0, len(sources), side):
            for column in range(0, len(targets), side):
                rows, columns = slice(row, row + side), slice(column, column + side)
                table.legs[:, rows, columns], table.gaps[rows] = self._fitted(sources[rows], targets[columns], anchors)
        return table

    def path(self, start: Positions, end: Positions) -> tuple[list[list[float]], float]:
        """Return the streets between two positions (none if there is no way), and the wider gap to a road in km."""
        answer = self._get("route", np.stack([start, end]), "overview=full&geometries=geojson")
        if answer["code"] == "NoRoute":
            return [], 0
        with _understood():
            gap = max(waypoint["distance"] for waypoint in answer["waypoints"]) / 1000
            return answer["routes"][0]["geometry"]["coordinates"], gap

    def _fitted(self, sources: Positions, targets: Positions, anchors: Positions) -> OsrmTable:
        size = max(len(sources), len(targets))
        if size <= self.side:
            try:
                return self._one_table(sources, targets, anchors)
            except _TooBig:
                if size == 1:
                    raise InputError("The OSRM server refuses even the smallest table. Raise its limit.") from None
                self.side = min(self.side, next(side for side in SIDES if side < size))
        return self.table(sources, targets, anchors)

    def _one_table(self, sources: Positions, targets: Positions, anchors: Positions) -> OsrmTable:
        numbers = [str(number) for number in range(len(sources) + len(targets))]
        options = f"sources={';'.join(numbers[: len(sources)])}&destinations={';'.join(numbers[len(sources) :])}"
        answer = self._get("table", np.vstack([sources, targets, anchors]), f"{options}&annotations=duration,distance")
        with _understood():
            legs = np.array([answer["durations"], answer["distances"]], float).reshape(2, len(sources), len(targets))
            gaps = np.array([float(source["distance"]) for source in answer["sources"]]).reshape(len(sources))
        legs = np.where(np.isnan(legs).any(axis=0), np.inf, legs.clip(0)) / np.array([60, 1000])[:, None, None]
        self.pairs_fetched += legs[0].size
        return OsrmTable(legs.astype(np.float32), gaps / 1000)

    def _get(self, service: str, positions: Positions, options: str) -> dict[str, Any]:
        points = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in positions.tolist())
        # A radius for each point makes a request half as long again, so only a server that needs it gets one.
        radiuses = f"&radiuses={';'.join(['unlimited'] * len(positions))}" * self._has_radius
        url = f"{self.url}/{service}/v1/driving/{points}?{options}{radiuses}&generate_hints=false"
        try:
            response = self._pool.request("GET", url, redirect=False)
        except urllib3.exceptions.HTTPError as error:
            # An osrm-routed that finds a request too long hangs up on it.
            if isinstance(getattr(error, "reason", None), urllib3.exceptions.ProtocolError) and len(points) > 5000:
                raise _TooBig from None
            slow = isinstance(getattr(error, "reason", None), urllib3.exceptions.ReadTimeoutError)
            fault = "takes too long to answer" if slow else "cannot be reached"
            raise InputError(f"The OSRM server {fault}. {_GO_ON}") from None
        try:
            answer = json.loads(response.data)
            code = answer["code"]
        except (ValueError, KeyError, TypeError):
            answer, code = {}, ""
        if code == "Ok" or (code == "NoRoute" and service == "route"):
            return answer
        if code == "NoSegment" and not radiuses:
            self._has_radius = True
            return self._get(service, positions, options)
        if service == "table" and (code == "TooBig" or response.status in _TOO_LONG):
            raise _TooBig
        if code:
            raise InputError(f"The OSRM server refuses a request: {str(answer.get('message', code))[:200]}")
        if response.status in RETRIES.status_forcelist:
            raise InputError(f"The OSRM server is busy or broken (HTTP {response.status}). {_GO_ON}")
        raise InputError(f"The server does not answer as OSRM does (HTTP {response.status}). Check its address.")


@contextmanager
def _understood() -> Iterator[None]:
    try:
        yield
    except (LookupError, TypeError, ValueError):
        raise InputError("The OSRM server's answer is incomplete. Use OSRM 5.20 or later.") from None
