"""Invoices and credit notes by EN 16931, as UBL and as Factur-X."""
