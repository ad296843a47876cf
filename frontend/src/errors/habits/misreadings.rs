//! The habits that parse, as something else than was meant.

use super::forms::{
    BOUND, CASE, CLASS, COMMENT, DATA_TYPE, IMPORT, LAMBDA, LOOP, TYPE_AFTER_NAME, TYPE_ARGUMENT,
    UPDATE, VARIANT,
};
use super::pattern::Tokens;
use crate::errors::{Advice, Code, Diagnostic, NameKind, Problem, Reason};
use crate::source::Span;
use crate::tables::Tables;
use crate::types::{Base, Container, Node, Quantifier, Shape};

/// What is wrong with the text as it was read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    UnknownVariable,
    UnknownConstructor,
    /// Something is applied that is no function, and none of the next two.
    NoFunction,
    AppliedSequence,
    AppliedRecord,
    WrongArgument,
    /// The argument is a function whose result would do.
    UncalledArgument,
    ComparedReference,
    ArithmeticOnFunction,
    FieldOfFunction,
    FieldOfPackage,
    /// Of a list, a string or the like.
    FieldOfData,
}

impl Fault {
    pub fn of(tables: &mut Tables, problem: &Problem) -> Option<Fault> {
        if let Problem::UnknownName { kind, name, advice } = *problem {
            // The file knows such a name, and its own error says more.
            let is_known = tables.names[name].contains('.')
                || matches!(advice, Advice::Private(_) | Advice::Opaque(_) | Advice::Qualified(_));
            return match kind {
                _ if is_known => None,
                NameKind::Variable => Some(Fault::UnknownVariable),
                NameKind::Constructor => Some(Fault::UnknownConstructor),
                NameKind::Type => None,
            };
        } else if let Problem::Mismatch { reason: Reason::Argument(_), found, expected } = *problem
        {
            let result = tables.types.view(found).as_arrow().map(|arrow| arrow.1);
            let would_do =
                result.is_some_and(|result| tables.solver().is_subtype(result, expected));
            return Some(if would_do { Fault::UncalledArgument } else { Fault::WrongArgument });
        }
        let Problem::WrongShape { wanted, found } = *problem else { return None };
        let shape = tables.types.shapes(found).into_iter().next();
        let is_reference =
            matches!(shape, Some(Node::Cell(cell, _)) if cell.container == Container::Ref);
        Some(match (wanted, shape) {
            (Shape::Comparable, _) if is_reference => Fault::ComparedReference,
            (Shape::Field(_), _) if is_reference => return None,
            (Shape::Function, Some(Node::Cell(..) | Node::Base(Base::String) | Node::Data(..))) => {
                Fault::AppliedSequence
            }
            (Shape::Function, Some(Node::Record(_))) => Fault::AppliedRecord,
            (Shape::Function, _) => Fault::NoFunction,
            (Shape::Field(_), Some(Node::Quantified(it))) if it.quantifier == Quantifier::Some => {
                Fault::FieldOfPackage
            }
            (Shape::Field(_), Some(Node::Arrow(..) | Node::Quantified(_))) => {
                Fault::FieldOfFunction
            }
            (Shape::Field(_), Some(Node::Data(..) | Node::Cell(..) | Node::Base(_))) => {
                Fault::FieldOfData
            }
            (Shape::Number, Some(Node::Arrow(..) | Node::Quantified(_))) => {
                Fault::ArithmeticOnFunction
            }
            _ => return None,
        })
    }

    /// Whether the habit lies just after the part at fault, and not at its start.
    fn is_before_habit(self) -> bool {
        use Fault::{
            AppliedRecord, AppliedSequence, ArithmeticOnFunction, ComparedReference, NoFunction,
        };
        matches!(
            self,
            NoFunction | AppliedSequence | AppliedRecord | ComparedReference | ArithmeticOnFunction
        )
    }
}

struct Habit {
    faults: &'static [Fault],
    pattern: &'static str,
    message: &'static str,
    advice: &'static str,
    /// What to put for so many tokens at the habit.
    fix: Option<(usize, &'static str)>,
}

const fn habit(
    faults: &'static [Fault],
    pattern: &'static str,
    message: &'static str,
    advice: &'static str,
) -> Habit {
    Habit { faults, pattern, message, advice, fix: None }
}

impl Habit {
    const fn fix(self, tokens: usize, replacement: &'static str) -> Habit {
        Habit { fix: Some((tokens, replacement)), ..self }
    }
}

pub fn recognise(tokens: &Tokens, span: Span, fault: Fault) -> Option<Diagnostic> {
    let position = tokens.position_of(if fault.is_before_habit() { span.end } else { span.start });
    let code = match fault {
        Fault::UnknownVariable | Fault::UnknownConstructor => Code::UnknownName,
        Fault::WrongArgument | Fault::UncalledArgument => Code::Mismatch,
        Fault::NoFunction
        | Fault::AppliedSequence
        | Fault::AppliedRecord
        | Fault::ComparedReference
        | Fault::ArithmeticOnFunction
        | Fault::FieldOfFunction
        | Fault::FieldOfPackage
        | Fault::FieldOfData => Code::WrongShape,
    };
    if tokens.matches(position, "NUMBER ~ ‸ NAME¦TYPE") {
        let span = tokens.span(position - 1, 2);
        return Some(number(
            code,
            span,
            &[position - 1, position].map(|it| tokens.text(it)).concat(),
        ));
    }
    let fits =
        |habit: &&Habit| habit.faults.contains(&fault) && tokens.matches(position, habit.pattern);
    let Habit { message, advice, fix, .. } = *HABITS.iter().find(fits)?;
    let place = tokens.span(position, fix.map_or(1, |fix| fix.0));
    let error = Diagnostic::error(code, message).at(place, "").note(advice);
    Some(
        fix.into_iter()
            .fold(error, |error, (_, text)| error.fix(format!("write `{text}`"), place, text)),
    )
}

/// A number that runs into a name, as `0xff` and `1_000` do.
fn number(code: Code, span: Span, text: &str) -> Diagnostic {
    let digits = text.replace('_', "").to_lowercase();
    let value = [("0x", 16), ("0o", 8), ("0b", 2), ("", 10)]
        .into_iter()
        .find_map(|(prefix, radix)| u64::from_str_radix(digits.strip_prefix(prefix)?, radix).ok());
    let error = Diagnostic::error(code, "a number has only decimal digits").at(span, "");
    match value {
        Some(value) => error.note(format!("write `{value}`")).fix(
            format!("write `{value}`"),
            span,
            value.to_string(),
        ),
        None => error.note("a number takes no suffix, and a product is written `2 * x`"),
    }
}

const APPLIED: &[Fault] = &[Fault::NoFunction, Fault::AppliedSequence, Fault::AppliedRecord];
const UNKNOWN: &[Fault] = &[Fault::UnknownVariable, Fault::UnknownConstructor];
/// A word between two terms is read as an argument of the first.
const INFIX: &[Fault] =
    &[Fault::NoFunction, Fault::AppliedSequence, Fault::AppliedRecord, Fault::UnknownVariable];
const INTERPOLATION: &str = "build the text with `++` and `show`, as in `\"n = \" ++ show n`";
const SIDE_BY_SIDE: &str = "without one, the next line is read as arguments for this one";

const HABITS: &[Habit] = &[
    habit(UNKNOWN, "- ~ - .. ‸", "`--` begins no comment", COMMENT),
    habit(UNKNOWN, "{ ~ - ... ‸ ... - ~ }", "`{-` begins no comment", COMMENT),
    habit(APPLIED, "‸ LINE", "expected `;` at the end of this line", SIDE_BY_SIDE).fix(0, ";"),
    habit(
        &[Fault::WrongArgument, Fault::UncalledArgument],
        "‸ LINE NAME",
        "expected `;` at the end of this line",
        SIDE_BY_SIDE,
    )
    .fix(0, ";"),
    habit(
        &[Fault::UncalledArgument],
        "‸ NAME NAME¦NUMBER¦TEXT¦(",
        "this function is passed on, and not called",
        "a call that is an argument needs parentheses: `f (g x)`",
    ),
    habit(
        APPLIED,
        "f¦s ~ ‸ TEXT",
        "a string has no prefix, and nothing is filled into it",
        INTERPOLATION,
    ),
    habit(
        &[Fault::UnknownVariable],
        "‸ f¦s ~ TEXT",
        "a string has no prefix, and nothing is filled into it",
        INTERPOLATION,
    ),
    habit(&[Fault::ComparedReference], "‸ < ~ -", "`<-` does not assign", "write `r := t`")
        .fix(2, ":="),
    habit(
        &[Fault::UnknownVariable],
        "‸ NAME < ~ -",
        "`<-` does not bind a name",
        "write `let x = s in t`, or `x = t;` outside a term",
    ),
    habit(
        &[Fault::UnknownVariable],
        "START ‸ NAME :=",
        "`:=` assigns to a reference, and defines no name",
        "write `x = t;`, or `x = ref t;` for one that can be assigned to",
    ),
    habit(
        INFIX,
        "NAME¦NUMBER¦)¦true¦false ‸ and¦andalso",
        "this word is no operator",
        "write `a && b`",
    )
    .fix(1, "&&"),
    habit(
        INFIX,
        "NAME¦NUMBER¦)¦true¦false ‸ or¦orelse",
        "this word is no operator",
        "write `a || b`",
    )
    .fix(1, "||"),
    habit(INFIX, "NAME¦NUMBER¦) ‸ mod¦rem", "this word is no operator", "write `a % b`")
        .fix(1, "%"),
    habit(INFIX, "NAME¦NUMBER¦) ‸ div", "`div` is no operator", "`a / b` divides integers too")
        .fix(1, "/"),
    habit(
        INFIX,
        "¬=¦(¦,¦in¦then¦else ‸ end¦fi¦done¦endif END",
        "no word closes a block, a `let`, an `if` or a `case`",
        "each reaches as far as it can; parentheses end it sooner",
    )
    .fix(1, ""),
    habit(INFIX, "‸ match", "`match` is no keyword", CASE),
    habit(INFIX, "‸ where", "`where` is no keyword", "write `let y = s in t`"),
    habit(&[Fault::UnknownVariable], "‸ match¦switch ANY", "this is no keyword", CASE),
    habit(&[Fault::UnknownVariable], "‸ fun¦fn¦function ANY", "this is no keyword", LAMBDA),
    habit(
        &[Fault::UnknownVariable],
        "START ‸ open¦use¦include¦require TYPE¦TEXT¦std",
        "this is no keyword",
        IMPORT,
    ),
    habit(&[Fault::UnknownVariable], "START ‸ enum¦datatype TYPE", "this is no keyword", DATA_TYPE),
    habit(
        &[Fault::UnknownVariable],
        "START ‸ class¦struct¦interface¦trait¦object TYPE",
        "this is no keyword",
        CLASS,
    ),
    habit(
        &[Fault::UnknownVariable],
        "‸ begin¦do ANY",
        "this is no keyword",
        "several steps go in parentheses: `(s; t)`",
    ),
    habit(
        &[Fault::UnknownConstructor],
        "‸ TYPE ~ :: ~ TYPE¦NAME",
        "`::` builds lists, and is no part of a name",
        "a constructor is written without its type, and a name from `import \"file\" as M;` as `M.x`",
    ),
    habit(&[Fault::UnknownVariable], "‸ inl¦inr ANY", "there are no binary sums", VARIANT),
    habit(&[Fault::UnknownVariable], "‸ for¦while ANY", "this is no keyword", LOOP),
    habit(
        &[Fault::UnknownConstructor],
        "START ‸ TYPE NAME =",
        "a type does not come before the name that is defined",
        TYPE_AFTER_NAME,
    ),
    habit(UNKNOWN, "lambda TYPE extends ... ‸", "`extends` is no keyword", BOUND),
    habit(
        &[Fault::UnknownConstructor],
        "NAME ~ < ‸ TYPE",
        "angle brackets take no type argument",
        TYPE_ARGUMENT,
    ),
    habit(
        &[Fault::UnknownConstructor],
        "‸ TYPE ~ . ~ NAME¦TYPE",
        "no import has this name",
        "name one, as in `import \"std/list\" as List;`,\nor import the file plainly and leave the prefix out",
    ),
    habit(
        &[Fault::AppliedSequence],
        "‸ [ ¬TYPE",
        "brackets after a term are no index",
        "write `a.[i]` for an array, `nth i xs` for a list, or `codeAt s i` for a string",
    ),
    habit(
        &[Fault::AppliedSequence],
        "‸ ~ (",
        "parentheses after a term are no index",
        "write `a.[i]` for an array, `nth i xs` for a list, or `codeAt s i` for a string",
    ),
    habit(
        &[Fault::AppliedRecord],
        "‸ [",
        "brackets after a term are no index",
        "a field is `r.a`, and the first part of a tuple `p.1`",
    ),
    habit(&[Fault::AppliedRecord], "‸ { NAME =", "braces after a record do not update it", UPDATE),
    habit(
        &[Fault::ArithmeticOnFunction],
        "‸ - ~ NUMBER¦NAME",
        "this is read as a subtraction from a function",
        "a negative argument needs parentheses: `f (-1)`",
    ),
    habit(
        &[Fault::FieldOfFunction],
        ". ‸ NAME",
        "a function has no fields, and `.` composes none",
        "write `lambda x. f (g x)`, or `x |> g |> f`",
    ),
    habit(
        &[Fault::FieldOfPackage],
        "{ ‸ NAME , NAME } =",
        "this pattern is for a pair, and the value is a package",
        "the name of the hidden type starts with a capital: `let {X, x} = p in t`",
    ),
    habit(
        &[Fault::FieldOfData],
        "~ . ~ ‸ NAME ~ (",
        "only a record has fields, and nothing has methods",
        "call a function, as in `length xs` or `xs |> map f`",
    ),
];
