use crate::Checks;
use crate::values::{
    LONG, MAX, MIN, count, digest, half, index, lists, long, odd, places, said, sizes,
};

pub fn checks(checks: &mut Checks) {
    making(checks);
    searching(checks);
    combining(checks);
    long_lists(checks);
}

fn sorted(list: &[i128]) -> Vec<i128> {
    let mut list = list.to_vec();
    list.sort_by_key(|x| x / 10);
    list
}

fn making(checks: &mut Checks) {
    check!(checks, "singleton x", x in [MIN] => vec![x]);
    check!(checks, "range ends.1 ends.2",
        ends in [(0, 0), (-2, 2), (MAX, MIN), (MIN, MIN), (MIN, MIN + 2), (MAX - 2, MAX), (MAX, MAX)]
        => Vec::from_iter(ends.0..ends.1));
    check!(checks, "tabulate n half", n in sizes() => Vec::from_iter((0..n).map(|i| i / 2)));
    check!(checks, "replicate n true", n in sizes() => vec![true; count(n)]);
    check!(checks, "map half xs", xs in lists() => Vec::from_iter(xs.iter().map(half)));
    check!(checks, "indexed xs", xs in lists() => Vec::from_iter(xs.iter().enumerate()));
    check!(checks, "reverse xs", xs in lists() => Vec::from_iter(xs.iter().rev()));
    check!(checks, "reverseOnto xs ys", xs in lists(), ys in lists()
        => Vec::from_iter(xs.iter().rev().chain(&ys)));
    check!(checks, "append xs ys", xs in lists(), ys in lists() => [&xs[..], &ys].concat());
    check!(checks, "concat xss", xss in [vec![], vec![vec![], vec![]], lists().to_vec()] => xss.concat());
    check!(checks, "concatMap (lambda x: Int. replicate (x % 3) x) xs", xs in lists()
        => Vec::from_iter(xs.iter().flat_map(|x| vec![x; count(x % 3)])));
    check!(checks, "intersperse 0 xs", xs in lists()
        => Vec::from_iter(xs.iter().flat_map(|&x| [0, x]).skip(1)));
    check!(checks, "zipWith bitXor xs ys", xs in lists(), ys in lists()
        => Vec::from_iter(xs.iter().zip(&ys).map(|(x, y)| x ^ y)));
    check!(checks, "zip xs ys", xs in lists(), ys in lists() => Vec::from_iter(xs.iter().zip(&ys)));
    check!(checks, "unzip pairs", pairs in [vec![], vec![(MIN, "é"), (0, "")]]
        => pairs.iter().copied().unzip::<_, _, Vec<_>, Vec<_>>());
}

fn searching(checks: &mut Checks) {
    check!(checks, "isEmpty xs", xs in lists() => xs.is_empty());
    check!(checks, "length xs", xs in lists() => xs.len());
    check!(checks, "head xs", xs in lists() => xs.first());
    check!(checks, "tail xs", xs in lists() => xs.get(1..));
    check!(checks, "last xs", xs in lists() => xs.last());
    check!(checks, "nth n xs", n in places(), xs in lists() => xs.get(index(n)));
    check!(checks, "take n xs", n in places(), xs in lists() => Vec::from_iter(xs.iter().take(count(n))));
    check!(checks, "drop n xs", n in places(), xs in lists() => Vec::from_iter(xs.iter().skip(count(n))));
    check!(checks, "takeWhile odd xs", xs in lists() => Vec::from_iter(xs.into_iter().take_while(odd)));
    check!(checks, "dropWhile odd xs", xs in lists() => Vec::from_iter(xs.into_iter().skip_while(odd)));
    check!(checks, "filter odd xs", xs in lists() => Vec::from_iter(xs.into_iter().filter(odd)));
    check!(checks, "filterMap [Int] [Int] (lambda x. if odd x then Just (half x) else None) xs", xs in lists()
        => Vec::from_iter(xs.into_iter().filter(odd).map(|x| x / 2)));
    check!(checks, "partition odd xs", xs in lists() => xs.into_iter().partition::<Vec<_>, _>(odd));
    check!(checks, "find (lambda x: Int. x < 5) xs", xs in lists() => xs.iter().find(|&&x| x < 5));
    check!(checks, "findIndex (lambda x: Int. x < 5) xs", xs in lists() => xs.iter().position(|&x| x < 5));
    check!(checks, "any odd xs", xs in [vec![], vec![MIN], vec![0, MAX]] => xs.iter().any(odd));
    check!(checks, "all odd xs", xs in lists() => xs.iter().all(odd));
    check!(checks, "count odd xs", xs in lists() => xs.into_iter().filter(odd).count());
    check!(checks, "minimum lowerTens xs", xs in lists() => xs.iter().min_by_key(|&x| x / 10));
    check!(checks, "maximum lowerTens xs", xs in lists() => xs.iter().min_by_key(|&x| -x / 10));
}

fn combining(checks: &mut Checks) {
    check!(checks, "foldl [Int] [Int] (lambda a x. half a - x / 4) 1 xs", xs in lists()
        => xs.iter().fold(1, |a, x| a / 2 - x / 4));
    check!(checks, "foldr [Int] [Int] (lambda x a. half a - x / 4) 1 xs", xs in lists()
        => xs.iter().rfold(1, |a, x| a / 2 - x / 4));
    check!(checks, "forEach say xs", xs in lists() => said(xs));
    let edges = [MIN, -2, -1, 0, 1, 1 << 61, MAX];
    let triples = || {
        let triples = edges.iter().flat_map(|&a| edges.map(|b| edges.map(|c| vec![a, b, c])));
        Vec::from_iter(triples.flatten().chain(lists()))
    };
    check!(checks, "sum xs", xs in triples() => xs.iter().sum::<i128>());
    check!(checks, "product xs", xs in triples() => xs.iter().fold(1_i128, |a, &x| a.saturating_mul(x)));
    let runs = || lists().map(|list| sorted(&list));
    check!(checks, "merge lowerTens xs ys", xs in runs(), ys in runs() => sorted(&[xs.clone(), ys].concat()));
    check!(checks, "sort lowerTens xs", xs in lists() => sorted(&xs));
    check!(checks, "sortOn (lambda x: Int. x / 10) xs", xs in lists() => sorted(&xs));
}

fn long_lists(checks: &mut Checks) {
    let xs = long();
    let all = || xs.iter().copied();
    for (expression, answer) in [
        ("range 0 n", digest(0..LONG)),
        ("tabulate n half", digest((0..LONG).map(|i| i / 2))),
        ("map half xs", digest(xs.iter().map(half))),
        ("filter odd xs", digest(all().filter(odd))),
        ("(partition odd xs).2", digest(all().filter(|x| !odd(x)))),
        ("reverse xs", digest(all().rev())),
        ("append xs xs", digest(all().chain(all()))),
        ("concat (map (singleton [Int]) xs)", digest(all())),
        ("intersperse 0 xs", digest(all().flat_map(|x| [0, x]).skip(1))),
        ("take (n - 1) xs", digest(all().take(count(LONG - 1)))),
        ("drop (n - 2) xs", digest(all().skip(count(LONG - 2)))),
        ("(unzip (zip xs xs)).2", digest(all())),
        ("foldr (Cons [Int]) (Nil [Int]) xs", digest(all())),
        ("sort lowerTens xs", digest(sorted(&xs))),
        ("Cons (sum xs) Nil", digest([all().sum()])),
        ("Cons (length xs) Nil", LONG),
        ("elements (arrayFromList xs)", digest(all())),
        ("let a = array xs in (arraySort lowerTens a; elements a)", digest(sorted(&xs))),
        ("stringToCodes (stringFromCodes (map half xs))", digest(xs.iter().map(half))),
        ("mapKeys (table (zip xs xs))", digest(std::collections::BTreeSet::from_iter(all()))),
    ] {
        check!(checks, &format!("let xs = scrambled n in digest ({expression})"), n in [LONG] => answer);
    }
}
