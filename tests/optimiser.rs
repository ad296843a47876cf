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
        ("stack", "def f (k: Int) : Int -> Int = let g = f (k + 1) in lambda x. g (x + k); f n 0;"),
        ("stack", "def f (k: Int) : Top -> Top = let g = f (k + 1) in lambda x. g {x}; f n 0;"),
        (
            "stack",
            "def f (k: Int) : Int -> Int = if k < 0 then (println \"\"; lambda x. x) else h (k + 1);
             def h (k: Int) : Int -> Int = let g = f k in lambda x. g (x + 1);
             f n 0;",
        ),
        (
            "stack",
            "def f (k: Int) : Int -> Int -> Int = let g = f (k + 1) in lambda x y. g y x; f n 0 1;",
        ),
        ("heap", "def f (xs: List Int) : Int = f (Cons n xs); f Nil;"),
    ];
    for (resource, source) in cases {
        for error in errors(source) {
            assert!(error[0].contains(resource), "{source}: {error:?}");
        }
    }
}

/// With the usual limits too, the stack goes first: the cells do not exist until it unwinds.
#[test]
fn an_endless_construction_exhausts_the_stack_before_a_smaller_heap() {
    let source = format!("{PRELUDE}def f (k: Int) : List Int = Cons k (f (k + 1)); f n;");
    let outcome =
        Scratch::with(&[]).run(&["run", "-", "--max-stack", "64M", "--max-heap", "8M"], &source);
    assert!(outcome.stderr.starts_with("error[stack-exhausted]"), "{}", outcome.stderr);
}

/// Checks the output at both levels, within small limits.
#[track_caller]
fn assert_fits(source: &str, expected: &str) {
    for level in ["-O0", "-O1"] {
        let arguments = ["run", "-", level, "--max-stack", "16M", "--max-heap", "32M"];
        let outcome = Scratch::with(&[]).run(&arguments, &format!("{PRELUDE}{source}"));
        assert_eq!(outcome.stdout.trim_end(), expected, "{level}: {}", outcome.stderr);
    }
}

#[test]
fn a_recursion_that_fits_the_stack_still_does_as_a_loop() {
    let down = "def f (k: Nat) : Nat = if k == 0 then 0 else 2 + f (pred k); f (n + 1000000);";
    assert_fits(down, "2000000 : Nat");
    let rows = "
        data Rows = End | Row Nat Nat Nat Rows;
        def f (k: Nat) : Rows = if k == 0 then End else Row k 1 2 (f (pred k));
        def sum (rows: Rows) (total: Nat) : Nat =
          case rows of | End => total | Row k _ _ rest => sum rest (total + k);
        sum (f (n + 600000)) 0;";
    assert_fits(rows, "180000300000 : Nat");
}

/// `many make` keeps what `make` gives for a hundred arrays that would not all fit the heap.
const MANY: &str = "
    def many [A] (make: Array Nat -> A) (k: Nat) : List A =
      if k == 0 then Nil else Cons (make (arrayMake 100000 k)) (many make (pred k));
    def total (fs: List (Nat -> Nat)) : Nat = case fs of | Nil => 0 | Cons f rest => f 1 + total rest;
    makers = arrayMake [Array Nat -> Nat -> Nat] 2 (lambda a. (println \"\"; lambda x. x));
";

#[test]
fn a_closure_does_not_hold_the_argument_that_it_was_made_from() {
    for (maker, expected) in [
        ("let size = arrayLength a in lambda x. size + x", "10000100 : Nat"),
        ("let _ = a in lambda x. x", "100 : Nat"),
    ] {
        let source = format!(
            "{MANY} arraySet makers 1 (lambda a. {maker}); total (many (arrayGet makers 1) 100);"
        );
        assert_fits(&source, expected);
    }
}

#[test]
fn work_before_a_lambda_is_done_once() {
    let source = format!(
        "{PRELUDE}
        makers = arrayMake [String -> Nat -> Nat] 2 (lambda s. (println s; lambda i. i));
        arraySet makers 1 (lambda s. let both = s ++ s in lambda i. codeAt both i);
        read = arrayGet makers 1 (concatArray (arrayMake 1000 \"ab\"));
        def sum (i: Nat) : Nat = if i == 0 then 0 else read i + sum (pred i);
        sum 1000;"
    );
    let outcome = Scratch::with(&[]).run(&["bench", "--json", "-"], &source);
    let record: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert!(record["allocated_bytes"].as_u64().unwrap() < 100_000, "{record}");
}

#[test]
fn an_equal_string_is_not_kept_for_later() {
    let source = "
        text = concatArray (arrayMake 500000 \"a\");
        def f (k: Nat) : Nat =
          if k == 0 then 0
          else codeAt (text ++ text) k + f (pred k) + codeAt (text ++ text) (k + 1);
        f (n + 100);";
    assert_fits(source, "19400 : Nat");
}

/// `walk` makes a chain of cells that fits the heap only if nothing holds its start.
const CHAIN: &str = "
    data Chain = Link Nat (Ref Chain) | Last;
    def walk (k: Nat) (chain: Chain) : Nat =
      case chain of
      | Last => 0
      | Link v next => if k == 0 then v else (next := Link (v + 1) (ref Last); walk (pred k) (!next));
    starts = arrayMake [Unit -> Chain] 2 (lambda u. Last);
    arraySet starts 1 (lambda u. Link (n + 1) (ref Last));
";

#[test]
fn a_field_is_read_before_its_object_would_die() {
    let source = "
        def f (k: Nat) (chain: Chain) : Nat =
          case chain of
          | Last => 0
          | Link first _ =>
            let last = if k > 0 then walk k chain else n in if last > 9 then first + last else 0;
        fs = arrayMake 2 f;
        arraySet fs 1 (lambda k chain. 0);
        arrayGet fs 0 3000000 (arrayGet starts 1 unit);";
    assert_fits(&format!("{CHAIN}{source}"), "3000002 : Nat");
}

#[test]
fn a_dead_variable_keeps_nothing_alive_among_many_live_ones() {
    let lets: String = (0..150).map(|it| format!("let s{it} = showInt (k + {it}) in ")).collect();
    let sizes: String = (0..150).map(|it| format!(" + stringLength s{it}")).collect();
    // The chain dies as an argument, and in the arm of a branch that does not use it.
    let uses = [
        "walk k chain",
        "let other = case chain of | Link v next => Link v next | Last => Last in
         if k == 0 then walk 1 chain + walk 1 other else walk k other",
    ];
    for body in uses {
        let source = format!(
            "{CHAIN} def f (k: Nat) : Nat = {lets}
               let chain = arrayGet starts 1 unit in (print \"\"; ({body}){sizes});
             f (n + 3000000);"
        );
        assert_fits(&source, "3001051 : Nat");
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
