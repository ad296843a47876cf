use std::cmp::Ordering;
use std::f64::consts::{E, FRAC_PI_2, PI};

use crate::Checks;
use crate::values::{MAX, MIN, Or, ints};

pub fn checks(checks: &mut Checks) {
    integers(checks);
    floating_point(checks);
}

fn integers(checks: &mut Checks) {
    let shifts = || [0, 1, 31, 61, 62, 63, 64, 1 << 32, MAX as usize];
    check!(checks, "not b", b in [false, true] => !b);
    check!(checks, "toNat a", a in ints() => a.max(0));
    check!(checks, "{bitAnd a b, bitOr a b}", a in ints(), b in ints() => (a & b, a | b));
    check!(checks, "bitOr a a", a in ints() => a);
    check!(checks, "bitXor a b", a in ints(), b in ints() => a ^ b);
    check!(checks, "shiftLeft a n", a in ints(), n in shifts() => a << n.min(64));
    check!(checks, "shiftRight a n", a in ints(), n in shifts() => a >> n.min(64));
    check!(checks, "showInt a", a in ints() => a.to_string());
    check!(checks, "intLargest" => MAX);
    check!(checks, "intSmallest" => MIN);
    check!(checks, "intAbs a", a in ints() => a.abs());
    check!(checks, "intSign a", a in ints() => a.signum());
    check!(checks, "intIsEven a", a in ints() => a & 1 == 0);
    let few = || [MIN, -1, 0, MAX];
    check!(checks, "intCompare a b", a in few(), b in few() => a.cmp(&b) as i128);
    check!(checks, "intMin a b", a in few(), b in few() => a.min(b));
    check!(checks, "intMax a b", a in few(), b in few() => a.max(b));
    check!(checks, "intClamp range.1 range.2 n", range in [(MIN, MAX), (-1, -1), (0, MAX)], n in few()
        => n.clamp(range.0, range.1));
    check!(checks, "intModulo a b", a in ints(), b in ints()
        => Or(a.checked_rem_euclid(b), "division-by-zero"));
    check!(checks, "intGcd a b", a in ints(), b in ints() => gcd(a, b));
    check!(checks, "intLcm a b", a in ints(), b in ints() => (a * b).abs() / gcd(a, b).max(1));
    // Past 130, only the parity of the exponent matters to a result that fits.
    let power = |a: i128, n: usize| a.saturating_pow(n.min(130 + n % 2) as u32);
    check!(checks, "intPow a n", a in ints(), n in shifts() => power(a, n));
    check!(checks, "intPow a n", a in [-4, 4, -(1_i128 << 31)], n in [2, 31_usize] => power(a, n));
    let square = ((1_usize << 31) - 1).pow(2);
    check!(checks, "intSqrt n", n in [0, 1, 2, 3, 4, 8, square - 1, square, MAX as usize] => n.isqrt());
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a.rem_euclid(b)) }
}

fn special() -> [f64; 8] {
    [f64::NAN, f64::NEG_INFINITY, -1.0, -0.0, 0.0, 5e-324, 2.5, f64::INFINITY]
}

fn floats() -> Vec<f64> {
    let limit = -MIN as f64;
    let positive =
        [0.5_f64.next_down(), 0.5, 1.5, 2e15 + 0.5, 2.0_f64.powi(52) + 1.0, 1e-30, f64::MAX];
    let positive = positive.into_iter().chain([limit.next_down(), limit, limit.next_up()]);
    positive.flat_map(|x| [x, -x]).chain(special()).collect()
}

fn whole(x: f64) -> Or<i128> {
    Or((!x.is_nan()).then_some(x as i128), "overflow")
}

/// The least or the greatest of those that are numbers.
fn extreme(a: f64, b: f64, side: Ordering) -> f64 {
    if b.is_nan() || !a.is_nan() && a.total_cmp(&b) == side { a } else { b }
}

fn floating_point(checks: &mut Checks) {
    check!(checks, "toFloat a", a in ints() => a as f64);
    check!(checks, "truncate x", x in floats() => whole(x));
    check!(checks, "floatRound x", x in floats() => whole(x.round()));
    check!(checks, "floor x", x in floats() => x.floor());
    check!(checks, "floatCeiling x", x in floats() => x.ceil());
    check!(checks, "floatAbs x", x in floats() => x.abs());
    check!(checks, "floatIsNaN x", x in special() => x.is_nan());
    check!(checks, "sqrt x", x in floats() => x.sqrt());
    check!(checks, "exp x", x in floats() => x.exp());
    check!(checks, "log x", x in floats() => x.ln());
    check!(checks, "sin x", x in floats() => x.sin());
    check!(checks, "cos x", x in floats() => x.cos());
    check!(checks, "atan2 y x", y in special(), x in special() => y.atan2(x));
    check!(checks, "pow x y", x in special(), y in special() => x.powf(y));
    check!(checks, "floatTan x", x in [f64::NAN, f64::INFINITY, -0.0, 0.0, 5e-324] => x.tan());
    check!(checks, "let ratio = floatTan angle.1 / angle.2 in floatAbs (ratio - 1.0) < 1e-15",
        angle in [1.0, FRAC_PI_2, -PI, f64::MAX].map(|x| (x, x.tan())) => true);
    check!(checks, "floatPi" => PI);
    check!(checks, "floatE" => E);
    check!(checks, "floatCompare a b", a in special(), b in special()
        => a.partial_cmp(&b).unwrap_or(a.is_nan().cmp(&b.is_nan())) as i128);
    check!(checks, "floatMin a b", a in special(), b in special() => extreme(a, b, Ordering::Less));
    check!(checks, "floatMax a b", a in special(), b in special() => extreme(a, b, Ordering::Greater));
    check!(checks, "showFloat x", x in floats() => format!("{x:?}"));
    check!(checks, "{showFixed 2 3.14159, showFixed 0 2.5, showFixed 1 (-0.75)}" => ("3.14", "2", "-0.8"));
    check!(checks, "showFixed (toNat n) x", n in [0, 3, MAX], x in floats() => format!("{x:.0$}", n.min(1074) as usize));
    check!(checks, "readFloat (showFloat x)", x in floats() => x);
}
