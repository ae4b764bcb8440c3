"""A geocoding service of geopy, asked politely: at its rate, with bounded retries, and never twice for one address."""

import hashlib
import json
import logging
import os
import re
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, nullcontext, suppress
from importlib.metadata import version
from inspect import signature
from typing import Any, Self
from urllib.parse import unquote_plus

from engine.atlas.precision import level_of, request_options
from engine.installation.resources import cache_root
from engine.model.errors import InputError
from engine.notes import on_positions

KEY = "TERRITORY_PLANNER_GEOCODER_KEY"
"""The environment variable with the provider's key. It is no flag, because other users can read a command line."""
USUAL_RATE = 1.0
"""Requests a second."""
RETRY_SECONDS = (2, 8, 30)
TIMEOUT_SECONDS = 15
_LONGEST_WAIT = 120
_NO_ACCESS = "refuses access. Whoever started the app should check its key"

Hit = tuple[float, float, str]
"""Latitude, longitude, and `address`, `street` or UNKNOWN."""
Pulse = Callable[[], None]
"""Called often. It raises to cancel."""

_TALKATIVE = "geopy", "urllib3.connectionpool", "urllib3.util.retry"
"""These loggers repeat the address of each request, which may hold the key."""
_KEY_ARGUMENTS = {"api_key", "apikey", "subscription_key", "auth_token"}
_PUBLIC_NOMINATIM, _PUBLIC_RATE = re.compile(r"nominatim\.(openstreetmap|osm)\.org\.?(:\d+)?", re.IGNORECASE), 1.0


class _Refused(Exception):
    """The provider will not take a request. geopy says so alike of a bad address and of Google's refusal of a key."""


class Geocoder:
    """One for the whole app, so that all planners together keep the rate."""

    def __init__(self, name: str, provider: Any, rate: float = USUAL_RATE) -> None:
        host = getattr(provider, "domain", "") or re.sub(r"^\w+://|/.*", "", str(getattr(provider, "api", "")))
        self.name = f"{name} at {host}" if host else name
        public = bool(_PUBLIC_NOMINATIM.fullmatch(host))
        self.warning = on_positions.public_nominatim() if public else None
        self.rate = min(rate, _PUBLIC_RATE) if public else rate
        self._provider, self._turn, self._next = provider, threading.Lock(), 0.0
        self._one_at_a_time = threading.Lock() if public else nullcontext()

    @classmethod
    def named(cls, name: str, options: Mapping[str, str], rate: float = USUAL_RATE) -> Self:
        """Set up one of geopy's services. `options` are the arguments of its class, such as `domain`."""
        from geopy import geocoders

        if (service := geocoders.SERVICE_TO_GEOCODER.get(name.lower())) is None:
            raise InputError(
                f"There is no geocoder '{name}'. Choose one of {', '.join(geocoders.SERVICE_TO_GEOCODER)}."
            )
        arguments: dict[str, Any] = {"user_agent": f"territory-planner/{version('territory-planner')}", **options}
        if key := os.environ.get(KEY):
            for log in map(logging.getLogger, _TALKATIVE):
                log.addFilter(_without_key)
            arguments |= dict.fromkeys(_KEY_ARGUMENTS & signature(service).parameters.keys(), key)
        try:
            return cls(name, service(**arguments), rate)
        except Exception as error:  # The message is left out, as it may hold the key.
            raise InputError(
                f"The geocoder '{name}' cannot be set up ({type(error).__name__}). Put its key into the environment "
                f"variable {KEY}, and check the --geocoder-option flags against geopy's manual."
            ) from None

    def look_up(self, addresses: list[str], pulse: Pulse) -> Iterator[Hit | None]:
        """Yield each address's position, or None if it is not known to the street. Raises InputError on failure."""
        with closing(_open_cache()) as cache:
            for address in addresses:
                pulse()
                key = hashlib.sha256(f"{self.name}\n{address}".encode(errors="replace")).hexdigest()
                if kept := cache.execute("SELECT hit FROM answers WHERE key = ?", (key,)).fetchone():
                    hit = json.loads(kept[0])
                else:
                    hit = self._find(address, pulse)
                    with suppress(sqlite3.Error):
                        cache.execute("REPLACE INTO answers VALUES (?, ?)", (key, json.dumps(hit)))
                yield hit and (hit[0], hit[1], hit[2])

    def _find(self, address: str, pulse: Pulse) -> Hit | None:
        """A refusal is about this address only if the provider does take the same address without its street."""
        with suppress(_Refused):
            return self._ask(address, pulse)
        try:
            self._ask(address.partition(", ")[2] or address, pulse)
        except _Refused:
            raise self._failure(_NO_ACCESS) from None
        return None

    def _ask(self, address: str, pulse: Pulse) -> Hit | None:
        from geopy import exc

        for pause in (*RETRY_SECONDS, None):
            self._await_turn(pulse)
            try:
                with self._one_at_a_time:
                    found = self._provider.geocode(address, timeout=TIMEOUT_SECONDS, **request_options(self._provider))
            except (exc.GeocoderAuthenticationFailure, exc.GeocoderInsufficientPrivileges):
                raise self._failure(_NO_ACCESS) from None
            except exc.GeocoderQueryError:
                raise _Refused from None
            except Exception as error:  # Its message may hold the key, within the address of the request.
                over_quota = isinstance(error, exc.GeocoderQuotaExceeded)
                if pause is None:
                    raise self._failure("says that its quota is used up" if over_quota else "does not answer") from None
                wait = min(getattr(error, "retry_after", None) or pause, _LONGEST_WAIT)
                self._next = max(self._next, time.monotonic() + wait)
            else:
                level = found and level_of(self._provider, found.raw)
                return (float(found.latitude), float(found.longitude), level) if level else None
        raise AssertionError

    def _await_turn(self, pulse: Pulse) -> None:
        while True:
            with self._turn:
                if (wait := self._next - time.monotonic()) <= 0:
                    self._next = time.monotonic() + 1 / self.rate
                    return
            pulse()
            time.sleep(min(wait, 0.1))

    def _failure(self, what: str) -> InputError:
        return InputError(f"The geocoder {self.name} {what}. What was found is kept: start again later to go on.")


def _without_key(record: logging.LogRecord) -> bool:
    key = os.environ.get(KEY)
    return not key or key not in unquote_plus(text := record.getMessage()) + text


def _open_cache() -> sqlite3.Connection:
    """Answers are kept under a hash of the address. If the file cannot be used, they are kept in memory."""
    table = "CREATE TABLE IF NOT EXISTS answers (key TEXT PRIMARY KEY, hit TEXT)"
    try:
        (folder := cache_root() / "places").mkdir(parents=True, exist_ok=True)
        cache = sqlite3.connect(folder / "geocoded.sqlite", isolation_level=None)
        cache.execute(table)
        # In this older table, a refusal looks like an unknown address, and a town like a street.
        cache.execute("DROP TABLE IF EXISTS hits")
    except (OSError, sqlite3.Error):
        cache = sqlite3.connect(":memory:", isolation_level=None)
        cache.execute(table)
    return cache
