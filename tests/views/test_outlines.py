import numpy as np
import pytest
import shapely

from engine.geometry.plane import frame
from engine.views.outlines import outlines


@pytest.mark.parametrize("seed", range(5))
def test_each_customer_lies_in_the_outline_of_its_rep_and_no_other(seed):
    random = np.random.default_rng(seed)
    positions = random.normal((10, 50), 0.1, (300, 2))
    rep_of = (positions[:, 0] > 10) + 2 * (positions[:, 1] > 50)
    rep_of[:10] = random.integers(0, 4, 10)
    for rep, shape in outlines(positions, rep_of).items():
        assert shape.is_valid
        assert (shapely.contains_xy(shape, *positions.T) == (rep_of == rep)).all()


@pytest.mark.parametrize(
    "positions",
    [[(10, 50)], [(10, 50), (10, 50)], [(10, 50), (11, 50)], [(10, 50), (10, 51), (10, 52)], [(-70, -33), (140, 60)]],
)
def test_few_customers_in_a_line_or_at_one_address_still_get_outlines(positions):
    shapes = outlines(np.array(positions, float), np.arange(len(positions)))
    assert len(shapes) == len(set(positions))
    assert all(shape.contains(shapely.Point(positions[rep])) for rep, shape in shapes.items())


def test_customers_without_a_rep_claim_no_land():
    positions = np.array([(10, 50), (10.01, 50), (30, 10)], float)
    assert outlines(positions, np.array([-1, -1, -1])) == {}
    assert outlines(positions, np.array([0, 0, -1]))[0].bounds[2] < 11


def test_an_area_twice_as_wide_is_framed_one_zoom_level_further_out():
    near, far = (frame(np.array([(10 - half, 50), (10 + half, 50)], float), 800, 600) for half in (1, 2))
    assert near[:2] == pytest.approx((10, 50))
    assert near[2] - far[2] == pytest.approx(1)


@pytest.mark.parametrize("middle", [179.95, -179.95, 180])
def test_outlines_at_the_date_line_are_cut_there_and_stay_small(middle):
    positions = np.random.default_rng(0).normal((middle, -17), 0.02 if middle != 180 else 0.3, (60, 2))
    positions[:, 0] = (positions[:, 0] + 180) % 360 - 180
    rep_of = (positions[:, 1] > -17).astype(int)
    for rep, shape in outlines(positions, rep_of).items():
        assert (shape.is_valid, -180 <= shape.bounds[0] < shape.bounds[2] <= 180, shape.area < 9) == (True,) * 3
        assert (shapely.contains_xy(shape, *positions.T) == (rep_of == rep)).all()
    assert abs(frame(positions, 800, 600)[0]) > 179
