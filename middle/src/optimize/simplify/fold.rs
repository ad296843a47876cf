//! Does operations on known operands now, and reuses the results of earlier ones.

use fsub_frontend::primitive::{Arithmetic, Builtin, Comparison};

use super::Simplifier;
use super::facts::Range;
use crate::erased::Primitive;
use crate::lifted::{Effect, Fact, Op, Slot};
use crate::ssa::{Atom, Atoms, Head, Low, Position};

/// How many instructions may lie between two increments that are joined.
const MAX_INCREMENT_DISTANCE: usize = 8;

impl Simplifier<'_, '_> {
    /// The result of an operation that is no call, or `None` if it cannot be reached.
    pub(super) fn fold(&mut self, op: Op, operands: &[Atom]) -> Option<Atom> {
        Some(match (op, operands) {
            (Op::Load(slot), &[object]) if self.is_known(object) => {
                let (head, fields) = self.object(object)?;
                *fields.get(head.index_of(slot, self.shapes)?)?
            }
            (Op::IsClosure(code, size), &[closure])
                if let Some((head, captures)) = self.object(closure) =>
            {
                Atom::Int((head == Head::Closure(code) && captures.len() == size as usize).into())
            }
            (Op::IsNoMessage, &[message]) if self.is_known(message) => {
                Atom::Int((message == Atom::UNIT).into())
            }
            (Op::Assert(fact), &[value]) if self.is_evident(fact, value) => Atom::UNIT,
            (Op::Allocate(head), _) => self.allocate(head, operands),
            (Op::GetGlobal(global), _) => {
                self.globals[global].unwrap_or_else(|| self.share(op, &[]))
            }
            (Op::SetGlobal(global), &[value])
                if value.var().is_none() && self.is_unconditional() =>
            {
                self.globals[global] = Some(value);
                self.keep(op, operands)
            }
            (Op::Unchecked(operation), &[left, right]) => {
                self.arithmetic(operation, left, right, true)
            }
            (Op::Primitive(primitive), _) => self.primitive(primitive, operands),
            (Op::Low(Low::Get(..) | Low::Set(..)), &[_, index, ..]) => {
                let result = self.keep(op, operands);
                self.narrow(index, Range::LENGTH);
                result
            }
            _ => self.share(op, operands),
        })
    }

    /// Whether a fact is seen to hold, so that asserting it need not keep an object allocated.
    fn is_evident(&self, fact: Fact, value: Atom) -> bool {
        let Some((head, fields)) = self.object(value) else { return false };
        let arity = match head {
            Head::Closure(code) => Some(self.functions[code].parameters().len() - fields.len()),
            Head::Record(_) | Head::Constructor(_) | Head::Float | Head::Floats(_) => None,
        };
        match fact {
            Fact::Object(..) => fact == Fact::Object(head, fields.len() as u32),
            Fact::Below(_) | Fact::Raw(_) => false,
            Fact::NoSuspension => arity != Some(0),
            Fact::WaitsFor(count) => arity >= Some(count as usize),
        }
    }

    /// Whether no other path leads past the point that is being built.
    fn is_unconditional(&self) -> bool {
        self.new.function.blocks.len() == 1
    }

    fn keep(&mut self, op: Op, operands: &[Atom]) -> Atom {
        let results = self.emit(op, operands, op.result().as_slice(), Position::Inner);
        results.first().copied().unwrap_or(Atom::UNIT)
    }

    /// Keeps an operation, unless the result of an equal one will do.
    fn share(&mut self, op: Op, operands: &[Atom]) -> Atom {
        if !matches!(op.effect(), Effect::None | Effect::Fails) {
            return self.keep(op, operands);
        }
        let key = (op, Atoms::from(operands));
        self.recall(&key).unwrap_or_else(|| {
            let result = self.keep(op, operands);
            self.remember(key, result);
            result
        })
    }

    fn allocate(&mut self, head: Head, fields: &[Atom]) -> Atom {
        if fields.iter().all(|field| field.var().is_none()) {
            return self.constants.object(head, fields);
        }
        self.original(head, fields).unwrap_or_else(|| self.keep(Op::Allocate(head), fields))
    }

    /// The object of which this would be a copy. A record may have had further fields, and a
    /// closure is rebuilt on purpose, to make its code known.
    fn original(&self, head: Head, fields: &[Atom]) -> Option<Atom> {
        let source = |index: usize| {
            let load = self.definitions.get(&self.new.function, fields[index])?;
            (load.op == Op::Load(Slot::Position(head, index as u32))).then(|| load.operands[0])
        };
        let first = source(0).filter(|_| matches!(head, Head::Constructor(_) | Head::Float))?;
        (1..fields.len()).all(|index| source(index) == Some(first)).then_some(first)
    }

    fn primitive(&mut self, primitive: Primitive, operands: &[Atom]) -> Atom {
        match (primitive, operands) {
            (Primitive::Int(operation), &[left, right]) => {
                self.arithmetic(operation, left, right, false)
            }
            (Primitive::Nat(operation), &[left, right]) => {
                self.narrow(left, Range::NATURAL);
                self.narrow(right, Range::NATURAL);
                self.arithmetic(operation, left, right, false)
            }
            (Primitive::Pred, &[operand]) => self.predecessor(operand),
            (Primitive::CompareInts(comparison), &[left, right]) => {
                self.compare(comparison, left, right)
            }
            (Primitive::Builtin(Builtin::ToNat), &[operand]) if self.range(operand).low >= 0 => {
                operand
            }
            _ => evaluate(primitive, operands).unwrap_or_else(|| {
                let result = self.share(Op::Primitive(primitive), operands);
                self.narrow(result, self.result_range(primitive, operands));
                if let Primitive::Builtin(Builtin::ArrayGet | Builtin::ArraySet | Builtin::CodeAt) =
                    primitive
                {
                    self.narrow(operands[1], Range::LENGTH);
                }
                result
            }),
        }
    }

    #[expect(clippy::wildcard_enum_match_arm, reason = "any range is right for the others")]
    fn result_range(&self, primitive: Primitive, operands: &[Atom]) -> Range {
        let Primitive::Builtin(builtin) = primitive else { return Range::ANY };
        let natural = |index: usize| Some(self.range(operands[index])).filter(|it| it.low >= 0);
        match builtin {
            Builtin::ToNat => Range::NATURAL,
            Builtin::ArrayLength | Builtin::StringLength => Range::LENGTH,
            Builtin::CodeAt => Range::new(0, u32::from(char::MAX).into()),
            Builtin::BitAnd => {
                natural(1).or(natural(0)).map_or(Range::ANY, |it| Range::new(0, it.high))
            }
            Builtin::ShiftRight => natural(0).map_or(Range::ANY, |it| Range::new(0, it.high)),
            _ => Range::ANY,
        }
    }

    fn arithmetic(&mut self, operation: Arithmetic, left: Atom, right: Atom, proven: bool) -> Atom {
        use Arithmetic::{Add, Divide, Multiply, Subtract};
        let (a, b) = (self.range(left), self.range(right));
        match (operation, a.single(), b.single()) {
            (_, Some(a), Some(b)) if let Some(result) = operation.on_ints(a, b) => {
                return Atom::Int(result);
            }
            (Add | Subtract, _, Some(0)) | (Multiply | Divide, _, Some(1)) => return left,
            (Add, Some(0), _) | (Multiply, Some(1), _) => return right,
            (Add | Multiply, Some(a), None) => {
                return self.arithmetic(operation, right, Atom::Int(a), proven);
            }
            _ => {}
        }
        let (range, safe) = a.apply(operation, b);
        if let (Add, false, Some(step)) = (operation, safe || proven, b.single())
            && let Some((start, total)) = self.absorb_increment(left, step)
        {
            return self.arithmetic(Add, start, Atom::Int(total), false);
        }
        let op = if safe || proven {
            Op::Unchecked(operation)
        } else if a.low >= 0 && b.low >= 0 {
            Op::Primitive(Primitive::Nat(operation))
        } else {
            Op::Primitive(Primitive::Int(operation))
        };
        let result = self.share(op, &[left, b.single().map_or(right, Atom::Int)]);
        self.narrow(result, range);
        result
    }

    /// Where `sum` has just been made by the same source text, in a step of the same direction,
    /// one test for overflow does for both steps. Gives the first operand and the total step.
    fn absorb_increment(&mut self, sum: Atom, step: i64) -> Option<(Atom, i64)> {
        let recent = self.new.function.blocks[self.new.block].instructions.iter_mut().rev();
        let earlier =
            recent.take(MAX_INCREMENT_DISTANCE).find(|it| it.op.effect() != Effect::None)?;
        let (start, first) = earlier.checked_increment()?;
        let continues = Atom::Var(earlier.results[0]) == sum
            && earlier.place == self.new.place
            && (first > 0) == (step > 0);
        let total = Arithmetic::Add.on_ints(first, step).filter(|_| continues)?;
        earlier.op = Op::Unchecked(Arithmetic::Add);
        Some((start, total))
    }

    fn predecessor(&mut self, operand: Atom) -> Atom {
        self.narrow(operand, Range::NATURAL);
        let range = self.range(operand);
        if range.low > 0 {
            return self.arithmetic(Arithmetic::Subtract, operand, Atom::Int(1), true);
        }
        if range.high <= 1 {
            return Atom::Int(0);
        }
        let result = self.share(Op::Primitive(Primitive::Pred), &[operand]);
        self.narrow(result, Range::new(0, range.high - 1));
        result
    }

    fn compare(&mut self, comparison: Comparison, left: Atom, right: Atom) -> Atom {
        let outcome = if left == right {
            Some(comparison.holds(&0, &0))
        } else {
            self.range(left).compare(comparison, self.range(right))
        };
        if let Some(outcome) = outcome {
            return Atom::Int(outcome.into());
        }
        // Comparing again is cheaper than keeping a truth value, unless a branch has settled it.
        let key =
            (Op::Primitive(Primitive::CompareInts(comparison)), Atoms::from(&[left, right][..]));
        if let Some(outcome) = self.recall(&key).and_then(|earlier| self.range(earlier).single()) {
            return Atom::Int(outcome);
        }
        let result = self.keep(key.0, &key.1);
        self.remember(key, result);
        result
    }
}

/// The result of a primitive on literals, for those that are worth doing early.
fn evaluate(primitive: Primitive, operands: &[Atom]) -> Option<Atom> {
    let float = |index: usize| {
        if let Atom::Float(bits) = operands[index] { Some(f64::from_bits(bits)) } else { None }
    };
    let result = match (primitive, operands) {
        (Primitive::CompareFloats(comparison), _) => {
            return Some(Atom::Int(comparison.holds(&float(0)?, &float(1)?).into()));
        }
        (Primitive::Float(operation), _) => operation.on_floats(float(0)?, float(1)?),
        (Primitive::FloatNegate, _) => -float(0)?,
        (Primitive::Builtin(Builtin::ToFloat), &[Atom::Int(value)]) => value as f64,
        (
            Primitive::Builtin(Builtin::ShiftLeft),
            &[Atom::Int(value), Atom::Int(places @ 0..62)],
        ) => {
            return Arithmetic::Multiply.on_ints(value, 1 << places).map(Atom::Int);
        }
        _ => return None,
    };
    Some(Atom::Float(result.to_bits()))
}
