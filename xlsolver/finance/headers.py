"""The settings and tables of the risk and pricing models."""

from xlsolver.tables.specs import TableSpec, Vocabulary

MARKER = Vocabulary("Risk model")
MODELS = Vocabulary(
    "cover|scenario cover",
    "cvar",
    "mad",
    "fx|currency arbitrage",
    "state-prices",
    "price-bounds",
    "replicate|replication",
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
)
ASSETS = TableSpec(
    "Assets",
    Vocabulary("Asset|Instrument", "Price", "Minimum|Min|Least weight", "Maximum|Max|Greatest weight", "Group"),
    [["Asset"], ["Price", "Minimum", "Maximum", "Group"]],
)
GROUPS = TableSpec("Groups", Vocabulary("Group", "Minimum|Min", "Maximum|Max"), [["Group"], ["Minimum", "Maximum"]])

# A matrix is known by its top left cell.
MATRICES = TableSpec("Matrix", Vocabulary("Scenario|State|Date", "Rates|Bid|Bids", "Ask|Asks"), [])
SPECIAL_COLUMNS = Vocabulary("Probability|Probabilities|Prob", "Requirement|Required", "New payoff", "Target")
