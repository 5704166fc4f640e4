"""The two-products model and a slack third row, as somebody would type them. The optimum is 800, at 12 and 28."""

from tests.support.books import make_book

ROWS = [
    [None, "Ale", "Beer"],
    ["Profit", 13, 23],
    ["Corn", 5, 15, 480, "<="],
    ["Hops", 4, 4, 160, "<="],
    ["Malt", 35, 20, 1190, "<="],
    ["Sense", "max"],
    ["Plan"],
    ["Objective"],
    ["Status"],
    ["Lower"],
    ["Upper"],
]
RANGES = {
    "lp_c": "$B$2:$C$2",
    "lp_A": "$B$3:$C$5",
    "lp_b": "$D$3:$D$5",
    "lp_relations": "$E$3:$E$5",
    "lp_sense": "$B$6",
    "lp_x": "$B$7:$C$7",
    "lp_objective": "$B$8",
    "lp_status": "$B$9",
    "lp_lower": "$B$10:$C$10",
    "lp_upper": "$B$11:$C$11",
}


def names_on(sheet, own=False):
    quoted = "'" + sheet.replace("'", "''") + "'"
    return {((sheet, name) if own else name): f"{quoted}!{cells}" for name, cells in RANGES.items()}


def two_products(path, sheets=None, **names):
    """A keyword replaces what a name refers to, and None removes the name."""
    defined = {name: target for name, target in (names_on("Model") | names).items() if target is not None}
    return make_book(path, {"Model": ROWS, **(sheets or {})}, defined)
