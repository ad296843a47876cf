//! What the optimiser makes of small programs, and what it must not change about endless ones.
//!
//! Its results are checked by the programs in `programs/optimiser` and by generated programs.

mod scratch;

use scratch::Scratch;

/// No compiler can know `n`, which is 0 in these tests.
const PRELUDE: &str = "data List A = Nil | Cons A (List A);\nn = argumentCount unit;\n";

fn optimised(source: &str) -> String {
    let outcome =
        Scratch::with(&[]).run(&["emit", "optimized", "-"], &format!("{PRELUDE}{source}"));
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    outcome.stdout
}

macro_rules! snapshots {
    ($($name:ident: $source:literal)*) => {$(
        #[test]
        fn $name() {
            insta::assert_snapshot!(format!("{}\n\n{}", $source, optimised($source)));
        }
    )*};
}

snapshots! {
    polymorphism_vanishes: "\
def heavier [S <: {weight: Int}] (a: S) (b: S) : S = if a.weight >= b.weight then a else b;
(heavier {name = \"ant\", weight = n} {name = \"elk\", weight = 400}).name;"

    map_is_specialised_and_needs_no_stack: "\
def map [A] [B] (f: A -> B) (xs: List A) : List B =
  case xs of | Nil => Nil | Cons x rest => Cons (f x) (map f rest);
map (lambda x: Int. x * n) (Cons 1 (Cons 2 Nil));"

    a_state_monad_becomes_a_loop: "\
State A = Int -> {A, Int};
def bind [A] [B] (m: State A) (k: A -> State B) : State B = lambda s: Int. let r = m s in k r.1 r.2;
def add (k: Int) : State Int = lambda s: Int. {s, s + k};
def count (k: Int) : State Int = if k == 0 then add 0 else bind (add k) (lambda _: Int. count (k - 1));
(count n 0).2;"

    floats_and_local_references_stay_in_registers: "\
def for (i: Int) (end: Int) (body: Int -> Unit) : Unit =
  if i < end then (body i; for (i + 1) end body) else unit;
let sum = ref 0.0 in (for 0 n (lambda i. sum := !sum + sqrt (toFloat i)); !sum);"

    a_small_sum_is_returned_unboxed: "\
data Found = Nothing | Found Int;
def deepest (k: Int) : Found =
  if k < 0 then Nothing else case deepest (k - 1) of | Nothing => Found k | Found j => Found (j * k);
case deepest n of | Nothing => 0 | Found k => k;"

    a_church_numeral_is_counted_in_a_loop: "\
Numeral = All X. (X -> X) -> X -> X;
def encode (k: Nat) : Numeral =
  if iszero k then lambda X. lambda s: X -> X. lambda z: X. z
  else let rest = encode (pred k) in lambda X. lambda s: X -> X. lambda z: X. s (rest [X] s z);
encode n [Nat] (lambda k: Nat. succ k) 0;"

    a_recursive_record_becomes_a_loop: "\
parity = fix (lambda p: {even: Nat -> Bool, odd: Nat -> Bool}.
  {even = lambda k: Nat. if iszero k then true else p.odd (pred k),
   odd = lambda k: Nat. if iszero k then false else p.even (pred k)});
parity.even n;"
}

/// The first two lines of the error, which are its message and its place, at either level.
fn errors(source: &str) -> [Vec<String>; 2] {
    [&["-O0"][..], &[]].map(|level| {
        let limits = ["run", "-", "--max-stack", "1M", "--max-heap", "32M"];
        let outcome =
            Scratch::with(&[]).run(&[&limits, level].concat(), &format!("{PRELUDE}{source}"));
        assert_eq!(outcome.status, Some(3), "{source}: {}", outcome.stderr);
        outcome.stderr.lines().take(2).map(str::to_owned).collect()
    })
}

#[test]
fn endless_programs_run_out_of_what_they_would_have() {
    let cases = [
        ("stack", "def f (k: Int) : Int = let r = f (k + 1) in r; f n;"),
        ("stack", "def f (k: Int) : Int = 1 + f (k + 1); f n;"),
        ("stack", "def f (k: Int) : {Int} = {(f (k + 1)).1}; (f n).1;"),
        ("stack", "def f (k: Int) : List Int = Cons k (f (k + 1)); f n;"),
        ("stack", "def f (k: Int) : Int -> Int = let g = f (k + 1) in lambda x: Int. g x; f n 0;"),
        ("heap", "def f (xs: List Int) : Int = f (Cons n xs); f Nil;"),
    ];
    for (resource, source) in cases {
        for error in errors(source) {
            assert!(error[0].contains(resource), "{source}: {error:?}");
        }
    }
}

#[test]
fn errors_keep_their_place() {
    let sources = [
        "let unused = 1 / n in 2;",
        "def up (k: Int) : Int = k + 1; up (up (up (4611686018427387901 + n)));",
        "succ (succ (succ (4611686018427387902 + n)));",
        "def f (k: Int) : Int = if k == 0 then 4611686018427387900 else 1 + f (k - 1); f (n + 9);",
        "def f (k: Int) : Int = if k < 0 then k - 1 else k + 1; f (-4611686018427387903 - 1 + n);",
        "def f (k: Int) : List Int = Cons (6 / k) (f (k - 1)); f (n + 3);",
    ];
    for source in sources {
        let [plain, optimised] = errors(source);
        assert_eq!(plain, optimised, "{source}");
    }
}

#[test]
fn tail_calls_survive_unboxing_and_dispatch() {
    let source = "
        steps = arrayMake [Int -> Float -> {Int, Float}] 1 (lambda k: Int. lambda x: Float. {k, x});
        def go (k: Int) (x: Float) : {Int, Float} =
          if k == 0 then {k, x} else arrayGet steps 0 (k - 1) (x + 1.0);
        arraySet steps 0 go;
        (go (n + 1000000) 0.0).2;";
    let outcome =
        Scratch::with(&[]).run(&["run", "-", "--max-stack", "1M"], &format!("{PRELUDE}{source}"));
    assert_eq!(outcome.stdout, "1000000.0 : Float\n", "{}", outcome.stderr);
}

#[test]
fn inlining_stops_short_of_exponential_growth() {
    let doubling = (1..60).map(|level| format!("f{level} = twice f{};\n", level - 1));
    let source = format!(
        "twice = lambda f: Int -> Int. lambda x: Int. f (f x);
         f0 = lambda x: Int. x * x % 1009; {} f59 n;",
        doubling.collect::<String>()
    );
    let lines = optimised(&source).lines().count();
    assert!(lines < 5000, "{lines} lines");
}
