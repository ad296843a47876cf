use crate::Checks;
use crate::values::{MAX, Or, count, half, in_range, index, lists, places, said, sizes};

/// A copy of `list` after `change`, which gives `None` for a bad index.
fn changed(list: &[i128], change: impl FnOnce(&mut [i128]) -> Option<()>) -> Or<Vec<i128>> {
    let mut list = list.to_vec();
    in_range(change(&mut list).map(|()| list))
}

pub fn checks(checks: &mut Checks) {
    let after = |action| format!("let a = array xs in ({action}; elements a)");
    check!(checks, "elements (arrayEmpty [Int] unit)" => Vec::<i128>::new());
    check!(checks, "elements (arrayMake n 0.5)", n in sizes() => in_range((n >= 0).then(|| vec![0.5; count(n)])));
    check!(checks, "arrayLength (arrayMake n 0)", n in [MAX] => Or(None::<usize>, "heap-exhausted"));
    check!(checks, "arrayLength (array xs)", xs in lists() => xs.len());
    check!(checks, "arrayGet (array xs) i", xs in lists(), i in places() => in_range(xs.get(index(i))));
    check!(checks, "arrayAt (array xs) i", xs in lists(), i in places() => xs.get(index(i)));
    check!(checks, &after("arraySet a i 9"), xs in lists(), i in places()
        => changed(&xs, |a| a.get_mut(index(i)).map(|x| *x = 9)));
    check!(checks, &after("arrayUpdate a i half"), xs in lists(), i in places()
        => changed(&xs, |a| a.get_mut(index(i)).map(|x| *x /= 2)));
    check!(checks, &after("arraySwap a i j"), xs in [vec![], vec![5, 6, 7, 8_i128]], i in places(), j in places()
        => changed(&xs, |a| (index(i).max(index(j)) < a.len()).then(|| a.swap(index(i), index(j)))));
    check!(checks, &after("arrayFill a 9"), xs in lists() => vec![9_i128; xs.len()]);
    check!(checks, &after("arrayReverse a"), xs in lists() => Vec::from_iter(xs.iter().rev()));
    check!(checks, &after("arraySort lowerTens a"), xs in lists() => {
        let mut sorted = xs;
        sorted.sort_by_key(|x| x / 10);
        sorted
    });
    check!(checks, "arrayForRange from to say", from in [0, 2, MAX as usize], to in sizes()
        => said(from as i128..to));
    check!(checks, "arrayForRange from to say", from in [MAX as usize - 2], to in [MAX] => said(MAX - 2..to));
    check!(checks, "elements (arrayTabulate n half)", n in sizes() => Vec::from_iter((0..n).map(|i| i / 2)));
    check!(checks, "elements (arrayFromList xs)", xs in lists() => xs);
    check!(checks, "arrayToList (array xs)", xs in lists() => xs);
    check!(checks, "elements (arraySlice (array xs) from to)", xs in [vec![], vec![5, 6, 7_i128]], from in places(), to in places()
        => in_range(if to <= from { Some(&[][..]) } else { xs.get(index(from)..index(to)) }));
    check!(checks, "let a = array xs in let b = arrayCopy a in (arrayFill a 9; elements b)", xs in lists() => xs);
    check!(checks, "elements (arrayAppend (array xs) (array ys))", xs in lists(), ys in lists()
        => [&xs[..], &ys].concat());
    check!(checks, "elements (arrayMap half (array xs))", xs in lists() => Vec::from_iter(xs.iter().map(half)));
    check!(checks, "arrayForEach say (array xs)", xs in lists() => said(xs));
    check!(checks, "arrayFoldl [Int] [Int] (lambda a x. half a - x / 4) 1 (array xs)", xs in lists()
        => xs.iter().fold(1, |a, x| a / 2 - x / 4));
    check!(checks, "arrayFoldr [Int] [Int] (lambda x a. half a - x / 4) 1 (array xs)", xs in lists()
        => xs.iter().rfold(1, |a, x| a / 2 - x / 4));
    check!(checks, "arrayFindIndex (lambda x: Int. x < 5) (array xs)", xs in lists()
        => xs.iter().position(|&x| x < 5));
    check!(checks, "arrayBisect (lambda x: Int. x < n) (array xs)", xs in [vec![], vec![0], vec![0, 1, 1, 3_i128]], n in places()
        => xs.partition_point(|&x| x < n));
}
