//! Recursions that are not tail calls, and go on until the stack is exhausted.

use super::super::terms::Fit;
use super::super::{Generator, Value};
use super::{binders, variables};
use crate::Feature;
use crate::model::{Base, Type, joined};
use crate::names::Name;

/// An endless recursion counts down from here. If it is wrongly made a loop that takes no stack,
/// it overflows after some millions of rounds, where it would otherwise hang the test.
const NEAR_OVERFLOW: i64 = -(1 << 62) + 20_000_001;

/// What a recursion gives, and the ways to make that from the result `r` of the inner call. `n` is
/// the counter. A step that does not use it keeps nothing in its frame.
struct Outcome {
    ty: &'static str,
    base: &'static str,
    steps: &'static [&'static str],
    /// Makes an integer of the result `r`.
    digest: &'static str,
}

const CHAIN: &str = "data Chain = End | Link Int Chain | Fork Chain Float;
def links (chain: Chain) (count: Int) : Int = case chain of
  End => count | Link _ rest => links rest (count + 1) | Fork rest _ => links rest (count + 2);\n";

const OUTCOMES: &[Outcome] = &[
    Outcome { ty: "Nat", base: "0", steps: &["succ r", "r + 2", "pred r", "7"], digest: "r" },
    Outcome { ty: "Int", base: "1", steps: &["r - 1", "n % 5 + r", "0 - r"], digest: "r" },
    Outcome {
        ty: "Bool",
        base: "true",
        steps: &["not r", "r && n != 3"],
        digest: "if r then 1 else 0",
    },
    Outcome {
        ty: "Float",
        base: "0.5",
        steps: &["r + 1.5", "toFloat n - r"],
        digest: "truncate r",
    },
    Outcome {
        ty: "Chain",
        base: "End",
        steps: &["Link n r", "Link 1 r", "Fork r 2.5", "Link 1 (Link n r)"],
        digest: "links r 0",
    },
    Outcome {
        ty: "{Int, Float}",
        base: "{0, 0.5}",
        steps: &["{r.1 + 1, r.2}", "{n, r.2 + 1.0}"],
        digest: "r.1",
    },
    Outcome {
        ty: "Int -> Int",
        base: "lambda m:Int. m",
        steps: &["lambda m:Int. r m", "lambda m:Int. r (m + 1)", "lambda m:Int. r m + n % 3"],
        digest: "r 1",
    },
    Outcome {
        ty: "Float -> Int -> Float",
        base: "lambda (m: Float) (k: Int). m",
        steps: &["lambda (m: Float) (k: Int). r (m * 0.5) k", "lambda m:Float. r (m + 1.0)"],
        digest: "truncate (r 1.0 2)",
    },
];

impl Generator<'_> {
    /// Runs a recursion ever deeper, and prints `depth N` after each run.
    pub(super) fn deepening_recursion(&mut self) -> String {
        self.note(Feature::DeepRecursion);
        let (commands, result) = self.descent(1, "depth");
        format!(
            "{commands}def deepen (depth: Int) : Unit =
  (println (showInt {result}); println (\"depth \" ++ showInt depth); deepen (depth + depth / 4));
deepen 20;\n"
        )
    }

    /// A recursion whose counter steps past its base case.
    pub(super) fn endless_recursion(&mut self) -> String {
        self.note(Feature::EndlessRecursion);
        let hidden = self.choices.pick(&["", "argumentCount unit "]);
        let (commands, result) = self.descent(2, &format!("({hidden}{NEAR_OVERFLOW})"));
        format!("{commands}{result};\n")
    }

    /// Defines a recursion whose counter falls by `stride`. Gives the commands, and an integer that
    /// comes from calling it on `start`.
    fn descent(&mut self, stride: u32, start: &str) -> (String, String) {
        let outcome = &OUTCOMES[self.choices.below(OUTCOMES.len())];
        let ty = outcome.ty;
        let mut commands = if ty == "Chain" { CHAIN.to_owned() } else { String::new() };
        let count = self.choices.pick(&[0, 0, 0, 1, 2, 8]);
        let bases = [Base::Int, Base::Float, Base::String];
        let types: Vec<_> = (0..count).map(|_| Type::Base(self.choices.pick(&bases))).collect();
        let base = match self.choices.below(3) {
            0 => outcome.base.to_owned(),
            1 => format!("print \".\"; {}", outcome.base),
            _ => {
                commands +=
                    &format!("last = ref [Int -> {ty}] (lambda j:Int. {});\n", outcome.base);
                "(!last) n".to_owned()
            }
        };
        let names: Vec<_> =
            (0..self.choices.pick(&[1, 1, 1, 2])).map(|_| Name::fresh('f')).collect();
        let mut is_lean = count == 0;
        for (name, callee) in names.iter().zip(names.iter().cycle().skip(1)) {
            let parameters = variables(&types);
            let passed = |it: &Value| match self.choices.percent(30) {
                true => self.sized_term(0, &it.ty, Fit::Checked),
                false => it.text.clone(),
            };
            let arguments = joined(parameters.iter().map(passed), " ");
            let mut step = self.choices.pick(outcome.steps).to_owned();
            is_lean &= ty.split(' ').count() == 1 && ty != "Float";
            if count > 0 && self.choices.percent(40) {
                let kept = self.digest_of_all(&parameters, 0);
                step = format!("if {kept} == 1 then r else {step}");
            }
            commands += &format!(
                "def {name} (n: Int) {} : {ty} = if n == 0 then ({base})
  else let r = {callee} (n - {stride}) {arguments} in {step};\n",
                binders(&parameters)
            );
        }
        self.note_if(is_lean, Feature::LeanRecursion);
        let arguments = joined(types.iter().map(|ty| self.sized_term(0, ty, Fit::Checked)), " ");
        (commands, format!("(let r = {} {start} {arguments} in {})", names[0], outcome.digest))
    }
}
