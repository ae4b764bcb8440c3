"""The one call with which a script reads its files."""

from collections.abc import Iterable
from typing import Any
from warnings import warn

from engine.atlas.geocoder import Geocoder
from engine.files.checks.findings import Severity, describe
from engine.files.formats.sheet import FilePath
from engine.files.inputs import Inputs
from engine.files.intake import with_todays_team
from engine.files.matrices import MatrixFile
from engine.files.street_level import to_the_street
from engine.model.problem import Problem
from engine.model.settings import Settings
from engine.travel.islands import island_advice
from engine.travel.network import Network


def load(
    customers: FilePath,
    reps: FilePath | None = None,
    *,
    rep_count: int | None = None,
    settings: FilePath | Settings | None = None,
    visits: FilePath | None = None,
    matrices: Iterable[FilePath | MatrixFile] = (),
    osrm: str = "",
    strict: bool = False,
    country: str = "",
    postcodes: FilePath | Iterable[FilePath] = (),
    today: FilePath | None = None,
    geocoder: Any = None,
    drives: FilePath | None = None,
) -> Problem:
    """Read a problem from CSV or spreadsheet files.

    Args:
        customers: The table of customers.
        reps: The table of reps.
        rep_count: A head count in place of `reps`. Homes are then suggested. With neither, the team is the reps whom
            the customers name.
        settings: The rules, or a TOML file that holds them.
        visits: The table of one-off visits.
        matrices: Tables of driving times or distances, in place of straight lines.
        osrm: The address of an OSRM server, on whose roads to drive.
        strict: Whether to refuse a file with unusable rows, instead of setting them aside.
        country: Where addresses lie that name no country, such as "DE". By default it is worked out from them.
        postcodes: One or more of GeoNames' postcode files, for rows without coordinates.
        today: Today's territories as a table of areas and their reps, such as an exported `areas.csv`.
        geocoder: A geocoder of geopy. The addresses of rows without coordinates are sent to it, one a second.
        drives: A table of real drives, from which driving times are learned into `settings.learned`.

    Raises:
        InputError: The input cannot be used. The message names the file, row, column and remedy.

    Warns:
        UserWarning: Some rows are doubtful or were set aside.
    """
    inputs = Inputs.open(
        customers,
        reps,
        rep_count=rep_count,
        settings=settings,
        visits=visits,
        matrices=matrices,
        country=country,
        postcodes=postcodes,
        today=today,
        drives=drives,
    )
    if osrm:
        inputs = inputs.changed(network=Network.at(osrm))
    if geocoder is not None:
        service = Geocoder(type(geocoder).__name__, geocoder)
        if service.warning:
            warn(service.warning, stacklevel=2)
        inputs = to_the_street(inputs, service)[0]
    inputs = with_todays_team(inputs)
    problem = inputs.read().require(strict=strict)
    if lines := describe(finding for finding in inputs.read().findings if finding.severity is not Severity.NOTE):
        warn("\n".join(lines), stacklevel=2)
    if water := island_advice(problem):
        warn(water, stacklevel=2)
    return problem
