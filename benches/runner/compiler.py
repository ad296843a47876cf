"""Measures the compiler itself: checking speed, growth with program size, and start-up."""

from dataclasses import dataclass, replace
from pathlib import Path

from .measure import Command, Stopwatch

SMALL, LARGE = 10_000, 100_000
START_UP_RUNS = 10

# Definition `{n}` in fsub and in OCaml. Each uses the one before, so all are reachable.
FIRST = ("def f0 [A] (g: A -> A) (x: A) : A = g x;", "let f0 (g : 'a -> 'a) (x : 'a) : 'a = g x")
BODIES = [
    ("f{before} [A] g (g x)", "f{before} g (g x)"),
    ("let y = f{before} [A] g x in g y", "let y = f{before} g x in g y"),
    ("({{g (f{before} [A] g x), x}}).1", "fst (g (f{before} g x), x)"),
]


@dataclass(frozen=True)
class Target:
    description: str
    seconds: float
    baseline: float


def measure_targets(fsub: Path, stopwatch: Stopwatch, cache: Path) -> list[Target]:
    folder = cache / "compiler"
    folder.mkdir(parents=True, exist_ok=True)
    small, large = (write_definitions(folder, count) for count in (SMALL, LARGE))
    check_small, check_large, run_small, run_large, ocaml_small, ocaml_large = stopwatch.medians(
        [Command([fsub, verb, path]) for verb in ("check", "run") for path in (small, large)]
        + [
            Command(["ocamlc", "-i", path.with_suffix(".ml")], large_stack=True)
            for path in (small, large)
        ]
    )
    return [
        Target(f"Check {SMALL:,} definitions, against `ocamlc -i`", check_small, ocaml_small),
        Target(f"Check {LARGE:,} definitions, against `ocamlc -i`", check_large, ocaml_large),
        Target(f"Check {LARGE:,} definitions, against {SMALL:,}", check_large, check_small),
        Target(f"Compile and run {LARGE:,} definitions, against {SMALL:,}", run_large, run_small),
        start_up(fsub, stopwatch, folder),
    ]


def write_definitions(folder: Path, count: int) -> Path:
    """Writes an fsub program, whose path it returns, and its OCaml twin beside it."""
    ours, theirs = [FIRST[0]], [FIRST[1]]
    for n in range(1, count):
        our_body, their_body = (body.format(before=n - 1) for body in BODIES[n % len(BODIES)])
        ours.append(f"def f{n} [A] (g: A -> A) (x: A) : A = {our_body};")
        theirs.append(f"let f{n} (g : 'a -> 'a) (x : 'a) : 'a = {their_body}")
    ours.append(f"f{count - 1} [Nat] (lambda n: Nat. succ n) 0;\n")
    theirs.append(f"let result = f{count - 1} succ 0\n")
    path = folder / f"definitions{count}.fsub"
    path.write_text("\n".join(ours))
    path.with_suffix(".ml").write_text("\n".join(theirs))
    return path


def start_up(fsub: Path, stopwatch: Stopwatch, folder: Path) -> Target:
    ours, theirs = folder / "line.fsub", folder / "line.ml"
    ours.write_text('import "std/list"; println (showInt (length (range 0 3)));\n')
    theirs.write_text("print_endline (string_of_int (List.length (List.init 3 Fun.id)))\n")
    commands = [Command([fsub, "run", ours]), Command(["ocaml", theirs])]
    seconds = replace(stopwatch, runs=stopwatch.runs * START_UP_RUNS).medians(commands, "3\n")
    return Target("Run one line that uses the list library, against `ocaml`", *seconds)
