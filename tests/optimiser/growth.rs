//! Optimised programs keep their order of growth in time, stack and live data.

use crate::PRELUDE;
use crate::scratch::Scratch;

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
fn a_closure_does_not_hold_what_only_others_use() {
    for maker in [
        "(lambda (big: Array Nat) (x: Nat). x) a",
        "letrec o : {size: Nat -> Nat, same: Nat -> Nat} =
           {size = lambda i. o.same (arrayGet a i), same = lambda x. x}
         in o.same",
    ] {
        assert_fits(&format!("{MANY} total (many (lambda a. {maker}) 100);"), "100 : Nat");
    }
}

#[test]
fn a_reference_that_is_out_of_scope_keeps_nothing_alive() {
    let source = "
        def nest (depth: Nat) : Nat =
          letrec go (i: Nat) (sum: Nat) : Nat =
            if i == 3 then sum
            else go (i + 1) (sum + (
              if i == 0 then (let r = ref (arrayMake 100000 0) in arrayLength !r)
              else if i == 1 && depth > 0 then nest (pred depth) else 0))
          in go 0 0;
        nest (n + 99);";
    assert_fits(source, "10000000 : Nat");
}

#[test]
fn an_argument_that_was_passed_is_not_kept_for_a_function_that_might_have_waited() {
    let sized = |step| {
        format!("| {step} => (lambda a. let size = arrayLength a in lambda y. y + size + {step}) ")
    };
    let source = format!(
        "def pick (k: Nat) : Array Nat -> Nat -> Nat = case k of {} | _ => (lambda a y. y);
         table = arrayMake 1 (pick n);
         def go (k: Nat) : Nat = if k == 0 then 0 else arrayGet table 0 (arrayMake 100000 k) (go (pred k));
         go 100;",
        (0..9).map(sized).collect::<String>()
    );
    assert_fits(&source, "10000000 : Nat");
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
            let last = if k > 0 then walk k chain else argumentCount unit in if last > 9 then first + last else 0;
        fs = arrayMake 2 f;
        arraySet fs 1 (lambda k chain. 0);
        f 3000000 (arrayGet starts 1 unit);";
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
fn a_loop_of_tail_calls_may_pass_through_the_library() {
    let source = "import \"std/option\";
        def down (k: Nat) : Option Nat = if k == 0 then Just 7 else optionThen (Just (pred k)) down;
        down (n + 5000000);";
    assert_fits(source, "Just 7 : Option Nat");
}

#[test]
fn work_after_a_call_that_fails_is_not_done() {
    let source = "
        def grow (s: String) (k: Nat) : String = if k == 0 then s else grow (s ++ s) (pred k);
        def check (k: Nat) : Bool -> Nat =
          if k < 1000000000 then fail \"no\" else (let g = check (k / 2) in lambda b. g b + 1);
        def loop (s: String) (t: String) (k: Nat) (total: Nat) : Nat =
          if k == 0 then total else loop s t (pred k) (total + (try check k (s == t) with 1));
        loop (grow \"a\" 4) (grow \"a\" 4) 50000 0;";
    let listing =
        Scratch::with(&[]).run(&["emit", "optimized", "-", "--only", "loop"], source).stdout;
    assert_fits(source, "50000 : Nat");
    let (_, after_call) = listing.split_once("check").unwrap_or_else(|| panic!("{listing}"));
    assert!(after_call.contains("==$"), "{listing}");
}
