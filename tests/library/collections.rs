use std::collections::BTreeSet;

use crate::Checks;
use crate::values::{
    LONG, count, digest, in_range, index, ints, lists, long, odd, places, said, sizes, strings,
};

pub fn checks(checks: &mut Checks) {
    sets(checks);
    tables(checks);
    vectors(checks);
    buffers(checks);
}

fn set(xs: &[i128]) -> BTreeSet<i128> {
    xs.iter().copied().collect()
}

fn sorted<'a>(xs: impl IntoIterator<Item = &'a i128>) -> Vec<i128> {
    xs.into_iter().copied().collect::<BTreeSet<_>>().into_iter().collect()
}

fn sets(checks: &mut Checks) {
    check!(checks, "let s = setEmpty [Int] intCompare in setToList s" => Vec::<i128>::new());
    check!(checks, "let s = setFromList [Int] intCompare xs in setToList s", xs in lists() => sorted(&xs));
    check!(checks, "setToList (set xs)", xs in lists() => sorted(&xs));
    check!(checks, "setIsEmpty (set xs)", xs in lists() => xs.is_empty());
    check!(checks, "setSize (set xs)", xs in lists() => set(&xs).len());
    check!(checks, "setContains x (set xs)", xs in lists(), x in places() => xs.contains(&x));
    check!(checks, "members (setInsert x (set xs))", xs in lists(), x in places() => sorted(xs.iter().chain([&x])));
    check!(checks, "members (setRemove x (set xs))", xs in lists(), x in places() => sorted(xs.iter().filter(|&&y| y != x)));
    check!(checks, "case setPopFirst (set xs) of | None => None | Just {x, rest} => Just {x, members rest}", xs in lists()
        => sorted(&xs).split_first().map(|(&x, rest)| (x, rest.to_vec())));
    check!(checks, "setFoldl [Int] [Int] (lambda a x. half a - x / 4) 1 (set xs)", xs in lists()
        => sorted(&xs).iter().fold(1, |a, x| a / 2 - x / 4));
    check!(checks, "setForEach say (set xs)", xs in lists() => said(sorted(&xs)));
    check!(checks, "members (setFilter odd (set xs))", xs in lists() => sorted(xs.iter().filter(|x| odd(x))));
    let others = || [vec![], vec![4, 7, 0, 99]];
    check!(checks, "members (setUnion (set xs) (set ys))", xs in lists(), ys in others() => sorted(set(&xs).union(&set(&ys))));
    check!(checks, "members (setIntersection (set xs) (set ys))", xs in lists(), ys in others() => sorted(set(&xs).intersection(&set(&ys))));
    check!(checks, "members (setDifference (set xs) (set ys))", xs in lists(), ys in others() => sorted(set(&xs).difference(&set(&ys))));
}

/// A table as the list of its entries.
#[derive(Default)]
struct Entries(Vec<(i128, i128)>);

impl Entries {
    /// As the prelude's `hashed`.
    fn of(keys: &[i128]) -> Entries {
        keys.iter().zip(0..).fold(Entries::default(), |entries, (&key, at)| entries.set(key, at))
    }

    fn position(&self, key: i128) -> Option<usize> {
        self.0.iter().position(|entry| entry.0 == key)
    }

    fn get(&self, key: i128) -> Option<i128> {
        self.position(key).map(|at| self.0[at].1)
    }

    fn set(mut self, key: i128, value: i128) -> Entries {
        match self.position(key) {
            Some(at) => self.0[at].1 = value,
            None => self.0.push((key, value)),
        }
        self
    }

    fn remove(mut self, key: i128) -> Entries {
        self.position(key).map(|at| self.0.swap_remove(at));
        self
    }
}

fn tables(checks: &mut Checks) {
    check!(checks, "intHash n", n in ints() => n);
    check!(checks, "stringHash s == stringHash t", s in strings(), t in strings() => s == t);
    check!(checks, "stringHash (stringRepeat 99 s) != 0", s in strings() => !s.is_empty());
    check!(checks, "hashCombine a b == hashCombine a c", a in places(), b in sizes(), c in sizes() => b == c);
    check!(checks, "listed (tableMake [Int] [Int] intHash (lambda a b. a == b))" => Entries::default().0);
    check!(checks, "let t = tableOfInts [Int] unit in (tableSet t n 1; listed t)", n in ints() => vec![(n, 1_i128)]);
    check!(checks, "let t = tableOfStrings [Int] unit in (tableSet t s 1; tableContains t u)", s in strings(), u in strings() => s == u);
    check!(checks, "tableToList (hashed ks)", ks in lists() => Entries::of(&ks).0);
    check!(checks, "tableKeys (hashed ks)", ks in lists() => Vec::from_iter(Entries::of(&ks).0.iter().map(|entry| entry.0)));
    check!(checks, "tableSize (hashed ks)", ks in lists() => set(&ks).len());
    check!(checks, "tableSize (hashed (scrambled 200000))" => set(&long()).len());
    check!(checks, "tableGet (hashed ks) k", ks in lists(), k in places() => Entries::of(&ks).get(k));
    check!(checks, "tableContains (hashed ks) k", ks in lists(), k in places() => ks.contains(&k));
    check!(checks, "let t = hashed ks in (tableSet t k 99; listed t)", ks in lists(), k in places() => Entries::of(&ks).set(k, 99).0);
    check!(checks, "let t = hashed ks in (tableUpdate t k (lambda old. optionOr 50 old + 1); listed t)", ks in lists(), k in places()
        => Entries::of(&ks).set(k, Entries::of(&ks).get(k).unwrap_or(50) + 1).0);
    check!(checks, "let t = hashed ks in (tableUpdate t k (lambda _. (tableRemove t k; 9)); listed t)", ks in lists(), k in places()
        => Entries::of(&ks).remove(k).set(k, 9).0);
    check!(checks, "let t = hashed ks in (tableRemove t k; listed t)", ks in lists(), k in places() => Entries::of(&ks).remove(k).0);
    // With few hashes, the searches are long and wrap round.
    check!(checks, "let t = positions (lambda k. k % m) (scrambled 300) in (forEach (tableRemove t) (scrambled 200); map (tableGet t) (scrambled 300))", m in [1_i128, 7, 90, 1 << 40] => {
        let keys = &long()[count(LONG) - 300..];
        let left = keys[100..].iter().fold(Entries::of(keys), |entries, &key| entries.remove(key));
        Vec::from_iter(keys.iter().map(|&key| left.get(key)))
    });
    check!(checks, "let t = hashed ks in (tableClear t; tableSet t 4 1; listed t)", ks in lists() => vec![(4_i128, 1_i128)]);
    check!(checks, "tableFoldl [Int] [Int] [Int] (lambda a k v. half a - k / 4 + v) 1 (hashed ks)", ks in lists()
        => Entries::of(&ks).0.iter().fold(1, |a, (k, v)| a / 2 - k / 4 + v));
    check!(checks, "tableForEach [Int] [Int] (lambda k v. (say k; say v)) (hashed ks)", ks in lists()
        => said(Entries::of(&ks).0.into_iter().flat_map(|(k, v)| [k, v])));
}

fn vectors(checks: &mut Checks) {
    check!(checks, "pushed (vectorEmpty [Int] unit)" => Vec::<i128>::new());
    check!(checks, "pushed (vectorFromList xs)", xs in lists() => xs);
    check!(checks, "vectorToList (vector xs)", xs in lists() => xs);
    check!(checks, "elements (vectorToArray (vector xs))", xs in lists() => xs);
    check!(checks, "vectorLength (vector xs)", xs in lists() => xs.len());
    check!(checks, "vectorGet (vector xs) i", xs in lists(), i in places() => in_range(xs.get(index(i))));
    check!(checks, "let v = vector xs in (vectorSet v i 99; pushed v)", xs in lists(), i in places() => {
        let mut changed = xs.clone();
        in_range(changed.get_mut(index(i)).map(|x| *x = 99).map(|()| changed))
    });
    check!(checks, "let v = vector (scrambled 200000) in (vectorPush v 5; digest (pushed v))" => digest(long().into_iter().chain([5])));
    check!(checks, "let v = vector xs in {vectorPop v, pushed v}", xs in lists() => (xs.last(), &xs[..xs.len().max(1) - 1]));
    check!(checks, "let v = vector xs in (vectorClear v; vectorPush v 1; pushed v)", xs in lists() => vec![1_i128]);
    check!(checks, "vectorFoldl [Int] [Int] (lambda a x. half a - x / 4) 1 (vector xs)", xs in lists() => xs.iter().fold(1, |a, x| a / 2 - x / 4));
    check!(checks, "vectorForEach say (vector xs)", xs in lists() => said(xs.clone()));
}

fn buffers(checks: &mut Checks) {
    let times = || [0, 1, 5, 700_i128];
    check!(checks, "written (bufferMake unit)" => "");
    check!(checks, "bufferContents (buffer (replicate n s))", s in strings(), n in times() => s.repeat(count(n)));
    check!(checks, "bufferLength (buffer (replicate n s))", s in strings(), n in times() => s.chars().count() * count(n));
    check!(checks, "let b = copies 9 s in (bufferAdd b (stringRepeat n \"xy\"); bufferAdd b s; written b)", s in strings(), n in times()
        => format!("{}{}{s}", s.repeat(9), "xy".repeat(count(n))));
    check!(checks, "let b = buffer Nil in (repeatedly n (lambda _. bufferAddCode b c); written b)", c in [-1, 97, 233, 0x3A9_i128], n in times()
        => u32::try_from(c).map_or('\u{FFFD}', |code| char::from_u32(code).unwrap()).to_string().repeat(count(n)));
    check!(checks, "let b = copies 99 s in (bufferClear b; bufferAdd b s; {written b, bufferLength b})", s in strings() => (s, s.chars().count()));
}
