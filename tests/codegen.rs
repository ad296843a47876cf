//! Programs that reach the corners of code generation, against answers computed here.

mod scratch;

use std::fmt::Write;

use scratch::Scratch;

const INT_MAX: i64 = (1 << 62) - 1;
const INT_MIN: i64 = -(1 << 62);

/// `hide` gives back its argument in a way that the optimiser cannot see through.
const HIDE: &str = "
def hide [A] (x: A) : A = arrayGet [A] (arrayMake [A] (1 + argumentCount unit) x) (argumentCount unit);
";

/// Checks the output with and without the optimiser, while collecting at every allocation, and in the
/// portable engine.
#[track_caller]
fn assert_prints(program: &str, expected: &str) {
    let scratch = Scratch::with(&[("main.fsub", &format!("{HIDE}{program}"))]);
    for options in [
        &["-O1"][..],
        &["-O1", "--gc-stress"],
        &["-O0", "--gc-stress"],
        &["--interpret", "--gc-stress"],
    ] {
        let outcome = scratch.run(&[&["run", "main.fsub"], options].concat(), "");
        assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""), "with {options:?}");
        assert_eq!(outcome.stdout, expected, "with {options:?}");
    }
}

fn literal(number: i64) -> String {
    if number < 0 { format!("(-{} - 1)", -(number + 1)) } else { format!("({number} as Int)") }
}

fn join(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

#[test]
fn division_by_constants_truncates() {
    let dividends = [0, 1, -1, 6, -6, 7, -7, 8, -8, 1_000_000_008, INT_MAX, INT_MIN];
    let (mut program, mut expected) = (String::new(), String::new());
    for divisor in [1, 2, 3, 7, 8, -2, -7, 1_000_000_007, 1 << 40, INT_MAX, INT_MIN] {
        let by = literal(divisor);
        let line = r#"println (showInt (n / BY) ++ " " ++ showInt (n % BY))"#.replace("BY", &by);
        writeln!(program, "any = hide (lambda n: Int. {line});").unwrap();
        let line = line.replace("(n ", "(toNat n ");
        writeln!(program, "natural = hide (lambda n: Int. {line});").unwrap();
        for dividend in dividends {
            writeln!(program, "(any {0}; natural {0});", literal(dividend)).unwrap();
            for n in [dividend, dividend.max(0)] {
                writeln!(expected, "{} {}", n / divisor, n % divisor).unwrap();
            }
        }
    }
    assert_prints(&program, &expected);
}

#[test]
fn arithmetic_overflows_just_past_the_range() {
    // Each is an expression in `n`, the last argument that fits, and the step to one that does not.
    let cases = [
        ("n + 1", INT_MAX - 1, 1),
        ("n + 1 - n", INT_MAX - 1, 1),
        ("n - 2", INT_MIN + 2, -1),
        ("n + n", INT_MAX / 2, 1),
        ("0 - n", INT_MIN + 1, -1),
        ("n * 3", INT_MAX / 3, 1),
        ("n * 10000000000", INT_MIN / 10_000_000_000, -1),
        ("n * n", (1 << 31) - 1, 1),
        ("n / -1", INT_MIN + 1, -1),
        ("shiftLeft n 60", -4, -1),
        ("shiftLeft n (hide 1000)", 0, 1),
        ("truncate (toFloat n * 1073741824.0)", (1 << 32) - 1, 1),
    ];
    for (expression, last, step) in cases {
        let (fits, overflows) = (literal(last), literal(last + step));
        let program =
            format!("{HIDE}f = hide (lambda n: Int. {expression}); f {fits}; f {overflows};");
        let outcome = Scratch::with(&[("main.fsub", &program)]).run(&["main.fsub"], "");
        assert_eq!(outcome.stdout.lines().count(), 1, "{expression}: {outcome:?}");
        assert!(outcome.stderr.contains("integer overflow"), "{expression}: {outcome:?}");
    }
}

#[test]
fn floats_of_every_magnitude_survive_the_heap() {
    let program = "
        def walk (cell: Ref {Float, Float}) (n: Int) : Unit =
          if n == 0 then unit
          else let {x, y} = !cell in
            (println (showFloat x ++ showFloat y); cell := {x * 1000.0, y / 1000.0}; walk cell (n - 1));
        walk (hide (ref {1.5, -1.5})) 120;";
    let pairs = std::iter::successors(Some((1.5_f64, -1.5_f64)), |(x, y)| Some((x * 1e3, y / 1e3)));
    assert_prints(
        program,
        &pairs.take(120).map(|(x, y)| format!("{x:?}{y:?}\n")).collect::<String>(),
    );
}

#[test]
fn arguments_may_arrive_in_any_grouping() {
    const COUNT: usize = 7;
    let lambdas = join(COUNT, " ", |n| format!("lambda x{n}: String."));
    let body = join(COUNT, " ++ ", |n| format!("x{n}"));
    let mut program = format!("whole = hide ({lambdas} {body});");
    let staged = lambdas.replace("lambda x2", "let _ = hide 0 in lambda x2");
    write!(program, "staged = hide ({staged} {body});").unwrap();
    let groupings = 1 << (COUNT - 1);
    for (function, breaks) in
        ["whole", "staged"].iter().flat_map(|f| (0..groupings).map(move |b| (f, b)))
    {
        let call = (0..COUNT).fold(function.to_string(), |call, n| match breaks >> n & 1 {
            0 => format!("{call} (showInt {n})"),
            _ => format!("(hide ({call} (showInt {n})))"),
        });
        writeln!(program, "println ({call});").unwrap();
    }
    assert_prints(&program, &"0123456\n".repeat(2 * groupings));
}

#[test]
fn calls_pass_more_arguments_than_there_are_registers() {
    const COUNT: usize = 12;
    let parameters = join(COUNT, " ", |n| format!("(s{n}: String) (x{n}: Float)"));
    let rotated = join(COUNT, " ", |n| format!("s{0} (x{0} + 1.0)", (n + 1) % COUNT));
    let shown = join(COUNT, " ++ ", |n| format!("s{n} ++ showFloat x{n}"));
    let start = join(COUNT, " ", |n| format!("(showInt (hide {n})) 0.0"));
    let program = format!(
        "def turn (n: Int) {parameters} : String =
           if n == 0 then {shown} else turn (n - 1) {rotated} ++ s0;
         println (turn (hide 3) {start});"
    );
    assert_prints(&program, &(join(COUNT, "", |n| format!("{}3.0", (n + 3) % COUNT)) + "210\n"));
}

#[test]
fn hundreds_of_variables_stay_live_across_loops_and_calls() {
    const COUNT: usize = 300;
    let bindings = join(COUNT, "\n", |n| {
        format!(
            "let s{n} = if n > {n} then showInt {n} else \"\" in let x{n} = toFloat (n + {n}) in"
        )
    });
    let lengths = join(COUNT, " + ", |n| format!("toFloat (stringLength s{n}) + x{n}"));
    let program = format!(
        "f = hide (lambda n: Int. {bindings}
           letrec go: Int -> Float -> Float = lambda i. lambda sum.
             if i == 0 then sum else go (i - stringLength (showInt i)) (sum + {lengths}) in
           go 3 0.0);
         f 200;"
    );
    let digits: usize = (0..200).map(|n| n.to_string().len()).sum();
    let total = 3 * (digits + (200..200 + COUNT).sum::<usize>());
    assert_prints(&program, &format!("{total}.0 : Float\n"));
}

#[test]
fn switches_find_dense_and_sparse_cases() {
    let cases: Vec<i64> = (3..12).chain([100, 5000, 1 << 33, (1 << 33) + 4, INT_MAX]).collect();
    let arms = join(cases.len(), " ", |n| format!("| {} => {n}", cases[n]));
    let mut program = format!("f = hide (lambda n: Int. case n of {arms} | _ => 99);");
    let mut expected = String::new();
    for &probe in cases.iter().chain(&[0, 2, 12, -1, (1 << 32) + 4, (1 << 31) + 4, INT_MIN]) {
        writeln!(program, "f {};", literal(probe)).unwrap();
        let arm = cases.iter().position(|&case| case == probe).unwrap_or(99);
        writeln!(expected, "{arm} : Nat").unwrap();
    }
    assert_prints(&program, &expected);
}

#[test]
fn short_branches_choose_the_right_values() {
    let program = r#"
        f = hide (lambda a: Int. lambda b: Int. lambda x: Float.
          let larger = if a > b then a else b in
          let name = if x < 1.0 then "small" else "large" in
          let zero = if a == b then 0.0 else -0.0 in
          println (showInt larger ++ name ++ showFloat zero));
        (f 1 2 0.5; f 3 2 1.0; f 4 4 (0.0 / 0.0));"#;
    assert_prints(program, "2small-0.0\n3large-0.0\n4large0.0\n");
}

#[test]
fn strings_mix_narrow_and_wide_characters() {
    let program = r#"
        s = hide "aé" ++ hide "∀🦀" ++ fromCode (hide 55296);
        {stringLength s, codeAt s 1, codeAt s 3, codeAt (hide "aé") 1, substring s 0 2 == "aé", s};"#;
    let expected =
        "{5, 233, 129408, 233, true, \"aé∀🦀\u{fffd}\"} : {Nat, Nat, Nat, Nat, Bool, String}\n";
    assert_prints(program, expected);
}

#[test]
fn listings_are_reproducible_and_refined() {
    let scratch = Scratch::with(&[]);
    for name in ["interpreter", "orbits", "packages", "red_black"] {
        let path = format!("{}/benches/fsub/{name}.fsub", env!("CARGO_MANIFEST_DIR"));
        let emit = |stage| scratch.run(&["emit", stage, &path], "").stdout;
        let (clif, asm) = (emit("clif"), emit("asm"));
        assert!(clif.contains("function ") && asm.contains("ret"), "{name}");
        assert!(clif == emit("clif") && asm == emit("asm"), "{name}");
        // Top-level code is left as it is.
        for function in asm.split("\n\n").filter(|function| !function.starts_with("; entry.")) {
            assert!(!function.contains("rbp") && !function.contains("seto"), "{function}");
        }
    }
}

/// With few registers to spare, Cranelift moves some about that it has not set.
#[test]
fn crowded_functions_keep_their_values() {
    const PARAMETERS: usize = 8;
    const VARIABLES: usize = 22;
    for mut state in [1, 2, 12, 37, 68_u64] {
        let mut below = |limit: usize| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) as usize % limit
        };
        // Each step is three earlier variables, and the form of a term that uses them.
        let steps: Vec<_> = (PARAMETERS..VARIABLES).map(|n| [n, n, n, 5].map(&mut below)).collect();
        let passed_on = [VARIABLES; PARAMETERS].map(below);

        let bindings = join(steps.len(), "\n", |n| {
            let [a, b, c, form] = steps[n];
            let logged = format!("(log := Cons v{b} (take 2 (!log)); length (!log) + v{c})");
            let arms = format!("| 0 => v{b} | 1 => v{c} | 2 => 0 | 3 => v{b} / 3 | 4 => v{a}");
            let term = match form {
                0 => format!("case v{a} % 7 of {arms} | _ => {logged}"),
                1 => format!("v{a} % (v{b} + 1)"),
                2 => format!("stringLength (showInt v{a}) + v{b}"),
                3 => format!("if v{a} < v{b} then {logged} else v{a}"),
                _ => format!("truncate (toFloat v{a} / 4.0)"),
            };
            format!("let v{} = ({term}) as Int in", PARAMETERS + n)
        });
        let program = format!(
            "import \"std/list\"; log = ref [List Int] Nil;
             def f (n: Int) {} : Int = {bindings} if n == 0 then {} else f (n - 1) {};
             f (hide 3) {};",
            join(PARAMETERS, " ", |n| format!("(v{n}: Int)")),
            join(VARIABLES, " + ", |n| format!("v{n}")),
            join(PARAMETERS, " ", |n| format!("v{}", passed_on[n])),
            join(PARAMETERS, " ", |n| format!("(hide {})", 10 * n + 7)),
        );

        let (mut arguments, mut log_length) = (std::array::from_fn(|n| 10 * n + 7), 0);
        let mut values = Vec::new();
        for _ in 0..4 {
            values = arguments.to_vec();
            for &[a, b, c, form] in &steps {
                let [a, b, c] = [values[a], values[b], values[c]];
                let mut logged = || {
                    log_length = 3.min(log_length + 1);
                    log_length + c
                };
                values.push(match form {
                    0 => [b, c, 0, b / 3, a].get(a % 7).copied().unwrap_or_else(logged),
                    1 => a % (b + 1),
                    2 => a.to_string().len() + b,
                    3 if a < b => logged(),
                    3 => a,
                    _ => a / 4,
                });
            }
            arguments = passed_on.map(|n| values[n]);
        }
        assert_prints(&program, &format!("{} : Int\n", values.iter().sum::<usize>()));
    }
}

#[test]
fn listings_show_tables_and_constants_as_data() {
    // Top-level code is not refined, so its table lies among its instructions.
    let arms = join(30, " ", |n| format!("| {n} => showFloat (toFloat n * {n}.25)"));
    let program = format!("let n = argumentCount unit in case n of {arms} | _ => \"\";");
    for level in ["-O0", "-O1"] {
        let asm = Scratch::with(&[]).run(&["emit", "asm", level, "-"], &program).stdout;
        let rows = asm.lines().filter_map(|line| line.trim().split_once(":  "));
        let (data, code): (Vec<_>, Vec<_>) = rows.partition(|row| row.1.starts_with('.'));
        let entries = data.iter().filter_map(|row| row.1.strip_prefix(".long ")?.split(' ').next());
        let is_instruction = |target: &&str| code.iter().any(|row| row.0 == *target);
        // On x86-64 the default has an entry too.
        assert!((30..=31).contains(&entries.filter(is_instruction).count()), "{asm}");
        assert!(!asm.contains("(bad)") && !asm.contains("add [rax], al"), "{asm}");
    }
}
