"""Reads the scenarios: their names, their probabilities and the lines of the forecast that each has."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from xlsolver.errors import one_of
from xlsolver.notes import note
from xlsolver.planners.cash.group.reading.flows import GroupFlows, Tagged
from xlsolver.planners.cash.headers import SCENARIOS
from xlsolver.planners.cash.reading.forecast import Forecast
from xlsolver.planners.cash.timeline import Labelled
from xlsolver.planners.cash.uncertain.stresses import Placed, Stresser, is_stress
from xlsolver.tables.entries import Entries
from xlsolver.tables.specs import Entry, Inputs, Vocabulary
from xlsolver.workbook.values import as_text

_BASE = Vocabulary("Base|Base case|Baseline|Central|Central case|Expected|Forecast|Most likely")
# Three thirds, each typed as 33.3%, are this far from the whole.
_ROUNDING = 0.00101
_HOW = "a table headed Scenario and Probability"


class Scenario(NamedTuple):
    name: str
    probability: float
    lines: list[Placed]


class _Listed(NamedTuple):
    name: Entry
    probability: Entry
    stress: Entry

    @property
    def key(self) -> str:
        return as_text(self.name.value).casefold()


class ScenarioReader:
    """A line with no scenario is in all of them, except those that have a column or a sheet of their own."""

    def __init__(self, inputs: Inputs, flows: GroupFlows, forecast: Forecast, entries: Entries) -> None:
        self._inputs, self._flows, self._forecast, self._entries = inputs, flows, forecast, entries
        self._own: dict[str, list[Placed]] = {}
        for period, lines in enumerate(forecast.lines):
            for line in lines:
                self._own.setdefault(line.scenario, []).append(Placed(period, line))
        self._common = self._own.pop("", [])
        self._marked = [each for each in flows.tagged if not each.scenario.is_blank]

    def read(self) -> tuple[list[Scenario], Scenario]:
        """The scenarios, of which there may be none, and the base case."""
        entries, rows = self._entries, self._inputs.rows(SCENARIOS)
        listed = [_Listed(row["Scenario"], row["Probability"], row["Stress"]) for row in rows] or list(
            self._beside_lines()
        )
        marked = {as_text(each.scenario.value).casefold() for each in self._marked}
        listed = [
            each._replace(stress=each.name)
            if each.stress.is_blank and each.key not in marked and each.key and is_stress(each.key)
            else each
            for each in listed
        ]
        if listed[1:] and not self._marked and all(each.stress.is_blank for each in listed):
            where = listed[0].name
            note(
                f"The scenarios from {where.where} on are not used: none has a Stress, and no line of the forecast "
                "names one in a column Scenario.",
                where.cell,
            )
            listed = []
        if not listed:
            self._check_not_alternatives()
            return [], Scenario("Base", 1.0, [*self._common, *(line for own in self._own.values() for line in own)])
        names, shares = entries.unique_names([each.name for each in listed]), self._probabilities(listed)
        self._check_names(listed, names)
        entries.faults.raise_any()
        plain = [at for at, each in enumerate(listed) if each.stress.is_blank]
        base = max(
            plain,
            key=lambda at: (bool(_BASE.find(names[at])), listed[at].key not in self._own, shares[at]),
            default=None,
        )
        usual = self._common if base is None else self._lines(listed[base].key)
        self._note_gaps(listed, None if base is None else listed[base].key)
        stresser, found = Stresser(self._inputs, self._forecast.timeline, entries), []
        for each, name, share in zip(listed, names, shares, strict=True):
            lines = self._lines(each.key) if each.key in self._own or each.stress.is_blank else usual
            found.append(Scenario(name, share, lines if each.stress.is_blank else stresser.applied(each.stress, lines)))
        return found, Scenario("The forecast as it stands", 1.0, usual) if base is None else found[base]

    def _note_gaps(self, listed: list[_Listed], base: str | None) -> None:
        """A scenario may have been typed as only what differs from the base case."""
        timeline, wanted = self._forecast.timeline, {at for at, line in self._own.get(base or "", ()) if line.amount}
        for each in listed if isinstance(timeline, Labelled) else ():
            if each.key in self._own and (gaps := wanted - {at for at, _ in self._own[each.key]}):
                note(
                    f"{as_text(each.name.value)} has no line for {timeline.periods[min(gaps)]}, so its flow is 0 then, "
                    "and not the base case's. To have a line count in every scenario, clear its Scenario.",
                    each.name.cell,
                )

    def _lines(self, key: str) -> list[Placed]:
        own = self._own.get(key, [])
        if key not in self._flows.replacing:
            return [*self._common, *own]
        accounts = {(line.entity, line.currency) for _, line in own}
        return [*(each for each in self._common if (each.line.entity, each.line.currency) not in accounts), *own]

    def _beside_lines(self) -> Iterator[_Listed]:
        """With a Probability column in the forecast itself."""
        firsts: dict[str, _Listed] = {}
        for tagged in (each for each in self._marked if not _probability(each).is_blank):
            own = _Listed(tagged.scenario, _probability(tagged), Entry(None, ""))
            if (first := firsts.setdefault(own.key, own)).probability.value != own.probability.value:
                self._entries.refuse(
                    own.probability, f"{first.probability.where} differs. Give a scenario one probability."
                )
        yield from firsts.values()

    def _probabilities(self, listed: list[_Listed]) -> list[float]:
        entries, column = self._entries, [each.probability for each in listed]
        shares = [entries.number(entry, None, "Type the scenario's probability there.") for entry in column]
        for entry, share in zip(column, shares, strict=True):
            if share < 0:
                entries.refuse(entry, "Type a probability between 0% and 100%.")
        total = math.fsum(shares)
        whole = 100 if abs(total - 100) < abs(total - 1) else 1
        where = column[0].where if len(column) == 1 else f"{column[0].where} to {column[-1].where}"
        if abs(total / whole - 1) > _ROUNDING:
            entries.faults.add(
                f"The probabilities in {where} add up to {100 * total / whole:.6g}%. Make them add up to 100%."
            )
        elif abs(total / whole - 1) > 1e-9:
            note(
                f"The probabilities in {where} add up to {100 * total / whole:.6g}%, and are scaled to 100%.",
                column[0].cell,
            )
        return [share / (total or 1.0) for share in shares]

    def _check_names(self, listed: list[_Listed], names: list[str]) -> None:
        keys = {each.key for each in listed}
        for entry in {
            as_text(each.scenario.value).casefold(): each.scenario for each in reversed(self._marked)
        }.values():
            if as_text(entry.value).casefold() not in keys:
                self._entries.refuse(
                    entry, f"That scenario has no probability. Type {one_of(names[:12])}, or give it one."
                )
        marked = {as_text(each.scenario.value).casefold() for each in self._marked}
        bare = [each for each in listed if each.key not in marked and each.stress.is_blank]
        for each in bare[bool(self._common) :]:
            self._entries.refuse(
                each.name,
                "No line of the forecast is for it. Name it in the forecast's column Scenario, or give it a Stress.",
            )
        added = [name for each, name in zip(listed, names, strict=True) if each.key in marked - self._flows.replacing]
        if bare and added and self._common:
            note(
                f"The lines marked {one_of(added[:6])} are added to those with no scenario. If they are a whole "
                f"forecast, mark the others {as_text(bare[0].name.value)}.",
                bare[0].name.cell,
            )

    def _check_not_alternatives(self) -> None:
        """Marks such as Actual and Forecast follow one another. Alternatives must not be added up."""
        periods = [{(period, line.entity, line.currency) for period, line in own} for own in self._own.values()]
        if not self._marked:
            return
        first = self._marked[0].scenario
        if sum(map(len, periods)) - len(set[object]().union(*periods)) > max(map(len, periods), default=0) / 2:
            self._entries.refuse(
                first,
                f"The forecast has several scenarios for the same periods. Give their probabilities in {_HOW}, with "
                'no other column of figures. If the lines are all to be added up, type "Note:" in front of that '
                "column's header.",
            )
        else:
            note(
                f"The column of {first.where} is not used. To plan for several scenarios, list them in {_HOW}.",
                first.cell,
            )


def _probability(tagged: Tagged) -> Entry:
    return tagged.row.get("Probability", Entry(None, ""))
