"""Where generated customers are: in centres at real places, and along the roads between them."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

KM_PER_DEGREE = 111.2


class Centre(NamedTuple):
    name: str
    lat: float
    lon: float
    weight: float
    """Its share of the customers, relative to the other centres."""
    spread_km: float


@dataclass(frozen=True)
class Area:
    centres: tuple[Centre, ...]
    width_km: float
    roadside: float
    """The share of customers that lie along the roads from each centre to its nearest neighbours."""

    def tiled(self, copies: int) -> "Area":
        """Return copies of the area side by side, so that `copies` times the customers are just as dense."""
        side = math.ceil(math.sqrt(copies))
        lat, lon = self.centres[0].lat, self.centres[0].lon
        centres = []
        for copy in range(copies):
            row, column = divmod(copy, side)
            for centre in self.centres:
                north, east = offset_km(lat, lon, centre.lat, centre.lon)
                at = moved(lat, lon, north - row * self.width_km, east + column * self.width_km)
                centres.append(centre._replace(name=f"{centre.name} {copy + 1}", lat=at[0], lon=at[1]))
        return replace(self, centres=tuple(centres), width_km=self.width_km * side)


def moved(lat: float, lon: float, north_km: float, east_km: float) -> tuple[float, float]:
    lat += north_km / KM_PER_DEGREE
    return round(lat, 5), round(lon + east_km / (KM_PER_DEGREE * math.cos(math.radians(lat))), 5)


def offset_km(lat: float, lon: float, to_lat: float, to_lon: float) -> tuple[float, float]:
    """Return the kilometres north and east from one position to another nearby."""
    return (to_lat - lat) * KM_PER_DEGREE, (to_lon - lon) * KM_PER_DEGREE * math.cos(math.radians(to_lat))


DISTRICT = Area(
    (
        Centre("Old Mokotów", 52.203, 21.016, 5, 0.5),
        Centre("Wierzbno", 52.190, 21.012, 3, 0.45),
        Centre("Ksawerów", 52.181, 21.023, 2, 0.4),
        Centre("Służewiec", 52.179, 20.997, 4, 0.45),
        Centre("Służew", 52.168, 21.028, 2, 0.4),
        Centre("Stegny", 52.178, 21.052, 2, 0.4),
        Centre("Sadyba", 52.187, 21.063, 2, 0.4),
        Centre("Sielce", 52.202, 21.040, 3, 0.45),
        Centre("Wyględów", 52.197, 20.996, 1.5, 0.35),
    ),
    width_km=6,
    roadside=0.35,
)

CITY = Area(
    (
        Centre("Śródmieście", 52.230, 21.010, 14, 0.9),
        Centre("Wola", 52.235, 20.962, 8, 1.0),
        Centre("Ochota", 52.212, 20.975, 5, 0.7),
        Centre("Mokotów", 52.193, 21.025, 10, 1.2),
        Centre("Ursynów", 52.145, 21.047, 6, 1.0),
        Centre("Wilanów", 52.160, 21.078, 2.5, 0.6),
        Centre("Włochy", 52.197, 20.925, 2.5, 0.8),
        Centre("Ursus", 52.194, 20.882, 3, 0.7),
        Centre("Bemowo", 52.240, 20.913, 4.5, 0.9),
        Centre("Bielany", 52.282, 20.935, 5, 0.8),
        Centre("Żoliborz", 52.266, 20.978, 3, 0.55),
        Centre("Tarchomin", 52.322, 20.962, 4, 0.7),
        Centre("Bródno", 52.292, 21.035, 4, 0.8),
        Centre("Targówek", 52.274, 21.058, 2.5, 0.6),
        Centre("Praga", 52.256, 21.043, 4, 0.55),
        Centre("Grochów", 52.242, 21.090, 7, 0.9),
        Centre("Wawer", 52.207, 21.160, 3, 1.2),
        Centre("Rembertów", 52.260, 21.160, 1.5, 0.6),
    ),
    width_km=23,
    roadside=0.25,
)

REGION = Area(
    (
        Centre("Poznań", 52.407, 16.920, 26, 2.8),
        Centre("Swarzędz", 52.410, 17.078, 4, 0.9),
        Centre("Luboń", 52.345, 16.880, 3, 0.8),
        Centre("Gniezno", 52.535, 17.595, 9, 1.3),
        Centre("Września", 52.325, 17.565, 5, 0.9),
        Centre("Środa", 52.229, 17.276, 4, 0.8),
        Centre("Śrem", 52.089, 17.015, 5, 0.9),
        Centre("Kórnik", 52.247, 17.089, 2, 0.6),
        Centre("Kościan", 52.087, 16.645, 4, 0.8),
        Centre("Grodzisk", 52.227, 16.365, 3, 0.7),
        Centre("Nowy Tomyśl", 52.318, 16.129, 3, 0.7),
        Centre("Buk", 52.356, 16.519, 1.5, 0.5),
        Centre("Szamotuły", 52.612, 16.578, 4, 0.8),
        Centre("Oborniki", 52.648, 16.814, 3.5, 0.8),
        Centre("Wągrowiec", 52.808, 17.200, 4, 0.9),
        Centre("Pobiedziska", 52.478, 17.287, 1.5, 0.5),
    ),
    width_km=110,
    roadside=0.12,
)

COUNTRY = Area(
    (
        Centre("Warszawa", 52.230, 21.010, 15, 5),
        Centre("Kraków", 50.062, 19.940, 7, 3),
        Centre("Łódź", 51.765, 19.457, 5, 3),
        Centre("Wrocław", 51.108, 17.035, 6, 3),
        Centre("Poznań", 52.407, 16.920, 6, 3),
        Centre("Gdańsk", 54.340, 18.590, 5, 2),
        Centre("Szczecin", 53.425, 14.545, 4, 2),
        Centre("Bydgoszcz", 53.123, 18.008, 3, 2),
        Centre("Lublin", 51.247, 22.565, 4, 2),
        Centre("Białystok", 53.132, 23.160, 3.5, 2),
        Centre("Katowice", 50.260, 19.020, 7, 5),
        Centre("Częstochowa", 50.812, 19.120, 2, 2),
        Centre("Radom", 51.402, 21.150, 2, 1.5),
        Centre("Rzeszów", 50.040, 22.000, 3, 2),
        Centre("Toruń", 53.015, 18.605, 2, 1.5),
        Centre("Kielce", 50.870, 20.630, 2, 1.5),
        Centre("Olsztyn", 53.778, 20.480, 2.5, 1.5),
        Centre("Zielona Góra", 51.938, 15.505, 2, 1.5),
        Centre("Opole", 50.672, 17.925, 2, 1.5),
        Centre("Gorzów Wielkopolski", 52.735, 15.235, 1.5, 1.5),
        Centre("Elbląg", 54.160, 19.405, 1.5, 1.2),
        Centre("Płock", 52.548, 19.705, 1.5, 1.2),
        Centre("Tarnów", 50.013, 20.987, 1.5, 1.2),
        Centre("Koszalin", 54.192, 16.180, 2, 1.2),
        Centre("Kalisz", 51.762, 18.090, 1.5, 1.2),
        Centre("Legnica", 51.208, 16.160, 1.5, 1.2),
        Centre("Słupsk", 54.465, 17.028, 1.5, 1.2),
        Centre("Jelenia Góra", 50.903, 15.735, 1.2, 1.2),
        Centre("Nowy Sącz", 49.620, 20.700, 1.2, 1.2),
        Centre("Siedlce", 52.167, 22.280, 1.2, 1.2),
        Centre("Piła", 53.151, 16.740, 1.2, 1.2),
        Centre("Suwałki", 54.100, 22.930, 1.2, 1.2),
        Centre("Zamość", 50.720, 23.255, 1.2, 1.2),
        Centre("Ełk", 53.827, 22.360, 1, 1),
        Centre("Krosno", 49.690, 21.765, 1, 1),
    ),
    width_km=620,
    roadside=0,
)
