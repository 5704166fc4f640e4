"""Annuities, rates of return and bonds, where they take variables."""

from collections.abc import Sequence
from typing import NamedTuple

from xlsolver.expressions.linear import Linear, Number, difference, times
from xlsolver.expressions.operations.implicit import rate_of_return
from xlsolver.expressions.operations.smooth import ACCUMULATION
from xlsolver.formulas.functions.elementary import logarithm, positive
from xlsolver.formulas.functions.scratch_sheet import ask_ironcalc
from xlsolver.formulas.functions.spec import Definition
from xlsolver.formulas.functions.statistics import Argument, numbers, single, total
from xlsolver.formulas.operators import add, divide, multiply, power
from xlsolver.formulas.tracing import applied
from xlsolver.formulas.values import FormulaFailed, Scalar, flat, float_of, known, number_of, whole_of
from xlsolver.workbook.values import BAD_NUMBER

_USUAL_GUESS = 0.1
_MOST_PAYMENTS = 2000


def _growth(rate: Scalar, periods: Scalar) -> Number:
    return power(add(1.0, rate), periods)


def _accumulated(rate: Scalar, periods: Scalar, in_advance: Scalar) -> Number:
    """What a payment of 1 in each period grows to."""
    in_arrears = applied(ACCUMULATION, number_of(rate), number_of(periods))
    return multiply(in_arrears, add(1.0, rate)) if float_of(in_advance) else in_arrears


def _future(rate: Scalar, periods: Scalar, payment: Scalar, present: Scalar = 0.0, in_advance: Scalar = 0.0) -> Number:
    paid = multiply(payment, _accumulated(rate, periods, in_advance))
    return times(-1.0, add(multiply(present, _growth(rate, periods)), paid))


def _present(rate: Scalar, periods: Scalar, payment: Scalar, future: Scalar = 0.0, in_advance: Scalar = 0.0) -> Number:
    return divide(
        difference(_future(rate, periods, payment, 0.0, in_advance), number_of(future)), _growth(rate, periods)
    )


def _payment(rate: Scalar, periods: Scalar, present: Scalar, future: Scalar = 0.0, in_advance: Scalar = 0.0) -> Number:
    owed = difference(_future(rate, periods, 0.0, present), number_of(future))
    return divide(owed, _accumulated(rate, periods, in_advance))


def _interest(
    rate: Scalar, period: Scalar, periods: Scalar, present: Scalar, future: Scalar = 0.0, in_advance: Scalar = 0.0
) -> Number:
    if float_of(in_advance) and float_of(period) == 1:
        return 0.0
    payment = _payment(rate, periods, present, future, in_advance)
    interest = multiply(_future(rate, add(period, -1.0), payment, present, in_advance), rate)
    return divide(interest, add(1.0, rate)) if float_of(in_advance) else interest


def _periods(rate: Scalar, payment: Scalar, present: Scalar, future: Scalar = 0.0, in_advance: Scalar = 0.0) -> Number:
    if number_of(rate) == 0:
        return times(-1.0, divide(add(present, future), payment))
    paid = multiply(payment, add(1.0, rate)) if float_of(in_advance) else number_of(payment)
    growth = divide(difference(paid, multiply(future, rate)), add(paid, multiply(present, rate)))
    return divide(logarithm(growth), logarithm(add(1.0, rate)))


def _return(times_due: Sequence[float], flows: Sequence[Number], guess: Scalar = None) -> Number:
    return applied(rate_of_return(tuple(times_due)), _USUAL_GUESS if guess is None else number_of(guess), *flows)


def _rate(periods: Scalar, payment: Scalar, present: Scalar, *rest: Scalar) -> Number | None:
    (future, in_advance, guess), count = (*rest, None, None, None)[:3], number_of(periods)
    if isinstance(count, Linear) or count % 1 or not 1 <= count <= _MOST_PAYMENTS:
        return None
    flows = [number_of(payment)] * int(count)
    flows = [*flows, 0.0] if float_of(in_advance) else [0.0, *flows]
    flows[0], flows[-1] = add(flows[0], present), add(flows[-1], future)
    return _return(range(len(flows)), flows, guess)


def _internal_return(values: Argument, guess: Argument = None) -> Number:
    return _return(range(len(flows := numbers(values))), flows, single(guess))


def _dated_return(values: Argument, dates: Argument, guess: Argument = None) -> Number:
    flows, days = (flat(each) if isinstance(each, list) else [each] for each in (values, dates))
    years = [(whole_of(day) - whole_of(days[0])) / 365 for day in days]
    if len(flows) != len(years) or min(years) < 0:
        raise FormulaFailed(BAD_NUMBER)
    return _return(years, list(map(number_of, flows)), single(guess))


class _Bond(NamedTuple):
    """For 100 of face value. Times are in coupon periods from settlement."""

    frequency: float
    times: list[float]
    flows: list[Number]
    accrued: Number

    def discounted(self, annual: Scalar) -> list[Number]:
        rate = divide(annual, self.frequency)
        return [multiply(flow, _growth(rate, -time)) for time, flow in zip(self.times, self.flows, strict=True)]


def _bond(settled: Scalar, due: Scalar, rate: Scalar, redemption: Scalar, frequency: Scalar, basis: Scalar) -> _Bond:
    terms = list(map(known, (settled, due, frequency, basis)))
    count, days, since = (
        float_of(ask_ironcalc(name, terms, keeps_blanks=True)[0][0]) for name in ("COUPNUM", "COUPDAYS", "COUPDAYBS")
    )
    coupon = times(100 / whole_of(frequency), number_of(rate))
    flows = [coupon] * (int(count) - 1) + [add(coupon, redemption)]
    times_due = [place + 1 - since / days for place in range(len(flows))]
    return _Bond(float(whole_of(frequency)), times_due, flows, times(since / days, coupon))


def _price(
    settled: Scalar,
    due: Scalar,
    rate: Scalar,
    annual: Scalar,
    redemption: Scalar,
    frequency: Scalar,
    basis: Scalar = 0.0,
) -> Number:
    bond, annual = _bond(settled, due, rate, redemption, frequency, basis), positive(annual)
    if len(bond.flows) == 1:
        return difference(divide(bond.flows[0], add(1.0, times(bond.times[0] / bond.frequency, annual))), bond.accrued)
    return difference(total(bond.discounted(annual)), bond.accrued)


def _yield(
    settled: Scalar,
    due: Scalar,
    rate: Scalar,
    price: Scalar,
    redemption: Scalar,
    frequency: Scalar,
    basis: Scalar = 0.0,
) -> Number:
    bond = _bond(settled, due, rate, redemption, frequency, basis)
    paid = add(positive(price), bond.accrued)
    if len(bond.flows) == 1:
        return divide(times(bond.frequency, add(divide(bond.flows[0], paid), -1.0)), bond.times[0])
    return times(bond.frequency, _return([0.0, *bond.times], [times(-1.0, paid), *bond.flows]))


def _duration(
    settled: Scalar, due: Scalar, rate: Scalar, annual: Scalar, frequency: Scalar, basis: Scalar = 0.0
) -> Number:
    bond = _bond(settled, due, rate, 100.0, frequency, basis)
    values = bond.discounted(positive(annual))
    return divide(total(list(map(times, bond.times, values))), times(bond.frequency, total(values)))


def _effective(rate: Scalar, periods: Scalar) -> Number:
    return add(_growth(divide(positive(rate), count := float(whole_of(periods))), count), -1.0)


def _nominal(rate: Scalar, periods: Scalar) -> Number:
    return times(count := float(whole_of(periods)), add(_growth(positive(rate), divide(1.0, count)), -1.0))


DEFINITIONS: dict[str, Definition] = {
    "FV": _future,
    "PV": _present,
    "PMT": _payment,
    "IPMT": _interest,
    "PPMT": lambda rate, period, *loan: difference(_payment(rate, *loan), _interest(rate, period, *loan)),
    "NPER": _periods,
    "RATE": _rate,
    "IRR": _internal_return,
    "XIRR": _dated_return,
    "EFFECT": _effective,
    "NOMINAL": _nominal,
    "PRICE": _price,
    "YIELD": _yield,
    "DURATION": _duration,
    "MDURATION": lambda *terms: divide(_duration(*terms), add(1.0, divide(terms[3], terms[4]))),
}
