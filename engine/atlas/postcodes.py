"""Tables of postcodes: GeoNames' country files, and the ZIP codes of the package zipcodes."""

import csv
import io
import ssl
import zipfile
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import urlopen

import certifi
import pandas as pd

from engine.atlas.kept import keep, kept_table
from engine.atlas.nations import country_name, country_names
from engine.installation.resources import cache_root
from engine.model.errors import InputError

DOWNLOADS = "https://download.geonames.org/export/zip"
MOST_BYTES = 200_000_000
_FIELDS = [
    "country",
    "code",
    "name",
    "state",
    "state_code",
    "county",
    "county_code",
    "community",
    "community_code",
    "lat",
    "lon",
    "accuracy",
]
_KEPT = ["country", "code", "name", "state", "state_code", "county", "county_code", "lat", "lon"]
_PATIENCE_SECONDS = 30


@dataclass(frozen=True, eq=False)
class PostcodeFile:
    """A file in GeoNames' format, as text or as the archive that they offer."""

    name: str
    content: bytes

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each place of each postcode. Raises InputError if the file is of another kind."""
        try:
            text = io.BytesIO(self._unpacked())
            table = pd.read_csv(text, sep="\t", names=_FIELDS, dtype="str", quoting=csv.QUOTE_NONE, na_filter=False)
        except InputError:
            raise
        except Exception:  # An archive or a text can be broken in many ways.
            table = pd.DataFrame(columns=_FIELDS)
        table = _placed(table[table["country"].isin(list(country_names()))])
        if table.empty:
            raise InputError(
                f"{self.name} is not a postcode file of GeoNames, which has 12 columns separated by tabs and no "
                f"header. Take the country's file from {DOWNLOADS}/."
            )
        return table

    @cached_property
    def countries(self) -> frozenset[str]:
        return frozenset(self.table["country"].unique())

    def _unpacked(self) -> bytes:
        if not self.content.startswith(b"PK\x03\x04"):
            return self.content
        with zipfile.ZipFile(io.BytesIO(self.content)) as archive:
            member = next(each for each in archive.infolist() if "readme" not in each.filename.lower())
            if member.file_size > MOST_BYTES:
                raise InputError(f"{self.name} holds more than {MOST_BYTES // 10**6} MB. Take one country's file.")
            return archive.read(member)


def _placed(table: pd.DataFrame) -> pd.DataFrame:
    table = table[_KEPT].assign(**{axis: pd.to_numeric(table[axis], errors="coerce") for axis in ("lat", "lon")})
    return table[(table["lat"].abs() <= 90) & (table["lon"].abs() <= 180) & table[["lat", "lon"]].any(axis=1)]


@cache
def zip_codes() -> pd.DataFrame:
    """Return the ZIP codes of the United States, like `PostcodeFile.table`."""

    def make() -> pd.DataFrame:
        import zipcodes

        rows = [
            ("US", each["zip_code"], name, "", each["state"], each["county"] or "", "", each["lat"], each["long"])
            for each in zipcodes.list_all()
            for name in (each["city"], *each["acceptable_cities"])
        ]
        return _placed(pd.DataFrame(rows, columns=_KEPT))

    return kept_table("zip-codes", "zipcodes", make)


def kept_path(country: str) -> Path:
    return cache_root() / "places" / f"{country}.zip"


def _trusting() -> ssl.SSLContext:
    """Trust the system's certificates and certifi's. The macOS build of python.org comes with none."""
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    return context


def fetch(country: str) -> PostcodeFile:
    """Return a country's file. It is downloaded once, which tells GeoNames the country and nothing else."""
    name, path = country_name(country), kept_path(country)
    address = f"{DOWNLOADS}/{path.name}"
    try:
        if (file := PostcodeFile(path.name, path.read_bytes())).countries:
            return file
    except (OSError, InputError):
        pass
    try:
        with urlopen(address, timeout=_PATIENCE_SECONDS, context=_trusting()) as answer:
            file = PostcodeFile(path.name, answer.read(MOST_BYTES))
    except Exception as error:  # http.client has errors of its own, beside those of the system.
        if isinstance(error, HTTPError) and error.code == 404:
            raise InputError(f"GeoNames has no postcodes for {name}. Places are found by their towns.") from None
        raise InputError(
            f"The postcodes of {name} could not be downloaded. Fetch {address} with a browser, and upload it here."
        ) from None
    if file.countries:
        keep(path, file.content)
    return file
