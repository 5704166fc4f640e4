"""Seeded forecasts in every layout, with labels in nonsense words, and the flows that they hold."""

import random
from datetime import date, timedelta
from typing import NamedTuple

from xlsolver.planners.cash.forecasts.books import GridBook
from xlsolver.workbook.address import Cell
from xlsolver.workbook.protocol import Formula
from xlsolver.workbook.values import SerialDate, serial

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


class Made(NamedTuple):
    book: GridBook
    flows: list[float]
    opening: float | None
    is_plain: bool
    """A person who cannot read the labels could still be sure of the flows."""


class Line(NamedTuple):
    values: list[float]
    terms: tuple = ()
    """For its formula: (line, sign, periods back)."""
    is_balance: bool = False


class FormulaBook(GridBook):
    def __init__(self, grid, formulas):
        super().__init__("Blatt", [[_stored(value) for value in row] for row in grid])
        self._formulas = {cell: Formula(text, cell) for cell, text in formulas.items()}

    def formulas(self, sheet):
        return self._formulas


def _stored(value):
    return SerialDate(serial(value)) if isinstance(value, date) else float(value) if isinstance(value, int) else value


def word(rng):
    return "".join(rng.choice("zxvjqgb") + rng.choice("aiouy") for _ in range(rng.randint(3, 4))).capitalize()


def forecast(seed):
    rng = random.Random(seed)
    return (_list if seed % 4 == 3 else _table)(rng)


def _amounts(rng, count, size, decimals):
    shape = rng.choice(["noisy", "noisy", "noisy", "fixed", "lumpy", "growing"])
    base = size * rng.uniform(0.2, 1)
    if shape == "fixed":
        return [round(base, -1) or 10.0] * count
    if shape == "growing":
        return [round(base * 1.03**period, decimals) for period in range(count)]
    return [
        0.0 if shape == "lumpy" and period and rng.random() < 0.6 else round(base * rng.uniform(0.3, 1.7), decimals)
        for period in range(count)
    ]


def _period_names(rng, count):
    start, stem, first = date(2027, 1, 8), word(rng), rng.randrange(12)
    return rng.choice(
        [
            [start + timedelta(7 * period) for period in range(count)],
            [start + timedelta(period) for period in range(count)],
            [f"{start + timedelta(7 * period):%d.%m.%Y}" for period in range(count)],
            [f"Week {(period + 44) % 52 + 1}" for period in range(count)],
            [MONTHS[(first + period) % 12] for period in range(count)],
            [f"{MONTHS[(first + period) % 12]}-{27 + (first + period) // 12}" for period in range(count)],
            [f"Q{period % 4 + 1} {2027 + period // 4}" for period in range(count)],
            [f"{stem} {period + 1}" for period in range(count)],
        ]
    )


class _Lines:
    def __init__(self, count):
        self.count, self.order, self.all = count, [], []

    def add(self, line, at=None):
        self.all.append(line)
        self.order.insert(len(self.order) if at is None else at, len(self.all) - 1)
        return len(self.all) - 1

    def total(self, signs):
        return [sum(sign * self.all[line].values[at] for line, sign in signs.items()) for at in range(self.count)]

    def add_sum(self, signs, at=None):
        return self.add(Line(self.total(signs), tuple((line, sign, 0) for line, sign in signs.items())), at)

    def add_running(self, signs, start, with_opening):
        flows, own = self.total(signs), tuple((line, sign, 0) for line, sign in signs.items())
        closings = [start + sum(flows[: at + 1]) for at in range(self.count)]
        if not with_opening:
            return self.add(Line(closings, ((len(self.all), 1, 1), *own), True))
        opening = self.add(Line([start, *closings[:-1]], ((len(self.all) + 1, 1, 1),), True), with_opening - 1)
        return self.add(Line(closings, ((opening, 1, 0), *own), True))


def _table(rng):
    count, size, decimals = rng.choice([6, 12, 13, 13, 26]), rng.choice([900, 40_000, 3e6]), rng.choice([0, 2])
    lines, flow, blocks = _Lines(count), {}, []
    is_signed, has_subtotals, has_net = rng.random() < 0.35, rng.random() < 0.75, rng.random() < 0.7
    balance, subtotals_lead = rng.choice(["pair", "pair", "closing", "cumulative", None]), rng.random() < 0.15

    def add_other_line(chance):
        if rng.random() < chance:
            lines.add(Line(_amounts(rng, count, rng.choice([40, size]), 0)))
            return True
        return False

    has_others = add_other_line(0.3)
    for way in (1, -1, *[-1] * rng.randrange(2)):
        sign, top = (1 if is_signed else way), len(lines.order)
        block = [
            lines.add(Line([each * way * sign for each in _amounts(rng, count, size * (1.5 + way / 2), decimals)]))
            for _ in range(rng.randint(2, 5))
        ]
        blocks.append(block)
        tops = [lines.add_sum(dict.fromkeys(block, 1), top if subtotals_lead else None)] if has_subtotals else block
        flow |= dict.fromkeys(tops, sign)
    if has_net:
        flow = {lines.add_sum(flow): 1}
    opening = round(size * rng.uniform(1, 9), decimals) if balance in ("pair", "closing") else None
    if balance:
        lines.add_running(flow, opening or 0.0, rng.choice([1, len(lines.order) + 1]) if balance == "pair" else 0)
    if opening and rng.random() < 0.3:
        lines.add_running(rng.choice([flow, {blocks[0][0]: 1}]), 0.0, 0)
    has_others |= add_other_line(0.3)
    has_formulas = rng.random() < 0.5
    book = _laid_out(rng, lines, has_formulas)
    return Made(book, lines.total(flow), opening, bool(balance or (has_net and (has_formulas or not has_others))))


def _laid_out(rng, lines, has_formulas):
    """With a title, blank lines, and totals after each quarter or at the end."""
    is_across, names = rng.random() < 0.65, _period_names(rng, lines.count)
    groups = rng.choice([lines.count, lines.count, 3, 0])
    places = []
    for period in range(lines.count):
        places.append([period])
        if groups and (period + 1) % groups == 0:
            places.append(list(range(period + 1 - groups, period + 1)))
    top, left = rng.randint(2, 4), rng.randint(0, 2)
    rows, next_row = {}, 1
    for line in lines.order:
        next_row += is_across and rng.random() < 0.2
        rows[line], next_row = next_row, next_row + 1
    cells, formulas = {(1, 1): word(rng)}, {}

    def cell(row, place):
        down, across = (row, place) if is_across else (place, row)
        return Cell("Blatt", top + 1 + down, left + 1 + across)

    column = {periods[0]: place for place, periods in enumerate(places, 1) if len(periods) == 1}
    cells[cell(0, 0)[1:]] = word(rng)
    for place, periods in enumerate(places, 1):
        cells[cell(0, place)[1:]] = names[periods[0]] if len(periods) == 1 else word(rng)
    for line, row in rows.items():
        values, terms, is_balance = lines.all[line]
        cells[cell(row, 0)[1:]] = f"{word(rng)} {word(rng)}"
        for place, periods in enumerate(places, 1):
            if len(periods) == 1 or not is_balance:
                cells[cell(row, place)[1:]] = round(sum(values[period] for period in periods), 2) or None
            if has_formulas and len(periods) == 1 and terms and (periods[0] or not any(back for *_, back in terms)):
                formulas[cell(row, place)] = "".join(
                    f"{'+' if sign > 0 else '-'}{cell(rows[other], column[periods[0] - back]).a1}"
                    for other, sign, back in terms
                )
    height, width = map(max, zip(*cells, strict=True))
    grid = [[cells.get((row, at)) for at in range(1, width + 1)] for row in range(1, height + 1)]
    return FormulaBook(grid, formulas)


def _list(rng):
    """Items with a signed amount, two amounts, or a direction in nonsense words."""
    count, marks = rng.randint(12, 60), {1: word(rng), -1: word(rng)}
    days = sorted(date(2027, 1, 4) + timedelta(rng.randrange(70)) for _ in range(count))
    amounts = [round(rng.uniform(50, 9000), 2) * (rng.choice([1, -1]) if at > 3 else (-1) ** at) for at in range(count)]
    form, has_balance, has_numbers = rng.choice(["signed", "two", "marked"]), rng.random() < 0.6, rng.random() < 0.3
    opening, rows = 25_000.0 if has_balance else None, []
    for at, (day, amount) in enumerate(zip(days, amounts, strict=True)):
        own = {
            "signed": [amount],
            "two": [amount if amount > 0 else None, -amount if amount < 0 else None],
            "marked": [marks[1 if amount > 0 else -1], abs(amount)],
        }[form]
        balance = [round(opening + sum(amounts[: at + 1]), 2)] if opening else []
        rows.append([*[rng.randrange(10**6, 10**7)] * has_numbers, day, word(rng), *own, *balance])
    if rng.random() < 0.4:
        rows.reverse() if has_balance else rng.shuffle(rows)
    flows = [sum(amount for on, amount in zip(days, amounts, strict=True) if on == day) for day in sorted(set(days))]
    book = FormulaBook([[word(rng)], [], [word(rng) for _ in rows[0]], *rows], {})
    return Made(book, flows, opening, has_balance or (form == "signed" and not has_numbers))
