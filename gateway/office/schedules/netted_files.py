"""The netted nomination files for the TSOs of a border."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date

from sqlalchemy import select

from gateway.documents import codes, curves
from gateway.documents.messages import Document, Kind, Series
from gateway.engine.step import Label
from gateway.market.nomination import Flow, net
from gateway.market.profile import Profile, plain, resolution
from gateway.market.rulebook import Area, Rulebook
from gateway.market.time import Interval, starts
from gateway.office.common import open_data
from gateway.office.common.open_data import DataEvent
from gateway.office.common.step import Step
from gateway.office.schedules import flows, programme_flows
from gateway.office.schedules.replies import parties_of
from gateway.store import blobs, restores
from gateway.store.rights import RIGHTS, Right
from gateway.store.schedules import NETTED_FILES, NOMINATIONS, NettedFile, Nomination


def send(step: Step, rules: Rulebook, day: date, *, again_to: str | None = None) -> None:
    """Send each TSO the next revision of its file, with every nomination whose gate has closed.

    With `again_to`, that one TSO gets the last revision once more.
    """
    newest = (NETTED_FILES.c.revision.desc(),)
    last = NETTED_FILES.first(step.db, border=rules.border, day=day, order=newest)
    if last is None:
        if again_to:
            return
        last = NettedFile(rules.border, day, 0, {})
    new = NettedFile(rules.border, day, last.revision if again_to else last.revision + 1, {})
    span = Interval.of_day(day)
    confirmed = list(flows.confirmed(step, rules.border, span))
    confirmed = programme_flows.in_programmed_areas(step, rules, day, confirmed)
    named = RIGHTS.c.cai.in_(select(NOMINATIONS.c.cai).filter_by(day=day, border=rules.border))
    sold = {right.cai: right for right in RIGHTS.all(step.db, named)}
    files: dict[str, list[Series]] = {}
    for area in rules.areas:
        if again_to not in (None, area.tso):
            continue
        # With one area on each side, both TSOs get the same series.
        scope = f" {area.eic}" if len(rules.areas) > 2 else ""
        if scope not in files:
            content = list(_content(rules, area, confirmed, sold))
            files[scope] = _with_versions(step, content, scope, last, new)
        document = Document(
            kind=Kind.SCHEDULE,
            id=f"NET-{rules.border}-{day:%Y%m%d}",
            type=codes.DOCUMENT["netted_schedule"],
            process=codes.PROCESS["schedule_day"],
            interval=span,
            domain=area.eic,
            series=tuple(files[scope]),
        )
        step.send(
            area.tso,
            document,
            Label(day, "SOS", "NET", restores.revision(step.db, new.revision, day)),
        )
    if not again_to:
        NETTED_FILES.add(step.db, new)
        open_data.changed(step, rules.border, DataEvent.FLOWS, day)


def _with_versions(
    step: Step,
    content: Sequence[tuple[Series, Profile]],
    scope: str,
    last: NettedFile,
    new: NettedFile,
) -> list[Series]:
    """Give each series its points and its version, and note that version in `new`.

    A series keeps the version that it had in the `last` file, unless its values have changed.
    """
    span = Interval.of_day(new.day)
    fine = resolution(mw for _, mw in content)
    curve = codes.CURVE["every_point"]
    series = []
    for head, mw in content:
        digest = blobs.digest(" ".join(map(plain, mw.sample(starts(span, fine)))).encode())
        version, digest_before = last.series.get(head.id + scope, (new.revision, digest))
        if digest != digest_before:
            version = new.revision
        new.series[head.id + scope] = (version, digest)
        points = curves.every_point(mw, span, fine)
        version = restores.revision(step.db, version, new.day)
        series.append(replace(head, version=version, curve=curve, periods=points))
    return series


def _content(
    rules: Rulebook, area: Area, confirmed: Sequence[Nomination], sold: Mapping[str, Right]
) -> Iterator[tuple[Series, Profile]]:
    """What crosses into or out of this area: by holder and CAI, and netted."""
    own = [each for each in confirmed if area.eic in rules.areas_of(each.direction, each.areas)]
    groups: dict[tuple[str, str, tuple[str, ...]], list[Nomination]] = defaultdict(list)
    for each in own:
        if each.cai:
            groups[each.holder, str(each.cai), each.areas].append(each)
    numbers = {each.eic: str(number) for number, each in enumerate(rules.areas, 1)}
    for (holder, cai, areas), group in sorted(groups.items()):
        right = sold[cai]
        out_area, in_area = rules.areas_of(right.direction, areas)
        out_party, in_party = parties_of(rules, group[0])
        name = cai if holder == right.buyer else f"{cai}-{holder}"
        for eic in areas:
            name += f"-{numbers[eic]}"
        head = Series(
            id=name,
            business=codes.BUSINESS["nomination"],
            aggregation=codes.AGGREGATION["agreement"],
            out_area=out_area,
            in_area=in_area,
            out_party=out_party,
            in_party=in_party,
            contract=codes.CONTRACT[right.horizon],
            cai=cai,
        )
        yield head, Profile.total(each.standing for each in group)

    for each in own:
        if not each.cai:  # the part of a netted programme that uses no right
            out_area, in_area = rules.areas_of(each.direction, each.areas)
            head = Series(
                id="-".join([each.holder, str(each.direction), *(numbers[a] for a in each.areas)]),
                business=codes.BUSINESS["programme"],
                aggregation=codes.AGGREGATION["party"],
                out_area=out_area,
                in_area=in_area,
                out_party=each.holder,
                in_party=each.holder,
            )
            yield head, each.standing

    all_flows = [Flow(each.direction, each.cai, each.standing) for each in own]
    for direction in rules.directions:
        out_area, in_area = rules.areas_of(direction, [area.eic])
        head = Series(
            id=f"NET-{direction}",
            business=codes.BUSINESS["net_total"],
            aggregation=codes.AGGREGATION["area"],
            out_area=out_area,
            in_area=in_area,
        )
        yield head, net(all_flows, direction)
