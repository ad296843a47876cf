//! Large data that must be made only once, or must die once a little has been read from it.
//!
//! No program here needs more than three large objects at a time. One that kept them all, or made
//! one at each call, would take ten times the memory.

use super::super::{Generator, Value};
use super::{binders, curried, variables};
use crate::Feature;
use crate::model::{Base, Cell, Type, joined};
use crate::names::Name;

const INT: Type = Type::Base(Base::Int);
/// The words in a large object.
const WORDS: usize = 700;
/// How many large objects are made, or how often one is used.
const ROUNDS: usize = 60;

/// A sort of large data. In each text, `$` stands for the operand.
struct Bulk {
    ty: Type,
    /// Makes one from an integer.
    make: String,
    /// Gives an integer.
    read: String,
    /// Makes another of the same size.
    copy: String,
}

fn fill(template: &str, operand: impl ToString) -> String {
    format!("({})", template.replace('$', &operand.to_string()))
}

impl Generator<'_> {
    pub(super) fn large_data(&mut self) -> String {
        let depth = self.choices.pick(&[0, 0, 1, 1, 2]);
        let bulk = self.bulk(depth);
        match self.choices.below(3) {
            0 => self.shared_work(&bulk),
            1 => self.kept_results(&bulk),
            _ => self.waiting_frames(&bulk),
        }
    }

    /// An array or a string, inside `depth` other objects.
    fn bulk(&mut self, depth: u32) -> Bulk {
        let Some(depth) = depth.checked_sub(1) else { return self.flat_bulk() };
        let (inner, x) = (self.bulk(depth), Name::fresh('b'));
        let (ty, wrap, unwrap, beside) = match self.choices.below(4) {
            0 => (Type::tuple(vec![INT, inner.ty]), format!("{{$, {x}}}"), "$.2", Some("$.1")),
            1 => {
                let ty = Type::Variant(vec![("a", Type::tuple(vec![INT, inner.ty]))]);
                let unwrap = "case $ of <a={_, m}> => m";
                (ty, format!("<a={{$, {x}}}>"), unwrap, Some("case $ of <a={m, _}> => m"))
            }
            2 => {
                let wrap = format!("ref [{}] {x}", inner.ty);
                (Type::Cell(Cell::Ref, inner.ty.into()), wrap, "!$", None)
            }
            _ => (Type::arrow(Type::UNIT, inner.ty), format!("lambda m:Unit. {x}"), "$ unit", None),
        };
        let unwrap = format!("({unwrap})");
        let read = match beside {
            Some(beside) if self.choices.percent(60) => beside.to_owned(),
            _ => fill(&inner.read, &unwrap),
        };
        let make = format!("let {x} = ({}) in {wrap}", inner.make);
        let copy = format!("let {x} = {} in {}", fill(&inner.copy, &unwrap), fill(&wrap, 1));
        Bulk { ty, make, read, copy }
    }

    fn flat_bulk(&mut self) -> Bulk {
        let (ty, make, reads, copies): (_, _, &[&str], &[&str]) = match self.choices.percent(40) {
            true => (
                Type::Base(Base::String),
                format!(
                    "concatArray (arrayMake [String] {} (showInt ($ + 1{:015})))",
                    WORDS / 2,
                    0
                ),
                &["stringLength $", "codeAt $ 15"],
                &["$ ++ \"!\"", "substring $ 1 (stringLength $)"],
            ),
            false => (
                Type::Cell(Cell::Array, INT.into()),
                format!("arrayMake [Int] {WORDS} $"),
                &["arrayLength [Int] $", "arrayGet [Int] $ 5"],
                &["arrayMake [Int] (arrayLength [Int] $) 1"],
            ),
        };
        let (read, copy) = (self.choices.pick(reads), self.choices.pick(copies));
        Bulk { ty, make, read: read.to_owned(), copy: copy.to_owned() }
    }

    /// Defines a function from large data to a function of some integers. It computes `early` from
    /// the data, and `late` from that. Gives the commands, the function, and its later parameters.
    fn staged(&mut self, bulk: &Bulk, early: &str, late: &str) -> (String, String, Vec<Type>) {
        let [name, rival, large, kept] = ['f', 'f', 'a', 'v'].map(Name::fresh);
        let types = vec![INT; self.choices.pick(&[1, 1, 2, 3, 6])];
        let (parameters, result) = (variables(&types), curried(&types, &INT));
        let sum = joined(parameters.iter().map(|parameter| &parameter.text), " + ");
        let (early, late, binders) = (fill(early, large), fill(late, kept), binders(&parameters));
        let header = |name| format!("def {name} ({large}: {}) : {result}", bulk.ty);
        let effect = self.choices.pick(&["", "print \"rival\"; "]);
        let mut commands = format!(
            "{} = let {kept} = {early} in lambda {binders}. {late} + {sum};
{} = ({effect}lambda {binders}. {sum});\n",
            header(name),
            header(rival),
        );
        let terms = [name, rival].map(|name| name.to_string());
        let function = match self.choices.pick(&[0, 1, 2, 2, 2]) {
            0 => name.to_string(),
            count => self
                .detour(&Type::arrow(bulk.ty.clone(), result), &terms[..count], 0)
                .into_commands(&mut commands),
        };
        (commands, function, types)
    }

    /// Work that is done before a lambda, which is then called many times.
    fn shared_work(&mut self, bulk: &Bulk) -> String {
        self.note(Feature::SharedWork);
        let (commands, function, types) = self.staged(bulk, &bulk.copy, &bulk.read);
        let made = format!("{function} {}", fill(&bulk.make, "(argumentCount unit)"));
        let repeat = format!(
            "repeat (n: Nat) (total: Int) : Int = \
             if iszero n then total else repeat (pred n) (total + shared{})",
            " n".repeat(types.len())
        );
        match self.choices.percent(50) {
            true => format!("{commands}shared = {made};\ndef {repeat};\nrepeat {ROUNDS} 0;\n"),
            false => {
                format!("{commands}let shared = {made} in letrec {repeat} in repeat {ROUNDS} 0;\n")
            }
        }
    }

    /// Closures that each hold a little of what a large object had, and are all kept.
    fn kept_results(&mut self, bulk: &Bulk) -> String {
        self.note(Feature::DeadData);
        let (commands, function, types) = self.staged(bulk, &bulk.read, "$");
        let given = self.choices.below(types.len());
        let (ty, made) = (curried(&types[given..], &INT), fill(&bulk.make, "n"));
        let (first, later) = (" n".repeat(given), " 1".repeat(types.len() - given));
        let keep = match self.choices.percent(50) {
            true => format!("keep (pred n) (Keep ({function} {made}{first}) kept)"),
            false => format!("Keep ({function} {made}{first}) (keep (pred n) kept)"),
        };
        format!(
            "{commands}data Kept = End | Keep {ty} Kept;
def keep (n: Nat) (kept: Kept) : Kept = if iszero n then kept else {keep};
def total (kept: Kept) : Int = case kept of End => 0 | Keep f rest => f{later} + total rest;
total (keep {ROUNDS} End);\n"
        )
    }

    /// A recursion in which each level reads from a large object, and uses that after the call.
    fn waiting_frames(&mut self, bulk: &Bulk) -> String {
        self.note(Feature::DeadData);
        let count = self.choices.weighted(&[(6, 0), (3, 3), (1, 14), (1, 45), (2, 80)]);
        let others = variables(&vec![INT; count]);
        let binding =
            |(it, number): (&Value, usize)| format!("let {} = {number} / succ n in ", it.text);
        let mut steps: Vec<_> = others.iter().zip(1..).map(binding).collect();
        let is_given = self.choices.percent(50);
        let made = fill(&bulk.make, "n");
        let (parameter, argument, first) = match is_given {
            true => (format!("(large: {})", bulk.ty), made, fill(&bulk.make, 0)),
            false => {
                let place =
                    if self.choices.percent(50) { count } else { self.choices.below(count + 1) };
                steps.insert(place, format!("let large = {made} in "));
                Default::default()
            }
        };
        // A call or a branch makes the large object wait in the frame before it is read.
        let delay =
            self.choices.pick(&["unit", "print \".\"", "if iszero n then print \".\" else unit"]);
        steps.push(format!("let _ = {delay} in "));
        let sum = joined(others.iter().map(|it| format!(" + {}", it.text)), "");
        let end = match self.choices.percent(50) {
            true => format!("if rest >= 0 then small + rest{sum} else 0"),
            false => format!("small + rest{sum}"),
        };
        let (steps, small) = (steps.concat(), fill(&bulk.read, "large"));
        // With the base case first, the rest of the body is one straight run of code.
        let (first_test, last_test) = match self.choices.percent(40) {
            true => ("if iszero n then 0 else ", ""),
            false => ("", "if iszero n then argumentCount unit else "),
        };
        format!(
            "def wait (n: Nat) {parameter} : Int = {first_test}{steps}let small = {small} in
  let rest = {last_test}wait (pred n) {argument} in {end};
wait {ROUNDS} {first};\n"
        )
    }
}
