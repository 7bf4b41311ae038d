"""Settlement: invoices, payments, collateral, bank files, and the way to a default."""
