"""Writing orders to a bank: SEPA direct debits (pain.008) and credit transfers (pain.001)."""
