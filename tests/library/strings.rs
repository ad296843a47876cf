use crate::Checks;
use crate::values::{MAX, MIN, Or, count, in_range, index, lists, places, sizes, strings};

pub fn checks(checks: &mut Checks) {
    characters(checks);
    making(checks);
    searching(checks);
    reading(checks);
    check!(checks, "fromCodeArray (array codes) n", codes in lists(), n in places()
        => in_range(codes.get(..index(n)).map(|codes| String::from_iter(codes.iter().map(|&code| character(code))))));
}

fn chars(text: &str) -> Vec<char> {
    text.chars().collect()
}

fn character(code: i128) -> char {
    u32::try_from(code).ok().and_then(char::from_u32).unwrap_or('\u{FFFD}')
}

fn is_space(character: char) -> bool {
    character.is_ascii() && character.is_whitespace()
}

/// What to look for, and where.
const PARTS: [&str; 4] = ["", "a", "aa", "上🦀"];

fn occurs_at(part: &str, text: &str, position: usize) -> bool {
    chars(text).get(position..).is_some_and(|rest| rest.starts_with(&chars(part)))
}

fn split(separator: &str, text: &'static str) -> Vec<&'static str> {
    text.split(separator).filter(|piece| !separator.is_empty() || !piece.is_empty()).collect()
}

fn characters(checks: &mut Checks) {
    let ends = [9, 14, 32, 33, 48, 58, 65, 91, 97, 123, 256, 0xD800, 0xE000, 0x11_0000];
    let others = [MIN, -1, 0, 0x85, 0xA0, (1 << 32) + 65, MAX];
    let codes = || Vec::from_iter(ends.iter().flat_map(|&end| [end - 1, end]).chain(others));
    check!(checks, "fromCode c", c in codes() => character(c).to_string());
    check!(checks, "charIsDigit c", c in codes() => character(c).is_ascii_digit());
    check!(checks, "charIsUpper c", c in codes() => character(c).is_ascii_uppercase());
    check!(checks, "charIsLower c", c in codes() => character(c).is_ascii_lowercase());
    check!(checks, "charIsLetter c", c in codes() => character(c).is_ascii_alphabetic());
    check!(checks, "charIsSpace c", c in codes() => is_space(character(c)));
    check!(checks, "stringLength s", s in strings() => s.chars().count());
    check!(checks, "codeAt s i", s in strings(), i in places() => in_range(s.chars().nth(index(i)).map(|c| c as usize)));
    check!(checks, "stringAt s i", s in strings(), i in places() => in_range(s.chars().nth(index(i)).map(String::from)));
    check!(checks, "stringToCodes s", s in strings() => Vec::from_iter(s.chars().map(|c| c as usize)));
    check!(checks, "stringFromCodes cs", cs in [vec![], codes()] => String::from_iter(cs.into_iter().map(character)));
    check!(checks, "stringMap (lambda c. c - 97) s", s in strings()
        => String::from_iter(s.chars().map(|c| character(c as i128 - 97))));
    check!(checks, "stringToUpper s", s in ["", "`az{@AZ[éß"] => s.to_ascii_uppercase());
    check!(checks, "stringToLower s", s in ["", "`az{@AZ[ÉΩ"] => s.to_ascii_lowercase());
}

fn making(checks: &mut Checks) {
    let parts = || [vec![], vec![""], vec!["", ""], strings().to_vec()];
    check!(checks, "concatArray (array parts)", parts in parts() => parts.concat());
    check!(checks, "stringConcat parts", parts in parts() => parts.concat());
    check!(checks, "stringJoin s parts", s in ["", "→"], parts in parts() => parts.join(s));
    check!(checks, "substring s from to", s in ["", "abé", "Ωa上🦀"], from in places(), to in places()
        => in_range(chars(s).get(index(from)..index(to)).map(String::from_iter)));
    check!(checks, "stringRepeat n s", n in sizes(), s in strings() => s.repeat(count(n)));
    check!(checks, "stringRepeat n s", n in [4096, 4097, 8192_i128], s in ["a上"] => s.repeat(count(n)));
    check!(checks, "stringRepeat n s", n in [MAX], s in ["", "a"] => Or(s.is_empty().then_some(s), "heap-exhausted"));
    check!(checks, "stringReverse s", s in strings() => String::from_iter(s.chars().rev()));
    check!(checks, "stringTake n s", n in places(), s in strings() => String::from_iter(s.chars().take(count(n))));
    check!(checks, "stringDrop n s", n in places(), s in strings() => String::from_iter(s.chars().skip(count(n))));
    check!(checks, "stringPadLeft n s", n in sizes(), s in ["", "🦀", "abcd"] => format!("{s:>0$}", count(n)));
    check!(checks, "stringPadRight n s", n in sizes(), s in ["", "🦀", "abcd"] => format!("{s:<0$}", count(n)));
    check!(checks, "stringFromBool b", b in [false, true] => b.to_string());
    check!(checks, "stringFromList showInt xs", xs in lists() => format!("{xs:?}"));
}

fn searching(checks: &mut Checks) {
    let starts = [0, 1, 3, 4, MAX as usize];
    check!(checks, "stringCompare a b", a in strings(), b in strings() => a.cmp(b) as i128);
    check!(checks, "stringCompare a b", a in ["\u{FFFF}", "ÿ"], b in ["🦀", "z"] => a.cmp(b) as i128);
    check!(checks, "stringSkip charIsLower s from", s in strings(), from in starts
        => from + s.chars().skip(from).take_while(char::is_ascii_lowercase).count());
    check!(checks, "stringOccursAt p s i", p in PARTS, s in ["", "aaa", "a上🦀"], i in places() => occurs_at(p, s, index(i)));
    check!(checks, "stringFind p s from", p in PARTS, s in ["", "aaa", "a上🦀"], from in starts
        => (from..=s.len()).find(|&at| occurs_at(p, s, at)));
    check!(checks, "stringStartsWith p s", p in PARTS, s in strings() => s.starts_with(p));
    check!(checks, "stringEndsWith p s", p in PARTS, s in strings() => s.ends_with(p));
    check!(checks, "stringContains p s", p in PARTS, s in strings() => s.contains(p));
    check!(checks, "stringSplit p s", p in PARTS, s in strings() => split(p, s));
    check!(checks, "stringReplace p new s", p in PARTS, new in ["", "aΩ"], s in strings() => split(p, s).join(new));
}

fn reading(checks: &mut Checks) {
    let spaced = ["", " ", "\t\n\u{B}\u{C}\r a  上 \r\n", "a", "\u{A0}a\u{3000}"];
    let runs = |text: &'static str, is_gap: fn(char) -> bool| {
        Vec::from_iter(text.split(is_gap).filter(|run| !run.is_empty()))
    };
    check!(checks, "stringTrim s", s in spaced => s.trim_matches(is_space));
    check!(checks, "stringWords s", s in spaced => runs(s, is_space));
    check!(checks, "stringTokens charIsSpace s", s in spaced => runs(s, |c| !is_space(c)));
    check!(checks, "stringLines s",
        s in ["", "\n", "\r", "\r\n", "\n\r", "\n\n", "a", "上\r", "a\rb\n", "a\r\r\n\r\nb\r", "a\n\nb"]
        => Vec::from_iter(s.lines()));
    let numerals = [
        "",
        "-",
        "+",
        "0",
        "-0",
        "+7",
        "--1",
        " 1",
        "1 ",
        "1_0",
        "1.0",
        "1/",
        "1:",
        "٣",
        "0x1",
        "1e3",
        "4611686018427387903",
        "4611686018427387904",
        "-4611686018427387904",
        "-4611686018427387905",
        "000000000000000000000000012",
        "18446744073709551617",
        "-46116860184273879040",
        ".5",
        "5.",
        ".",
        "1e",
        "1e999",
        "-1e-999",
        "inf",
        "-inf",
        "NaN",
    ];
    check!(checks, "stringToInt s", s in numerals => s.parse::<i128>().ok().filter(|n| (MIN..=MAX).contains(n)));
    check!(checks, "readFloat s", s in numerals => s.parse().unwrap_or(f64::NAN));
    check!(checks, "stringToFloat s", s in numerals => s.parse::<f64>().ok().filter(|x| !x.is_nan()));
}
