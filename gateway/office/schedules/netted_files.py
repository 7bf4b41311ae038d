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
from gateway.office.common.step import Step
from gateway.office.schedules import flows
from gateway.office.schedules.replies import parties_of
from gateway.store import blobs
from gateway.store.rights import RIGHTS, Right
from gateway.store.schedules import NETTED_FILES, NOMINATIONS, NettedFile, Nomination


def send(step: Step, rules: Rulebook, day: date, *, again_to: str | None = None) -> None:
    """The next revision, with every nomination whose gate has closed; or the last once more."""
    newest = (NETTED_FILES.c.revision.desc(),)
    last = NETTED_FILES.first(step.db, border=rules.border, day=day, order=newest)
    if again_to and last is None:
        return
    revision, known = (last.revision + (not again_to), last.series) if last else (1, {})
    span, versions = Interval.of_day(day), {}
    confirmed = list(flows.confirmed(step, rules.border, span))
    named = RIGHTS.c.cai.in_(select(NOMINATIONS.c.cai).filter_by(day=day, border=rules.border))
    sold = {right.cai: right for right in RIGHTS.all(step.db, named)}
    files: dict[str, list[Series]] = {}
    for area in (area for area in rules.areas if again_to in (None, area.tso)):
        # With one area on each side, both TSOs get the same series.
        scope = f" {area.eic}" if len(rules.areas) > 2 else ""
        content = [] if scope in files else list(_content(rules, area, confirmed, sold))
        series, fine = files.setdefault(scope, []), resolution(mw for _, mw in content)
        for head, mw in content:
            digest = blobs.digest(" ".join(map(plain, mw.sample(starts(span, fine)))).encode())
            name = head.id + scope
            version, digest_before = known.get(name, (revision, digest))
            versions[name] = (version if digest == digest_before else revision, digest)
            points, curve = curves.every_point(mw, span, fine), codes.CURVE["every_point"]
            series.append(replace(head, version=versions[name][0], curve=curve, periods=points))
        document = Document(
            kind=Kind.SCHEDULE,
            id=f"NET-{rules.border}-{day:%Y%m%d}",
            type=codes.DOCUMENT["netted_schedule"],
            process=codes.PROCESS["schedule_day"],
            interval=span,
            domain=area.eic,
            series=tuple(series),
        )
        step.send(area.tso, document, Label(day, "SOS", "NET", revision))
    if not again_to:
        NETTED_FILES.add(step.db, NettedFile(rules.border, day, revision, versions))


def _content(
    rules: Rulebook, area: Area, confirmed: Sequence[Nomination], sold: Mapping[str, Right]
) -> Iterator[tuple[Series, Profile]]:
    """What crosses into or out of this area: by holder and CAI, and netted."""
    own = [each for each in confirmed if area.eic in rules.areas_of(each.direction, each.areas)]
    groups: dict[tuple[str, str, tuple[str, ...]], list[Nomination]] = defaultdict(list)
    for each in own:
        groups[each.holder, str(each.cai), each.areas].append(each)
    numbers = {each.eic: str(number) for number, each in enumerate(rules.areas, 1)}
    for (holder, cai, areas), group in sorted(groups.items()):
        right = sold[cai]
        out_area, in_area = rules.areas_of(right.direction, areas)
        out_party, in_party = parties_of(rules, group[0])
        head = Series(
            id="-".join(
                [
                    cai,
                    *([holder] if holder != right.buyer else []),
                    *map(numbers.__getitem__, areas),
                ]
            ),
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
