"""Tables, queries and migrations."""

# Every table must be declared before one walks them all.
from gateway.store import (  # noqa: F401
    alerts,
    announcements,
    auctions,
    bank,
    bank_orders,
    bank_reports,
    blobs,
    deadlines,
    forfeits,
    invoice_facts,
    invoices,
    journal,
    ledger,
    limits,
    logins,
    mail_profiles,
    messages,
    meta,
    outages,
    outbox,
    parties,
    rights,
    schedules,
    trades,
)
