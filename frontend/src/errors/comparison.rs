//! The wording of an `==` whose operands cannot be compared.

use super::report::{Report, explain_names};
use super::{Code, Diagnostic, Incomparable, IncomparablePart};
use crate::types::{Container, Node, Quantifier, Type, TypeName};

impl Report<'_> {
    pub(super) fn incomparable(&mut self, why: Incomparable) -> Diagnostic {
        let (types, message, advice) = match why {
            Incomparable::Part(whole, part) => return self.incomparable_part(whole, part),
            Incomparable::Unrelated(types) => {
                (types, "these operands have different types".to_owned(), None)
            }
            Incomparable::DroppedField(types, label) => (
                types,
                format!("only one of these operands has the field `{}`", &self.tables.names[label]),
                Some("to compare them without it, give the larger one the other's type with `as`"),
            ),
        };
        let shown = self.show(&types);
        let mut error = Diagnostic::error(Code::WrongShape, message)
            .at(self.span, "")
            .note(format!(" left `{}`\nright `{}`", shown.texts[0], shown.texts[1]));
        error.notes.extend(advice.map(str::to_owned));
        explain_names(error, shown)
    }

    fn incomparable_part(
        &mut self,
        whole: Type,
        IncomparablePart { part, within }: IncomparablePart,
    ) -> Diagnostic {
        let (noun, advice) = match self.tables.types.view(part) {
            Node::Data(..) => (
                "opaque",
                "only its own file can compare its values, and may offer a function for that",
            ),
            Node::Var(_) | Node::Applied(..) => (
                "a type variable",
                "pass a function that compares its values; to test only for `[]` or `None`, use `case`",
            ),
            Node::Quantified(some) if some.quantifier == Quantifier::Some => {
                ("a package", "open it, and compare what it gives")
            }
            Node::Quantified(_) => (
                "polymorphic",
                "give it a type argument, or state a type where it is defined, as in `xs : List Nat = [];`",
            ),
            Node::Arrow(..) => ("a function", "compare what it gives instead"),
            Node::Cell(cell, _) if cell.container == Container::Ref => {
                ("a reference", "compare what it holds: `!r`")
            }
            Node::Cell(..) => ("an array", "compare its elements"),
            Node::Meet(..) => ("a meet", "give it one of its types, with `as`"),
            Node::Top
            | Node::Bot
            | Node::Base(_)
            | Node::Bound(_)
            | Node::Record(_)
            | Node::Variant(_)
            | Node::Recursive(..)
            | Node::Operator(_)
            | Node::Alias(..)
            | Node::Hole
            | Node::Error => (
                "a type of which nothing is known",
                "`Top` is also what branches or elements with nothing in common are given",
            ),
        };
        let shown = self.show_with(&[whole, part], within.map(TypeName::Data));
        let (whole, part) = (&shown.texts[0], &shown.texts[1]);
        let message = match (whole == part, within.map(|data| shown.name(TypeName::Data(data)))) {
            (true, _) => format!("values of `{whole}` cannot be compared, since it is {noun}"),
            (false, None) => format!(
                "values of `{whole}` cannot be compared: it holds `{part}`, which is {noun}"
            ),
            (false, Some(data)) => format!(
                "values of `{whole}` cannot be compared: `{data}` holds `{part}`, which is {noun}"
            ),
        };
        explain_names(
            Diagnostic::error(Code::WrongShape, message).at(self.span, "").note(advice),
            shown,
        )
    }
}
