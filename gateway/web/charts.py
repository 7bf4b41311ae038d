"""Charts as coordinates for `templates/blocks.html` to draw. Floats here only place pixels."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import accumulate

from gateway.market.money import euro
from gateway.office.views.published import Offer
from gateway.web.blocks import Block

LEFT, RIGHT, TOP, BOTTOM = 64, 624, 38, 226
Number = Decimal | int | float


@dataclass
class Chart(Block):
    """`lines` are paths with their names, and `rules` are labelled dashed lines."""

    summary: str
    x_unit: str
    y_unit: str
    x_ticks: list[tuple[float, str]] = field(default_factory=list)
    y_ticks: list[tuple[float, str]] = field(default_factory=list)
    lines: list[tuple[str, str]] = field(default_factory=list)
    area: str = ""
    rules: list[tuple[str, float, float, str]] = field(default_factory=list)
    dot: tuple[float, float] | None = None


class _Axis:
    """From 0 to a round number."""

    def __init__(self, most: Number, start: int, end: int) -> None:
        rough = (float(most) or 1) / 4
        unit = 10 ** math.floor(math.log10(rough))
        step = next(unit * n for n in (1, 2, 5, 10) if unit * n >= rough)
        count = math.floor(rough * 4 / step * 1.02) + 1
        self._start, self._scale = start, (end - start) / (step * count)
        self.ticks = [(self(step * n), f"{step * n:.10g}") for n in range(count + 1)]

    def __call__(self, value: Number) -> float:
        return float(round(self._start + float(value) * self._scale, 1))


def bid_curve(
    title: str, offers: Sequence[Offer], offered: int, price: Decimal, unit: str
) -> Chart:
    totals = list(accumulate(offer.mw for offer in offers))
    x = _Axis(max([offered, *totals]), LEFT, RIGHT)
    y = _Axis(max([price, *(offer.price for offer in offers)]), BOTTOM, TOP)
    sold = sum(offer.awarded for offer in offers)
    summary = (
        f"{len(offers)} bids ask for {sum(offer.mw for offer in offers)} MW, of {offered} MW on "
        f"offer. The marginal price is {euro(price)} {unit}."
    )
    chart = Chart(title, summary, "MW, added up", unit, x.ticks, y.ticks, note=summary, half=True)
    if offers:
        steps = "".join(f"V{y(o.price)}H{x(end)}" for o, end in zip(offers, totals, strict=True))
        chart.lines = [("Bids", f"M{LEFT},{y(offers[0].price)}{steps}")]
        chart.area = f"M{LEFT},{BOTTOM}{steps}V{BOTTOM}Z"
    chart.rules = [
        (f"M{x(offered)},{TOP}V{BOTTOM}", max(x(offered), 250), TOP - 8, f"offer {offered} MW"),
        (f"M{LEFT},{y(price)}H{RIGHT}", RIGHT, y(price) - 7, f"marginal price {euro(price)}"),
    ]
    chart.dot = x(sold), y(price)
    return chart


def steps(
    title: str,
    labels: Sequence[str],
    series: Mapping[str, Sequence[Number | None]],
    x_unit: str,
    y_unit: str,
) -> Chart:
    """Each value holds for its label's stretch, and None leaves a gap."""
    known = [value for values in series.values() for value in values if value is not None]
    y, width = _Axis(max(known, default=0), BOTTOM, TOP), (RIGHT - LEFT) / len(labels)
    every = math.ceil(len(labels) / (8 if len(labels[0]) < 6 else 4))
    ticks = [(LEFT + width * (n + 0.5), text) for n, text in enumerate(labels) if not n % every]
    summary = f"{title}, in {y_unit}. The table has the values."
    chart = Chart(title, summary, x_unit, y_unit, ticks, y.ticks, half=True)
    for name, values in series.items():
        path, joined = "", False
        for n, value in enumerate(values):
            if value is not None:
                path += f"V{y(value)}" if joined else f"M{LEFT + width * n:.1f},{y(value)}"
                path += f"H{LEFT + width * (n + 1):.1f}"
            joined = value is not None
        chart.lines += [(name, path)] if path else []
    return chart
