//! Integer arithmetic. Integers are doubled, so they overflow exactly when the machine's do.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, TrapCode, Value};
use fsub_middle::closures::{Arithmetic, Atom, Comparison};

use super::Lowering;

/// What is known of both operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    Any,
    NotNegative,
}

impl Lowering<'_> {
    pub(super) fn checked(&mut self, op: Arithmetic, sign: Sign, left: Atom, right: Atom) -> Value {
        let (left, right) = constant_last(op, left, right);
        match (op, sign, right) {
            (Arithmetic::Divide | Arithmetic::Remainder, ..) => self.divide(op, sign, left, right),
            (Arithmetic::Subtract, Sign::NotNegative, _) => self.unchecked(op, left, right),
            // Adding in place would need a copy first, so a comparison is as good.
            (Arithmetic::Add | Arithmetic::Subtract, _, Atom::Int(constant))
                if self.variables.is_used_later(left) =>
            {
                let rises = (constant > 0) == (op == Arithmetic::Add);
                let wrong_way =
                    if rises { IntCC::SignedLessThan } else { IntCC::SignedGreaterThan };
                let (before, after) = (self.operand(left), self.unchecked(op, left, right));
                let wrapped = self.builder.ins().icmp(wrong_way, after, before);
                self.unless_overflow((after, wrapped))
            }
            _ => {
                let outcome = self.overflowing(op, left, right);
                self.unless_overflow(outcome)
            }
        }
    }

    /// The result, and whether it has overflowed.
    pub(super) fn overflowing(
        &mut self,
        op: Arithmetic,
        left: Atom,
        right: Atom,
    ) -> (Value, Value) {
        let (left, right) = self.machine_operands(op, left, right);
        match op {
            Arithmetic::Add => self.builder.ins().sadd_overflow(left, right),
            Arithmetic::Subtract => self.builder.ins().ssub_overflow(left, right),
            Arithmetic::Multiply => self.builder.ins().smul_overflow(left, right),
            Arithmetic::Divide | Arithmetic::Remainder => {
                unreachable!("a division has other checks")
            }
        }
    }

    pub(super) fn unchecked(&mut self, op: Arithmetic, left: Atom, right: Atom) -> Value {
        match (op, constant_last(op, left, right)) {
            (Arithmetic::Divide | Arithmetic::Remainder, _) => {
                self.divide(op, Sign::Any, left, right)
            }
            // As an addition, it can leave its operand intact.
            (Arithmetic::Subtract, (left, Atom::Int(constant))) => {
                let left = self.operand(left);
                self.builder.ins().iadd_imm_s(left, constant.wrapping_mul(-2))
            }
            (Arithmetic::Multiply, (left, Atom::Int(factor @ 1..))) if factor.count_ones() == 1 => {
                let left = self.operand(left);
                self.builder.ins().ishl_imm_s(left, i64::from(factor.ilog2()))
            }
            (_, (left, right)) => {
                let (left, right) = self.machine_operands(op, left, right);
                match op {
                    Arithmetic::Add => self.builder.ins().iadd(left, right),
                    Arithmetic::Subtract => self.builder.ins().isub(left, right),
                    Arithmetic::Multiply => self.builder.ins().imul(left, right),
                    Arithmetic::Divide | Arithmetic::Remainder => unreachable!("handled above"),
                }
            }
        }
    }

    /// For a product to come out doubled, one factor must not be.
    fn machine_operands(&mut self, op: Arithmetic, left: Atom, right: Atom) -> (Value, Value) {
        let left = self.operand(left);
        (left, if op == Arithmetic::Multiply { self.plain(right) } else { self.operand(right) })
    }

    /// An integer as the machine's own.
    pub(super) fn plain(&mut self, int: Atom) -> Value {
        if let Atom::Int(number) = int {
            return self.word(number as u64);
        }
        let int = self.operand(int);
        self.untag(int)
    }

    pub(super) fn tag_checked(&mut self, number: Value) -> Value {
        let outcome = self.builder.ins().sadd_overflow(number, number);
        self.unless_overflow(outcome)
    }

    fn unless_overflow(&mut self, (result, overflowed): (Value, Value)) -> Value {
        self.builder.ins().trapnz(overflowed, TrapCode::INTEGER_OVERFLOW);
        result
    }

    pub(super) fn at_least_zero(&mut self, int: Value) -> Value {
        let zero = self.int(0);
        self.builder.ins().smax(int, zero)
    }

    pub(super) fn shift_left(&mut self, int: Atom, count: Atom) -> Value {
        let (int, count) = (self.operand(int), self.shift_count(count));
        let shifted = self.builder.ins().ishl(int, count);
        let back = self.builder.ins().sshr(shifted, count);
        let lost_bits = self.builder.ins().icmp(IntCC::NotEqual, back, int);
        self.unless_overflow((shifted, lost_bits))
    }

    pub(super) fn shift_right(&mut self, int: Atom, count: Atom) -> Value {
        let (int, count) = (self.operand(int), self.shift_count(count));
        let shifted = self.builder.ins().sshr(int, count);
        self.builder.ins().band_imm_s(shifted, !1)
    }

    /// Shifting by 63 already leaves nothing of an integer but its sign.
    fn shift_count(&mut self, count: Atom) -> Value {
        if let Atom::Int(count) = count {
            return self.word(count.min(63) as u64);
        }
        let (count, most) = (self.plain(count), self.word(63));
        self.builder.ins().umin(count, most)
    }
}

pub fn int_condition(comparison: Comparison) -> IntCC {
    match comparison {
        Comparison::Equal => IntCC::Equal,
        Comparison::NotEqual => IntCC::NotEqual,
        Comparison::Less => IntCC::SignedLessThan,
        Comparison::LessOrEqual => IntCC::SignedLessThanOrEqual,
        Comparison::Greater => IntCC::SignedGreaterThan,
        Comparison::GreaterOrEqual => IntCC::SignedGreaterThanOrEqual,
    }
}

/// Only the second operand of an instruction can be a constant.
pub fn constant_last(op: Arithmetic, left: Atom, right: Atom) -> (Atom, Atom) {
    match (op, left) {
        (Arithmetic::Add | Arithmetic::Multiply, Atom::Int(_) | Atom::Float(_)) => (right, left),
        _ => (left, right),
    }
}
