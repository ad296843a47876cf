//! Rust's values as source text and as printed results, and the values at the edges.

pub const MAX: i128 = (1 << 62) - 1;
pub const MIN: i128 = -(1 << 62);

pub fn ints() -> [i128; 12] {
    [MIN, MIN + 1, -(1 << 31), -6, -2, -1, 0, 1, 2, 1 << 31, MAX - 1, MAX]
}

/// Counts and positions in and around the short lists and strings.
pub fn places() -> [i128; 7] {
    [MIN, -1, 0, 1, 3, 4, MAX]
}

/// The counts for which a result fits in memory.
pub fn sizes() -> [i128; 5] {
    [MIN, -1, 0, 1, 3]
}

pub fn lists() -> [Vec<i128>; 4] {
    [vec![], vec![7], vec![MAX, MIN, 0], vec![13, 11, 4, -3, 12, 4]]
}

pub fn strings() -> [&'static str; 5] {
    ["", "a", "aaa", " é\tZ\0", "Ωa上🦀"]
}

pub const LONG: i128 = 200_000;

/// The prelude's `scrambled LONG`.
pub fn long() -> Vec<i128> {
    (1..=LONG).rev().map(|n| n * n % 65537).collect()
}

/// As the prelude's function of this name, like the three that follow.
pub fn digest(list: impl IntoIterator<Item = i128>) -> i128 {
    Vec::from_iter(list).iter().rfold(0, |rest, x| (rest * 31 + x) % 1_000_000_007)
}

pub fn odd(number: &i128) -> bool {
    number % 2 != 0
}

pub fn half(number: &i128) -> i128 {
    number / 2
}

pub fn said(numbers: impl IntoIterator<Item = i128>) -> Prints {
    Prints(numbers.into_iter().map(|number| format!("{number} ")).collect())
}

/// A count, where a negative one means none.
pub fn count(number: i128) -> usize {
    number.max(0) as usize
}

/// A position, where a negative one is beyond every end.
pub fn index(number: i128) -> usize {
    usize::try_from(number).unwrap_or(usize::MAX)
}

/// The text of a value, or the code of an error, or the message of a `fail`.
pub type Shown = Result<String, String>;

pub trait Answer {
    fn shown(&self) -> Shown;
}

/// An answer that can also be an argument.
pub trait Value {
    fn ty() -> String;
    fn source(&self) -> String;
}

pub fn element_type<T: Value>(_: &impl IntoIterator<Item = T>) -> String {
    T::ty()
}

/// A value if there is one, and otherwise this error.
pub struct Or<T>(pub Option<T>, pub &'static str);

pub fn in_range<T>(value: Option<T>) -> Or<T> {
    Or(value, "out-of-range")
}

/// The output of an expression of type `Unit`.
pub struct Prints(pub String);

fn constructed(name: &str, field: &impl Answer) -> Shown {
    let field = field.shown()?;
    let is_compound = field.contains(' ') && field.starts_with(char::is_uppercase);
    let needs_brackets = is_compound || field.starts_with('-');
    Ok(if needs_brackets { format!("{name} ({field})") } else { format!("{name} {field}") })
}

macro_rules! answers {
    ($([$($parameter:ident),*] $ty:ty: $value:pat => $shown:expr;)*) => {$(
        impl<$($parameter: Answer),*> Answer for $ty {
            fn shown(&self) -> Shown {
                let $value = self;
                $shown
            }
        }
    )*};
}

answers! {
    [] i128: n => if (MIN..=MAX).contains(n) { Ok(n.to_string()) } else { Err("overflow".into()) };
    [] usize: n => Ok(n.to_string());
    [] bool: b => Ok(b.to_string());
    [] f64: x => Ok(format!("{x:?}"));
    [] str: text => Ok(quoted(text));
    [] String: text => Ok(quoted(text));
    [] Prints: Prints(text) => Ok(format!("{text}unit"));
    [T] Or<T>: Or(value, error) => value.as_ref().map_or(Err(error.to_string()), T::shown);
    [T] Option<T>: option => option.as_ref().map_or(Ok("None".into()), |x| constructed("Just", x));
    [T, E] Result<T, E>: result =>
        result.as_ref().map_or_else(|why| constructed("Err", why), |x| constructed("Ok", x));
    [A, B] (A, B): (a, b) => Ok(format!("{{{}, {}}}", a.shown()?, b.shown()?));
    [A, B, C] (A, B, C): (a, b, c) => Ok(format!("{{{}, {}, {}}}", a.shown()?, b.shown()?, c.shown()?));
    [T] Vec<T>: list => list[..].shown();
    [T] [T]: list => match list {
        [] => Ok("Nil".into()),
        [first, rest @ ..] => constructed(&constructed("Cons", first)?, &rest),
    };
}

impl<T: Answer + ?Sized> Answer for &T {
    fn shown(&self) -> Shown {
        T::shown(self)
    }
}

fn quoted(text: &str) -> String {
    let escaped = |c: char| match c {
        _ if c.is_control() || c == '"' || c == '\\' => c.escape_default().to_string(),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

macro_rules! values {
    ($([$($parameter:ident),*] $ty:ty = $name:expr, $value:pat => $source:expr;)*) => {$(
        impl<$($parameter: Value),*> Value for $ty {
            fn ty() -> String {
                format!("({})", $name)
            }

            fn source(&self) -> String {
                let $value = self;
                format!("({})", $source)
            }
        }
    )*};
}

values! {
    [] i128 = "Int", n => n;
    [] usize = "Nat", n => n;
    [] bool = "Bool", b => b;
    [] &str = "String", text => quoted(text);
    [] f64 = "Float", x => match x {
        _ if x.is_nan() => "0.0 / 0.0".to_owned(),
        _ if x.is_infinite() => format!("{:?} / 0.0", x.signum()),
        _ => format!("{x:?}"),
    };
    [A, B] (A, B) = format!("{{{}, {}}}", A::ty(), B::ty()),
        (a, b) => format!("{{{}, {}}}", a.source(), b.source());
    [T] Option<T> = format!("Option {}", T::ty()),
        option => option.as_ref().map_or("None".into(), |x| format!("Just {}", x.source()));
    [T, E] Result<T, E> = format!("Result {} {}", E::ty(), T::ty()), result => match result {
        Ok(x) => format!("Ok {}", x.source()),
        Err(why) => format!("Err {}", why.source()),
    };
    [T] Vec<T> = format!("List {}", T::ty()),
        list => list.iter().rfold("Nil".to_owned(), |rest, x| format!("Cons {} ({rest})", x.source()));
}
