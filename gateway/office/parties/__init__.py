"""Parties: their details, their admission, and who nominates for whom."""
