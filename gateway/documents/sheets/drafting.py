"""A sheet's entries into a bid or schedule document."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from gateway.documents import codes
from gateway.documents.curves import Resolution
from gateway.documents.messages import Document, Kind, Period, Point, Series
from gateway.documents.sheets import cells, slots, stamps
from gateway.documents.sheets.cells import Cell, Problem
from gateway.documents.sheets.columns import Cells, refuse
from gateway.documents.sheets.entries import GIVEN, OF_DOCUMENT, OF_SERIES, Entries
from gateway.documents.sheets.known import Known
from gateway.errors import Refusal
from gateway.market import bids, eic
from gateway.market.profile import ZERO
from gateway.market.standing_orders import DefaultName
from gateway.market.time import DeliveryPeriod, Horizon

Rows = list[tuple[int, Cells]]
_IDS = ("document", "auction", "cai")


class Drafter:
    def __init__(self, entries: Entries, known: Known) -> None:
        self._entries, self._areas, self._defaults = entries, known.areas, known.terms
        self._advice = known.advice
        self.problems: list[tuple[int, ValueError]] = []

    @contextmanager
    def _at(self, line: int) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            self.problems.append((line, error))

    def _stop_at_problems(self) -> None:
        refuse(self._entries.name, (f"line {line}: {error}" for line, error in self.problems))

    def _needed(self, found: Cells, field: str) -> Cell:
        if not found[field]:
            has_auction = any(row.get("auction") for _, row in self._entries.rows)
            office_knows = field == "receiver" or (has_auction and field in ("period", "direction"))
            text = f"{field} is not stated; fill it in, or give it with --{field}"
            raise ValueError(text + (self._advice if office_knows else ""))
        return found[field]

    def _common(self, rows: Rows, fields: Sequence[str]) -> Cells:
        """What these rows say of the fields, on which they must agree."""
        found = Cells()
        for line, row in rows:
            for field in fields:
                cell = row.get(field)
                if cell is None or (cell == found.get(field) and not cell.fault):
                    continue  # most rows only repeat what is known
                with self._at(line):
                    same = str if field in _IDS else str.lower
                    if row[field] and same(found.setdefault(field, row[field])) != same(row[field]):
                        text = f"{field} is {row[field]!r} here, but {found[field]!r} before"
                        raise Problem(row[field], text)
        auction = next((row.get("auction", "") for _, row in rows if row.get("auction")), "")
        known = {f: Cell(text) for f, text in self._defaults(auction).items() if f in fields}
        with self._at(rows[0][0]):
            _drop_repeats(found, known, auction)
        return Cells(known | found)

    def document(self, now: datetime) -> Document:
        name, rows = self._entries.name, self._entries.rows
        if not any(row.get("mw") for _, row in rows):
            raise Refusal(f"{name} has no MW filled in.")
        head = self._common(rows, OF_DOCUMENT)
        self._stop_at_problems()
        try:
            document, period = self._header(head, now)
            period = _period_of_rows(period, rows)
        except ValueError as error:
            raise Refusal(f"{name}: {error}.") from None
        series = []
        for label, own in self._by_series(document.kind, period).items():
            terms = self._common(own, OF_SERIES)
            with self._at(own[0][0]):
                build = self._bid if document.kind is Kind.BID else self._nomination
                one = build(document, period, terms, own)
                areas = self._route(terms, document.kind)
                series.append(
                    replace(one, id=label, out_area=areas["out_area"], in_area=areas["in_area"])
                )
        self._stop_at_problems()
        auctions = {each.auction for each in series}
        usual = auctions.pop() if len(auctions) == 1 else f"BID-{period}"[:35]
        return replace(
            document,
            id=document.id or usual or f"TPS-{period.first_day:%Y%m%d}-{document.receiver}",
            domain=series[0].out_area,
            series=tuple(series),
        )

    def _header(self, head: Cells, now: datetime) -> tuple[Document, DeliveryPeriod]:
        kind = head["kind"].lower() or (Kind.BID if self._entries.priced else Kind.SCHEDULE)
        if kind not in (Kind.BID, Kind.SCHEDULE):
            text = (
                "a sheet makes a bid or a schedule, or with `convert` and `send` a TSO's capacity"
            )
            raise Problem(head["kind"], f"kind is {kind!r}; {text}")
        is_bid = kind == Kind.BID
        day = None if head["period"] else stamps.only_day([row for _, row in self._entries.rows])
        period = cells.period("period", str(day) if day else self._needed(head, "period"))
        if not is_bid and period.horizon is not Horizon.DAILY:
            raise Problem(head["period"], f"a schedule is for one day, not for {period}")
        sender, receiver = self._parties(head)
        subject = eic_in("subject", head["subject"]) if head["subject"] else None
        role = codes.ROLE["trader" if is_bid else "balance_group"]
        document = Document(
            kind=Kind(kind),
            id=str(head["document"]),
            revision=cells.whole("revision", head["revision"] or "1", 999),
            type=head["type"].upper() or codes.DOCUMENT[kind],
            process=None if is_bid else head["process"].upper() or codes.PROCESS["schedule_day"],
            sender=sender,
            sender_role=head["sender_role"].upper() or role,
            receiver=receiver,
            receiver_role=head["receiver_role"].upper()
            or codes.ROLE["office" if is_bid else "tso"],
            subject=subject or (sender if is_bid else None),
            subject_role=role if subject or is_bid else None,
            created=now,
            interval=period.interval,
        )
        return document, period

    def _parties(self, head: Cells) -> tuple[str, str]:
        sender, receiver = (eic_in(f, self._needed(head, f)) for f in ("sender", "receiver"))
        return sender, receiver

    def _by_series(self, kind: Kind, period: DeliveryPeriod) -> dict[str, Rows]:
        """Where bids have no names, an hour's second row belongs to the second bid."""
        found: dict[str, Rows] = defaultdict(list)
        turns: Counter[object] = Counter()
        is_one_bid = kind is Kind.BID and self._lists_a_day(period, self._entries.rows)
        for line, row in self._entries.rows:
            with self._at(line):
                label = str(row["series"]) or ("1" if is_one_bid else "")
                if kind is Kind.BID and period.horizon.long_term and self._entries.wide:
                    turns[label] += 1
                    label += f"-{turns[label]}" if turns[label] > 1 else ""
                elif kind is Kind.BID and not label:
                    slot = None if period.horizon.long_term else slots.named(row)
                    turns[slot] += 1
                    label = str(turns[slot])
                found[label or row["cai"] or row["direction"].upper() or "1"].append((line, row))
        filled = ("mw", "price")
        return {k: own for k, own in found.items() if any(r.get(f) for _, r in own for f in filled)}

    def _lists_a_day(self, period: DeliveryPeriod, rows: Rows) -> bool:
        """Whether the rows are a whole day in order, which tells its two hours from 02:00 apart."""
        if period.horizon.long_term or len(rows) < period.interval.hours:
            return False
        steps = (Resolution(minutes=minutes) for minutes in (60, 30, 15))
        return any(
            step.count(period.interval) == len(rows)
            and slots.is_whole_day(period, step, [row for _, row in rows])
            for step in steps
        )

    def _route(self, terms: Cells, kind: Kind) -> dict[str, str]:
        found = {f: eic_in(f, terms[f]) for f in ("out_area", "in_area") if terms[f]}
        if len(found) == 2:
            return found
        direction = self._needed(terms, "direction")
        zones = re.findall("[A-Z]+", direction.upper())
        if len(zones) != 2 or not all(zone in self._areas for zone in zones):
            known = ", ".join(sorted(self._areas))
            text = f"direction is {direction!r}; join two of {known} as in AT-CH"
            raise Problem(direction, f"{text}, or state out_area and in_area{self._advice}")
        for field, zone in zip(("out_area", "in_area"), zones, strict=True):
            choices = self._areas[zone]
            if field in found and found[field] not in choices:
                raise Problem(terms[field], f"{field} {found[field]} does not lie in {zone}")
            if field not in found and len(choices) > 1 and kind is Kind.SCHEDULE:
                raise Problem(direction, f"state {field} as {' or '.join(choices)}")
            found.setdefault(field, choices[0])
        return found

    def _placed(
        self, period: DeliveryPeriod, step: Resolution, rows: Rows, *, every: bool
    ) -> Iterator[tuple[int, tuple[int, Cells] | None]]:
        """Each position with its row."""
        in_order = every or self._lists_a_day(period, rows)
        placer = slots.Placer(period, step, [row for _, row in rows], every=in_order)
        known = len(self.problems)
        placed: dict[int, tuple[int, Cells]] = {}
        for line, row in rows:
            with self._at(line):
                position = placer.position(row)
                if position in placed:
                    raise ValueError(
                        f"{placer.unit} {position} is in line {placed[position][0]} too"
                    )
                placed[position] = line, row
        missing = [n for n in range(1, placer.count + 1) if n not in placed]
        if missing and every and len(self.problems) == known:
            raise ValueError(
                f"{period} has {placer.count} {placer.unit}s, and the row for "
                f"{placer.unit} {missing[0]} is missing"
            )
        return ((n, placed.get(n)) for n in range(1, placer.count + 1))

    def _bid(self, _: Document, period: DeliveryPeriod, terms: Cells, rows: Rows) -> Series:
        step, points = Resolution.of(period), []
        if not period.horizon.long_term:
            step = slots.bid_resolution(terms, [row for _, row in rows])
        business = terms["business"].upper() or codes.BUSINESS["bid"]
        for position, found in self._placed(period, step, rows, every=self._entries.wide):
            points.append(Point(position, ZERO, ZERO))
            if found:
                with self._at(found[0]):
                    priceless = business == codes.BUSINESS["request"]
                    points[-1] = _offer(position, found[1], _hours(step), priceless=priceless)
        unit = terms["price_unit"].upper().removeprefix("EUR/")
        unit = {"MW": codes.UNIT["MW"]}.get(unit, unit)
        if unit not in ("", *codes.UNIT.values()):
            raise Problem(terms["price_unit"], f"price_unit is {unit!r}, but must be MWh or MW")
        is_block = cells.flag("block", terms["block"])
        undivided = cells.flag("all_or_nothing", terms["all_or_nothing"] or terms["block"])
        undivided = undivided or cells.flag("divisible", terms["divisible"]) is False
        return Series(
            linked=str(terms["linked"]) or None,
            auction=str(self._needed(terms, "auction")),
            business=business,
            unit=codes.UNIT["MW"],
            currency="EUR",
            price_unit=unit or None,
            divisible=codes.INDICATOR["no" if undivided else "yes"],
            block=codes.INDICATOR["yes" if is_block else "no"],
            periods=(Period(period.interval, str(step), tuple(points)),),
        )

    def _nomination(
        self, document: Document, period: DeliveryPeriod, terms: Cells, rows: Rows
    ) -> Series:
        step, points = slots.resolution(terms, [row for _, row in rows]), []
        for position, found in self._placed(period, step, rows, every=True):
            if found:
                with self._at(found[0]):
                    cell = found[1]["mw"]
                    if not cell:
                        raise Problem(cell, "mw is empty; write 0 where nothing flows")
                    points.append(Point(position, cells.number("mw", cell, _hours(step))))
                    if cell.startswith(("-", "\u2212")) and points[-1].quantity:
                        raise Problem(
                            cell, f"mw is {cell}; give the other direction its own series"
                        )
        party, cai = document.subject or document.sender, str(terms["cai"])
        return Series(
            version=cells.whole("version", terms["version"] or str(document.revision), 999),
            business=terms["business"].upper()
            or codes.BUSINESS["nomination" if cai else "programme"],
            aggregation=terms["aggregation"].upper()
            or codes.AGGREGATION["agreement" if cai else "party"],
            out_party=eic_in("out_party", terms["out_party"] or party),
            in_party=eic_in("in_party", terms["in_party"] or party),
            cai=cai or None,
            contract=terms["contract"].upper() or None,
            unit=codes.UNIT["MW"],
            periods=(Period(period.interval, str(step), tuple(points)),),
        )


def _period_of_rows(period: DeliveryPeriod, rows: Rows) -> DeliveryPeriod:
    """A default bid's period is the time for which it holds. Its rows are the first delivery's."""
    name = DefaultName.parse(next((row["auction"] for _, row in rows if row["auction"]), None))
    if name is None:
        return period
    first = name.first_delivery(period.interval)
    if first is None:
        raise ValueError(f"period is {period}, which holds no whole {name.horizon} delivery")
    return first


def _drop_repeats(stated: Cells, known: Mapping[str, str], auction: str) -> None:
    """A sheet may repeat an auction's terms, but not contradict them. An option may."""
    for field in ("direction", "period"):
        cell = stated[field]
        if cell and field in known and cell.place != GIVEN:
            if field == "direction":
                same = "-".join(re.findall("[A-Z]+", cell.upper())) == known[field]
            else:  # a spreadsheet turns a month into its first day
                sold, meant = DeliveryPeriod.parse(known[field]), cells.period(field, cell)
                if meant.horizon is Horizon.INTRADAY and str(meant.first_day) == known[field]:
                    continue  # an intraday auction's id tells only its day
                same = meant in (sold, DeliveryPeriod(Horizon.DAILY, sold.first_day))
            if not same:
                raise Problem(cell, f"{field} is {cell}, but {auction} is for {known[field]}")
            del stated[field]


def _hours(step: Resolution) -> Decimal | None:
    """How long a row lasts. That of a long-term bid has no such length."""
    return Decimal(step.minutes) / 60 if step.minutes else None


def _offer(position: int, row: Cells, hours: Decimal | None, *, priceless: bool) -> Point:
    if not row["mw"] and row["price"]:
        raise Problem(row["mw"], "there is a price, but mw is empty")
    mw = cells.number("mw", row["mw"], hours) if row["mw"] else ZERO
    price = cells.money("price", row["price"]) if row["price"] else None
    price = ZERO if price is None and (priceless or not mw) else price
    for fault in bids.check_values(mw, price, hourly=hours is not None):
        cell = row["price" if "price" in fault.text else "mw"]
        raise Problem(cell, fault.text.removesuffix(".").replace("The", "the"))
    return Point(position, mw, price)


def eic_in(field: str, cell: str) -> str:
    if fault := eic.fault(cell.upper()):
        raise Problem(cell, f"{field}: {fault}")
    return cell.upper()
