"""Risk and pricing models on a table of scenarios. Each is a class that builds its `model`, and a function."""

from typing import TYPE_CHECKING

from xlsolver.late import late_names

if TYPE_CHECKING:
    from xlsolver.finance.arbitrage import currency_arbitrage as currency_arbitrage
    from xlsolver.finance.bounds import price_bounds as price_bounds
    from xlsolver.finance.cover import scenario_cover as scenario_cover
    from xlsolver.finance.measures import var_and_cvar as var_and_cvar
    from xlsolver.finance.portfolio import cvar_portfolio as cvar_portfolio
    from xlsolver.finance.portfolio import mad_portfolio as mad_portfolio
    from xlsolver.finance.replication import replicate as replicate
    from xlsolver.finance.state_pricing import state_prices as state_prices

_MODULES = {
    "currency_arbitrage": "arbitrage",
    "cvar_portfolio": "portfolio",
    "mad_portfolio": "portfolio",
    "price_bounds": "bounds",
    "replicate": "replication",
    "scenario_cover": "cover",
    "state_prices": "state_pricing",
    "var_and_cvar": "measures",
}
__all__ = list(_MODULES)
__getattr__ = late_names(__name__, _MODULES)
