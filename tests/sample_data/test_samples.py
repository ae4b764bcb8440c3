import re
from collections import Counter

import numpy as np
import pytest
from scipy.spatial import KDTree

from engine.files.samples import SAMPLES
from engine.geometry.sphere import points_of
from engine.installation.resources import shipped
from engine.model.times.hours_text import format_hours
from sample_data.areas import CITY
from sample_data.generator import generate
from sample_data.sets import sample_files


def test_the_shipped_files_are_what_the_generator_writes():
    folder = shipped("sample_data")
    found = [*folder.glob("*/*.csv"), *folder.glob("*/*.toml")]
    on_disk = {path.relative_to(folder).as_posix(): path.read_bytes().splitlines() for path in found}
    assert on_disk == {name: content.splitlines() for name, content in sample_files().items()}


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.name)
def test_a_sample_reads_without_remark_and_is_as_described(sample):
    reading = sample.inputs().read()
    assert reading.findings == ()
    assert f"{len(reading.require().customers):,} " in sample.description
    assert re.search(f" {len(reading.reps)} (reps|technicians)", sample.description)


def test_the_seed_decides():
    first, again, other = (generate(CITY, 50, 3, seed).customers for seed in (1, 1, 2))
    assert first == again != other


def test_customers_follow_the_papers_recipe():
    customers = generate(CITY, 5000, 20, seed=1).customers
    shares = {hours: count / 5000 for hours, count in Counter(format_hours(c.opening_hours) for c in customers).items()}
    expected = {"07:00-20:00": 0.3, "07:00-14:00": 0.25, "12:00-20:00": 0.25, "07:00-11:00,14:00-20:00": 0.2}
    assert shares == pytest.approx(expected, abs=0.02)
    assert {c.interval_days for c in customers} == set(range(2, 26))
    assert np.mean([c.interval_days for c in customers]) == pytest.approx(0.3 * 3.5 + 0.4 * 10 + 0.3 * 17.5, abs=0.3)
    assert {c.visit_minutes for c in customers} == {7.5}


def test_a_tiled_area_holds_more_customers_at_the_same_density():
    def spacing(problem):
        points = points_of(problem.customers)
        return np.median(KDTree(points).query(points, k=6)[0][:, -1])

    small, large = generate(CITY, 1000, 8, seed=1), generate(CITY.tiled(6), 6000, 48, seed=1)
    assert spacing(large) == pytest.approx(spacing(small), rel=0.1)
