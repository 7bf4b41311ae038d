"""What confirmations and anomaly reports have in common."""

from gateway.documents import codes, curves
from gateway.documents.mapping import reply_version
from gateway.documents.messages import Document, Kind, Reason, Series
from gateway.market.profile import Profile, resolution
from gateway.market.rulebook import Rulebook
from gateway.market.time import MINUTE, Interval
from gateway.office.common.step import Step
from gateway.store.schedules import Nomination, Schedule

_OUTCOMES = {
    "lower": "The lower of the two sides stands, and nothing if one is missing",
    "lower-or-single": "The lower of the two sides stands",
    "identical": "Only values that are the same on both sides stand",
}


def matching_rule(rules: Rulebook) -> str:
    """A sentence that says what stands if the two sides differ, with its article."""
    nomination = rules.nomination
    if nomination.leading_zone:
        text = f"The values that {rules.area(nomination.leading_zone).tso_name} accepted stand"
    else:
        text = _OUTCOMES[nomination.matching]
    return f"{text} ({rules.cite(nomination.article)})."


def corridor_rule(rules: Rulebook) -> str:
    """A sentence that says what stands of a netted programme, with its article."""
    article = rules.nomination.corridor.article if rules.nomination.corridor else ""
    return f"The programme is netted and held within what the rights allow ({rules.cite(article)})."


def reply(schedule: Schedule, kind: Kind) -> Document:
    """The header of a reply to a schedule, in the version that goes with the schedule's."""
    return Document(
        kind=kind,
        version=reply_version(Kind.SCHEDULE, schedule.schema_version, kind),
        sender=schedule.receiver,
        receiver_role=codes.ROLE["balance_group"],
        interval=Interval.of_day(schedule.day),
        domain=schedule.domain,
        process=schedule.process,
    )


def parties_of(rules: Rulebook, series: Nomination) -> tuple[str, str]:
    """The out party and the in party: who nominates on each side."""
    if series.direction.source in rules.sides_of(series.tso):
        return series.party, series.counterpart
    return series.counterpart, series.party


def echo(
    step: Step,
    series: Nomination,
    mw: Profile,
    reasons: tuple[Reason, ...],
    span: Interval | None = None,
) -> Series:
    """A stored series as a reply shows it, with these MW and reasons."""
    rules = step.rules_on(series.border, series.day)
    out_area, in_area = rules.areas_of(series.direction, series.areas)
    out_party, in_party = parties_of(rules, series)
    fine = min(MINUTE * series.minutes, resolution([mw]))
    return Series(
        id=series.series,
        version=series.version,
        business=codes.BUSINESS["nomination" if series.cai else "programme"],
        aggregation=series.aggregation,
        out_area=out_area,
        in_area=in_area,
        out_party=out_party,
        in_party=in_party,
        contract=series.contract,
        cai=series.cai,
        curve=codes.CURVE["every_point"],
        periods=curves.every_point(mw, span or Interval.of_day(series.day), fine),
        reasons=reasons,
    )
