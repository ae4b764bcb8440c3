"""Which map file covers a problem's places."""

import numpy as np
import pandas as pd

from engine.atlas.nations import country_name
from engine.atlas.towns import towns_at
from engine.basics.text import first_few
from engine.geometry.sphere import points_of
from engine.model.problem import Problem
from engine.travel.islands import places_of

EXTRACTS = "https://download.geofabrik.de"
MARGIN = 0.1
"""In degrees, for roads that leave the area and come back."""
CITY_KM = 25
REGION_KM = 250
"""Places that lie closer together may fit into the extract of a single region."""


def map_advice(problem: Problem) -> str:
    positions, points = places_of(problem), points_of([*problem.customers, *problem.reps])
    (south, west), (north, east) = positions.min(axis=0) - MARGIN, positions.max(axis=0) + MARGIN
    towns = towns_at(points[:: len(points) // 5000 + 1], 0)
    # Near a border, the nearest town may lie beyond it.
    shares = towns["country"].value_counts(normalize=True)
    countries = [country_name(str(code)) for code in shares.index[shares >= 0.02]]
    around = pd.concat([towns_at(np.median(points, axis=0)[None], CITY_KM), towns])
    largest = around[around["country"] == shares.index[0]].nlargest(1, "population")["name"].iloc[0]
    if len(countries) > 1:
        wanted = f"one extract that holds {first_few(countries, 6)}"
    elif np.linalg.norm(np.ptp(points, axis=0)) < REGION_KM:
        wanted = f"the extract of {countries[0]} or, if it has regions, of the one around {largest}"
    else:
        wanted = f"the extract of {countries[0]}"
    return f"Take {wanted}. It must cover latitudes {south:.1f} to {north:.1f} and longitudes {west:.1f} to {east:.1f}."
