"""Reading the office's documents as a partner would, with no code of the product."""

from datetime import datetime, timedelta
from decimal import Decimal

from lxml import etree


class Node:
    def __init__(self, element):
        self._element = element

    def all(self, path):
        query = "/".join(f"{{*}}{step}" for step in path.split("/"))
        return [Node(element) for element in self._element.findall(query)]

    def texts(self, path):
        return [node._element.get("v", node._element.text) for node in self.all(path)]

    def __getitem__(self, path):
        return next(iter(self.texts(path)), None)

    @property
    def codes(self):
        return self.texts("Reason/code") or self.texts("Reason/ReasonCode")

    @property
    def explanation(self):
        return " ".join(self.texts("Reason/text") or self.texts("Reason/ReasonText"))

    @property
    def series(self):
        paths = ("TimeSeries", "Confirmed_TimeSeries", "Auction_TimeSeries")
        return [n for path in (*paths, "Anomaly_MarketDocument/TimeSeries") for n in self.all(path)]

    @property
    def mw(self):
        """A series' values by position, with curve type A03 filled in."""
        (period,) = self.all("Period")
        given = {int(p["position"]): Decimal(p["quantity"]) for p in period.all("Point")}
        if self["curveType"] != "A03":
            assert list(given) == list(range(1, len(given) + 1))
            return list(given.values())
        start, end = (datetime.fromisoformat(period[f"timeInterval/{e}"]) for e in ("start", "end"))
        values = []
        for n in range((end - start) // timedelta(minutes=int(period["resolution"][2:-1]))):
            values.append(given.get(n + 1, values[-1] if values else None))
        return values


class Reply(Node):
    def __init__(self, name, content):
        super().__init__(etree.fromstring(content))
        self.name, self.content = name, content
        self.tag = name.split("_")[5]
        self.namespace = etree.QName(self._element).namespace

    @property
    def format(self):
        """Such as `AnomalyReport 2.3`."""
        numbers = [self._element.get(name) for name in ("DtdVersion", "DtdRelease")]
        numbers = self.namespace.split(":")[-2:] if self.namespace else numbers
        return f"{etree.QName(self._element).localname} {'.'.join(numbers)}"

    def net(self, direction):
        """A netted file's total for one direction."""
        (found,) = (
            each
            for each in self.series
            if each["businessType"] == "A05" and each["out_Domain.mRID"][3:5] == direction[:2]
        )
        return found.mw

    @property
    def by_cai(self):
        return {s["marketAgreement.mRID"]: s.mw for s in self.series if s["marketAgreement.mRID"]}


class Replies(list):
    def tagged(self, tag):
        return [reply for reply in self if reply.tag == tag]

    def one(self, tag):
        (reply,) = self.tagged(tag)
        return reply

    @property
    def tags(self):
        return sorted(reply.tag for reply in self)

    @property
    def codes(self):
        """Those of the one acknowledgement."""
        return self.one("ACK").codes
