"""Money: charges, invoices, payments, collateral, bank files and default."""
