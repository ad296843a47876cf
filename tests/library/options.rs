use crate::Checks;
use crate::values::{MAX, MIN, Or, lists, odd};

pub fn checks(checks: &mut Checks) {
    let options = [None, Some(MIN), Some(MAX)];
    check!(checks, "fail [Int] why", why in ["", "é\nΩ"] => Or(None::<i128>, why));
    check!(checks, "optionIsJust o", o in options => o.is_some());
    check!(checks, "optionIsNone o", o in options => o.is_none());
    check!(checks, "optionOr 3 o", o in options => o.unwrap_or(3));
    check!(checks, "optionExpect \"нет\" o", o in options => Or(o, "нет"));
    check!(checks, "optionMap half o", o in options => o.map(|x| x / 2));
    check!(checks, "optionThen o (lambda _: Int. p)", o in options, p in options => o.and(p));
    check!(checks, "optionOrElse o p", o in options, p in options => o.or(p));
    check!(checks, "optionFilter odd o", o in options => o.filter(odd));

    let results = [Err("нет"), Ok(MIN), Ok(MAX)];
    check!(checks, "resultIsOk r", r in results => r.is_ok());
    check!(checks, "resultOr 3 r", r in results => r.unwrap_or(3));
    check!(checks, "resultExpect r", r in results => Or(r.ok(), "нет"));
    check!(checks, "resultMap half r", r in results => r.map(|x| x / 2));
    check!(checks, "resultMapErr stringLength r", r in results => r.map_err(|why| why.chars().count()));
    check!(checks, "resultThen r (lambda _: Int. s)", r in results, s in [Err(""), Ok(true)] => r.and(s));
    check!(checks, "resultTraverse [Int] [Int] [Int] (lambda x. if x < 5 then Err x else Ok (half x)) xs", xs in lists()
        => xs.iter().map(|&x| if x < 5 { Err(x) } else { Ok(x / 2) }).collect::<Result<Vec<_>, _>>());
    check!(checks, "resultToOption r", r in results => r.ok());
    check!(checks, "resultFromOption true o", o in options => o.ok_or(true));
}
