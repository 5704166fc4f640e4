import math
from datetime import date

import pandas as pd
import pytest

import xlsolver
from tests.support.books import cli, solve_json
from tests.support.data import TEXTBOOK
from xlsolver.planners import dedicate

LIABILITIES = pd.DataFrame({"Year": range(1, 9), "Liability": TEXTBOOK["dedication"]["problem"]["b"]})
BONDS = pd.DataFrame(
    {
        "Bond": list("ABCDEFGHIJ"),
        "Price": [102.0, 99, 101, 98, 98, 104, 100, 101, 102, 94],
        "Coupon": [5, 3.5, 5, 3.5, 4, 9, 6, 8, 9, 7],
        "Maturity": [1, 2, 2, 3, 4, 5, 5, 6, 7, 8],
        "Class": ["Gov"] * 5 + ["Corp"] * 5,
    }
)
SHARE = [{"Class": "corp", "Maximum share": "45%"}]


def test_the_template_gives_the_textbook_figures(tmp_path):
    cli("new", "dedication", tmp_path / "a.xlsx")
    found = solve_json(tmp_path / "a.xlsx")
    assert found["objective"] == pytest.approx(93_944.50, abs=0.005)
    assert 2000 * found["curve"][3]["discount_factor"] == pytest.approx(1671.53, abs=0.005)
    assert found["curve"][3]["for_a_rise_of"] > 2000
    assert (found["curve"][0]["yield"], found["cash_pays_from"]) == pytest.approx((0.02941, 0.01604), abs=5e-6)


def test_cash_is_kept_from_the_rate_given():
    rate = dedicate(LIABILITIES, BONDS).cash_pays_from
    kept = [
        dedicate(LIABILITIES, BONDS, reinvestment_rate=rate + off).cover["cash_kept"].sum() for off in (-1e-5, 1e-5)
    ]
    assert kept[0] == 0 < kept[1]


@pytest.mark.parametrize("limits", [None, SHARE, [{"Class": "Gov", "Minimum": 55_000}]])
def test_an_unused_bond_is_bought_at_the_price_given(limits):
    unused = dedicate(LIABILITIES, BONDS, class_limits=limits).unused
    assert len(unused) >= 2
    for name, price in unused[["bond", "bought_at"]].to_numpy():
        for off in (1e-4, -1e-4):
            repriced = BONDS.assign(Price=BONDS["Price"].where(BONDS["Bond"] != name, price + off))
            assert (name in set(dedicate(LIABILITIES, repriced, class_limits=limits).holdings["bond"])) is (off < 0)


def test_class_limits_bind():
    costs = dedicate(LIABILITIES, BONDS, class_limits=SHARE).holdings.groupby("class")["cost"].sum()
    assert costs["Corp"] / costs.sum() == pytest.approx(0.45)
    limits = [{"Class": "Gov", "Minimum": 55_000}, {"Class": "Corp", "Maximum": 30_000}]
    costs = dedicate(LIABILITIES, BONDS, class_limits=limits).holdings.groupby("class")["cost"].sum()
    assert costs["Gov"] >= 55_000
    assert costs["Corp"] == pytest.approx(30_000)
    impossible = dedicate(LIABILITIES, BONDS.assign(Available=100), class_limits=limits)
    assert (impossible.status, math.isnan(impossible.cost), len(impossible.holdings)) == ("infeasible", True, 0)


def test_whole_lots_still_cover_every_year():
    plan = dedicate(LIABILITIES, BONDS.assign(Lot=1000), reinvestment_rate=0.01)
    held = plan.holdings.merge(BONDS, left_on="bond", right_on="Bond")
    assert (held["face_value"].round(6) % 1000 == 0).all()
    cash = plan.cost - held["cost"].sum()
    for year, liability in LIABILITIES.to_numpy():
        paid = held["face_value"] * (held["Coupon"] / 100 * (year <= held["Maturity"]) + (year == held["Maturity"]))
        cash = cash * 1.01 + paid.sum() - liability
        assert cash >= -1e-6
    assert plan.cost > 93_944.51
    assert plan.curve["discount_factor"][0] == pytest.approx(102 / 105)


@pytest.mark.parametrize(
    ("day_count", "accrued"), [(None, 3 * 31 / 181), ("30/360", 6 * 31 / 360), ("ACT/365", 6 * 31 / 365)]
)
def test_by_date_with_coupons_and_accrued_interest(day_count, accrued):
    bond = {"Bond": "A", "Price": 99, "Coupon": "6%", "Maturity": "2028-02-29", "Frequency": 2, "Day count": day_count}
    liability = [{"Date": date(2028, 3, 31), "Amount": 1e6}]
    plan = dedicate(liability, [bond], settlement_date="1 Oct 2026", reinvestment_rate=0.02)
    payments = {date(2027, 2, 28): 3, date(2027, 8, 31): 3, date(2028, 2, 29): 103}
    value = sum(amount * 1.02 ** ((date(2028, 3, 31) - day).days / 365) for day, amount in payments.items())
    assert plan.holdings["accrued"][0] == pytest.approx(accrued)
    assert plan.cost == pytest.approx(1e6 * (99 + accrued) / value)


def test_calendar_years():
    later = LIABILITIES.assign(Year=LIABILITIES["Year"] + 2026), BONDS.assign(Maturity=BONDS["Maturity"] + 2026)
    assert dedicate(*later, start_year=2026).cost == pytest.approx(93_944.50, abs=0.005)
    with pytest.raises(xlsolver.ModelError, match="Start year"):
        dedicate(*later)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"Price": 0.99}, "for 100 of face value"),
        ({"Coupon": [0.05, *[4] * 9]}, r"Row 0 of bonds \(Coupon\) holds 0.05. That could mean"),
        ({"Maturity": 2.5}, "whole years"),
        ({"Bond": "Same"}, "a name of its own"),
        ({"Maturity": "2030-01-31"}, "settlement_date is blank"),
    ],
)
def test_bad_bonds(change, expected):
    with pytest.raises(xlsolver.ModelError, match=expected):
        dedicate(LIABILITIES, BONDS.assign(**change))


def test_a_row_of_averages_is_no_bond():
    bonds = pd.concat([BONDS, pd.DataFrame([{"Bond": "Average", "Price": 99.9, "Coupon": 6, "Maturity": 4}])])
    with pytest.raises(xlsolver.ModelError, match="sums up"):
        dedicate(LIABILITIES, bonds)
