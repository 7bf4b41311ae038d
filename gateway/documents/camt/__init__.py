"""Reading a bank's reports (camt.052), statements (camt.053) and notifications (camt.054)."""
