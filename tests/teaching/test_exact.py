import math
import random
from fractions import Fraction as F

import pytest

from xlsolver.teaching.exact import exact


@pytest.mark.parametrize(
    ("number", "meant"),
    [
        (1.01, F(101, 100)),
        (-0.04, F(-1, 25)),
        (1e-20, F(1, 10**20)),
        (1e25, F(10**25)),
        (0.1 + 0.2, F(3, 10)),
        (1.003 - 1, F(3, 1000)),
        (1000.01 - 1000, F(1, 100)),
        (0.1 + 0.2 - 0.3, 0),
        (1.01**5, F(101, 100) ** 5),
        (0.007084378756567009, F(7, 1000) * F(1003, 1000) ** 4),
        (1 / 3, F(1, 3)),
        (0.333333333333333, F(1, 3)),
        (1 / 1.01, F(100, 101)),
        (1 + 0.05 * 30 / 365, 1 + F(5, 100) * F(30, 365)),
        (0.3333, F(3333, 10000)),
        (0.333333333, F(333333333, 10**9)),
        (1.00000000000001, 1 + F(1, 10**14)),
        (1_000_000_000_000.01, 10**12 + F(1, 100)),
        (1_000_000_000_000.25, 10**12 + F(1, 4)),
        (math.pi, F(repr(math.pi))),
    ],
)
def test_what_a_float_means(number, meant):
    assert exact(number) == meant


def test_typed_decimals_stay_as_typed():
    draw = random.Random(1)
    for _ in range(5000):
        typed = f"{draw.randrange(10 ** draw.randint(1, 13))}e{draw.randint(-14, 2)}"
        assert exact(float(typed)) == F(typed)


def test_sums_and_products_of_typed_decimals_lose_their_noise():
    draw = random.Random(2)
    for _ in range(3000):
        a, b = F(draw.randrange(1, 10**4), 100), F(draw.randrange(1, 10**3), 1000)
        assert exact(float(a) * float(b)) == a * b
        assert exact(float(a + b) - float(b)) == a
        assert exact((1 + float(b)) - 1) == b


def test_no_number_moves_by_more_than_noise():
    draw = random.Random(3)
    for _ in range(5000):
        number = draw.uniform(-1, 1) * 10 ** draw.randint(-30, 30)
        assert float(exact(number)) == pytest.approx(number, rel=2e-12, abs=0)
