"""The form of a day's schedule for one receiver: its series, and the values typed for them."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import product as combinations

from gateway.documents.sheets import cells
from gateway.market.profile import ZERO, plain, resolution
from gateway.market.rulebook import Direction, Gate, Rulebook
from gateway.market.time import DAY, HOUR, QUARTER, Interval, day_of, starts
from gateway.office.common.step import Step
from gateway.office.views import outlook, schedule_series, schedules
from gateway.office.views.schedule_series import Beside
from gateway.office.views.types import Nomination
from gateway.web.forms import Form
from gateway.web.pages import asked_choice, asked_day
from gateway.web.portal import sending

SAID = ("series", "cai", "out_area", "in_area", "out_party", "in_party")
_NETTED = " netted"


def numbers(form: Form) -> list[int]:
    """The places of the form's series, from 1."""
    return [n for n in range(1, 301) if form[f"series{n}"]]


def _targets(step: Step, day: date) -> dict[str, str]:
    """To whom a schedule can go, and whether it is a netted programme."""
    found = {step.settings.eic: "The office, for both sides"}
    for border in step.versions:
        rules = step.rules_on(border, day)
        for area in rules.areas:
            found[area.tso] = area.tso_name
            if _takes_programme(rules, area.zone):
                found[area.tso + _NETTED] = f"{area.tso_name}: netted programme"
    return found


def _takes_programme(rules: Rulebook, zone: str) -> bool:
    terms = rules.nomination
    return terms.leading_zone not in (None, zone) or bool(
        terms.corridor and terms.corridor.zone == zone
    )


class ScheduleForm:
    """The series of the party's schedule in force, and one for each right that it lacks."""

    def __init__(self, step: Step, eic: str, query: Form) -> None:
        self.step, self.eic, self.query = step, eic, query
        self.day: date = asked_day(query, "day", day_of(step.at) + DAY)
        self.span, self.targets = Interval.of_day(self.day), _targets(step, self.day)
        self.outlooks = outlook.of_party(step, eic, self.day)
        by_target = {}
        for sent, its_series in schedules.of_party(step.db, eic, self.day):
            netted = not any(each.cai for each in its_series)
            if not schedule_series.is_default(step, sent):
                by_target[sent.receiver + (_NETTED if netted else "")] = (sent, its_series)
        usual = next((each for each in by_target if each in self.targets), step.settings.eic)
        query.values.setdefault("to", usual)
        target = asked_choice(query, "to", {key: key for key in self.targets}) or usual
        self.receiver, self.netted = target.removesuffix(_NETTED), target.endswith(_NETTED)
        schedule, series = by_target.get(target, (None, []))
        stem = f"WEB-{self.day:%Y%m%d}-{'NET' if self.netted else 'TPS'}"
        self.document = schedule.document if schedule else stem
        self.series: dict[str, Nomination] = {each.series: each for each in series}
        self._add_unsent_series()
        self.beside = {name: schedule_series.beside(step, s) for name, s in self.series.items()}
        profiles = [each.sent for each in series]
        if not query["minutes"]:  # an intraday right may be for single quarter hours
            profiles += [e.held for e in self.outlooks if Gate.of(e.right.horizon) is Gate.INTRADAY]
        needs_quarters = resolution(profiles) == QUARTER
        query.values["minutes"] = "15" if needs_quarters or query["minutes"] == "15" else "60"
        self.fine = QUARTER if query["minutes"] == "15" else HOUR
        self.starts = starts(self.span, self.fine)
        # Where kilowatts are nominated, the form shows them as 12.345, and reads them so.
        books = [step.rules_on(each.border, self.day) for each in self.series.values()]
        self.mark = "." if any(rules.nomination.mw_decimals == 3 for rules in books) else None

    def ends(self, series: Nomination) -> tuple[str, str]:
        """The areas from and to which a series flows."""
        return self.step.rulebooks[series.border].areas_of(series.direction, series.areas)

    def _routes(self, direction: Direction) -> list[tuple[str, str]]:
        rules = self.step.rulebooks[direction.border]
        ends = ([a for a in rules.areas if a.zone == z] for z in (direction.source, direction.sink))
        return [
            (out.eic, into.eic)
            for out, into in combinations(*ends)
            if self.receiver in (self.step.settings.eic, out.tso, into.tso)
        ]

    def _add_unsent_series(self) -> None:
        wanted: list[tuple[Direction, str | None, str, Gate]] = [
            (each.right.direction, each.right.cai, each.holder, Gate.of(each.right.horizon))
            for each in self.outlooks
        ]
        if self.netted:
            wanted = [
                (direction, None, self.eic, Gate.DAILY)
                for rules in (self.step.rules_on(border, self.day) for border in self.step.versions)
                if any(
                    a.tso == self.receiver and _takes_programme(rules, a.zone) for a in rules.areas
                )
                for direction in rules.directions
            ]
        there = {(each.cai, each.holder, self.ends(each)) for each in self.series.values()}
        for what in wanted:
            for ends in self._routes(what[0]):
                if (what[1], what[2], ends) not in there:
                    names = (f"S{n}" for n in range(1, len(self.series) + 2))
                    name = next(each for each in names if each not in self.series)
                    self.series[name] = schedule_series.unsent(
                        self.step, self.eic, self.receiver, self.day, name, what, ends
                    )

    def filled(self) -> Form:
        """The form with the values that were last accepted."""
        form = Form({"document": self.document})
        for n, each in enumerate(self.series.values(), 1):
            said = (each.series, each.cai or "", *self.ends(each), each.holder, each.holder)
            form.values |= {f"{field}{n}": text for field, text in zip(SAID, said, strict=True)}
            if each.schedule:
                values = enumerate(each.sent.sample(self.starts), 1)
                form.values |= {f"mw{n}.{line}": plain(mw) for line, mw in values}
        return form

    def known(self, form: Form, n: int) -> Beside | None:
        """What stands beside the form's series in this place, unless the form is out of date."""
        series = self.series.get(form[f"series{n}"])
        same = series is not None and (series.cai or "") == form[f"cai{n}"]
        return self.beside[form[f"series{n}"]] if same else None

    def values(self, form: Form, n: int) -> list[Decimal]:
        """A series' MW as typed. What is no number counts as 0."""
        found = []
        for line in range(1, len(self.starts) + 1):
            try:
                found.append(
                    cells.number("", cells.marked(form[f"mw{n}.{line}"] or "0", self.mark))
                )
            except ValueError:
                found.append(ZERO)
        return found

    def closed_lines(self, beside: Beside) -> set[int]:
        """The rows in which a series can no longer change."""
        return {line for line, start in enumerate(self.starts, 1) if start < beside.open_from}

    def nominate_all(self, form: Form) -> None:
        """Fill each right's first series with all that its other series leave of the right."""
        by_share: dict[object, list[tuple[int, Beside]]] = {}
        for n in numbers(form):
            beside = self.known(form, n)
            if beside and beside.limit and beside.open_from < self.span.end:
                by_share.setdefault(beside.share, []).append((n, beside))
        for (n, beside), *others in by_share.values():
            assert beside.limit is not None
            taken = [self.values(form, other) for other, _ in others]
            closed = self.closed_lines(beside)
            for line, part in enumerate(self.span.split(self.fine), 1):
                name, limit = f"mw{n}.{line}", min(beside.limit.sample(starts(part, QUARTER)))
                rest = max(limit - sum(values[line - 1] for values in taken), ZERO)
                form.values[name] = (form[name] or "0") if line in closed else plain(rest)

    def typed(self, form: Form, revision: int) -> Iterator[sending.Typed]:
        """The form's values, for `sending.from_grid`. Nobody can type 0 in a closed row."""
        head = {"kind": "schedule", "sender": self.eic, "receiver": self.receiver}
        head |= {"period": str(self.day), "document": form["document"], "revision": str(revision)}
        head["resolution"] = self.query["minutes"]
        for n in numbers(form):
            said = head | {field: form[f"{field}{n}"] for field in SAID}
            names = {line: f"mw{n}.{line}" for line in range(1, len(self.starts) + 1)}
            beside = self.known(form, n)
            if beside and any(form[name] for name in names.values()):
                form.values |= {names[k]: form[names[k]] or "0" for k in self.closed_lines(beside)}
            for line, name in names.items():
                yield line, said | {"position": str(line)}, {"mw": name}
