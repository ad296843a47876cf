//! The wording of the warnings about what is legal, and seldom what was meant.

use super::report::Report;
use super::{Code, Diagnostic, Trap};
use crate::source::Span;

impl Report<'_> {
    pub(super) fn trap(&self, trap: Trap) -> Diagnostic {
        let (names, span) = (&self.tables.names, self.span);
        let assumes = |what: String| {
            Diagnostic::warning(Code::Assumption, format!("this assumes a new {what}")).at(span, "")
        };
        match trap {
            Trap::Signature(name, defined) => {
                assumes(format!("`{}`, which has no value", &names[name]))
                    .at(defined, "it hides this definition")
                    .note("the commands that use it will be checked, but will not run")
                    .note(format!(
                        "state the type in the definition, or ask `#check {} : ...;`",
                        &names[name]
                    ))
                    .fix("ask `#check`", Span { end: span.start, ..span }, "#check ")
            }
            Trap::ForgottenQuestion(name) => assumes(format!("type named `{}`", &names[name]))
                .note(format!(
                    "to ask about the one that there is, write `#sub {};`",
                    self.tables.sources.snippet(span)
                ))
                .fix("ask `#sub`", Span { end: span.start, ..span }, "#sub "),
            Trap::CapitalisedValue(name) => {
                let value = names[name].to_lowercase();
                assumes(format!("type named `{}`", &names[name]))
                    .note(format!("the value is written `{value}`"))
                    .fix(format!("write `{value}`"), span, value)
            }
            Trap::ShownTop => {
                Diagnostic::warning(Code::NoEffect, "this `show` is for `Top`, so it always gives \"top\"")
                    .at(span, "")
                    .note("`show` goes by the type that is known here: state a better one, as in `show [Nat]`")
            }
            Trap::HiddenField(label, similar) => {
                let message = format!("the field `{}` is added, and at once hidden", &names[label]);
                let warning = Diagnostic::warning(Code::NoEffect, message)
                    .at(span, "neither the record nor the expected type has it");
                similar.into_iter().map(|it| &names[it]).fold(warning, |warning, it| {
                    warning.note(format!("did you mean `{it}`?")).fix(format!("write `{it}`"), span, it)
                })
            }
            Trap::RecursiveState(name) => {
                let name = &names[name];
                Diagnostic::warning(
                    Code::RecursiveState,
                    format!("each use of `{name}` inside itself makes this anew"),
                )
                .at(span, "")
                .note("a recursive value that is no function is evaluated again at each such use")
                .note("make the cell first, under a name of its own, and use that name here")
            }
        }
    }
}
