//! The names of types in a message, no two of which may be alike.
//!
//! A program can take over the name of any type that is no keyword, so the words of a message get
//! even `Int` and `Ref` from the [`ShownTypes`] that has its other types.

use super::Diagnostic;
use crate::print::{ShownTypes, Style, show_in_message};
use crate::source::Span;
use crate::tables::Tables;
use crate::types::{Access, Base, Cell, Type, TypeName};

pub(super) const INT: TypeName = TypeName::Base(Base::Int);
pub(super) const REF: TypeName = TypeName::Cell(Cell::REF);
pub(super) const SOURCE: TypeName = TypeName::Cell(Cell { access: Access::Read, ..Cell::REF });
pub(super) const SINK: TypeName = TypeName::Cell(Cell { access: Access::Write, ..Cell::REF });

/// The predefined types whose names are no keywords, with those names.
fn predefined() -> impl Iterator<Item = (TypeName, &'static str)> {
    let cells = Cell::all().map(|cell| (TypeName::Cell(cell), cell.name()));
    [(INT, Base::Int.name()), (TypeName::Bot, "Bot")].into_iter().chain(cells)
}

/// What the wording of one problem has to go on.
pub(super) struct Report<'a> {
    pub span: Span,
    /// The command that has the problem.
    pub command: Span,
    pub tables: &'a mut Tables,
    pub style: Style,
}

impl Report<'_> {
    /// Whether the problem is with a `Nil` or a `Cons` that is written as a bracket or `::`.
    pub fn is_list_syntax(&self) -> bool {
        self.tables.sources.snippet(self.span).starts_with(['[', ']', ':'])
    }

    pub fn show(&self, types: &[Type]) -> ShownTypes {
        self.show_with(types, None)
    }

    /// Also spells `names`, and the predefined ones.
    pub fn show_with(
        &self,
        types: &[Type],
        names: impl IntoIterator<Item = TypeName>,
    ) -> ShownTypes {
        let names: Vec<_> = predefined().map(|(name, _)| name).chain(names).collect();
        show_in_message(self.tables, self.style, types, &names, self.span.start)
    }
}

/// Says what each type is that is printed under another name than its own.
pub(super) fn explain_names(mut diagnostic: Diagnostic, shown: ShownTypes) -> Diagnostic {
    for (name, given) in predefined() {
        let spelling = shown.name(name);
        if spelling != given && has_word(&diagnostic, spelling) {
            diagnostic = diagnostic.note(format!("`{spelling}` is the predefined `{given}`"));
        }
    }
    let explain = |diagnostic: Diagnostic, (name, span)| {
        diagnostic.at(span, format!("this is written `{name}` here"))
    };
    shown.renamed.into_iter().fold(diagnostic, explain)
}

fn has_word(diagnostic: &Diagnostic, word: &str) -> bool {
    let labels = diagnostic.labels.iter().map(|label| &label.message);
    let is_gap = |character: char| !character.is_alphanumeric() && !"_'".contains(character);
    let mut texts = labels.chain(&diagnostic.notes).chain([&diagnostic.message]);
    texts.any(|text| text.split(is_gap).any(|own| own == word))
}
