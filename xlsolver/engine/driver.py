"""The one way into the engine. No answer leaves it without having been checked on the original program."""

import math
import time
from collections.abc import Iterator

from xlsolver.engine import certify, jit, simplex, small
from xlsolver.engine.outcome import ENGINES, Basis, Outcome, stopped
from xlsolver.errors import ModelError, one_of
from xlsolver.notes import note
from xlsolver.program import Program, Status

# With no more rows and columns than this together, nothing pays but the simplex method itself.
_SMALL = 200
OUT_OF_MEMORY = "The model is too large for this computer's memory. Close other programs, or make it smaller."
_NO_FAST_CODE = (
    "HiGHS solved this model in place of our own engine, because {}. The answer is checked as always, but large "
    "models take longer. The command xlsolver doctor says whether that can be mended."
)
_BADLY_SCALED = "Look for numbers that differ hugely in size, and for constraints that nearly repeat each other."


def solve(program: Program, engine: str = "auto", *, start: Basis | None = None, deadline: float = math.inf) -> Outcome:
    """Ctrl-C and the deadline give the status STOPPED. An answer that nobody can prove has the status ERROR."""
    if engine not in ENGINES:
        raise ModelError(f"There is no engine {engine!r}. Choose {one_of(ENGINES)}.")
    try:
        if program.integer is not None:
            if program.integer.any():
                engine = "highs"
                return _with_whole_numbers(program, deadline)
            program = program._replace(integer=None)
        if engine == "highs":
            return _by_highs(program, deadline)
        try:
            return _by_ours(program, engine, start, deadline)
        except jit.NoFastCode as cause:
            # A solve from a basis follows one that has said this already.
            if start is None:
                note(_NO_FAST_CODE.format(cause))
            engine = "highs"
            return _by_highs(program, deadline, start)
    except KeyboardInterrupt:
        return stopped("dual" if engine == "auto" else engine, interrupted=True)
    except MemoryError:
        return Outcome(Status.ERROR, "dual" if engine == "auto" else engine, OUT_OF_MEMORY)


def _fault(program: Program, outcome: Outcome) -> str | None:
    return outcome.message if outcome.status is Status.ERROR else certify.check(program, outcome)


def _by_ours(program: Program, engine: str, start: Basis | None, deadline: float) -> Outcome:
    if (
        start is None
        and engine != "interior"
        and time.monotonic() < deadline
        and (quick := small.checked_optimum(program, engine)) is not None
    ):
        return quick
    if engine != "interior" and len(program.rhs) + len(program.cost) <= _SMALL:
        first = simplex.solve(program, engine, start=start, deadline=deadline)
    else:
        from xlsolver.engine.routes import Route

        first = Route(engine, deadline).solve(program, start)
    if (fault := _fault(program, first)) is None:
        return first
    for outcome in _plain_retries(program, first, deadline):
        if _fault(program, outcome) is None:
            return outcome
    outcome = _by_highs(program, deadline)
    if outcome.status is Status.ERROR:
        return outcome
    notice = f"HiGHS took over, because our own engine's answer failed its check ({fault.rstrip('.')})."
    return outcome._replace(message=f"{notice} {outcome.message}".rstrip())


def _plain_retries(program: Program, failed: Outcome, deadline: float) -> Iterator[Outcome]:
    if failed.basis is not None:
        yield _polished(program, failed, deadline)
    for method in ("primal", "dual") if failed.engine == "primal" else ("dual", "primal"):
        yield simplex.solve(program, method, deadline=deadline)


def _polished(program: Program, outcome: Outcome, deadline: float) -> Outcome:
    """The numbers of a basis that is already optimal, computed afresh to the last digit."""
    polished = simplex.solve(program, start=outcome.basis, deadline=deadline, at_any_speed=True)
    keeps_credit = outcome.engine in ("highs", "interior") or not polished.iterations
    engine = outcome.engine if keeps_credit else polished.engine
    return polished._replace(engine=engine, iterations=outcome.iterations + polished.iterations)


def _by_highs(program: Program, deadline: float, start: Basis | None = None) -> Outcome:
    from xlsolver.engine import highs

    fault = None
    for outcome in highs.attempts(program, start, deadline):
        if (fault := _fault(program, outcome)) is None:
            return outcome
        if outcome.basis is not None and _fault(program, polished := _polished(program, outcome, deadline)) is None:
            return polished
    return Outcome(
        Status.ERROR, "highs", f"No answer could be proved right, so none is given ({fault}). {_BADLY_SCALED}"
    )


def _with_whole_numbers(program: Program, deadline: float) -> Outcome:
    from xlsolver.engine import integer

    return integer.solve(program, deadline, _by_highs, lambda relaxed, end: _by_ours(relaxed, "auto", None, end))
