"""Returns as people have them. The right answer is always that of the same returns, given cleanly to Python."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from tests.support.typed_books import follow, notes_of, solved, typed
from xlsolver import ModelError, finance
from xlsolver.finance import countdown

RETURNS = np.random.default_rng(5).normal([0.004, 0.006, 0.008], [0.01, 0.03, 0.05], (24, 3)).round(4)
PRICES = np.cumprod(np.vstack([[100, 50, 20], 1 + RETURNS]), axis=0)
ODDS = np.arange(1, 25) / 300
DAYS = [date(2021 + month // 12, month % 12 + 1, 28) for month in range(25)]
NAMES = ["AAA", "BBB", "CCC"]
SETTINGS = [["Risk model", "cvar"], ["Level", 0.9], [], []]


def risk(returns=RETURNS, **limits):
    return finance.cvar_portfolio(returns, 0.9, **limits).risk


def table(headers=("Date", *NAMES), values=RETURNS, left=(DAYS,), right=()):
    rows = zip(*left, *np.transpose(values).tolist(), *right, strict=False)
    return [list(headers), *map(list, rows)]


def sheet(*arguments, holds=None, **keywords):
    return typed({"M": [*SETTINGS, *table(*arguments, **keywords)]}, said(holds) if holds else {})


def said(holds):
    return {"M!A3": "Table holds", "M!B3": holds}


def column(letter, values):
    return {f"M!{letter}{row}": value for row, value in enumerate(values, 5)}


MONTHS = [f"{day:%b %Y}" for day in DAYS]
ACCEPTED = {
    "any corner": sheet(["Monat", *NAMES]),
    "a blank corner": sheet([None, *NAMES], left=[range(24)]),
    "as pandas numbers it": sheet([None, 0, 1, 2], left=[range(24)]),
    "growth factors": sheet(values=1 + RETURNS),
    "no labels": sheet(NAMES, left=()),
    "a date beside a number": sheet(["Nr", "Stichtag", *NAMES], left=[range(1, 25), DAYS]),
    "a number beside a date": sheet(["Date", "Lauf", *NAMES], left=[DAYS, range(1, 25)]),
    "years and months": sheet(["Year", "Month", *NAMES], left=[[d.year for d in DAYS], [d.month for d in DAYS]]),
    "a year in another language": sheet(["Date", *NAMES, "Jahr"], right=[[day.year for day in DAYS]]),
    "tickers that are numbers": sheet(["Date", 7203, 6758, 9984]),
    "numbers under a blank corner": sheet([None, 7203, 6758, 9984]),
    "assets named like remarks": sheet(["Date", "NO", "Notes", "ID"]),
    "assets named like summaries": sheet(["Date", "Total", "SD", "Shell"]),
    "a coupon in a name": sheet(["Date", "Gilt 4%", "T 2.5% 2030", "Bund 1 %"]),
    "a remark": sheet(["Date", *NAMES, "Regime"], right=[["calm", "wild"] * 12]),
    "a sum in another language": sheet(["Date", *NAMES, "Summe"], right=[RETURNS.sum(axis=1).tolist()]),
    "a portfolio's return": sheet(["Date", *NAMES, "Total"], right=[(RETURNS @ [0.5, 0.3, 0.2]).round(4).tolist()]),
    "percent in the headers": sheet(["Date", "AAA %", "BBB (%)", "CCC [in percent]"], 100 * RETURNS),
    "percent in the corner": sheet(["Date (returns in %)", *NAMES], 100 * RETURNS),
    "basis points": sheet(["Date", "AAA (bp)", *NAMES[1:]], RETURNS * [1e4, 1, 1]),
    "percent over fractions": sheet(["Date", "AAA (%)", "BBB (%)", "CCC (%)"]),
    "points, and a cell with its sign": typed(
        sheet(values=100 * RETURNS, holds="percentage points"), {"M!B6": f"{RETURNS[0, 0]:.2%}"}
    ),
    "prices": sheet(values=PRICES, holds="prices"),
    "prices, newest first": sheet(values=PRICES[::-1], left=[DAYS[::-1]], holds="Prices"),
    "prices by month, newest first": sheet(["Month", *NAMES], PRICES[::-1], [MONTHS[::-1]], holds="prices"),
    "a scenario called Level": typed(sheet(left=[[f"S{n}" for n in range(24)]]), {"M!A9": "Level"}),
    "statistics below": {"M": [*sheet()["M"], [], ["Moyenne", *RETURNS.mean(axis=0).tolist()]]},
    "on another sheet": {"M": SETTINGS, "Data": [["Monthly returns"], [], *table(["Mois", *NAMES])]},
    "on a sheet called Scenarios": {"M": SETTINGS, "Scenarios": table()},
    "beside their prices": sheet() | {"Prices": table(values=PRICES)},
    "beside a list of prices": sheet() | {"Prices": [["Asset", "Price"], ["AAA", 101.37], ["BBB", 48.12]]},
    "beside statistics": sheet() | {"Stats": [["Ticker", "Volatility"], ["AAA", 0.0312], ["BBB", 0.1177]]},
    "beside a benchmark": sheet() | {"Other": [["Titel", "Anteil"], ["AAA", 0.6], ["BBB", 0.4]]},
    "beside views": sheet() | {"Views": [["Asset", "Expected return"], ["AAA", 0.07], ["BBB", 0.03]]},
    "beside correlations": sheet() | {"Stats": [[None, "AAA", "BBB"], ["AAA", 1, 0.3], ["BBB", 0.3, 1]]},
    "beside extremes": sheet() | {"Stats": [["Fund", "Mean", "Max"], ["AAA", 0.0041, 0.0237], ["BBB", 0.0062, 0.071]]},
    "beside their least and greatest": sheet()
    | {"Stats": [["Asset", "Min", "Max"], *zip(NAMES, RETURNS.min(0).tolist(), RETURNS.max(0).tolist(), strict=True)]},
    "beside drawdowns": sheet()
    | {"Stats": [["Fund", "Max drawdown", "Market cap"], ["AAA", 0.2, 40], ["BBB", 0.3, 25]]},
    "beside last year's limits": sheet() | {"Last year": [["Asset", "Maximum"], ["AAA", 0.1]]},
    "with a fee among the settings": typed(sheet(), {"M!A3": "Management fee", "M!B3": 0.005}),
    "beside another's limits": sheet() | {"Other": [["Asset", "Maximum"], ["Gold", 0.1]]},
}


@pytest.mark.parametrize("name", ACCEPTED)
def test_tables_as_people_have_them(tmp_path, name):
    found = solved(tmp_path, ACCEPTED[name])
    assert (found["message"], found["objective"]) == ("", pytest.approx(risk(), rel=1e-9))


CAPS = [["Titel", "Deckel"], *([name, 0.35] for name in NAMES)]
KNOWN_CAPS = [["Asset", "Maximum"], *CAPS[1:]]
WILD = np.abs(RETURNS) * 100
REFUSALS = {
    "prices": (sheet(values=PRICES), "looks like prices", {'"prices"': (said("prices"), risk())}),
    "exchange rates": (sheet(values=PRICES / PRICES[0]), "looks like prices", {'"prices"': (said("prices"), risk())}),
    "points": (sheet(values=100 * RETURNS), "M!", {'"percentage points"': (said("percentage points"), risk())}),
    "points in one column": (
        sheet(values=RETURNS * [1, 1, 100]),
        "(CCC) holds -",
        {"end their headers with (%)": ({"M!D5": "CCC (%)"}, risk())},
    ),
    "very high returns": (
        sheet(values=WILD),
        "M!",
        {'"unchecked returns"': (said("unchecked returns"), risk(WILD, holds="unchecked returns"))},
    ),
    "volumes": (
        sheet(["Date", *NAMES, "Umsatz"], right=[[0, 52_100, 7_300] * 8]),
        "Umsatz",
        {"take it out of the table": (column("E", [None] * 25), risk())},
    ),
    "a missing history": (
        typed(sheet(), {"M!D6": None, "M!D7": "n/a"}),
        "M!D7 (CCC)",
        {
            "delete that row": ({"M!6:7": None}, risk(RETURNS[2:])),
            "delete that asset's column": (column("D", [None] * 25), risk(RETURNS[:, :2])),
        },
    ),
    "probabilities by another name": (
        sheet(["Date", *NAMES, "Gewicht"], right=[ODDS.tolist()]),
        "Gewicht",
        {
            "head it Probability": ({"M!E5": "Probability"}, risk(probabilities=ODDS)),
            "list it": (
                {"M!H1": "Asset", "M!I1": "Minimum", "M!H2": "Gewicht", "M!I2": 0},
                risk(np.column_stack([RETURNS, ODDS])),
            ),
        },
    ),
    "a column called Note": (
        sheet(["Date", "Bill", "Note", "Bond"]),
        "M!C5",
        {"a longer name": ({"M!C5": "T-note"}, risk()), '"Note:"': ({"M!C5": "Note:"}, risk(RETURNS[:, ::2]))},
    ),
    "a column called Average": (
        sheet(["Date", "AAA", "BBB", "Average"]),
        "M!D5",
        {"rename it": ({"M!D5": "CCC"}, risk()), '"Note:"': ({"M!D5": "Note: Average"}, risk(RETURNS[:, :2]))},
    ),
    "a last row called Average": (
        typed(sheet(), {"M!A29": "Average"}),
        "M!A29",
        {"delete it": ({"M!29:29": None}, risk(RETURNS[:-1])), "alike": ({"M!A29": DAYS[23]}, risk())},
    ),
    "limits under other headers": (
        sheet() | {"L": CAPS},
        "Deckel",
        {
            "headed Asset, Minimum and Maximum": ({"L!A1": "Asset", "L!B1": "Maximum"}, risk(upper=0.35)),
            '"Note:"': ({"L!A1": "Note: Titel"}, risk()),
        },
    ),
    "odd limits, on a longer name": (
        sheet() | {"L": [["Fund", "Cap"], ["Cash", 0.05], ["AAA fund", 0.3333]]},
        "AAA fund",
        {
            "headed Asset": (
                {"L!A1": "Asset", "L!B1": "Maximum", "L!A3": "AAA", "L!2:2": None},
                risk(upper=[0.3333, np.inf, np.inf]),
            )
        },
    ),
    "limits as ranges": (sheet() | {"L": [["Asset", "Band"], ["AAA", "0% - 35%"]]}, "L!A1:B2", {}),
    "limits on sectors": (
        sheet() | {"L": [["Asset", "Sector"], ["AAA", "Safe"], [], ["Sector", "Maximum"], ["Safe", 0.35]]},
        "L!A4:B5",
        {"under Group": ({"L!B1": "Group", "L!A4": "Group"}, risk(upper=[0.35, np.inf, np.inf]))},
    ),
    "one limit for all": (typed(sheet(), {"M!A3": "Max weight", "M!B3": 0.35}), "Asset, Minimum and Maximum", {}),
    "a target on another sheet": (sheet() | {"Policy": [["Target return", 0.006]]}, "Least mean", {}),
    "a column of flags": (
        sheet(["Date", *NAMES, "Crisis"], right=[[0, 0, 0, 1] * 6]),
        "Crisis",
        {"take it out of the table": (column("E", [None] * 25), risk())},
    ),
    "a row for each date and asset": (
        sheet(["Date", "Fund", "Return"], RETURNS.reshape(-1, 1), [np.repeat(DAYS, 3).tolist(), NAMES * 24]),
        "a column of its own",
        {},
    ),
    "a year's return among its months": (
        {"M": [*sheet()["M"][:17], [2021, *(np.prod(1 + RETURNS[:12], axis=0) - 1).tolist()], *sheet()["M"][17:]]},
        "M!A18",
        {"delete it": ({"M!18:18": None}, risk())},
    ),
    "a ratio under the returns": (
        {"M": [*sheet()["M"], ["Sharpe", 0.41, 0.22, -0.17]]},
        "Sharpe",
        {"delete it": ({"M!30:30": None}, risk())},
    ),
    "scenarios along the top": (
        sheet(["Scenario", *(f"S{number}" for number in range(24))], RETURNS.T, [NAMES]),
        "Transpose",
        {},
    ),
    "limits on tickers that are numbers": (
        sheet(["Date", 7203, 6758, 9984]) | {"L": [["Code", "Cap"], [7203, 0.35], [6758, 0.35]]},
        "Cap",
        {"headed Asset": ({"L!A1": "Asset", "L!B1": "Maximum"}, risk(upper=[0.35, 0.35, np.inf]))},
    ),
    "limits in a row under the returns": (
        {"M": [*sheet()["M"], ["Deckel", 0.35, 0.35, 0.35]]},
        "Deckel",
        {
            "move them": (
                {"M!30:30": None}
                | {
                    f"L!{'AB'[at]}{row}": value
                    for row, line in enumerate(KNOWN_CAPS, 1)
                    for at, value in enumerate(line)
                },
                risk(upper=0.35),
            ),
            "label it like the others": ({"M!A30": DAYS[24]}, risk(np.vstack([RETURNS, [0.35] * 3]))),
        },
    ),
    "limits one column from the returns": (
        typed(sheet(), {"M!F5": "Titel", "M!G5": "Deckel", "M!F6": "AAA", "M!G6": 0.35}),
        "Deckel",
        {"headed Asset": ({"M!F5": "Asset", "M!G5": "Maximum"}, risk(upper=[0.35, np.inf, np.inf]))},
    ),
    "a table on its side": (
        sheet(["Ticker", *MONTHS[:24]], RETURNS.T, [NAMES]),
        "Transpose",
        {"type Scenario": ({"M!A5": "Scenario"}, risk(RETURNS.T))},
    ),
    "a row of units": (
        {"M": [*SETTINGS, ["Date", *NAMES], [None, "%", "%", "%"], *table(values=100 * RETURNS)[1:]]},
        "M!A6",
        {"with (%)": ({"M!6:6": None, "M!B5": "AAA (%)", "M!C5": "BBB (%)", "M!D5": "CCC (%)"}, risk())},
    ),
    "pennies": (sheet(values=PRICES / 1000), "looks like prices", {'"prices"': (said("prices"), risk())}),
    "a column of limits under another header": (
        sheet() | {"L": [["Asset", "Minimum", "Deckel"], *([name, 0, 0.35] for name in NAMES)]},
        "Deckel",
        {"Maximum": ({"L!C1": "Maximum"}, risk(upper=0.35))},
    ),
    "a level by another name": (
        typed(sheet(), {"M!A2": "Konfidenz"}),
        "Konfidenz",
        {"Level": ({"M!A2": "Level"}, risk())},
    ),
    "two tables on other sheets": (
        {"M": SETTINGS, "A": table(values=PRICES), "B": table()},
        "could read the table at A!A1:D1 or B!A1:D1",
        {"Type Scenario": ({"B!A1": "Scenario"}, risk())},
    ),
    "prices twice for a date": (
        typed(sheet(values=PRICES, holds="prices"), {"M!A30": DAYS[23]}),
        "the same date",
        {"Keep one row": ({"M!30:30": None}, risk(RETURNS[:-1]))},
    ),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_each_cure_gives_the_right_portfolio(tmp_path, name):
    follow(tmp_path, *REFUSALS[name])


def test_a_missing_history_is_never_cured_by_zero(tmp_path):
    assert " 0" not in solved(tmp_path, typed(sheet(), {"M!D6": None}))["message"]


@pytest.mark.parametrize(("values", "holds"), [(PRICES, "percentage points"), (RETURNS, "prices"), (PRICES, "returns")])
def test_the_wrong_word_for_a_table_is_refused_too(tmp_path, values, holds):
    assert "M!" in solved(tmp_path, sheet(values=values, holds=holds))["message"]


def test_prices_with_no_dates_are_taken_oldest_first(tmp_path):
    found = solved(tmp_path, sheet(NAMES, PRICES, left=(), holds="prices"))
    assert found["objective"] == pytest.approx(risk()) and "from the oldest" in notes_of(found)


def test_python_takes_prices_and_points_when_told():
    prices = pd.DataFrame(PRICES, pd.to_datetime(DAYS), NAMES)
    assert risk(prices[::-1], holds="prices") == pytest.approx(risk())
    assert risk(100 * RETURNS, holds="percentage points") == pytest.approx(risk())
    assert risk(100 * RETURNS) == pytest.approx(100 * risk())
    with pytest.raises(ModelError, match='holds="prices"'):
        finance.mad_portfolio(prices)


def test_a_summary_in_a_dataframe_is_refused():
    frame = pd.DataFrame(RETURNS, MONTHS[:24], NAMES)
    with pytest.raises(ModelError, match="'mean' of returns sums up"):
        risk(pd.concat([frame, frame.agg(["mean"])]))


@pytest.mark.parametrize("dtype", [float, "Float64"])
@pytest.mark.parametrize(
    "call",
    [
        finance.cvar_portfolio,
        finance.mad_portfolio,
        lambda gaps: finance.var_and_cvar(gaps["AAA"]),
        lambda gaps: finance.scenario_cover(1, gaps, 1),
        lambda gaps: finance.state_prices(1, gaps),
        lambda gaps: finance.price_bounds(1, gaps, 1),
        lambda gaps: finance.replicate(gaps, 1),
    ],
)
def test_a_gap_in_a_dataframe_is_named(call, dtype):
    with pytest.raises(ModelError, match=r"\[2021-01-28.*is missing"):
        call(pd.DataFrame(PRICES, DAYS, NAMES).pct_change().astype(dtype))


def test_a_gap_among_quotes_is_no_trade():
    assert finance.currency_arbitrage(pd.DataFrame([[np.nan, 2], [0.51, np.nan]])).gain == pytest.approx(0.02)


def test_one_time_limit_covers_a_whole_call(monkeypatch):
    """Each solve seems to take ten seconds, so the limit is passed a few points into the frontier."""
    solve, limits = countdown.Countdown.left.fget, []

    def left(clock):
        clock._deadline -= 10
        limits.append(solve(clock))
        return limits[-1]

    monkeypatch.setattr(countdown.Countdown, "left", property(left))
    found = finance.cvar_portfolio(RETURNS, frontier=200, time_limit=100)
    assert (found.status, found.frontier) == ("optimal", None) and "no time for the frontier" in str(found.notes[0])
    assert len(limits) < 15 and limits == sorted(limits, reverse=True)


@pytest.mark.parametrize(
    ("sheets", "doubt"),
    [
        (sheet(left=[[*DAYS[:23], DAYS[0]]]), "hold the same date"),
        (sheet(values=RETURNS * np.array([[0, 1, 1]] * 9 + [[1, 1, 1]] * 15)), "a run of zeros"),
        (sheet(values=np.cumsum(RETURNS + 0.005, axis=0) / 3), "cumulative returns"),
    ],
)
def test_a_doubtful_history_gets_a_note(tmp_path, sheets, doubt):
    assert doubt in notes_of(solved(tmp_path, sheets))


@pytest.mark.parametrize(
    ("gains", "unit"),
    [
        (np.column_stack([RETURNS, [0.004] * 24]), 100),
        (np.column_stack([RETURNS, [0.004] * 24]), 1e6),
        (np.array([[12, 5], [8, 6], [3, 7], [15, 4]]) / 100, 100),
        (pd.DataFrame(RETURNS, columns=["AAA (%)", "BBB (%)", "CCC (%)"]), 100),
    ],
)
def test_python_takes_gains_in_any_one_unit(gains, unit):
    assert risk(unit * gains) == pytest.approx(unit * risk(np.array(gains)))


def test_a_group_is_one_however_its_accents_are_stored(tmp_path):
    groups = [["Asset", "Group"], ["AAA", "S\u00fbr"], ["BBB", "Su\u0302r"], [], ["Group", "Maximum"], ["Sûr", 0.5]]
    found = solved(tmp_path, sheet() | {"L": groups})
    assert found["objective"] == pytest.approx(risk(groups={"Safe": ([0, 1], None, 0.5)}))
