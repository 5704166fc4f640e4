"""Risk and pricing models on a table of scenarios. Each is a class that builds its `model`, and a function."""

from typing import TYPE_CHECKING

from xlsolver.late import late_names

if TYPE_CHECKING:
    from xlsolver.finance.api import currency_arbitrage as currency_arbitrage
    from xlsolver.finance.api import cvar_portfolio as cvar_portfolio
    from xlsolver.finance.api import mad_portfolio as mad_portfolio
    from xlsolver.finance.api import mean_variance_portfolio as mean_variance_portfolio
    from xlsolver.finance.api import price_bounds as price_bounds
    from xlsolver.finance.api import replicate as replicate
    from xlsolver.finance.api import scenario_cover as scenario_cover
    from xlsolver.finance.api import state_prices as state_prices
    from xlsolver.finance.measures import var_and_cvar as var_and_cvar

_MODULES = {
    "currency_arbitrage": "api",
    "cvar_portfolio": "api",
    "mad_portfolio": "api",
    "mean_variance_portfolio": "api",
    "price_bounds": "api",
    "replicate": "api",
    "scenario_cover": "api",
    "state_prices": "api",
    "var_and_cvar": "measures",
}
__all__ = list(_MODULES)
__getattr__ = late_names(__name__, _MODULES)
