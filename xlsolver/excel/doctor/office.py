"""Whether Excel is there, and whether a rule keeps it from running the add-in."""

from collections.abc import Iterator
from pathlib import Path

from xlsolver.atomic import exists
from xlsolver.excel.advice import is_bundled
from xlsolver.excel.computer import Computer
from xlsolver.excel.doctor import registry
from xlsolver.excel.doctor.finding import Finding

MAC_APPLICATIONS = Path("/Applications")


def examine_office(computer: Computer) -> Iterator[Finding]:
    if computer.is_mac:
        yield _mac_excel()
    else:
        yield from (_windows_excel(), _macro_settings(), *_defender(computer))


def _mac_excel() -> Finding:
    places = (folder / "Microsoft Excel.app" for folder in (MAC_APPLICATIONS, Path.home() / "Applications"))
    if found := next((place for place in places if exists(place)), None):
        return Finding("Excel", f"is at {found}")
    return Finding("Excel", f"is not in {MAC_APPLICATIONS}", "Install Excel 2016 or later.")


def _windows_excel() -> Finding:
    cure = "Install the desktop Office, 2016 or later, from your Microsoft account and not from the Store."
    if not (path := registry.excel_path()):
        return Finding("Excel", "was not found", cure)
    if "windowsapps" in path.lower():
        return Finding("Excel", "is from the Microsoft Store, and cannot reach Python", cure)
    return Finding("Excel", f"is at {path}")


def _macro_settings() -> Finding:
    if blocks := registry.macro_blocks():
        cure = "Change that in File > Options > Trust Center, or ask IT to sign the add-in."
        return Finding("Macro settings", f"may keep the add-in from loading: {', '.join(blocks)}", cure)
    return Finding("Macro settings", "hold no block that we know of")


def _defender(computer: Computer) -> list[Finding]:
    rules = {
        registry.CHILD_PROCESS_RULE: ("Block all Office applications from creating child processes", computer.python),
        registry.WIN32_CALL_RULE: ("Block Win32 API calls from Office macros", computer.addin),
    }
    instead = 'the "Solve workbook" shortcut' if is_bundled(computer.python) else "`xlsolver solve`"
    return [
        Finding(
            "Defender",
            f'has the rule "{name}"',
            f"Unless IT has done so, ask them to exempt {file}. Until then, {instead} works without Excel.",
        )
        for rule, (name, file) in rules.items()
        if registry.defender_enforces(rule)
    ] or [Finding("Defender", "shows no rule against the add-in")]
