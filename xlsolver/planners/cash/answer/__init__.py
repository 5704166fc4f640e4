"""What follows from a solved model: the deals, the balances, advice, and any shortfall."""
