"""Compares one program with its twins, each built once and given its best nursery."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from .measure import Command, Stopwatch, peak_megabytes, progress
from .peers import Peer
from .programs import Program

NURSERY_KIB = [256, 1024, 8 * 1024, 32 * 1024, 256 * 1024]
# Of nurseries this close to the fastest, the smallest wins, which is fair to the peer's memory.
NOISE = 1.02


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Result:
    program: str
    fsub: Cost
    # By the peer's title.
    peers: Mapping[str, Cost]

    def time_ratio(self, peer: str) -> float:
        return self.fsub.seconds / self.peers[peer].seconds


def compare(
    program: Program, fsub: Path, peers: Sequence[Peer], stopwatch: Stopwatch, cache: Path
) -> Result:
    peers = [peer for peer in peers if peer.source(program).exists()]
    commands = [Command([fsub, "run", program.source])]
    commands += [prepare(peer, program, cache) for peer in peers]
    seconds = stopwatch.medians(commands, program.expected)
    ours, *theirs = map(Cost, seconds, map(peak_megabytes, commands))
    result = Result(program.name, ours, dict(zip((p.title for p in peers), theirs, strict=True)))
    ratios = ", ".join(f"{result.time_ratio(title):.2f} of {title}" for title in result.peers)
    progress(f"{program.name}: {ours.seconds:.2f} s, {ratios}")
    return result


def prepare(peer: Peer, program: Program, cache: Path) -> Command:
    """The command that runs a twin at its best."""
    candidates = [built(peer, build, program, cache) for build in peer.builds]
    if len(candidates) == 1:
        return candidates[0]
    seconds = Stopwatch(runs=3, cpu_time=True).medians(candidates, program.expected)
    return candidates[seconds.index(min(seconds))]


def built(peer: Peer, build: Sequence[str], program: Program, cache: Path) -> Command:
    """One build of a twin, with its best nursery. A change of source, flags or size starts anew."""
    source = peer.source(program).read_text(encoding="utf-8")
    key = hashlib.sha256(repr((source, build, program.size)).encode()).hexdigest()[:12]
    folder = cache / peer.name / f"{program.name}-{key}"
    executable, setting = folder / "twin", folder / "nursery"
    if not setting.exists():
        folder.mkdir(parents=True, exist_ok=True)
        executable.with_suffix(peer.suffix).write_text(source, encoding="utf-8")
        Command(build, folder=folder).run()
        setting.write_text(str(best_nursery(peer, program, executable)))
    return peer.launch(executable, int(setting.read_text()), program.size)


def best_nursery(peer: Peer, program: Program, executable: Path) -> int:
    def seconds(nursery: int) -> float:
        command = peer.launch(executable, nursery, program.size)
        return Stopwatch(runs=1, cpu_time=True).once(command, program.expected)

    first = {nursery: seconds(nursery) for nursery in NURSERY_KIB}
    finalists = sorted(first, key=first.__getitem__)[:3]
    times = {size: min(first[size], seconds(size)) for size in finalists}
    best = min(times.values())
    nursery = min(size for size in finalists if times[size] <= best * NOISE)
    progress(f"{program.name}: {peer.title} takes {best:.2f} s with a nursery of {nursery} KiB")
    return nursery
