//! Every library function at the edges of its domain, against answers computed here.

#![cfg(all(target_os = "linux", target_arch = "x86_64"))]

/// `check!(checks, "intMax a b", a in ints(), b in ints() => a.max(b))` holds an expression to an
/// answer for each combination of values. It counts as a check of the first library name in it.
macro_rules! check {
    ($checks:ident, $expression:expr $(, $name:ident in $values:expr)* => $answer:expr) => {{
        let parameters = [$((stringify!($name), crate::values::element_type(&$values))),*];
        $checks.begin($expression, &parameters);
        check!(@loops $($name in $values,)* {
            let arguments = [$(crate::values::Value::source(&$name)),*];
            $checks.add_case(&arguments, &$answer);
        });
    }};
    (@loops $name:ident in $values:expr, $($rest:tt)*) => {
        for $name in $values { check!(@loops $($rest)*) }
    };
    (@loops $body:block) => { $body };
}

mod arrays;
mod church;
mod collections;
mod lists;
mod maps;
mod numbers;
mod options;
#[path = "../scratch/mod.rs"]
mod scratch;
mod strings;
mod values;

use std::collections::BTreeSet;

use scratch::Scratch;
use values::{Answer, Shown};

const PRELUDE: &str = include_str!("prelude.fsub");

/// What the programs are given, to check the functions that read it.
const ARGUMENTS: [&str; 3] = ["", "--two", "три"];
const INPUT: &str = "één\r\n\nlast";

/// Makes a module of checks into a test, and lists them all.
macro_rules! groups {
    ($($module:ident)*) => {
        const GROUPS: &[fn(&mut Checks)] = &[outside, $($module::checks),*];
        $(#[test] fn $module() { Checks::of($module::checks).run_in_every_way(); })*
    };
}

groups!(arrays church collections lists maps numbers options strings);

fn outside(checks: &mut Checks) {
    check!(checks, "readLine unit" => "één\r\n");
    check!(checks, "readAll unit" => "\nlast");
    check!(checks, "{readLine unit, readAll unit}" => ("", ""));
    check!(checks, "argumentCount unit" => 3_i128);
    check!(checks, "argument i", i in [0, 1, 2_i128] => ARGUMENTS[i as usize]);
    check!(checks, "stringArguments unit" => ARGUMENTS.to_vec());
    check!(checks, "print s", s in values::strings() => values::Prints(s.to_owned()));
    check!(checks, "println s", s in values::strings() => values::Prints(format!("{s}\n")));
}

#[test]
fn input_and_output() {
    Checks::of(outside).run_as_a_file();
}

#[test]
fn every_function_has_a_check() {
    // Another test holds the reference to the library itself.
    let rows = include_str!("../../docs/library.md").lines();
    let names: BTreeSet<_> =
        rows.filter_map(|row| row.strip_prefix("| `")?.split('`').next()).collect();
    let mut unchecked = names.clone();
    for check in GROUPS.iter().flat_map(|&group| Checks::of(group).0) {
        let mut words = check.expression.split(|c: char| !c.is_alphanumeric());
        let subject = words.find(|word| names.contains(word));
        assert!(subject.is_some() && !check.cases.is_empty(), "{}", check.expression);
        unchecked.retain(|&name| Some(name) != subject);
    }
    assert!(names.len() > 200 && unchecked.is_empty(), "{unchecked:?}");
}

struct Checks(Vec<Check>);

struct Check {
    expression: String,
    /// The expression as a function, called `subject`.
    definition: String,
    /// Each call of that function, with its answer.
    cases: Vec<(String, Shown)>,
}

impl Checks {
    fn of(group: fn(&mut Checks)) -> Checks {
        let mut checks = Checks(Vec::new());
        group(&mut checks);
        checks
    }

    fn begin(&mut self, expression: &str, parameters: &[(&str, String)]) {
        let lambdas: String =
            parameters.iter().map(|(name, ty)| format!("lambda {name}: {ty}. ")).collect();
        let definition = format!("subject = {lambdas}lambda _: Unit. {expression};");
        self.0.push(Check { expression: expression.to_owned(), definition, cases: Vec::new() });
    }

    fn add_case(&mut self, arguments: &[String], answer: &impl Answer) {
        let call = format!("subject {} unit;", arguments.join(" "));
        self.0.last_mut().unwrap().cases.push((call, answer.shown()));
    }

    /// In a file the optimiser sees the arguments. In the REPL it does not, and an error ends only
    /// its own case.
    fn run_in_every_way(&self) {
        self.run_as_a_file();
        self.run(|_| true, |program| Scratch::with(&[]).run(&["repl", "--json", "-O0"], program));
        self.run(Result::is_err, |program| Scratch::with(&[]).run(&["repl", "--json"], program));
    }

    fn run_as_a_file(&self) {
        let arguments = [&["run", "--json", "main.fsub", "--"], &ARGUMENTS[..]].concat();
        self.run(Result::is_ok, |program| {
            Scratch::with(&[("main.fsub", program)]).run(&arguments, INPUT)
        });
    }

    fn run(&self, is_wanted: fn(&Shown) -> bool, run: impl Fn(&str) -> scratch::Outcome) {
        let (mut program, mut cases) = (PRELUDE.to_owned(), Vec::new());
        for check in &self.0 {
            program.extend([&check.definition, "\n"]);
            for (call, answer) in check.cases.iter().filter(|case| is_wanted(&case.1)) {
                program.extend([call, "\n"]);
                cases.push((&check.expression, call, answer));
            }
        }
        let outcome = run(&program);
        let results = results(&outcome.stdout);
        let wrong = cases.iter().zip(&results).filter(|(case, result)| case.2 != *result);
        let wrong: Vec<_> =
            wrong.map(|(case, result)| format!("{case:?} gave {result:?}")).collect();
        assert!(wrong.is_empty(), "{}", wrong.join("\n"));
        assert_eq!((results.len(), &*outcome.stderr, outcome.status), (cases.len(), "", Some(0)));
    }
}

/// What each expression printed followed by its value, or else the code of its error.
fn results(records: &str) -> Vec<Shown> {
    let (mut results, mut printed) = (Vec::new(), String::new());
    for line in records.lines() {
        let record: serde_json::Value = serde_json::from_str(line).unwrap();
        let field = |name: &str| record[name].as_str().unwrap();
        match field("kind") {
            "output" => printed += field("text"),
            "term" => results.push(Ok(std::mem::take(&mut printed) + field("value"))),
            "error" if field("code") == "failed" => results.push(Err(field("message").to_owned())),
            "error" => results.push(Err(field("code").to_owned())),
            _ => {}
        }
    }
    results
}
