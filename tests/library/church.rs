use crate::Checks;
use crate::values::{MAX, MIN, half, lists};

pub fn checks(checks: &mut Checks) {
    let truths = [false, true];
    check!(checks, "truth churchTrue" => true);
    check!(checks, "truth churchFalse" => false);
    check!(checks, "truth (churchFromBool a)", a in truths => a);
    check!(checks, "churchToBool (churchFromBool a)", a in truths => a);
    check!(checks, "truth (churchNot (churchFromBool a))", a in truths => !a);
    let of_both = |name| format!("truth ({name} (churchFromBool a) (churchFromBool b))");
    check!(checks, &of_both("churchAnd"), a in truths, b in truths => a && b);
    check!(checks, &of_both("churchOr"), a in truths, b in truths => a || b);

    check!(checks, "churchPair a b [{Int, Int}] (lambda x y. {x, y})", a in [MIN], b in [MAX] => (a, b));
    check!(checks, "churchFirst [Int] [Int] (churchPair a b)", a in [MIN], b in [MAX] => a);
    check!(checks, "churchSecond [Int] [Int] (churchPair a b)", a in [MIN], b in [MAX] => b);

    let (small, numbers) = ([0, 1, 2, 5_usize], [0, 1, 100_000_usize]);
    check!(checks, "number churchZero" => 0_usize);
    check!(checks, "number (churchFromNat n)", n in numbers => n);
    check!(checks, "churchToNat (churchFromNat n)", n in numbers => n);
    check!(checks, "number (churchSucc (churchFromNat n))", n in numbers => n + 1);
    check!(checks, "number (churchPred (churchFromNat n))", n in numbers => n.saturating_sub(1));
    check!(checks, "truth (churchIsZero (churchFromNat n))", n in numbers => n == 0);
    let of_both = |name| format!("number ({name} (churchFromNat m) (churchFromNat n))");
    check!(checks, &of_both("churchAdd"), m in small, n in small => m + n);
    check!(checks, &of_both("churchSubtract"), m in small, n in small => m.saturating_sub(n));
    check!(checks, &of_both("churchMultiply"), m in small, n in small => m * n);
    check!(checks, &of_both("churchPower"), m in small, n in small => m.pow(n as u32));

    check!(checks, "items (churchNil [Int])" => Vec::<i128>::new());
    check!(checks, "items (churchFromList xs)", xs in lists() => xs);
    check!(checks, "churchToList [Int] (churchFromList xs)", xs in lists() => xs);
    check!(checks, "items (churchCons [Int] 9 (churchFromList xs))", xs in lists() => [&[9], &xs[..]].concat());
    check!(checks, "items (churchAppend [Int] (churchFromList xs) (churchFromList ys))", xs in lists(), ys in lists()
        => [&xs[..], &ys].concat());
    check!(checks, "items (churchMap half (churchFromList xs))", xs in lists() => Vec::from_iter(xs.iter().map(half)));
}
