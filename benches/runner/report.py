"""Lays results out as Markdown tables. Every ratio is fsub's cost over the other's."""

from collections.abc import Callable, Sequence
from statistics import geometric_mean

from .compiler import Target
from .suite import Cost, Result


def time_table(results: Sequence[Result]) -> str:
    return cost_table(results, "Time", "s", 2, lambda cost: cost.seconds)


def memory_table(results: Sequence[Result]) -> str:
    return cost_table(results, "Peak memory", "MB", 0, lambda cost: cost.megabytes)


def targets_table(targets: Sequence[Target]) -> str:
    rows = [
        [t.description, f"{t.seconds:.3f}", f"{t.baseline:.3f}", f"{t.seconds / t.baseline:.2f}"]
        for t in targets
    ]
    return table([["Task", "fsub (s)", "Baseline (s)", "Ratio"], *rows])


def cost_table(
    results: Sequence[Result], title: str, unit: str, digits: int, amount: Callable[[Cost], float]
) -> str:
    peers = list(dict.fromkeys(peer for result in results for peer in result.peers))
    ratios = [
        {peer: amount(result.fsub) / amount(cost) for peer, cost in result.peers.items()}
        for result in results
    ]
    means = [geometric_mean(row[peer] for row in ratios if peer in row) for peer in peers]
    rows = [[title, f"fsub ({unit})", *(f"÷ {peer}" for peer in peers)]]
    for result, row in zip(results, ratios, strict=True):
        cells = [f"{row[peer]:.2f}" if peer in row else "" for peer in peers]
        rows.append([result.program, f"{amount(result.fsub):.{digits}f}", *cells])
    rows.append(["Geometric mean", "", *map("{:.2f}".format, means)])
    return table(rows)


def table(rows: Sequence[Sequence[str]]) -> str:
    """The first row is the heading. All columns but the first hold numbers."""
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    rule = ["-" * first, *("-" * (width - 1) + ":" for width in others)]
    lines = [
        " | ".join([label.ljust(first), *map(str.rjust, numbers, others)])
        for label, *numbers in [rows[0], rule, *rows[1:]]
    ]
    return "".join(f"| {line} |\n" for line in lines)
