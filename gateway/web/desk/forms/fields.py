"""Fields that several forms have."""

from collections.abc import Iterable, Mapping
from datetime import datetime

from gateway.market.time import MARKET
from gateway.office.common.step import Step
from gateway.office.views import desk_lists
from gateway.web import listing, words
from gateway.web.desk.forms.typed import Ask

RECEIVED = Ask("received", "Received", "datetime-local", hint="Empty means now.", optional=True)


def reason(hint: str, label: str = "Reason") -> Ask:
    return Ask("reason", label, hint=hint)


def instant(name: str, label: str, value: datetime | None = None, hint: str = "") -> Ask:
    shown = f"{value.astimezone(MARKET):%Y-%m-%dT%H:%M}" if value else ""
    return Ask(name, label, "datetime-local", hint=hint, value=shown)


def tick(name: str, label: str, *, on: bool = False) -> Ask:
    return Ask(name, label, "checkbox", value="yes" if on else "")


def ticks(group: str, labels: Mapping[str, str], on: Iterable[str] = ()) -> list[Ask]:
    ticked = set(on)
    return [tick(f"{group}.{key}", label, on=key in ticked) for key, label in labels.items()]


def traders(step: Step, but: str = "") -> dict[str, str]:
    """The traders' names by their EICs, in the order of the names."""
    return {eic: name for eic, name in desk_lists.trader_names(step.db).items() if eic != but}


def party(name: str, label: str, names: Mapping[str, str], *, none: str = "") -> Ask:
    """A choice of parties. With `none` it may be left out, and that is the text for it."""
    options = {eic: f"{each} ({eic})" for eic, each in names.items()}
    if none or len(options) != 1:
        options = {"": none or "Choose…"} | options
    return Ask(name, label, options=options, optional=bool(none))


def direction(step: Step) -> Ask:
    options = {key: words.direction(each) for key, each in listing.directions(step).items()}
    return Ask("direction", "Direction", options=options)


def tso_names(step: Step) -> dict[str, str]:
    return {area.tso: area.tso_name for rules in step.rulebooks.values() for area in rules.areas}


def tso(step: Step, label: str) -> Ask:
    return Ask("tso", label, options={"": "The exporting TSO"} | tso_names(step), optional=True)


def collectors(step: Step) -> dict[str, str]:
    """For each TSO that collects money, one direction for which it does. Commands name it so."""
    found: dict[str, str] = {}
    for rules in step.rulebooks.values():
        for each in rules.directions:
            found.setdefault(rules.collector(each).tso, str(each))
    return found


def collector(step: Step) -> Ask:
    names = tso_names(step)
    return Ask("direction", "TSO", options={d: names[eic] for eic, d in collectors(step).items()})


def border(step: Step, every: str = "") -> list[Ask]:
    """The choice of a border by its rulebook's name, if the office has several."""
    options = {rules.name: words.border(name) for name, rules in step.rulebooks.items()}
    if len(options) == 1:
        return []
    options = {"": every} | options if every else options
    return [Ask("rulebook", "Border", options=options, optional=bool(every))]


def zones(step: Step) -> dict[str, str]:
    return {zone: words.zone(zone) for rules in step.rulebooks.values() for zone in rules.zones}
