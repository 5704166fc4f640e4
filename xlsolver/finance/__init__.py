"""Finance terms in, finance terms out. The risk and pricing models are public here; the planners are in `planners`."""

from xlsolver.finance.risk.arbitrage import currency_arbitrage
from xlsolver.finance.risk.cover import scenario_cover
from xlsolver.finance.risk.measures import var_and_cvar
from xlsolver.finance.risk.portfolio import cvar_portfolio, mad_portfolio
from xlsolver.finance.risk.price_bounds import price_bounds
from xlsolver.finance.risk.replication import replicate
from xlsolver.finance.risk.state_prices import state_prices

__all__ = [
    "currency_arbitrage",
    "cvar_portfolio",
    "mad_portfolio",
    "price_bounds",
    "replicate",
    "scenario_cover",
    "state_prices",
    "var_and_cvar",
]
