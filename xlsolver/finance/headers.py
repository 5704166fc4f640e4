"""The settings and tables of the risk and pricing models."""

from typing import NamedTuple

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
    "mean-variance|Markowitz",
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
    akin={"Threshold": "fee fees cost costs commission spread charge"},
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


class Layout(NamedTuple):
    """The words that a model's sheet is read by."""

    settings: Vocabulary = SETTINGS
    assets: TableSpec = ASSETS
    corners: Vocabulary = MATRICES.columns


SQUARES = ("Covariance", "Correlation")
# These are its alone. Beside another model, a table of means or correlations is only for the eye.
MEAN_VARIANCE = Layout(
    SETTINGS.extended(
        "Goal|Objective",
        "Riskless rate|Risk-free rate|Risk-free return|Riskless return|Risk-free|Rf",
        "Risk aversion",
        "Least mean|Target mean|Target return|Minimum return",
        "Greatest risk|Target risk|Target volatility|Maximum volatility",
    ),
    TableSpec(
        ASSETS.name,
        ASSETS.columns.extended(
            "Mean|Mean return|Expected return|Average return|Return",
            "Volatility|Standard deviation|Std dev|St dev|Vol|Risk",
        ),
        [["Asset"], ["Minimum", "Maximum", "Group", "Mean", "Volatility"]],
    ),
    MATRICES.columns.extended(
        "Covariance|Covariances|Covariance matrix|Cov", "Correlation|Correlations|Correlation matrix|Corr"
    ),
)
