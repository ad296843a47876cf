"""Runs whole processes and takes their time and peak memory."""

import os
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path


class BenchmarkError(Exception):
    """A command failed or printed the wrong result."""


@dataclass(frozen=True)
class Command:
    words: Sequence[str | Path]
    environment: Mapping[str, str] = field(default_factory=dict)
    folder: Path | None = None
    # OCaml 4 recurses on the system stack.
    large_stack: bool = False

    def run(self, expected: str | None = None) -> subprocess.CompletedProcess[str]:
        done = subprocess.run(
            self.words,
            env={**os.environ, **self.environment},
            cwd=self.folder,
            preexec_fn=lift_stack_limit if self.large_stack else None,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode != 0:
            raise BenchmarkError(f"{self} ended with status {done.returncode}\n{done.stderr}")
        if expected is not None and done.stdout != expected:
            raise BenchmarkError(f"{self} printed {done.stdout!r}, not {expected!r}")
        return done

    def __str__(self) -> str:
        return " ".join(map(str, self.words))


@dataclass(frozen=True)
class Stopwatch:
    runs: int
    cpu_time: bool

    def medians(self, commands: Sequence[Command], expected: str | None = None) -> list[float]:
        """The seconds of each command. They take turns, so that a slow spell hits all alike."""
        rounds = [[self.once(command, expected) for command in commands] for _ in range(self.runs)]
        return [statistics.median(samples) for samples in zip(*rounds, strict=True)]

    def once(self, command: Command, expected: str | None) -> float:
        clock = children_cpu_seconds if self.cpu_time else time.perf_counter
        start = clock()
        command.run(expected)
        return clock() - start


def peak_megabytes(command: Command) -> float:
    """Asks GNU time, because a direct child of Python starts with Python's own peak."""
    done = replace(command, words=["time", "--format=%M", *command.words]).run()
    return int(done.stderr.split()[-1]) / 1024


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def lift_stack_limit() -> None:
    _, most = resource.getrlimit(resource.RLIMIT_STACK)
    resource.setrlimit(resource.RLIMIT_STACK, (most, most))


def progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
