"""The Python client for participants, and the project's only public Python interface.

`Client` works with an office over its API. `Writer` and `read` need no office. The manual has a
page on it: docs/participant/how-to/python.md.
"""

from gateway.api_values import Account, Auction, ConfirmedSeries, Invoice, Point, Right
from gateway.client.drafts import Bid, Nomination, Trade
from gateway.client.errors import ClientError, InvalidInput, NoAnswer, Refused
from gateway.client.known import auction_named
from gateway.client.reading import Document, Reason, Series, read
from gateway.client.receipts import Fault, Listed, Receipt
from gateway.client.session import Client
from gateway.client.writer import Writer

__all__ = [
    "Account",
    "Auction",
    "Bid",
    "Client",
    "ClientError",
    "ConfirmedSeries",
    "Document",
    "Fault",
    "InvalidInput",
    "Invoice",
    "Listed",
    "NoAnswer",
    "Nomination",
    "Point",
    "Reason",
    "Receipt",
    "Refused",
    "Right",
    "Series",
    "Trade",
    "Writer",
    "auction_named",
    "read",
]
