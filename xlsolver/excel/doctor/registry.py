"""What the Windows registry says of Excel, and of the rules that can stop an add-in."""

import importlib

CHILD_PROCESS_RULE = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A"
WIN32_CALL_RULE = "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B"

_BLOCK, _BLOCK_UNTIL_ALLOWED = "1", "6"
_OWN_RULES = r"SOFTWARE\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_RULES = r"SOFTWARE\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_MANAGED_RULES = r"SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
_OFFICE = (r"Software\Policies\Microsoft\Office\16.0", r"Software\Microsoft\Office\16.0")


def read(hive: str, key: str, name: str) -> str:
    """Empty where the value is absent, or may not be read."""
    try:
        winreg = importlib.import_module("winreg")
        with winreg.OpenKey(getattr(winreg, hive), key) as opened:
            return str(winreg.QueryValueEx(opened, name)[0])
    except (ImportError, OSError):
        return ""


def excel_path() -> str:
    key = r"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
    return read("HKEY_LOCAL_MACHINE", key, "") or read("HKEY_CURRENT_USER", key, "")


def defender_enforces(rule: str) -> bool:
    """As group policy or Intune sets it; failing those, as it is set on this computer."""
    managed = read("HKEY_LOCAL_MACHINE", _MANAGED_RULES, "ASRRules").upper().split("|")
    modes = [entry.partition("=")[2] for entry in managed if entry.startswith(rule)]
    modes = [*filter(None, [*modes, read("HKEY_LOCAL_MACHINE", _RULES, rule)])]
    return bool({_BLOCK, _BLOCK_UNTIL_ALLOWED} & set(modes or [read("HKEY_LOCAL_MACHINE", _OWN_RULES, rule)]))


def macro_blocks() -> list[str]:
    """The settings in force that keep an unsigned add-in from loading. A policy outranks the user's own setting."""
    settings = {
        "VBA is turned off": ("Common", "VbaOff"),
        "add-ins must be signed": (r"Excel\Security", "RequireAddinSig"),
        "all add-ins are disabled": (r"Excel\Security", "DisableAllAddins"),
        "trusted locations are disabled": (r"Excel\Security\Trusted Locations", "AllLocationsDisabled"),
    }
    return [
        meaning
        for meaning, (key, name) in settings.items()
        if next(filter(None, (read("HKEY_CURRENT_USER", rf"{root}\{key}", name) for root in _OFFICE)), "") == "1"
    ]
