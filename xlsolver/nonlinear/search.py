"""The search for a model that allows no proof: from the saved values, and from further seeded starts."""

import math
from collections.abc import Callable, Sequence
from itertools import chain, pairwise

import numpy as np

from xlsolver.expressions.operations.definition import Texture
from xlsolver.matrix import Floats
from xlsolver.nonlinear.branching import branch
from xlsolver.nonlinear.conditions import balance
from xlsolver.nonlinear.descent import Descent
from xlsolver.nonlinear.landscape import CREEPING, Box, Landscape, Point
from xlsolver.nonlinear.linear_part import nearest_plan
from xlsolver.nonlinear.neighbours import climb, kicked
from xlsolver.nonlinear.polish import polished
from xlsolver.nonlinear.roots import bracketed_root
from xlsolver.nonlinear.starts import further_starts
from xlsolver.nonlinear.verdict import Tally

_SEED = 1
_FEWEST_STARTS, _MOST_STARTS, _MOST_FRUITLESS, _CONVINCING = 12, 300, 40, 4
# Shares of all the work.
_FIRST_START, _OTHER_START, _BRANCHING, _FINISH, _ONCE_CONVINCED = 0.2, 0.05, 0.3, 0.25, 0.15
_MOST_FINISHES = 6
_ROUGHLY = 1e-3


class Search:
    def __init__(self, landscape: Landscape, ends: list[Point]) -> None:
        """Where each start leads is added to `ends`, so that a stop loses none."""
        self.ends = ends
        self._landscape, self._effort = landscape, landscape.effort
        self._descent, self._random = Descent(landscape), np.random.default_rng(_SEED)
        self._has_whole = bool(landscape.whole.any())
        self._keenness = 10 if landscape.effort.thorough else 1
        self._is_rough = self._has_whole or landscape.texture is Texture.JUMPING

    def ranked(self) -> list[Point]:
        """Best first, without those that ran away."""
        return sorted((end for end in self.ends if not end.has_run_away), key=lambda end: end.rank)

    def tally(self, best: Point) -> Tally:
        ceiling = best.cost + self._apart(best)
        return Tally(len(self.ends), sum(not end.miss and end.cost <= ceiling for end in self.ranked()) or 1)

    def _apart(self, best: Point) -> float:
        """Starts that end closer than this in cost agree. Beside a jump, each is taken only roughly to the edge."""
        landscape = self._landscape
        is_edged = landscape.texture is Texture.JUMPING and not landscape.whole.all()
        return max(10 * landscape.margin(best), is_edged * _ROUGHLY * abs(best.cost))

    def run(self, saved: Floats, hints: Sequence[Floats], is_decided: Callable[[int], bool]) -> None:
        """`hints` are plans that an attempt at a proof left. `is_decided` takes the number of starts so far."""
        landscape, effort = self._landscape, self._effort
        began, until = effort.spent, effort.until(1.0)
        # Blank cells give no hint of the variables' sizes, so many starts are wasted.
        fewest = _FEWEST_STARTS * (1 if saved.any() else 3)
        starts = chain([saved, *hints], further_starts(landscape, landscape.box.clip(saved), self._random))
        for number in range(_MOST_STARTS * self._keenness):
            best = next(iter(self.ranked()), None)
            if number > len(hints) and (not effort.lasts(until) or self._is_enough(best, effort.spent - began, fewest)):
                return
            if is_decided(number):
                return
            effort.news = f"{number:,} starts tried{_so_far(landscape, best)}"
            share = effort.until(_OTHER_START if self.ends else _FIRST_START)
            if best is not None and not best.miss and number > _FEWEST_STARTS / 2 and self._is_turn_to_hop(number):
                end = self._from_near(best, share)
            else:
                end = self._from(landscape.box.clip(next(starts)), share)
            if end.miss < math.inf:
                self.ends.append(end)

    def _is_turn_to_hop(self, number: int) -> bool:
        """Where starts end apart, a better plan often lies next to the best so far."""
        return number % 3 != 0 if self._is_rough else number % 3 == 0 and number > _FEWEST_STARTS

    def _is_enough(self, best: Point | None, spent: float, fewest: int) -> bool:
        if best is None or best.miss:
            return len(self.ends) >= _MOST_FRUITLESS * self._keenness
        if not self._landscape.has_objective:
            return True
        starts, agreed = self.tally(best)
        if starts < self._keenness * (fewest + self._is_rough * min(6 * len(best.x), 48)):
            return False
        margin = self._apart(best)
        costs = [end.cost for end in self.ranked() if not end.miss]
        kinds = 1 + sum(high - low > max(margin, 1e-5 * abs(low)) for low, high in pairwise(costs))
        # Boender and Rinnooy Kan's rule: less than half an unseen valley is expected.
        is_mapped = len(costs) > 2 * kinds**2 + 3 * kinds + 2
        return is_mapped or (agreed >= _CONVINCING and spent > _ONCE_CONVINCED * self._effort.allowed)

    def _from(self, start: Floats, until: float) -> Point:
        landscape = self._landscape
        if not self._has_whole:
            end = self._descent.run(start, landscape.box, until)
            if end.miss and (root := bracketed_root(landscape, start)) is not None:
                end = root
            return self._climbed(end, until) if self._is_rough else end
        typed = landscape.point(start) if landscape.is_allowed(start) else Point(start, math.inf, math.inf)
        if not self.ends and not landscape.problem.all_different:
            found, _ = branch(landscape, self._relaxed, self.completed, start, self._effort.until(_BRANCHING))
            typed = min(typed, found or typed, key=lambda point: point.rank)
            until = self._effort.until(_OTHER_START)
        if typed.miss:
            halfway = (self._effort.spent + until) / 2
            relaxed = self._descent.run(start, landscape.box, halfway).x if len(self.ends) % 2 else start
            typed = self.completed(self._rounded(relaxed))
            if typed.miss and (nearest := nearest_plan(landscape, relaxed)) is not None:
                typed = self.completed(nearest)
        return self._climbed(typed, until)

    def _from_near(self, best: Point, until: float) -> Point:
        landscape = self._landscape
        if self._is_rough:
            return self._climbed(self.completed(kicked(landscape, best.x, self._random)), until)
        shake = self._random.standard_normal(len(best.x)) * self._random.choice((0.1, 0.5, 1.5))
        shake *= self._random.random(len(best.x)) < self._random.choice((0.2, 1.0))
        return self._from(landscape.box.clip(best.x + shake * landscape.sizes(best.x, 0.3)), until)

    def _rounded(self, x: Floats) -> Floats:
        x = np.where(self._landscape.whole, np.round(x), x)
        for group in map(list, self._landscape.problem.all_different):
            x[group] = 1 + np.argsort(np.argsort(x[group] + self._random.random(len(group)) / 2))
        return x

    def _relaxed(self, box: Box, near: Floats) -> tuple[float, Floats]:
        end = self._descent.run(near, box, self._effort.until(_OTHER_START))
        return math.inf if end.miss else end.cost, end.x

    def held(self, x: Floats) -> Box:
        """The bounds, with the whole numbers held as they are."""
        return self._landscape.box.holding(self._landscape.whole, x)

    def completed(self, x: Floats, share: float = _OTHER_START) -> Point:
        return self._descent.run(x, self.held(x), self._effort.until(share))

    def _climbed(self, point: Point, until: float) -> Point:
        found = climb(self._landscape, point, self._random, until, shortest=_ROUGHLY).point
        return point if found.rank >= point.rank else self.completed(found.x)

    def finish(self, point: Point) -> tuple[Point, bool]:
        """The plan taken as far as it will go, and whether no nearby one is better."""
        landscape, until = self._landscape, self._effort.until(2 * _FINISH)
        is_smooth, has_gained = landscape.texture is Texture.SMOOTH and not self._has_whole, True
        for _ in range(_MOST_FINISHES):
            before = point.cost
            if has_gained:
                point = polished(landscape, self.completed(point.x, _FINISH), self.held(point.x))
                step = 1.0 if self._is_rough else 1e-2
            if not landscape.has_objective or point.has_run_away:
                return point, not point.has_run_away
            is_balanced = is_smooth and balance(landscape, point.x, landscape.box).holds
            # The conditions hold at a saddle too, which a few steps show.
            shortest = _ROUGHLY if is_balanced else 1e-9
            found, step = climb(landscape, point, self._random, self._effort.until(_FINISH / 4), step, shortest)
            has_gained = not found.miss and found.cost < point.cost - landscape.margin(point)
            is_fine = is_balanced or step <= _ROUGHLY
            if is_fine and not has_gained:
                return point if is_balanced or found.rank > point.rank else found, True
            point = min(point, found, key=lambda each: each.rank)
            is_creeping = is_fine and before - point.cost <= CREEPING * abs(point.cost)
            if is_creeping and not self._effort.lasts(until):
                break
        return point, is_creeping


def _so_far(landscape: Landscape, best: Point | None) -> str:
    return "" if best is None or best.miss else f"; best plan so far {landscape.problem.sense * best.cost:,.10g}"
