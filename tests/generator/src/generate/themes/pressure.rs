//! Functions with more parameters and live variables than there are registers.

use super::super::terms::Fit;
use super::super::{Generator, Value};
use super::{binders, variables};
use crate::Feature;
use crate::model::{Base, Type, joined};
use crate::names::Name;

/// In these, `$I`, `$F` and `$S` stand for an integer, a float and a string. None fails, and
/// results stay small, so that a long chain of them runs to its end.
const INTEGERS: &[&str] = &[
    "$I + $I",
    "$I - $I",
    "($I * 31 + $I) % 1000003",
    "($I % 65536) * ($I % 4096)",
    "$I / 1000",
    "$I / bitOr $I 1",
    "$I % bitOr $I 1",
    "bitXor $I $I",
    "shiftLeft ($I % 1000003) (toNat (bitAnd $I 15))",
    "shiftRight $I (toNat (bitAnd $I 15))",
    "if $I < $I then $I else $I",
    "if $F < $F then $I else 3",
    "case bitAnd $I 7 of 0 => $I | 1 => 9 | 2 => $I | 3 => 4 | 5 => $I | _ => 2",
    "case mark $I of <a=m> => m + $I | <b=m> => (if m < $F then 1 else $I) | <c=_> => $I",
    "arraySet [Int] integers (bitAnd $I 3) $I; arrayGet [Int] integers 1",
    "(!opaque) $I",
    "stringLength $S",
];

const FLOATS: &[&str] = &[
    "$F + $F",
    "$F - $F",
    "$F * 0.5",
    "$F / $F",
    "toFloat $I",
    "sqrt ($F * $F)",
    "sin $F",
    "if $I < $I then $F else $F",
    "arraySet [Float] floats (bitAnd $I 3) $F; arrayGet [Float] floats 1",
];

const STRINGS: &[&str] = &["showInt $I", "if $I < $I then $S else $S"];

/// What the operations use.
const PRELUDE: &str = "\
integers = arrayMake [Int] 4 3;
floats = arrayMake [Float] 4 1.5;
opaque = ref [Int -> Int] (lambda m:Int. stringLength (showInt m));
def mark (m: Int) : <a:Int, b:Float, c:Unit> =
  case bitAnd m 3 of 0 => <a=m> | 1 => <b=toFloat m> | _ => <c=unit>;
";

impl Generator<'_> {
    pub(super) fn many_live_variables(&mut self) -> String {
        self.note(Feature::ManyLiveVariables);
        let (name, counter) = (Name::fresh('f'), Name::fresh('n'));
        let count = self.choices.pick(&[2, 4, 7, 10, 15, 20]);
        let types: Vec<_> = (0..count).map(|_| Type::Base(self.register_type())).collect();
        let parameters = variables(&types);
        let (mut live, mut lets) = (parameters.clone(), String::new());
        let (count, fuel) =
            self.choices.weighted(&[(3, (5, 2)), (5, (12, 1)), (2, (20, 1)), (1, (70, 1))]);
        self.parts(count, fuel, |this| {
            let (name, base) = (Name::fresh('v'), this.register_type());
            lets += &format!("  let {name} = {} in\n", this.operation(base, &live, fuel));
            live.push(Value::named(name, &Type::Base(base)));
        });
        let again = joined(types.iter().map(|ty| self.live_operand(ty, &live)), " ");
        let again = format!("{name} (pred {counter}) {again}");
        let (step, total) = (Name::fresh('v'), self.total(&live));
        let end = match self.choices.below(3) {
            0 => total,
            1 => format!("if iszero {counter} then {total} else {again}"),
            _ => {
                format!("let {step} = if iszero {counter} then 0 else {again} in {step} + {total}")
            }
        };
        let mut call = || {
            let arguments = types.iter().map(|ty| self.sized_term(0, ty, Fit::Checked));
            format!("{name} (argumentCount unit + 3) {};\n", joined(arguments, " "))
        };
        let (parameters, calls) = (binders(&parameters), call() + &call());
        format!(
            "{PRELUDE}def {name} ({counter}: Nat) {parameters} : Int =\n{lets}  {end};\n{calls}"
        )
    }

    fn register_type(&mut self) -> Base {
        self.choices.weighted(&[(6, Base::Int), (4, Base::Float), (1, Base::String)])
    }

    /// An integer that keeps all of `live` alive until here.
    fn total(&mut self, live: &[Value]) -> String {
        let (floats, others): (Vec<_>, Vec<_>) =
            live.iter().partition(|it| matches!(it.ty, Type::Base(Base::Float)));
        let sum = joined(floats.iter().map(|float| format!("{} + ", float.text)), "");
        let term = |value: &&Value| match value.ty {
            Type::Base(Base::String) => format!("stringLength {} + ", value.text),
            _ => format!("{} + ", value.text),
        };
        format!("(println (showFloat ({sum}0.0)); {}0)", joined(others.iter().map(term), ""))
    }

    fn live_operand(&mut self, ty: &Type, live: &[Value]) -> String {
        let fitting: Vec<_> = live.iter().filter(|it| it.ty.equals(ty)).collect();
        match fitting.is_empty() {
            true => self.sized_term(0, ty, Fit::Below),
            false => self.choices.pick(&fitting).text.clone(),
        }
    }

    fn operation(&mut self, base: Base, live: &[Value], depth: u32) -> String {
        if depth == 0 {
            return self.live_operand(&Type::Base(base), live);
        }
        let templates = match base {
            Base::Float => FLOATS,
            Base::String => STRINGS,
            _ => INTEGERS,
        };
        let mut pieces = self.choices.pick(templates).split('$');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (base, rest) = match piece.split_at(1) {
                ("F", rest) => (Base::Float, rest),
                ("S", rest) => (Base::String, rest),
                (_, rest) => (Base::Int, rest),
            };
            text += &(self.operation(base, live, depth - 1) + rest);
        }
        format!("({text})")
    }
}
