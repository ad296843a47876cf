//! Division and remainder. A constant divisor needs no divide instruction.

use cranelift_codegen::ir::{InstBuilder, Value};
use fsub_middle::closures::{Arithmetic, Atom};

use super::Lowering;
use super::integers::Sign;

impl Lowering<'_> {
    pub(super) fn divide(&mut self, op: Arithmetic, sign: Sign, left: Atom, right: Atom) -> Value {
        let dividend = self.operand(left);
        match right {
            Atom::Int(divisor) if divisor != 0 && divisor != -1 => {
                let magnitude = divisor.unsigned_abs();
                let result = if magnitude.is_power_of_two() {
                    self.divide_by_power(op, sign, dividend, magnitude.ilog2())
                } else {
                    self.divide_by_multiplying(op, sign, dividend, magnitude)
                };
                if divisor < 0 && op == Arithmetic::Divide {
                    return self.builder.ins().ineg(result);
                }
                result
            }
            Atom::Int(_) | Atom::Var(_) | Atom::Float(_) | Atom::Constant(_) => {
                let divisor = self.operand(right);
                self.divide_by_variable(op, sign, dividend, divisor)
            }
        }
    }

    /// Cranelift's divisions trap on zero. With both operands doubled, the remainder is doubled
    /// too and the quotient is not.
    fn divide_by_variable(
        &mut self,
        op: Arithmetic,
        sign: Sign,
        left: Value,
        right: Value,
    ) -> Value {
        match (op, sign) {
            (Arithmetic::Divide, Sign::NotNegative) => {
                let quotient = self.builder.ins().udiv(left, right);
                self.tag(quotient)
            }
            (Arithmetic::Divide, Sign::Any) => {
                let quotient = self.builder.ins().sdiv(left, right);
                self.tag_checked(quotient)
            }
            (_, Sign::NotNegative) => self.builder.ins().urem(left, right),
            (_, Sign::Any) => self.builder.ins().srem(left, right),
        }
    }

    fn divide_by_power(
        &mut self,
        op: Arithmetic,
        sign: Sign,
        dividend: Value,
        power: u32,
    ) -> Value {
        let low_bits = (u64::MAX >> (63 - power)) as i64;
        // Shifting rounds down, so a negative dividend is first raised to just short of a step.
        let raised = match (sign, op) {
            (Sign::NotNegative, Arithmetic::Remainder) => {
                return self.builder.ins().band_imm_s(dividend, low_bits);
            }
            (Sign::NotNegative, _) => dividend,
            (Sign::Any, _) => {
                let signs = self.builder.ins().sshr_imm_s(dividend, 63);
                let bias = self.builder.ins().ushr_imm_s(signs, i64::from(63 - power));
                self.builder.ins().iadd(dividend, bias)
            }
        };
        if op == Arithmetic::Divide {
            let shifted = self.builder.ins().sshr_imm_s(raised, i64::from(power));
            return self.builder.ins().band_imm_s(shifted, !1);
        }
        let multiple = self.builder.ins().band_imm_s(raised, !low_bits);
        self.builder.ins().isub(dividend, multiple)
    }

    fn divide_by_multiplying(
        &mut self,
        op: Arithmetic,
        sign: Sign,
        dividend: Value,
        divisor: u64,
    ) -> Value {
        let (multiplier, shift) = reciprocal(divisor);
        let multiplier = self.word(multiplier);
        let high = self.builder.ins().smulhi(dividend, multiplier);
        let mut quotient = self.builder.ins().sshr_imm_s(high, i64::from(shift));
        if sign == Sign::Any {
            let signs = self.builder.ins().sshr_imm_s(dividend, 63);
            quotient = self.builder.ins().isub(quotient, signs);
        }
        if op == Arithmetic::Divide {
            return self.tag(quotient);
        }
        let multiple = self.builder.ins().imul_imm_s(quotient, 2 * divisor as i64);
        self.builder.ins().isub(dividend, multiple)
    }
}

/// A multiplier `m` and a shift `s` such that `n / divisor` is `2n · m / 2^(64+s)` rounded down,
/// plus one if `n` is negative. The divisor is no power of two.
///
/// `m · divisor` exceeds `2^(63+s)` by less than `2^(s+1)`, and `|n|` is at most `2^62`, so the
/// error stays below `1 / divisor`. The spare bit of 63-bit integers saves the usual correction.
fn reciprocal(divisor: u64) -> (u64, u32) {
    let shift = divisor.ilog2();
    (((1 << (63 + shift)) / u128::from(divisor)) as u64 + 1, shift)
}

#[cfg(test)]
mod tests {
    use fsub_middle::closures::{INT_MAX, INT_MIN};

    use super::*;

    #[test]
    fn reciprocals_are_exact_at_the_extremes() {
        let divisors = (3..2000).chain([1_000_000_007, (1 << 40) + 1, (1 << 61) + 1, INT_MAX]);
        for divisor in divisors.filter(|divisor| divisor.count_ones() > 1) {
            let (multiplier, shift) = reciprocal(divisor as u64);
            let top = INT_MAX / divisor * divisor;
            for n in [0, 1, -1, divisor, -divisor, top, top - 1, -top, 1 - top, INT_MAX, INT_MIN] {
                let product = i128::from(2 * n) * i128::from(multiplier as i64);
                assert_eq!((product >> (64 + shift)) as i64 + i64::from(n < 0), n / divisor);
            }
        }
    }
}
