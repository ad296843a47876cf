//! The wording of the problems with kinds, polarity and recursive types.

use super::report::{Report, explain_names};
use super::{Code, Diagnostic};
use crate::print::show_kind;
use crate::types::{Kind, Node, Type};

impl Report<'_> {
    pub(super) fn wrong_kind(&self, found: Kind, expected: Kind) -> Diagnostic {
        let [own, wanted] = [found, expected].map(|kind| show_kind(self.tables, kind));
        let message = format!("expected a type of kind `{wanted}`, found one of kind `{own}`");
        Diagnostic::error(Code::Kind, message).at(self.span, "").note(match (found, expected) {
            (_, Kind::STAR) => "an operator is a type of terms only once it has all its arguments",
            (Kind::STAR, _) => {
                "an operator is needed: a name without its last arguments, or `lambda X. T`"
            }
            _ => "a variable has the kind `*` unless it is given another, as in `M :: * => *`",
        })
    }

    pub(super) fn kinds_of_use(&self, name: &str, kinds: [Kind; 2], is_variable: bool) -> String {
        let [own, needed] = kinds.map(|kind| show_kind(self.tables, kind));
        let conflict = format!("`{name}` has the kind `{own}`, and this use needs `{needed}`");
        match is_variable {
            true => format!("{conflict}\nwhere `{name}` is bound, write `{name} :: {needed}`"),
            false if kinds[1] == Kind::STAR => {
                format!(
                    "{conflict}\nits arguments follow it, and inside another application it needs parentheses"
                )
            }
            false => conflict,
        }
    }

    pub(super) fn no_polarity(&self, ty: Type) -> Diagnostic {
        let Node::Quantified(quantified) = *self.tables.types.node(ty) else {
            return Diagnostic::internal("only a quantifier can lack a polarity");
        };
        let (name, word) = (&self.tables.names[quantified.name], quantified.quantifier.name());
        let message =
            format!("`{name}` has no polarity here, so `{word}^T` cannot give it a bound");
        let error = Diagnostic::error(Code::NoPolarity, message)
            .at(self.span, "")
            .note(format!(
                "the encoding of `{word}^T` treats the positive and the negative `{name}` apart;\n\
                 an occurrence is neither in an argument of an operator variable, in a `Rec` whose own\n\
                 variable is not merely positive, or in the bound of a variable that stands in such a place,\n\
                 even where a data type or an abbreviation puts it there"
            ))
            .note(format!("write `{word}^K`, which treats every occurrence alike"));
        explain_names(error, self.show(&[]))
    }

    pub(super) fn not_recursive(&self, name: &str) -> Diagnostic {
        let message = format!("this `{name}` is an undeclared type, and not the one being defined");
        Diagnostic::warning(Code::NotRecursive, message)
            .at(self.span, "")
            .note(format!("a recursive type is written `{name} = Rec X. ...`, with `X` for itself"))
    }
}
