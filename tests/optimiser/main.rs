//! What the optimiser makes of small programs.
//!
//! Its results are checked by the programs in `programs/optimiser` and by generated programs.

mod errors;
mod growth;
#[path = "../scratch/mod.rs"]
mod scratch;
mod verifiers;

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

#[test]
fn calls_are_not_copied_for_each_closure_that_a_wide_case_may_give() {
    let arms: String =
        (0..60).map(|arm| format!("| {arm} => (lambda x: Int. x * {arm}) ")).collect();
    let calls = "let x = f x in ".repeat(100);
    let source =
        format!("let f = case n of {arms} | _ => (lambda x: Int. x) in let x = n in {calls} x;");
    let lines = optimised(&source).lines().count();
    assert!(lines < 3000, "{lines} lines");
}
