"""The flags with which whoever starts the app lends it roads, a cluster, a geocoder or a map. No file can set them."""

import re
import sys
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.installation.extras import EXTRAS
from engine.model.errors import InputError
from engine.runs.machine import STREETS, Machine

if TYPE_CHECKING:
    from engine.atlas.geocoder import Geocoder
    from engine.files.inputs import Inputs


def add_dashboard_flags(parser: ArgumentParser) -> None:
    """Add the flags of the bare command. Subcommands have no defaults for them, or they would undo these."""
    add_network_flags(parser)
    add_dask_flag(parser)
    add_geocoder_flags(parser)
    style = "the street map's style for mapbox-gl 1.13, or none (OpenFreeMap)"
    parser.add_argument("--map-style", type=_style, default=STREETS, metavar="URL", help=style)
    parser.add_argument("--shared", action="store_true", help="others reach it through a proxy or tunnel: take no maps")
    parser.set_defaults(osrm=None, osm=None, dask=None, geocoder=None, geocoder_option=[], geocoder_rate=1.0)


def add_geocoder_flags(parser: ArgumentParser) -> None:
    add = partial(parser.add_argument_group("addresses to the street").add_argument, default=SUPPRESS)
    add("--geocoder", metavar="NAME", help="a service of geopy, to which addresses may be sent")
    add("--geocoder-option", type=_option, action="append", metavar="KEY=VALUE", help="such as domain=HOST; repeats")
    add("--geocoder-rate", type=_rate, metavar="N", help="the requests a second that it allows (1)")


def add_road_flags(parser: ArgumentParser) -> None:
    group = add_network_flags(parser)
    group.add_argument("--off-road", choices=("estimate", "leave-out"), help="what to do with places off the roads")


def add_dask_flag(parser: ArgumentParser) -> None:
    parser.add_argument("--dask", metavar="ADDRESS", default=SUPPRESS, help="the Dask scheduler to work on")


def add_install_command(commands: Any) -> None:
    purpose = "add an optional extra: roads for --osm, or dask for --dask"
    commands.add_parser("install", help=purpose, description=purpose).add_argument("extra", choices=list(EXTRAS))


@contextmanager
def open_machine(options: Namespace) -> Iterator[Machine]:
    """Start or check what the flags name, so that a fault shows at once and to the one who can mend it."""
    if options.osrm is not None and options.osm is not None:
        raise InputError("Give either --osrm or --osm, not both.")
    if options.dask is not None and getattr(options, "threads", None):
        raise InputError("Give either --dask or --threads: a cluster's workers have their own threads.")
    with ExitStack() as stack:
        network = cluster = None
        if options.dask is not None:
            from engine.runs.cluster import Cluster

            cluster = stack.enter_context(Cluster(options.dask))
        if options.osm is not None:
            from engine.travel.extract import serving

            network = stack.enter_context(serving(options.osm, _tell))
        elif options.osrm is not None:
            from engine.travel.network import Network

            network = Network.at(options.osrm)
            network.osrm.check()
        yield Machine(network, cluster, _geocoder(options), options.map_style)


def report_off_road(inputs: "Inputs") -> None:
    """Name every place that the road network does not serve."""
    if inputs.network is None:
        return
    problem = inputs.read().problem
    if problem is None:
        _tell("note: Add --reps to have the positions checked against the roads.")
        return
    from engine.calendars.problem_data import ProblemData

    for kind, key, _, _, fault in ProblemData(problem).off_road_check.table().itertuples(index=False):
        _tell(f"off the roads: {kind} {key}: {fault}")


def add_network_flags(parser: ArgumentParser) -> Any:
    group = parser.add_argument_group("real roads")
    group.add_argument("--osm", type=Path, metavar="FILE", default=SUPPRESS, help="drive on this .osm.pbf extract")
    group.add_argument("--osrm", metavar="URL", default=SUPPRESS, help="drive on the roads of this OSRM server")
    return group


def _geocoder(options: Namespace) -> "Geocoder | None":
    if options.geocoder is None:
        return None
    from engine.atlas.geocoder import Geocoder

    geocoder = Geocoder.named(options.geocoder, dict(options.geocoder_option), options.geocoder_rate)
    if geocoder.warning:
        _tell(f"warning: {geocoder.warning}")
    return geocoder


def _style(text: str) -> str:
    if text != "none" and not re.fullmatch(r"https?://\S+", text):
        raise ArgumentTypeError("give the address of a style, beginning with https://, or none")
    return "" if text == "none" else text


def _option(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not value:
        raise ArgumentTypeError("give a name and a value, as in domain=localhost:8088")
    return name, value


def _rate(text: str) -> float:
    with suppress(ValueError):
        if 0 < (rate := float(text)) <= 1000:
            return rate
    raise ArgumentTypeError(f"give a number above 0, up to 1000, not {text!r}")


def _tell(line: str) -> None:
    print(line, file=sys.stderr, flush=True)
