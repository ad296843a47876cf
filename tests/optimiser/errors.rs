//! Optimised programs stop with the same errors, at the same places.

use crate::PRELUDE;
use crate::scratch::Scratch;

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

/// The levels of a loop that has not ended count as long as the frames would have.
#[test]
fn an_endless_recursion_through_a_loop_exhausts_the_stack() {
    let sources = [
        "def down (k: Nat) : Nat = if k == 0 then again n else 1 + down (pred k);
         def again (k: Nat) : Nat = if k == 0 then down 60000 else k * again (pred k);
         down 1;",
        "def down (k: Nat) : List Nat = if k == 0 then again n else Cons k (down (pred k));
         def again (k: Nat) : List Nat =
           if k == 0 then down 1000 else case again (pred k) of | Nil => Nil | Cons _ rest => rest;
         down 1;",
    ];
    for error in sources.into_iter().flat_map(errors) {
        assert!(error[0].contains("stack-exhausted"), "{error:?}");
    }
}

/// With the usual limits too, the stack goes first: the cells do not exist until it unwinds.
#[test]
fn an_endless_construction_exhausts_the_stack_before_a_smaller_heap() {
    let wide = format!("{{{}}}", ["k"; 20].join(", "));
    for element in ["k", &wide] {
        let source = format!(
            "{PRELUDE}def f (k: Int) : List Top =
               if k < 0 then Nil else let rest = f (k + 1) in Cons {element} rest;
             f n;"
        );
        let arguments = ["run", "-", "--max-stack", "64M", "--max-heap", "8M"];
        let outcome = Scratch::with(&[]).run(&arguments, &source);
        assert!(outcome.stderr.starts_with("error[stack-exhausted]"), "{}", outcome.stderr);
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
        "import \"std/option\"; tools = arrayMake 1 (optionExpect [Int -> Int] \"none\");
         def run (given: Option (Int -> Int)) : Int = let f = arrayGet tools 0 given in f 5;
         run (Just (lambda x: Int. x)) + run (if n == 0 then None else Just (lambda x: Int. 1));",
        "def f (k: Int) : List Int = Cons (6 / k) (f (k - 1)); f (n + 3);",
    ];
    for source in sources {
        let [plain, optimised] = errors(source);
        assert_eq!(plain, optimised, "{source}");
    }
}

/// Each program's second line has the call that fails, within a function that is called elsewhere.
#[test]
fn an_error_in_the_library_shows_the_call_that_led_there() {
    let calls = [
        ("failed", "optionExpect [Nat] \"absent\" None"),
        ("failed", "1 + optionExpect [Nat] \"absent\" None"),
        ("out-of-range", "stringLength (stringAt \"ab\" (k + 5))"),
        ("out-of-range", "(arraySwap (arrayMake 2 k) 0 (k + 2); 0)"),
        ("out-of-range", "arrayLength (arraySlice (arrayMake 2 k) 0 (k + 9))"),
        ("overflow", "intPow 10 (k + 40)"),
        ("overflow", "product (range 1 (k + 40))"),
        ("division-by-zero", "intModulo 5 k"),
        ("failed", "sum (map [Option Int] [Int] (optionExpect \"absent\") (replicate 3 None))"),
        ("heap-exhausted", "length (range k 100000000)"),
        ("stack-exhausted", "1 + foldr (lambda x rest. x + rest) 0 (range k 500000)"),
    ];
    let imports = ["array", "list", "math", "option", "string"];
    let imports = imports.map(|module| format!("import \"std/{module}\"; ")).concat();
    for (code, call) in calls {
        let source = format!(
            "{imports} def fine (k: Nat) : Int = sum (range k 9) + intPow 2 k + optionExpect \"\" (Just k);
             def failing (k: Nat) : Int = {call};
             def main (k: Nat) : Int = fine k + failing k + failing (k + 1) + fine (k + 1);
             main (argumentCount unit);"
        );
        for level in ["-O0", "-O1"] {
            let arguments = ["run", "-", level, "--max-stack", "1M", "--max-heap", "32M"];
            let scratch = Scratch::with(&[]);
            let text = scratch.run(&arguments, &source).stderr;
            assert!(text.contains("<stdin>:2:") && text.contains("┌─ std/"), "{level}: {text}");
            let records = scratch.run(&[&arguments[..], &["--json"]].concat(), &source).stdout;
            let error: serde_json::Value =
                serde_json::from_str(records.lines().last().unwrap()).unwrap();
            let found = (error["code"].as_str(), error["file"].as_str(), error["line"].as_u64());
            assert_eq!(found, (Some(code), Some("<stdin>"), Some(2)), "{level}: {call}");
        }
    }
}
