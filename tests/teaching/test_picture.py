from fractions import Fraction as F

import numpy as np
import pytest

from tests.support.small_models import random_model, textbook_model
from xlsolver import Model, ModelError
from xlsolver.teaching import check_plan, picture, steps


def test_three_sites():
    drawn = picture(steps(textbook_model("three-sites")))
    assert drawn.corners == drawn.region == [(0, 0), (4, 0), (4, 3), (2, 6), (0, 6)]
    assert drawn.simplex_path == [(0, 0), (0, 6), (2, 6)]
    assert [3 * x + 5 * y for x, y in drawn.level_line] == [36, 36]
    assert drawn.central_path[-1] == pytest.approx((2, 6), abs=1e-3)


def test_on_the_central_path_the_walls_push_straight_against_the_objective():
    walls, limits = np.array([[1, 0], [3, 2], [0, 2], [-1, 0], [0, -1]]), np.array([4, 18, 12, 0, 0])
    for point in picture(steps(textbook_model("three-sites"))).central_path:
        push = walls.T @ (1 / (limits - walls @ point))
        assert push / np.linalg.norm(push) == pytest.approx(np.array([3, 5]) / 34**0.5, abs=1e-6)


def test_with_a_tie_the_central_path_ends_inside_the_edge():
    x, y = picture(steps(textbook_model("three-sites-tie"))).central_path[-1]
    assert 2.2 < x < 3.8
    assert 3 * x + 2 * y == pytest.approx(18, abs=1e-3)


def test_regions_that_are_no_polygon():
    endless = picture(steps(textbook_model("unbounded")))
    assert (set(endless.corners), endless.bounded, endless.central_path) == ({(0, 0), (2, 0), (0, 4)}, False, [])
    empty = picture(steps(textbook_model("infeasible")))
    assert (empty.region, len(empty.lines)) == ([], 3)
    segment = picture(steps(Model([1, 2], [[2, 2]], [1], "=")))
    assert segment.corners == [(0, F(1, 2)), (F(1, 2), 0)]
    assert segment.central_path[-1] == pytest.approx((0.5, 0), abs=1e-3)


def test_units_do_not_matter():
    drawn = picture(steps(Model([3e-9, 5e3], [[1, 0], [3e-9, 2e3], [0, 2e3]], [4e9, 18, 12], sense="max")))
    assert drawn.central_path[-1] == pytest.approx((2e9, 6e-3), rel=1e-3)


@pytest.mark.parametrize("seed", range(80))
def test_random_pictures(seed):
    model = random_model(seed, variables=2)
    working = steps(model)
    drawn = picture(working)
    assert bool(drawn.region) == (working.status != "infeasible")
    assert all(check_plan(model, point).feasible for point in drawn.region)
    if working.status == "unbounded":
        assert not drawn.bounded and not drawn.central_path
    if working.status == "optimal" and working.alternative is None:
        assert working.x in drawn.corners
        assert drawn.central_path[-1] == pytest.approx(np.array(working.x, float), abs=0.02)


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(ModelError, match="no chart can draw"):
        picture(steps(Model([1, 1], [[1, 1e-60]], [1])))
    with pytest.raises(ModelError, match="exactly two"):
        picture(steps(textbook_model("slack-row")))
