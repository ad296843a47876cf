//! The wording of what has to do with other files: names that they withhold, and names that hide theirs.

use super::report::Report;
use super::{Code, Diagnostic, Problem, Reason};
use crate::names::Symbol;
use crate::source::{Sources, Span};
use crate::tables::Tables;
use crate::types::DataId;

/// A use of a name whose definition hides one from another file.
pub(crate) struct Hiding {
    pub used_at: Span,
    pub name: Symbol,
    pub own: Span,
    /// `None` if the hidden name is predefined.
    pub hidden: Option<Span>,
}

impl Hiding {
    /// Whether the problem at `span` is with this use, or with a call that it begins.
    pub fn concerns(&self, span: Span, problem: &Problem, sources: &Sources) -> bool {
        let begins = |span: Span| {
            let before = Span { start: span.start, end: self.used_at.start };
            span.contains(self.used_at)
                && sources.snippet(before).chars().all(|it| it == '(' || it.is_whitespace())
        };
        let is_callee = matches!(*problem, Problem::Mismatch { reason: Reason::Argument(callee), .. } if begins(callee));
        problem.is_error() && (is_callee || begins(span))
    }

    pub fn describe(&self, tables: &Tables) -> String {
        let (name, own) = (&tables.names[self.name], place(&tables.sources, self.own));
        match self.hidden.map(|span| place(&tables.sources, span)) {
            None => format!("this `{name}` is the one from {own}, which hides the predefined one"),
            Some(hidden) => format!(
                "this `{name}` is the one from {own}, which hides the one from {hidden}\n\
                 mark it `private`, or import either file `as M` and write `M.{name}`"
            ),
        }
    }
}

fn place(sources: &Sources, span: Span) -> String {
    let found = sources.line_of(span);
    found.map_or(String::new(), |(file, line)| format!("{}:{line}", sources.file_name(file)))
}

impl Report<'_> {
    pub(super) fn private_name(&self, name: &str, declared: Span) -> Diagnostic {
        Diagnostic::error(Code::UnknownName, format!("`{name}` is private"))
            .at(self.span, "")
            .at(declared, "only this file can use it")
    }

    pub(super) fn opaque_constructor(&self, name: &str, data: DataId) -> Diagnostic {
        let data = self.tables.types.data(data);
        let message = format!(
            "`{name}` cannot be used here, since its type `{}` is opaque",
            &self.tables.names[data.name]
        );
        Diagnostic::error(Code::UnknownName, message)
            .at(self.span, "")
            .at(data.span, "only this file can build its values or take them apart")
    }
}
