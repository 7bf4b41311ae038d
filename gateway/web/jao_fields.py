"""The records of JAO's API, with its names for their fields. Its numbers are JSON floats."""

from datetime import datetime
from typing import Annotated

from pydantic import BaseModel, ConfigDict, PlainSerializer
from pydantic.alias_generators import to_camel

Time = Annotated[datetime, PlainSerializer(lambda t: t.isoformat(timespec="milliseconds"), str)]


class _Model(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel, validate_by_name=True)


class Value(_Model):
    value: str


class _OfSlot(_Model):
    corridor_code: str
    product_identification: str
    product_hour: str


class Result(_OfSlot):
    offered_capacity: float
    requested_capacity: float
    allocated_capacity: float
    auction_price: float
    comment: str | None = None
    additional_message: str | None = None


class Offered(_OfSlot):
    atc: float | None
    resold_capacity: float | None
    offered_capacity: float | None
    bidder_party_count: int | None
    winner_party_count: int | None
    comment: str | None = None


class Bid(_OfSlot):
    price: float
    quantity: float
    awarded_quantity: float
    awarded_price: float
    auction_id: int
    last_data_update: Time
    latest_creation_time: Time
    product_minutes_delivered: int
    resold_quantity: float
    currency: str = "EUR"


class Maintenance(_Model):
    period_start: Time
    period_stop: Time
    offered_capacity: float
    reduced_offered_capacity: float
    atc: float
    corridor_code: str
    delivery_minutes: int


class Auction(_Model):
    identification: str
    horizon_name: str
    corridor_code: str
    cancelled: bool
    last_data_update: Time | None
    market_period_start: Time
    market_period_stop: Time
    atc_gate_opening: Time | None = None
    atc_gate_closure: Time | None = None
    bid_gate_opening: Time
    bid_gate_closure: Time
    is_bid_gate_open: bool
    dispute_submission_gate_opening: Time
    dispute_submission_gate_closure: Time
    dispute_process_gate_opening: Time | None = None
    dispute_process_gate_closure: Time | None = None
    provisional_auctionresult: Time
    lt_resale_gate_opening: Time | None = None
    lt_resale_gate_closure: Time | None
    period_to_be_secured_start: Time | None = None
    period_to_be_secured_stop: Time | None = None
    maintenances: list[Maintenance]
    results: list[Result]
    products: list[Offered]
    winning_parties: list[str] = []
    xn_rule: str = "1/1"
    operational_message: str | None
    ftroption: str = "PTR"


class Curtailment(_Model):
    corridor_code: str
    curtailment_period_start: Time
    curtailment_period_stop: Time
    remaining_capacity: float
    curtailed_capacity: float
    original_capacity: float
    reason: str
    curtailment_reason: str
    reason_description: str
    is_cancelled: bool = False  # a revoked order is not listed
