"""The settings and tables of the risk and pricing models."""

from xlsolver.tables import looks
from xlsolver.tables.specs import TableSpec, Vocabulary

MODELS = Vocabulary(
    "cover|scenario cover",
    "cvar",
    "mad",
    "fx|currency arbitrage",
    "state-prices",
    "price-bounds",
    "replicate|replication",
)
PRICED = ("cover", "state-prices", "price-bounds")
ON_PAYOFFS = (*PRICED, "replicate")
HOLDS = Vocabulary(
    "returns|return|fractions",
    "prices|price|levels|index levels",
    "percentage points|percent|per cent|percentages|points",
    "unchecked returns",
)
SETTINGS = Vocabulary(
    "Risk model",
    "Shortfall share",
    "Level|Confidence level",
    "Least mean|Minimum mean",
    "Greatest risk|Maximum risk|CVaR limit|MAD limit",
    "Frontier points",
    "Threshold",
    "Numeraire",
    "Table holds",
    looks={
        "Shortfall share": looks.shares,
        "Level": looks.confidence_levels,
        "Least mean": looks.shares,
        "Greatest risk": looks.shares,
        "Threshold": looks.shares,
        "Table holds": looks.one_of_these(HOLDS),
    },
)
_LIMITS = {"Minimum": looks.weights, "Maximum": looks.weights}
ASSETS = TableSpec(
    "Assets",
    Vocabulary(
        "Asset|Instrument",
        "Price",
        "Minimum|Min|Least weight",
        "Maximum|Max|Greatest weight",
        "Group",
        looks=_LIMITS,
    ),
    [["Asset"], ["Price", "Minimum", "Maximum", "Group"]],
)
GROUPS = TableSpec(
    "Groups", Vocabulary("Group", "Minimum|Min", "Maximum|Max", looks=_LIMITS), [["Group"], ["Minimum", "Maximum"]]
)

# A matrix is known by its top left cell. One of scenarios may have any other, and is then found by its shape.
MATRICES = TableSpec("Matrix", Vocabulary("Scenario|State|Date", "Rates|Bid|Bids", "Ask|Asks"), [])
LABELS = Vocabulary("Scenario|State|Date|Year|Quarter|Month|Week|Day|Period")
SPECIAL_COLUMNS = Vocabulary("Probability|Probabilities|Prob", "Requirement|Required", "New payoff", "Target")
