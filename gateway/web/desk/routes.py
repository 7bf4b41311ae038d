"""The modules of the desk that have routes."""

from gateway.web.desk import (
    applications,
    approvals,
    auctions,
    bank,
    capacity,
    curtailment,
    deadlines,
    invoices,
    notices,
    parties,
    records,
    reports,
    rights,
    today,
)

MODULES = (
    applications,
    approvals,
    auctions,
    bank,
    capacity,
    curtailment,
    deadlines,
    invoices,
    notices,
    parties,
    records,
    reports,
    rights,
    today,
)
