#!/usr/bin/env python3
"""Measures fsub against OCaml, GHC and Chez Scheme.

    benches/run.py                          every program against every peer
    benches/run.py queens --peers ocaml     one program against one peer
    benches/run.py --compiler               checking speed, growth and start-up

Needs a release build of fsub, and Debian's packages time, ocaml-nox, ghc and chezscheme.
"""

import argparse
import shutil
import sys
from pathlib import Path

from runner import chart, compiler, report, suite
from runner.measure import BenchmarkError, Stopwatch
from runner.peers import PEERS
from runner.programs import ROOT, all_programs


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("programs", nargs="*", metavar="PROGRAM", help="default: all in benches/fsub")
    add("--peers", nargs="+", choices=list(PEERS), default=list(PEERS))
    add("--fsub", type=Path, default=ROOT / "target/release/fsub", help="the binary to measure")
    add("--runs", type=int, default=5, help="runs of each command; the median counts")
    add("--cpu-time", action="store_true", help="count CPU time, steadier on a busy machine")
    add("--cache", type=Path, default=ROOT / "target/benches", help="for builds and settings")
    add("--prepare", action="store_true", help="only build, check and tune the peers")
    add("--compiler", action="store_true", help="measure the compiler instead of the programs")
    add("--markdown", type=Path, metavar="FILE", help="also write the tables to this file")
    add("--chart", type=Path, metavar="FILE", help="draw the time ratios as SVG")
    arguments = parser.parse_args()
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    if unknown := set(arguments.programs) - set(all_programs()):
        parser.error(f"no program {min(unknown)}; choose from {', '.join(all_programs())}")
    return arguments


def run(arguments: argparse.Namespace) -> None:
    programs = [all_programs()[name] for name in arguments.programs or all_programs()]
    peers = [PEERS[name] for name in arguments.peers]
    fsub, cache = arguments.fsub.resolve(), arguments.cache.resolve()
    stopwatch = Stopwatch(arguments.runs, arguments.cpu_time)
    if arguments.prepare:
        for program in programs:
            for peer in peers:
                suite.prepare(peer, program, cache)
        return
    if not shutil.which(fsub):
        raise BenchmarkError(f"{fsub} is missing: run `cargo build --release`")
    if arguments.compiler:
        tables = report.targets_table(compiler.measure_targets(fsub, stopwatch, cache))
    else:
        results = [suite.compare(program, fsub, peers, stopwatch, cache) for program in programs]
        tables = f"{report.time_table(results)}\n{report.memory_table(results)}"
        if arguments.chart:
            arguments.chart.write_text(chart.draw(results), encoding="utf-8")
    print(tables, end="")
    if arguments.markdown:
        arguments.markdown.write_text(tables, encoding="utf-8")


if __name__ == "__main__":
    try:
        run(parse_arguments())
    except (BenchmarkError, OSError) as error:
        sys.exit(f"error: {error}")
