"""Every form of the desk, by its key."""

from gateway.web.desk.forms import (
    accounts,
    admission,
    auctions,
    bank,
    capacity,
    channels,
    invoices,
    nominators,
    operation,
    paper_bids,
    register,
)
from gateway.web.desk.forms.action import Action

_MODULES = (
    register,
    admission,
    channels,
    nominators,
    accounts,
    auctions,
    paper_bids,
    capacity,
    invoices,
    bank,
    operation,
)
ACTIONS = {
    each.key: each
    for module in _MODULES
    for each in vars(module).values()
    if isinstance(each, Action)
}
