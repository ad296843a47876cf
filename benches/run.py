#!/usr/bin/env python3
"""Measures fsub against OCaml, GHC, Chez Scheme and C.

    benches/run.py                          the fresh programs against their twins
    benches/run.py --suite small queens     one program of another suite
    benches/run.py --compiler               checking speed, growth and start-up

Needs a release build of fsub, and Debian's packages time, ocaml-nox and gcc. The small suite
also needs ghc and chezscheme.
"""

import argparse
import shlex
import shutil
import sys
from dataclasses import replace
from pathlib import Path

from runner import chart, compiler, report, suite
from runner.measure import BenchmarkError, Stopwatch
from runner.peers import OCAML_FLAGS, PEERS
from runner.programs import ROOT, SUITES, programs_in


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("programs", nargs="*", metavar="PROGRAM", help="default: all of the suite")
    add("--suite", choices=list(SUITES), default="fresh")
    add("--peers", nargs="+", choices=list(PEERS), default=list(PEERS))
    add("--ocamlopt", nargs="+", default=["ocamlopt"], metavar="COMMAND", help="the fastest counts")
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
    known = programs_in(arguments.suite)
    if unknown := set(arguments.programs) - set(known):
        parser.error(f"no program {min(unknown)}; choose from {', '.join(known)}")
    return arguments


def run(arguments: argparse.Namespace) -> None:
    known = programs_in(arguments.suite)
    programs = [known[name] for name in arguments.programs or known]
    builds = [[*shlex.split(command), *OCAML_FLAGS] for command in arguments.ocamlopt]
    available = {**PEERS, "ocaml": replace(PEERS["ocaml"], builds=builds)}
    peers = [available[name] for name in arguments.peers]
    fsub, cache = arguments.fsub.resolve(), arguments.cache.resolve()
    stopwatch = Stopwatch(arguments.runs, arguments.cpu_time)
    if arguments.prepare:
        for program in programs:
            for peer in peers:
                if peer.source(program).exists():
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
