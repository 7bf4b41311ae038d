"""Accounts: the ledger's entries, amounts as they arise, and what a party owes or has lodged."""
