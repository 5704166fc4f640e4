"""Forecasts as templates and accounting systems lay them out. Each is read rightly, or refused by cell."""

import itertools
from datetime import timedelta

import pytest

from tests.support.books import make_book
from tests.support.six_periods import (
    CLOSING,
    IN,
    MONTHS,
    NET,
    OPENING,
    OPENINGS,
    OTHER,
    OUT,
    RENT,
    ROLL,
    SALES,
    STOCK,
    WAGES,
    WEEKS,
    down,
    table,
)
from xlsolver import ModelError
from xlsolver.planners import read_forecast


def minus(amounts):
    return [-amount for amount in amounts]


def plus(*lines):
    return [sum(each) for each in zip(*lines, strict=True)]


def filled(formula):
    """Across the six periods, from column B. @ is the formula's own column, and < the one before."""
    return ["=" + formula.replace("@", own).replace("<", before) for before, own in itertools.pairwise("ABCDEFG")]


BLOCKS = (
    ("Receipts", []),
    ("Customers", SALES),
    ("Grants", OTHER),
    ("Payments", []),
    ("Staff", WAGES),
    ("Premises", RENT),
    ("Goods", STOCK),
)
LOAN = [5000, 4500, 4000, 3500, 3000, 2500, 2000]
DEBTORS = list(itertools.accumulate(plus([6000] * 6, minus(SALES)), initial=900))
ITEMS = [(day, amount) for day, a, b in zip(WEEKS, IN, OUT, strict=True) for amount in (a, -b)]
RUNNING = list(itertools.accumulate((amount for _, amount in ITEMS), initial=OPENING))[1:]
DISCOUNTED = [amount / 1.1**at for at, amount in enumerate(NET, 1)]

WITH_OPENING = {
    "sales that are collected a month later": table(
        MONTHS,
        ("Cash balance", CLOSING),
        ("Revenue", [*IN[1:], 6100]),
        ("Expenses", OUT),
        ("Profit", plus([*IN[1:], 6100], minus(OUT))),
        ("Collections", IN),
        ("Paid", OUT),
        ("Net", NET),
    ),
    "cash available, as SCORE has it": [
        [None, *MONTHS, "Total item EST"],
        ["Cash on hand (beginning of month)", OPENING, *filled("<10")[1:]],
        ["Cash sales", *SALES, sum(SALES)],
        ["Loan or other cash injection", *OTHER, sum(OTHER)],
        ["Total cash receipts", *filled("SUM(@3:@4)"), sum(IN)],
        ["Total cash available", *filled("@2+@5")],
        ["Wages", *WAGES],
        ["Purchases", *plus(RENT, STOCK)],
        ["Total cash paid out", *filled("SUM(@7:@8)"), sum(OUT)],
        ["Cash position (end of month)", *filled("@6-@9")],
        ["Sales volume", 51, 48, 60, 44, 71, 50],
        ["Accounts receivable", *DEBTORS[1:]],
    ],
    "cash available, pasted as values": table(
        MONTHS, ROLL[0], ROLL[1], ("Available", plus(OPENINGS, IN)), ROLL[2], ROLL[3]
    ),
    "the opening inside the receipts": table(
        MONTHS, ROLL[0], ("Sales", SALES), ("Other", OTHER), ("Total in", plus(OPENINGS, IN)), ROLL[2], ROLL[3]
    ),
    "a column for the beginning": [
        [None, "Beginning", *MONTHS],
        ["Receipts", None, *IN],
        ["Payments", None, *OUT],
        ["Cash on hand (end of month)", OPENING, *CLOSING],
    ],
    "German": table(
        ["Januar", "Februar", "März", "April", "Mai", "Juni"],
        ("Anfangsbestand", OPENINGS),
        ("Summe Einzahlungen", IN),
        ("Summe Auszahlungen", OUT),
        ("Über-/Unterdeckung", NET),
        ("Endbestand", CLOSING),
        ("Kontokorrentrahmen", [5000] * 6),
        ("Freie Liquidität", plus(CLOSING, [5000] * 6)),
    ),
    "Russian": table(
        ["янв.27", "февр.27", "март.27", "апр.27", "май.27", "июнь.27"],
        ("Остаток на начало", OPENINGS),
        ("Поступления", IN),
        ("Выплаты", minus(OUT)),
        ("Остаток на конец", CLOSING),
    ),
    "months in Finnish": table(["tammi", "helmi", "maalis", "huhti", "touko", "kesä"], *ROLL),
    "a loan and debtors roll too": table(
        MONTHS,
        ("Debtors", []),
        ("Opening balance", DEBTORS[:-1]),
        ("Invoiced", [6000] * 6),
        ("Collected", SALES),
        ("Closing balance", DEBTORS[1:]),
        ("Bank", []),
        *ROLL,
        ("Term loan", []),
        ("Opening balance", LOAN[:-1]),
        ("Repaid", [500] * 6),
        ("Closing balance", LOAN[1:]),
    ),
    "a header over each block": [*table(WEEKS, ROLL[0], ROLL[1]), [], *table(WEEKS, ROLL[2], ROLL[3])],
    "budget and actual for each month": [
        [None, *(text for month in MONTHS for text in (month, None, None))],
        [None, *["Actual", "Budget", "Variance"] * 6],
        *([label, *(each for amount in amounts for each in (amount + 7, amount, 7))] for label, amounts in ROLL),
    ],
    "year and month apart": down([["Year", *[2027] * 6], ["Month", *MONTHS], *table(MONTHS, *ROLL)[1:]]),
    "two accounts and their total": table(
        WEEKS,
        ("Cash in A", SALES),
        ("Cash out A", WAGES),
        ("Cash balance A", list(itertools.accumulate(plus(SALES, minus(WAGES)), initial=4000))[1:]),
        ("Cash in B", OTHER),
        ("Cash out B", plus(RENT, STOCK)),
        ("Cash balance B", list(itertools.accumulate(plus(OTHER, minus(RENT), minus(STOCK)), initial=6000))[1:]),
        ("Total cash balance", CLOSING),
    ),
    "accounts that are added up at the end": [
        *table(MONTHS, ("Opening balance", [4000, *filled("<5")[1:]]), ("Receipts", SALES), ("Payments", OUT)),
        ["Closing balance", *filled("@2+@3-@4")],
        ["Opening balance", 6000, *filled("<8")[1:]],
        ["Grants", *OTHER],
        ["Closing balance", *filled("@6+@7")],
        ["Total cash", *filled("@5+@8")],
    ],
    "the bank and the till under each total": [
        [None, *MONTHS],
        ["Деньги на начало", *filled("@3+@4")],
        ["Счет", OPENING - 50, *filled("<7")[1:]],
        ["Сейф", 50, *filled("<8")[1:]],
        ["Изменение", *NET],
        ["Деньги на конец", *filled("@2+@5")],
        ["Счет", *filled("@6-@8")],
        ["Сейф", 70, 20, 95, 40, 65, 10],
    ],
    "a row for each account and month": [
        ["Month", "Account", "Inflow", "Outflow", "Closing balance"],
        *(
            [month, name, a, b, start + sum(received[: at + 1]) - sum(paid[: at + 1])]
            for name, start, received, paid in (("A", 4000, SALES, WAGES), ("B", 6000, OTHER, plus(RENT, STOCK)))
            for at, (month, a, b) in enumerate(zip(MONTHS, received, paid, strict=True))
        ),
    ],
    "budget and actual in one header": [
        [None, *(f"{month} {kind}" for month in MONTHS for kind in ("Budget", "Actual"))],
        *([label, *(each for amount in amounts for each in (amount, amount + 7))] for label, amounts in ROLL),
    ],
    "purchases that are paid a month later": table(
        MONTHS, ("Bought", [*STOCK[1:], 500]), ROLL[0], ROLL[1], ("Vexo", STOCK), ("Quib", plus(WAGES, RENT)), ROLL[3]
    ),
    "a row that numbers the months": table(MONTHS, *ROLL[:3], ("Month no", range(1, 7)), ROLL[3]),
    "a misspelt last month": table([*MONTHS[:5], "Jnue"], *ROLL),
    "Chinese months": table([f"{each}月" for each in "一二三四五六"], *ROLL),
    "the newest month first": table(MONTHS[::-1], *((label, amounts[::-1]) for label, amounts in ROLL)),
    "month codes": table([202610, 202611, 202612, 202701, 202702, 202703], *ROLL),
    "ordinal weeks": table([f"{each} week" for each in ("1st", "2nd", "3rd", "4th", "5th", "6th")], *ROLL),
    "the bank balance as the first item": [
        ["Date", "Text", "Amount"],
        [WEEKS[0], "Current bank balance as of 08/01/2027", OPENING],
        *([day, f"Item {at}", amount] for at, (day, amount) in enumerate(ITEMS)),
    ],
    "an opening balance alone": table(WEEKS, *ROLL[:3]),
    "the opening cash above": [["Opening cash", OPENING], [], *table(WEEKS, ("Net cash flow", NET))],
    "a statement, newest first": [
        ["Booking date", "Text", "Debit", "Credit", "Balance"],
        *reversed(
            [
                [day, "Item", -amount if amount < 0 else None, amount if amount > 0 else None, balance]
                for (day, amount), balance in zip(ITEMS, RUNNING, strict=True)
            ]
        ),
    ],
    "S and H, with a balance": [
        ["Belegnummer", "Datum", "S/H", "Betrag", "Saldo"],
        *(
            [4700 + 3 * at, day, "S" if amount < 0 else "H", abs(amount), RUNNING[at]]
            for at, (day, amount) in enumerate(ITEMS)
        ),
    ],
    "a balance at each day's end": [
        ["Date", "Text", "Amount", "Balance"],
        *([day, "Item", amount, RUNNING[at] if at % 2 else None] for at, (day, amount) in enumerate(ITEMS)),
    ],
    "an undated opening line": [
        ["Date", "Text", "Amount"],
        [None, "Opening balance", OPENING],
        *([day, "Item", amount] for day, amount in ITEMS),
        [None, "Closing balance", CLOSING[-1]],
    ],
}
WITHOUT_OPENING = {
    "a burn rate": [[None, *MONTHS], ["Cash out", *OUT], ["Cash in", *IN], ["Net cash burn", *filled("@2-@3")]],
    "sales staff among the payments": table(MONTHS, *BLOCKS[:4], ("Sales staff", WAGES), ("Rent", RENT), BLOCKS[-1]),
    "blocks with no totals": table(MONTHS, *BLOCKS),
    "totals with no net": table(MONTHS, *BLOCKS[:3], ("Total receipts", IN), *BLOCKS[3:], ("Total payments", OUT)),
    "totals above their lines": table(MONTHS, ("Receipts", IN), *BLOCKS[1:3], ("Payments", OUT), *BLOCKS[4:]),
    "signed lines": table(WEEKS, ("Sales", SALES), ("Other income", OTHER), ("Team", minus(OUT))),
    "quarters among the months": [
        [None, *MONTHS[:3], "Q1", *MONTHS[3:], "Q2", "H1"],
        *(
            [label, *amounts[:3], sum(amounts[:3]), *amounts[3:], sum(amounts[3:]), sum(amounts)]
            for label, amounts in (("Cash in", IN), ("Cash out", OUT), ("Net", NET))
        ),
    ],
    "the total first": [["", "Year", *MONTHS], ["Cash in", sum(IN), *IN], ["Cash out", sum(OUT), *OUT]],
    "dates that have lost their format": [["Week ending", *range(46395, 46437, 7)], ["Net", *NET]],
    "a total of everything under the net": [
        *table(WEEKS, ("Cash in", IN), ("Cash out", minus(OUT))),
        ["Net cash flow", *filled("@2+@3")],
        ["Total", *filled("SUM(@2:@4)")],
    ],
    "net, tax and gross": [
        ["Due", "Type", "Net", "VAT", "Gross"],
        *(
            [day, "Out" if amount < 0 else "In", abs(amount) * 0.8, abs(amount) * 0.2, abs(amount)]
            for day, amount in ITEMS
        ),
    ],
    "a net line called Saldo": table(MONTHS, ("Entradas", IN), ("Saídas", OUT), ("Saldo", NET)),
    "present values": table(
        MONTHS,
        ("Net cash flow", NET),
        ("Cash flow today", DISCOUNTED),
        ("Cumulative cash flow", itertools.accumulate(DISCOUNTED)),
    ),
    "actual lines beside forecast ones": table(
        MONTHS,
        ("Forecast inflow", IN),
        ("Actual inflow", [5111, 4222]),
        ("Forecast outflow", OUT),
        ("Actual outflow", [4777, 6333]),
    ),
    "revenue and receivables beside the cash": down(
        table(WEEKS, ("Revenue", STOCK), ("Cash inflow", IN), ("Cash outflow", OUT), ("Accounts payable", WAGES))
    ),
    "a column for each line's direction": [
        ["Kind", "Line", *MONTHS],
        ["Cash in", "Shop", *SALES],
        [None, "Web", *OTHER],
        ["Cash out", "Team", *WAGES],
        [None, "Office", *RENT],
        [None, "Goods, 20% VAT included", *STOCK],
    ],
    "numbered weeks": [["Week", *range(1, 7)], ["Cash in", *IN], ["Cash out", *OUT]],
    "spans of days": table([f"{day - timedelta(4):%d.%m.}-{day:%d.%m.}" for day in WEEKS], ("Net", NET)),
    "dates within text": table([f"W/E {day:%d/%m/%Y}" for day in WEEKS], ("Net", NET)),
    "operating, investing and financing": table(
        MONTHS,
        ("Operating cash flow", plus(SALES, minus(WAGES), minus(RENT))),
        ("Investing cash flow", minus(STOCK)),
        ("Financing cash flow", OTHER),
    ),
    "open items": [
        ["Invoice", "Invoice date", "Due date", "Type", "Amount", "Paid", "Outstanding"],
        *(
            [
                f"INV-{at}",
                day - timedelta(30 + at),
                day,
                "AP" if amount < 0 else "AR",
                abs(amount) + at,
                at,
                abs(amount),
            ]
            for at, (day, amount) in enumerate(ITEMS)
        ),
    ],
    "income and expense in a long list": [
        ["Month", "Kind", "Line", "Amount"],
        *(
            row
            for month, a, b in zip(MONTHS, IN, OUT, strict=True)
            for row in ([month, "Income", "Sales", a], [month, "Expense", "Costs", b])
        ),
    ],
    "two lists side by side": [
        ["Receipts", None, None, "Payments"],
        ["Due", "Amount", None, "Due", "Amount"],
        *([day, a, None, other, b] for day, a, other, b in zip(WEEKS, IN, WEEKS[::-1], OUT[::-1], strict=True)),
    ],
    "one list under the other": [
        ["Receivables"],
        ["Due date", "Customer", "Amount"],
        *([day, "Smith", amount] for day, amount in zip(WEEKS, IN, strict=True)),
        [],
        ["Payables"],
        ["Due date", "Supplier", "Amount"],
        *([day, "Jones", amount] for day, amount in zip(WEEKS, OUT, strict=True)),
    ],
}
REFUSED = {
    "a balance that does not tie": (
        table(MONTHS, *ROLL[:3], ("Closing balance", [*CLOSING[:4], CLOSING[4] + 90, CLOSING[5]])),
        "Sheet!F5",
    ),
    "an error among the flows": (table(MONTHS, ("Cash in", [*IN[:5], "#REF!"]), ("Cash out", OUT)), "Sheet!G2"),
    "text among the flows": (table(MONTHS, ("Cash in", [*IN[:5], "tbc"]), ("Cash out", OUT)), "Sheet!G2"),
    "a month is missing": (table([*MONTHS[:5], "Jul"], ("Net", NET)), "Sheet!G1"),
    "receipts alone": (table(MONTHS, ("Sales", SALES), ("Other", OTHER), ("Total", IN)), "Sheet!B4:G4"),
    "a balance alone": (table(MONTHS, ("Closing balance", CLOSING)), "Sheet!B1:G1"),
    "a profit": (table(MONTHS, ("Revenue", IN), ("Costs", OUT), ("Net profit", NET)), "Sheet!B4:G4"),
    "a net line that leaves out capex": (
        table(MONTHS, ("In", IN), ("Out", OUT), ("Net operating cash flow", NET), ("Capex", OTHER[::-1])),
        "Sheet!B5:G5",
    ),
    "debit and credit with no balance": (
        [
            ["Date", "D/C", "Amount"],
            *([day, "Debit" if amount < 0 else "Credit", abs(amount)] for day, amount in ITEMS),
        ],
        "--payments-marked",
    ),
    "an item with no date": (
        [
            ["Date", "Text", "Amount"],
            *([None if at == 4 else day, "x", amount] for at, (day, amount) in enumerate(ITEMS)),
        ],
        "Sheet!A6",
    ),
    "the last item with no date": (
        [["Date", "Text", "Amount"], *([day, "x", amount] for day, amount in ITEMS), ["soon", "Tax", -77]],
        "Sheet!A14",
    ),
    "a word over the first week": (table(["Spalte", *WEEKS[1:]], ("Cash in", IN), ("Cash out", OUT)), "Sheet!B1"),
    "an ageing": (
        [["Due", "Name", "Current", "1 - 30", "31 - 60", "Total"], *([day, "x", a, 5, -9, a - 4] for day, a in ITEMS)],
        "ageing",
    ),
    "two cases": (
        table(
            MONTHS,
            ("Net cash flow, base", NET),
            ("Net cash flow, low", [each - 400 - at for at, each in enumerate(NET)]),
        ),
        "Sheet!B3:G3",
    ),
    "scenarios in one list": (
        [
            ["Scenario", "Week ending", "Net cash flow"],
            *([name, *row] for name in ("Base", "Low") for row in zip(WEEKS, NET, strict=True)),
        ],
        "Sheet!A2",
    ),
    "cases under any header": (
        [
            ["Week", "Model", "Net"],
            *([day, name, a + len(name)] for name in ("Good", "Bad") for day, a in zip(WEEKS, NET, strict=True)),
        ],
        "several cases",
    ),
    "a sum among the lines of a list": (
        [
            ["Week", "Line", "Amount"],
            *(
                [day, *pair]
                for day, a, b in zip(WEEKS, IN, OUT, strict=True)
                for pair in (("Vex", a), ("Qui", -b), ("Zob", a - b))
            ),
        ],
        '"Zob" is a balance or a sum',
    ),
    "unsigned categories": (
        [
            ["Date", "Category", "Cash flow"],
            *([day, "Sales" if a > 0 else "Rent" if a % 200 else "Widgets", abs(a)] for day, a in ITEMS),
        ],
        "has no signs",
    ),
    "items that recur": (
        [["Name", "Date", "Amount", "Frequency"], ["Rent", WEEKS[0], -9, "monthly"], ["Fee", WEEKS[1], 30, "once"]],
        "Sheet!D2",
    ),
    "sales beside their collections": (
        table(MONTHS, ("Sales", SALES), ("Collections", IN), ("Payroll", WAGES)),
        "Sheet!B2:G2",
    ),
    "units among the receipts": (
        table(MONTHS, BLOCKS[0], ("Units sold", [5, 4, 6, 3, 7, 4]), *BLOCKS[1:]),
        "Units sold",
    ),
    "debtors alone": (
        table(
            MONTHS, ("Opening", DEBTORS[:-1]), ("Invoiced", [6000] * 6), ("Collected", SALES), ("Closing", DEBTORS[1:])
        ),
        "Sheet!B",
    ),
    "spending to date": (
        table(MONTHS, ("Total cash out", OUT), ("Cumulative cash out", itertools.accumulate(OUT))),
        "Only payments were found",
    ),
    "a loan's schedule": (
        [
            ["Loan schedule"],
            *down(table(WEEKS, ("Opening", LOAN[:-1]), ("Principal", [500] * 6), ("Closing", LOAN[1:]))),
        ],
        "other than cash",
    ),
    "balances alone, with one blank": (table(MONTHS, ("Opening balance", [None, *OPENINGS[1:]]), ROLL[3]), "Sheet!B2"),
    "weeks and then months": (table(["Week 3", "Week 4", *MONTHS[1:5]], *ROLL), "Sheet!C1"),
    "several currencies": (
        [
            ["Date", "Text", "Amount"],
            *([day, "x", f"{'EUR' if at else 'USD'} {a}"] for at, (day, a) in enumerate(ITEMS)),
        ],
        "EUR",
    ),
}


def read(tmp_path, rows, **sheets):
    return read_forecast(make_book(tmp_path / "book.xlsx", ({"Sheet": rows} if rows else {}) | sheets))


@pytest.mark.parametrize("name", [*WITH_OPENING, *WITHOUT_OPENING])
def test_layout_is_read(tmp_path, name):
    found = read(tmp_path, (WITH_OPENING | WITHOUT_OPENING)[name])
    assert found.flows == pytest.approx(NET)
    assert found.opening_cash == (OPENING if name in WITH_OPENING else None)
    assert (found.actuals, found.scale) == (0, 1)


@pytest.mark.parametrize("name", REFUSED)
def test_doubt_is_refused_by_cell(tmp_path, name):
    rows, named = REFUSED[name]
    with pytest.raises(ModelError) as refusal:
        read(tmp_path, rows)
    assert named in str(refusal.value)


@pytest.mark.parametrize(
    ("title", "scale"),
    [
        ("Cash forecast (£000s)", 1000), ("$'000", 1000), ("in TEUR", 1000), ("тыс. руб.", 1000), ("EUR k", 1000),
        ("Cifras en miles", 1000), ("USD in millions", 10**6), ("€m", 10**6), ("Mio. EUR", 10**6), ("$MM", 10**6),
        ("w tys. zł", 1000), ("R$ mil", 1000), ("Rs in lakhs", 10**5), ("(単位：千円)", 1000), ("单位：万元", 10**4),
        ("(百万円)", 10**6), ("단위: 백만원", 10**6), ("億円", 10**8), ("v tis. Kč", 1000), ("triệu đồng", 10**6),
        ("miles de millones", 10**9), ("Thousand Oaks Dental", 1), ("Acme (M) Sdn Bhd", 1),
        ("Plan 2000", 1), ("After the $5 million loan", 1), ("Minimum of 250,000", 1),
    ],
)  # fmt: skip
def test_scale_in_a_title(tmp_path, title, scale):
    found = read(tmp_path, [[title], *table(MONTHS, *ROLL)])
    assert (found.scale, found.flows) == (scale, NET)


@pytest.mark.parametrize(
    "headers",
    [
        [[None, "Actual", "Actual", *["Forecast"] * 4], [None, *WEEKS]],
        [[None, "Ist", None, "Plan"], [None, *MONTHS]],
        [[None, *WEEKS], [None, "A", "A", "F", "F", "F", "F"]],
        [[None, "2025A", "2026A", "2027E", "2028E", "2029E", "2030E"]],
        [[None, "Jan-27A", "Feb-27A", "Mar-27F", "Apr-27F", "May-27F", "Jun-27F"]],
    ],
)
def test_actuals_are_counted(tmp_path, headers):
    found = read(tmp_path, [*headers, *table(MONTHS, *ROLL)[1:]])
    assert (found.actuals, found.flows, found.opening_cash) == (2, NET, OPENING)


def test_a_column_before_the_periods_is_read_if_the_balance_runs_through_it(tmp_path):
    rows = table(["Start-up", *MONTHS], ("Opening", [0, *OPENINGS]), ("Capital", [12_500]), ("Receipts", [0, *IN]))
    found = read(tmp_path, [*rows, ["Payments", 2500, *OUT], ["Closing", OPENING, *CLOSING]])
    assert (found.periods, found.flows, found.opening_cash) == (["Start-up", *MONTHS], [OPENING, *NET], 0)


def test_receivables_and_payables_on_their_own_sheets(tmp_path):
    def items(party, amounts):
        return [
            [party, "Due date", "Amount"],
            *(["x", day, amount] for day, amount in zip(WEEKS, amounts, strict=True)),
        ]

    overdue = [["Late Ltd", "Overdue", 70], ["Credit note", WEEKS[2], -30]]
    found = read(tmp_path, None, AR=items("Customer", IN), AP=items("Supplier", OUT) + overdue)
    assert (found.periods, found.flows) == (WEEKS, plus(NET, [-70, 0, 30, 0, 0, 0]))


def test_several_lists_are_added_up_unless_they_share_items(tmp_path):
    def items(amounts):
        return [
            ["Due date", "Net", "VAT", "Gross"],
            *([day, a * 0.8, a * 0.2, a] for day, a in zip(WEEKS, amounts, strict=True)),
        ]

    sheets = {"Inputs": [["Opening cash", OPENING]], "Debtors": items(IN), "Creditors": items(plus(RENT, STOCK))}
    found = read(tmp_path, None, **sheets, Payroll=items(WAGES))
    assert (found.flows, found.opening_cash) == (pytest.approx(NET), OPENING)
    with pytest.raises(ModelError, match="The same items may be in both"):
        read(tmp_path, None, **sheets, Receipts=items(IN))


def test_sheets_of_inflows_and_outflows(tmp_path):
    inflows, outflows = table(MONTHS, *BLOCKS[1:3], ("Total", IN)), table(MONTHS, *BLOCKS[4:], ("Total", OUT))
    assert read(tmp_path, None, Inflows=inflows, Outflows=outflows).flows == NET


def test_the_sheet_that_adds_up_the_others_is_read(tmp_path):
    parts = {
        "North": plus(IN, minus(WAGES), minus(RENT), [-900] * 6),
        "All": NET,
        "South": plus([900] * 6, minus(STOCK)),
    }
    assert (
        read(tmp_path, None, **{name: table(MONTHS, ("Net cash flow", net)) for name, net in parts.items()}).flows
        == NET
    )


def test_cash_that_a_revolver_holds_at_its_minimum(tmp_path):
    rows = [
        [None, *MONTHS],
        ["Vexo", 100, *filled("<5")[1:]],
        ["Quib", *NET],
        ["Zoba", *filled("MAX(500-@2-@3,-@6)")],
        ["Jixu", *filled("@2+@3+@4")],
        ["Gavo", 9000, *filled("<7")[1:]],
        ["Byzi", *filled("@6+@4")],
    ]
    found = read(tmp_path, rows)
    assert (found.flows, found.opening_cash) == ([400, 0, 0, 0, 0, 0], 100)


def test_the_forecast_is_chosen_over_the_accounts_and_a_ledger(tmp_path):
    accounts = table(MONTHS, ("Revenue", SALES), ("Costs", WAGES), ("Profit", plus(SALES, minus(WAGES))))
    ledger = [["Date", "Text", "Amount"], *([day, "x", amount + 1] for day, amount in ITEMS)]
    found = read(tmp_path, None, PnL=accounts, Data=ledger, Plan=table(MONTHS, *ROLL))
    assert found.flows == NET


def test_the_same_flows_from_another_opening_are_another_forecast(tmp_path):
    richer = table(MONTHS, *ROLL[1:3], ("Closing balance", plus(CLOSING, [500] * 6)))
    with pytest.raises(ModelError, match="cashflow-group"):
        read(tmp_path, None, UK=table(MONTHS, *ROLL), DE=richer)


def test_two_forecasts_are_told_apart_by_sheet(tmp_path):
    sheets = {"Base": table(MONTHS, ("Net cash flow", NET)), "Low": table(MONTHS, ("Net cash flow", minus(NET)))}
    path = make_book(tmp_path / "book.xlsx", sheets)
    with pytest.raises(ModelError, match=r"Base!B1:G1 or Low!B1:G1"):
        read_forecast(path)
    assert read_forecast(path, "low").flows == minus(NET)
