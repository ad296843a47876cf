"""Draws the time ratios as bars on a logarithmic scale, to the left of 1 where fsub is faster."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from statistics import geometric_mean

from .suite import Result

COLOURS = ["#d55e00", "#0072b2", "#009e73"]
WIDTH, LEFT, RIGHT, TOP = 760, 170, 50, 76
BAR, GAP = 11, 9


@dataclass(frozen=True)
class Scale:
    """From one power of two to another."""

    low: int
    high: int

    def x(self, ratio: float) -> float:
        share = (math.log2(ratio) - self.low) / (self.high - self.low)
        return round(LEFT + share * (WIDTH - LEFT - RIGHT), 1)


def draw(results: Sequence[Result]) -> str:
    peers = [peer for peer in results[0].peers if all(peer in each.peers for each in results)]
    rows = {result.program: [result.time_ratio(peer) for peer in peers] for result in results}
    rows["geometric mean"] = [geometric_mean(column) for column in zip(*rows.values(), strict=True)]
    powers = [math.log2(ratio) for row in rows.values() for ratio in row]
    scale = Scale(min(-1, math.floor(min(powers))), max(1, math.ceil(max(powers))))
    pitch = BAR * len(peers) + GAP
    height = TOP + pitch * len(rows) + GAP
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}">',
        "<style>text { font-family: sans-serif }</style>",
        f'<rect width="{WIDTH}" height="{height}" fill="white"/>',
        *heading(peers),
        *grid(scale, height),
    ]
    for index, (name, ratios) in enumerate(rows.items()):
        parts += bars(name, ratios, scale, TOP + index * pitch)
    return "\n".join([*parts, "</svg>\n"])


def heading(peers: Sequence[str]) -> Iterator[str]:
    yield text(LEFT, 20, "fsub's time ÷ the peer's: below 1, fsub is faster", size=14)
    for index, peer in enumerate(peers):
        yield box(LEFT + 90 * index, 32, BAR, COLOURS[index])
        yield text(LEFT + 90 * index + BAR + 5, 42, peer)


def grid(scale: Scale, height: int) -> Iterator[str]:
    for power in range(scale.low, scale.high + 1):
        x, colour = scale.x(2.0**power), "#ddd" if power else "#333"
        yield f'<path d="M{x} {TOP - 6}V{height - GAP}" stroke="{colour}"/>'
        yield text(x, TOP - 11, str(Fraction(2) ** power), "middle")


def bars(name: str, ratios: Sequence[float], scale: Scale, top: int) -> Iterator[str]:
    yield text(10, top + BAR * len(ratios) / 2 + 4, name)
    for index, ratio in enumerate(ratios):
        y, end, one = top + index * BAR, scale.x(ratio), scale.x(1)
        yield box(min(end, one), y, round(abs(end - one), 1), COLOURS[index])
        offset, anchor = (-3, "end") if ratio < 1 else (3, "start")
        yield text(round(end + offset, 1), y + BAR - 2, f"{ratio:.2f}", anchor, size=10)


def box(x: float, y: float, width: float, colour: str) -> str:
    return f'<rect x="{x}" y="{y}" width="{width}" height="{BAR - 1}" fill="{colour}"/>'


def text(x: float, y: float, words: str, anchor: str = "start", size: int = 12) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" font-size="{size}">{words}</text>'
