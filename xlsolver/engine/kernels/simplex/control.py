"""The course of a solve: which method runs, and what follows when it stops.

A method runs on bounds and costs that it may have shifted. A review of the true ones then ends the solve, or hands the
basis to the dual method to mend a violation, or to the primal method to mend a reduced cost.

Against cycling, a stalled method first perturbs its model. If it stalls for `patience` iterations all the same, Bland's
rule, which cannot cycle, takes over until the objective moves. Rounding could defeat even that, so iterations, reviews
and setbacks all have limits, at which the solve fails rather than go on for ever.
"""

from xlsolver.engine.kernels.memory import Codes
from xlsolver.engine.kernels.simplex.basis import (
    adopt_states,
    compute_prices,
    compute_values,
    refactorise,
)
from xlsolver.engine.kernels.simplex.crash import choose_first_basis
from xlsolver.engine.kernels.simplex.dual import (
    box_for_phase_1,
    dual_iteration,
    make_dual_feasible,
    needs_phase_1,
    unbox_after_phase_1,
)
from xlsolver.engine.kernels.simplex.given import Given
from xlsolver.engine.kernels.simplex.primal import (
    is_primal_feasible,
    leave_far_bounds,
    primal_iteration,
    relax_for_phase_1,
    reset_devex,
)
from xlsolver.engine.kernels.simplex.rays import BLOCKED, PROVED, prove_infeasible, prove_unbounded
from xlsolver.engine.kernels.simplex.review import remove_noise, review, widen_to_value
from xlsolver.engine.kernels.simplex.scaling import load_matrix, load_numbers
from xlsolver.engine.kernels.simplex.state import (
    AUTO,
    DUAL,
    DUAL_PHASE_1,
    DUAL_PHASE_2,
    FAILED,
    FINISH,
    INFEASIBLE,
    MOVED,
    NO_CANDIDATE,
    NO_LIMITER,
    OPTIMAL,
    OUT_OF_ROOM,
    PRIMAL,
    PRIMAL_PHASE_1,
    PRIMAL_PHASE_2,
    REVIEWING,
    STARTING,
    UNBOUNDED,
    UNSTABLE,
    Simplex,
)
from xlsolver.engine.kernels.simplex.tolerances import (
    CAUTIOUS_LU_THRESHOLD,
    DUAL_FEASIBILITY,
    LAST_RESORT_PIVOT,
    LU_THRESHOLD,
    PRIMAL_FEASIBILITY,
    SMALLEST_PIVOT,
)
from xlsolver.engine.kernels.simplex.violations import list_violations

_REFRESH_INTERVAL = 200
_MOST_REVIEWS = 14
_MOST_SETBACKS = 300
_EARLY_UPDATES = 20
_CAUTION_AFTER_SETBACKS = 3
_ITERATIONS_PER_VARIABLE = 200


def set_up(s: Simplex, given: Given, states: Codes, is_warm: bool) -> None:
    """Loads the program, and factorises the basis `states` or else one of its own choice."""
    load_matrix(s, given)
    load_numbers(s, given)
    s.may_leave_ties = not is_warm
    if is_warm:
        take_basis(s, states)
    else:
        choose_first_basis(s)
        take_basis(s, s.state)


def take_basis(s: Simplex, states: Codes) -> None:
    for j in range(s.model.size):
        s.state[j], s.weight_of[j] = states[j], 1.0
    s.factor.threshold = LU_THRESHOLD
    adopt_states(s)


def begin(s: Simplex, method: int, patience: int) -> None:
    s.method, s.patience, s.stage, s.seed, s.has_ray = method, patience, STARTING, 1, False
    s.iterations = s.reviews = s.setbacks = s.stalled = 0
    s.most_iterations = _ITERATIONS_PER_VARIABLE * (s.model.size + 50)
    s.primal_tolerance, s.dual_tolerance, s.smallest_pivot = PRIMAL_FEASIBILITY, DUAL_FEASIBILITY, SMALLEST_PIVOT
    for j in range(s.model.size):
        s.excused_amount[j] = s.excused_price[j] = 0.0


def advance(s: Simplex, steps: int, most_work: float) -> tuple[int, int, int, int]:
    """Goes on for at most `steps`, and returns the stage, the method, and the iterations and work so far."""
    for _ in range(steps):
        if s.factor.full:
            s.stage = OUT_OF_ROOM
        if s.stage >= OPTIMAL or s.factor.work_done > most_work:
            break
        if s.iterations > s.most_iterations or s.reviews > _MOST_REVIEWS or s.setbacks > _MOST_SETBACKS:
            s.stage = FAILED
        elif s.stage == STARTING:
            _start(s)
        elif s.stage == REVIEWING:
            _review(s)
        else:
            _iterate(s)
    return s.stage, s.method, s.iterations, s.factor.work_done


def _is_dual(s: Simplex) -> bool:
    return s.stage in (DUAL_PHASE_1, DUAL_PHASE_2)


def _start(s: Simplex) -> None:
    s.since_refresh, is_near = 0, s.method == FINISH
    if s.method != DUAL:
        compute_values(s)
        feasible = is_primal_feasible(s)
        if s.method == AUTO or is_near:
            s.method = PRIMAL if feasible else DUAL
        if s.method == PRIMAL:
            s.stage = PRIMAL_PHASE_2 if feasible else PRIMAL_PHASE_1
            if not feasible:
                relax_for_phase_1(s)
            compute_prices(s)
            reset_devex(s)
            return
    compute_prices(s)
    s.stage = DUAL_PHASE_1 if not is_near and needs_phase_1(s) else DUAL_PHASE_2
    if s.stage == DUAL_PHASE_1:
        box_for_phase_1(s)
    _resume_dual(s)


def _resume_dual(s: Simplex) -> None:
    make_dual_feasible(s)
    compute_values(s)
    list_violations(s)


def _refresh(s: Simplex) -> None:
    """Computes afresh the values and prices that the iterations have been updating."""
    s.since_refresh = 0
    if s.factor.full:
        return
    compute_prices(s)
    if _is_dual(s):
        _resume_dual(s)
    else:
        compute_values(s)


def _iterate(s: Simplex) -> None:
    result = dual_iteration(s) if _is_dual(s) else primal_iteration(s)
    if result == MOVED:
        s.iterations += 1
        s.since_refresh += 1
        s.smallest_pivot = SMALLEST_PIVOT
        if s.since_refresh >= _REFRESH_INTERVAL and s.factor.updates == 0:
            _refresh(s)
    elif result == NO_CANDIDATE:
        _end_phase(s)
    elif result == NO_LIMITER and s.factor.updates == 0:
        _follow_ray(s)
    elif result == UNSTABLE and s.factor.updates == 0 and s.factor.threshold == CAUTIOUS_LU_THRESHOLD:
        # No better factors are to be had, so other pivots must go first.
        s.setbacks += 1
        _excuse(s, 0.0)
    else:
        _recover(s, result != NO_LIMITER)


def _recover(s: Simplex, was_unstable: bool) -> None:
    if s.factor.full:
        return
    if was_unstable:
        # Factors decay with use; only early decay is a sign of trouble.
        s.setbacks += int(s.factor.updates < _EARLY_UPDATES)
        if s.setbacks >= _CAUTION_AFTER_SETBACKS:
            s.factor.threshold = CAUTIOUS_LU_THRESHOLD
    refactorise(s)
    _refresh(s)


def _end_phase(s: Simplex) -> None:
    s.stalled = 0
    if s.stage == DUAL_PHASE_1:
        # If the model is not dual feasible, phase 2 shifts costs, and the primal method then finds the ray.
        s.stage = DUAL_PHASE_2
        unbox_after_phase_1(s)
        _refresh(s)
    elif s.stage == PRIMAL_PHASE_1 and prove_infeasible(s) == PROVED:
        s.stage = INFEASIBLE
    else:
        s.stage = REVIEWING


def _follow_ray(s: Simplex) -> None:
    if s.stage in (DUAL_PHASE_1, PRIMAL_PHASE_1):
        verdict = BLOCKED
    else:
        verdict = _try_dual_ray(s) if _is_dual(s) else _try_primal_ray(s)
    if verdict == BLOCKED:
        s.setbacks += 1
        if s.smallest_pivot == LAST_RESORT_PIVOT:
            _excuse(s, 0.0)
        s.smallest_pivot = LAST_RESORT_PIVOT
    elif verdict != PROVED:
        _excuse(s, 2.0)


def _try_dual_ray(s: Simplex) -> int:
    """The costs wait in the Devex weights, which the dual method does not use."""
    position = s.leaving_position
    for j in range(s.model.size):
        s.devex[j], s.cost[j] = s.cost[j], 0.0
    s.cost[s.basic[position]] = 1.0 if s.basic_value[position] > s.basic_upper[position] else -1.0
    verdict = prove_infeasible(s)
    if verdict == PROVED:
        s.stage = INFEASIBLE
        return verdict
    for j in range(s.model.size):
        s.cost[j] = s.devex[j]
    compute_prices(s)
    return verdict


def _try_primal_ray(s: Simplex) -> int:
    """A ray shows unboundedness only beside a feasible point. Without costs, the solve goes on to find one."""
    verdict = prove_unbounded(s)
    if verdict == PROVED:
        s.has_ray, s.stage = True, REVIEWING
        for j in range(s.model.size):
            s.model.cost[j] = 0.0
    return verdict


def _excuse(s: Simplex, margin: float) -> None:
    """Sets aside the violation or reduced cost that led to a false ray. With a margin, reviews pass over it too."""
    if _is_dual(s):
        j, value = s.basic[s.leaving_position], s.basic_value[s.leaving_position]
        s.excused_amount[j] = margin * max(s.model.lower[j] - value, value - s.model.upper[j])
        widen_to_value(s, s.leaving_position)
        list_violations(s)
    else:
        j = s.entering
        s.excused_price[j] = margin * abs(s.reduced[j])
        s.cost[j] -= s.reduced[j]
        s.reduced[j] = 0.0


def _review(s: Simplex) -> None:
    if s.factor.drag > s.factor.effort // 4 and not refactorise(s):
        s.setbacks += 1
        return
    primal_feasible, dual_feasible = review(s)
    s.since_refresh = 0
    s.prices_are_final = False
    if primal_feasible and dual_feasible:
        if s.may_leave_ties:
            s.may_leave_ties = False
            reset_devex(s)
            if leave_far_bounds(s):
                return
        remove_noise(s)
        s.stage = UNBOUNDED if s.has_ray else OPTIMAL
    elif primal_feasible:
        s.stage = PRIMAL_PHASE_2
        reset_devex(s)
    else:
        s.stage = DUAL_PHASE_2
        if not dual_feasible:
            _resume_dual(s)
        list_violations(s)
