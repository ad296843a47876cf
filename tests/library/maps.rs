use std::collections::BTreeMap;

use crate::Checks;
use crate::values::{MAX, MIN, odd, places, said};

type Pairs = Vec<(i128, i128)>;

/// Some with repeated keys, and some in orders that need each kind of rotation.
fn tables() -> [Pairs; 5] {
    let scattered = (0..14).map(|n| (n * 5 % 13, n)).collect();
    let falling = (0..8).map(|n| (4 - n, n)).collect();
    [vec![], vec![(0, 1)], vec![(MAX, 1), (MIN, 2), (0, 3), (MAX, 4)], scattered, falling]
}

fn table(pairs: &Pairs) -> BTreeMap<i128, i128> {
    pairs.iter().copied().collect()
}

fn changed<R>(pairs: &Pairs, change: impl FnOnce(&mut BTreeMap<i128, i128>) -> R) -> Pairs {
    let mut table = table(pairs);
    change(&mut table);
    table.into_iter().collect()
}

pub fn checks(checks: &mut Checks) {
    check!(checks, "entries (mapEmpty [Int] [Int] intCompare)" => Pairs::new());
    check!(checks, "entries (mapFromList [Int] [Int] (lambda a b. intCompare b a * intLargest) m)", m in tables()
        => Vec::from_iter(table(&m).into_iter().rev()));
    check!(checks, "mapToList (table m)", m in tables() => Vec::from_iter(table(&m)));
    check!(checks, "mapKeys (table m)", m in tables() => Vec::from_iter(table(&m).into_keys()));
    check!(checks, "mapValues (table m)", m in tables() => Vec::from_iter(table(&m).into_values()));
    check!(checks, "mapIsEmpty (table m)", m in tables() => m.is_empty());
    check!(checks, "mapSize (table m)", m in tables() => table(&m).len());
    check!(checks, "mapGet k (table m)", m in tables(), k in places() => table(&m).get(&k).copied());
    check!(checks, "mapContains k (table m)", m in tables(), k in places() => table(&m).contains_key(&k));
    check!(checks, "entries (mapInsert k 99 (table m))", m in tables(), k in places()
        => changed(&m, |table| table.insert(k, 99)));
    check!(checks, "entries (mapUpdate [Int] [Int] k (lambda old. optionOr 50 old + 1) (table m))", m in tables(), k in places()
        => changed(&m, |table| *table.entry(k).or_insert(50) += 1));
    check!(checks, "entries (mapRemove k (table m))", m in tables(), k in places()
        => changed(&m, |table| table.remove(&k)));
    check!(checks, "case mapPopFirst (table m) of | None => None | Just {k, v, rest} => Just {k, v, entries rest}", m in tables()
        => table(&m).pop_first().map(|(k, v)| (k, v, changed(&m, BTreeMap::pop_first))));
    check!(checks, "mapFoldl [Int] [Int] [Int] (lambda a k v. half a - k / 4 + v) 1 (table m)", m in tables()
        => table(&m).iter().fold(1, |a, (k, v)| a / 2 - k / 4 + v));
    check!(checks, "mapForEach [Int] [Int] (lambda k v. (say k; say v)) (table m)", m in tables()
        => said(table(&m).into_iter().flat_map(|(k, v)| [k, v])));
    check!(checks, "entries (mapMap half (table m))", m in tables()
        => changed(&m, |table| table.values_mut().for_each(|v| *v /= 2)));
    check!(checks, "entries (mapFilter [Int] [Int] (lambda k v. odd k || v == 2) (table m))", m in tables()
        => changed(&m, |table| table.retain(|k, v| odd(k) || *v == 2)));
    check!(checks, "entries (mapUnion [Int] [Int] (lambda a b. 100 * a + b) (table m) (table n))", m in tables(), n in tables()
    => changed(&m, |first| for (k, b) in table(&n) {
        first.entry(k).and_modify(|a| *a = 100 * *a + b).or_insert(b);
    }));
}
