"""How a cell looks, and the few looks that all our sheets share."""

from typing import Literal, NamedTuple

NAVY, GREY, RULE_GREY = "1F3864", "595959", "D0D5DD"
SERIES_COLOURS = ("2F5597", "ED7D31", "70AD47", "7F7F7F", "FFC000", "7030A0", "5B9BD5", "C00000")
FONT = "Calibri"

MONEY, PERCENT, DATE = "#,##0.00", "0.000%", "yyyy-mm-dd"


class Style(NamedTuple):
    number_format: str = "General"
    bold: bool = False
    italic: bool = False
    size: int = 11
    colour: str = "000000"
    fill: str | None = None
    align: Literal["left", "center", "right"] | None = None
    wrap: bool = False
    rule: bool = False
    """A thin grey line under the cell."""
    indent: int = 0


PLAIN = Style()
TITLE = Style(bold=True, size=16, colour=NAVY)
HEADING = Style(bold=True, size=13, colour=NAVY)
NOTE = Style(colour=GREY)
WARNING = Style(bold=True, colour="C00000")
CAUTION = WARNING._replace(bold=False)
LABEL = Style(bold=True)
HEADER = Style(bold=True, colour="FFFFFF", fill=NAVY, wrap=True)
BODY = Style(rule=True)
INPUT = Style(colour="0000FF", fill="FFF9E5", rule=True)
OUTPUT = Style(bold=True, fill="E2EFDA", rule=True)
