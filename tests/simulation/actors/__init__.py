"""Those who act in the market. Each module plans its moves for a month with `plan_month`."""

from tests.simulation.actors import (
    auctions,
    bank,
    faults,
    mistakes,
    nominators,
    standing,
    trades,
    tsos,
)

ALL = [auctions, tsos, trades, standing, nominators, bank, mistakes, faults]
