"""Adopting a configuration: from this step on, it decides."""

from sqlalchemy import Connection

from gateway.config import rulebooks
from gateway.config.office import Config
from gateway.documents import validate
from gateway.errors import Refusal
from gateway.market.rulebook import Rulebook
from gateway.office.auctions import daily
from gateway.office.common.settings import AdoptSettings, settings_in_force
from gateway.office.common.step import Step, product_of
from gateway.office.schedules import gates
from gateway.office.workflows import version_notices
from gateway.store import blobs, meta
from gateway.store.auctions import AUCTIONS, Stage
from gateway.store.parties import PARTIES, Party
from gateway.store.schedules import NOMINATIONS


def from_config(config: Config) -> AdoptSettings:
    """The command that adopts what the configuration files say now."""
    official = config.path(config.file.documents.official_schemas)
    return AdoptSettings(
        eic=config.file.office.eic,
        name=config.file.office.name,
        official_schemas=str(official) if official else None,
        vat=config.file.vat,
        rulebooks=config.rulebook_texts,
        remind_minutes=config.file.schedules.remind_minutes_before_gate,
        interest=config.file.interest,
        payees=config.file.payee,
        limits=config.file.limits,
    )


def check(db: Connection, wanted: AdoptSettings) -> None:
    """Refuse settings that would take away something that the office still needs."""
    before = settings_in_force(db)
    if before is None:
        return
    if wanted.eic != before.eic:
        raise Refusal(
            f"office.toml: office.eic is {wanted.eic}, but this office is {before.eic} "
            "and cannot change its code. Set it back."
        )
    _check_vat_of_open_auctions(db, wanted)
    _check_borders_in_use(db, before, wanted)


def _check_vat_of_open_auctions(db: Connection, wanted: AdoptSettings) -> None:
    for auction in AUCTIONS.all(db, stage=Stage.OPEN):
        zone = product_of(db, auction).rules.collector(auction.direction).zone
        if not any(rate.country == zone for rate in wanted.vat):
            raise Refusal(
                f"office.toml: vat has no rate for {zone}, where the open auction {auction.id} "
                "will be invoiced. Put that [[vat]] table back."
            )


def _check_borders_in_use(db: Connection, before: AdoptSettings, wanted: AdoptSettings) -> None:
    kept = {rulebooks.from_text(text).border for text in wanted.rulebooks}
    for rules in map(rulebooks.from_text, before.rulebooks):
        if rules.border in kept:
            continue
        auction = AUCTIONS.first(db, AUCTIONS.c.direction.in_(rules.directions))
        if auction or NOMINATIONS.first(db, border=rules.border):
            raise Refusal(
                f"office.toml: office.rulebooks has no rulebook for {rules.border}, which has "
                f"auctions or schedules. Put {rules.name} back."
            )


def check_schemas(config: Config) -> None:
    """Refuse a folder of official schemas that is incomplete."""
    folder = config.path(config.file.documents.official_schemas)
    if folder:
        try:
            validate.check_folder(folder)
        except OSError as error:
            raise Refusal(
                f"{config.home.config}: documents.official_schemas: {error}. "
                "Unpack the whole package there, with its code lists."
            ) from None


def adopt(step: Step, command: AdoptSettings) -> None:
    """Put new settings in force, and plan the deadlines that they move."""
    check(step.db, command)
    _date_new_rulebooks(step, command)
    before = settings_in_force(step.db)
    meta.put(step.db, "settings", command.model_dump(mode="json"))
    for border, rules in step.rulebooks.items():
        _register_tsos(step, rules)
        gates.reschedule(step, border)
        daily.replan(step, border)
    if before:
        for version in version_notices.send(step, before.rulebooks):
            daily.plan_for_version(step, version)


def _date_new_rulebooks(step: Step, command: AdoptSettings) -> None:
    """Note since when each new or changed rulebook is in force."""
    before = settings_in_force(step.db)
    old_texts = before.rulebooks if before else ()
    for text in set(command.rulebooks) - set(old_texts):
        meta.put(step.db, f"rulebook {blobs.digest(text.encode())}", step.at.isoformat())


def _register_tsos(step: Step, rules: Rulebook) -> None:
    for area in rules.areas:
        if PARTIES.first(step.db, eic=area.tso) is None:
            PARTIES.add(step.db, Party(area.tso, area.tso_name, tso=True))
