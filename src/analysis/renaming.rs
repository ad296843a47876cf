//! Giving a name another spelling, and making sure that the program still means the same.
//!
//! The rules of scope are not repeated here. The renamed program is checked afresh, and every name
//! in it must be bound where it was before.

use std::collections::{BTreeMap, BTreeSet};

use fsub_frontend::errors::{Diagnostic, Severity};
use fsub_frontend::source::{Sources, Span};
use fsub_frontend::syntax::ast::CommandKind;
use fsub_frontend::syntax::{Dialect, KEYWORDS, TokenKind, parse, tokenize};

use super::Analysis;
use super::names::{Place, sole_token};

/// Its errors are reasons to refuse, worded for the user.
pub struct Renaming {
    old: String,
    new: String,
    /// Each is to hold the new name.
    pub places: BTreeSet<Place>,
}

impl Renaming {
    /// One that has no places yet.
    pub fn new(old: &str, new: &str) -> Result<Renaming, String> {
        let needs_capital = old.starts_with(char::is_uppercase);
        let wanted = if needs_capital { TokenKind::Upper } else { TokenKind::Lower };
        let fault = match sole_token(new) {
            Some(kind) if kind == wanted => {
                let (old, new) = (old.to_owned(), new.to_owned());
                return Ok(Renaming { old, new, places: BTreeSet::new() });
            }
            _ if KEYWORDS.contains(&new) => "is a keyword",
            Some(TokenKind::Lower) => "cannot name a type or a constructor: it needs a capital",
            Some(TokenKind::Upper) => "cannot name a variable: it starts with a capital",
            _ => "is not a name",
        };
        Err(format!("`{new}` {fault}"))
    }

    /// Refuses if the old name stands in a command that could not be parsed, since
    /// nobody can tell what it means there.
    pub fn require_parsed(&self, analysis: &Analysis) -> Result<(), String> {
        let (sources, mut names) = (&analysis.tables.sources, analysis.tables.names.clone());
        let commands = sources.files().flat_map(|file| parse(sources, file, &mut names).0);
        let broken = commands.filter(|command| matches!(*command.kind, CommandKind::Broken(_)));
        let tokens = |span: Span| tokenize(sources.snippet(span), span.start, Dialect::Fsub);
        let mut tokens = broken.flat_map(|command| tokens(command.span));
        tokens.find(|token| sources.snippet(token.span) == self.old).map_or(Ok(()), |token| {
            let (old, at) = (&self.old, position(sources, token.span));
            Err(format!("`{old}` is in a command with a syntax error, at {at}; mend that first"))
        })
    }

    /// The new text of each file that `analysis` has read and that changes, by its key.
    pub fn texts(&self, analysis: &Analysis) -> BTreeMap<String, String> {
        let sources = &analysis.tables.sources;
        let renamed = |file| {
            let (key, old) = (analysis.key_of(file)?, sources.text(file));
            let (mut text, mut done) = (String::new(), 0);
            for place in self.places.iter().filter(|place| place.file == key) {
                text.extend([old.get(done..place.start)?, &self.new]);
                done = place.end;
            }
            (done > 0).then_some((key.to_owned(), text + old.get(done..)?))
        };
        sources.files().filter_map(renamed).collect()
    }

    /// Refuses unless `after`, which has read the new [texts](Renaming::texts), agrees with `before`.
    pub fn require_same_meaning(&self, before: &Analysis, after: &Analysis) -> Result<(), String> {
        let Renaming { old, new, .. } = self;
        let shifts = Shifts::new(self);
        let moved = |span| after.span_at(&shifts.apply(before.place(span)?));
        let at = |span| position(&after.tables.sources, span);

        let expected: BTreeMap<_, _> =
            before.bindings().filter_map(|(it, binder)| moved(it).zip(moved(binder))).collect();
        let found: BTreeMap<_, _> = after.bindings().collect();
        let captured = found.iter().find(|&(span, binder)| {
            span != binder && *span != Span::default() && expected.get(span) != Some(binder)
        });

        let known: BTreeSet<_> =
            errors(before).map(|it| (it.code.name(), it.span().and_then(moved))).collect();
        let fresh = errors(after).find(|it| !known.contains(&(it.code.name(), it.span())));
        let lost = expected.keys().find(|span| !found.contains_key(span));

        let consequence = if let Some((&span, &binder)) = captured {
            let name = after.tables.sources.snippet(span);
            format!("the `{name}` at {} would mean the one bound at {}", at(span), at(binder))
        } else if let Some(error) = fresh {
            let place = error.span().map(|span| format!(" at {}", at(span))).unwrap_or_default();
            format!("there would be an error{place}: {}", error.message)
        } else if let Some(&span) = lost {
            format!(
                "the `{}` at {} would lose its meaning",
                after.tables.sources.snippet(span),
                at(span)
            )
        } else {
            return Ok(());
        };
        Err(format!("`{old}` cannot become `{new}`: {consequence}"))
    }
}

/// For each file that changes, the end of each old name, and where that end comes to lie.
struct Shifts<'a>(BTreeMap<&'a str, Vec<(usize, usize)>>);

impl<'a> Shifts<'a> {
    fn new(renaming: &'a Renaming) -> Self {
        let mut shifts = BTreeMap::<_, Vec<_>>::new();
        for place in &renaming.places {
            let ends = shifts.entry(place.file.as_str()).or_default();
            let start = Self::offset(ends, place.start);
            ends.push((place.end, start + renaming.new.len()));
        }
        Shifts(shifts)
    }

    fn apply(&self, place: Place) -> Place {
        let ends = self.0.get(place.file.as_str()).map_or(&[][..], Vec::as_slice);
        let [start, end] = [place.start, place.end].map(|offset| Self::offset(ends, offset));
        Place { start, end, ..place }
    }

    fn offset(ends: &[(usize, usize)], offset: usize) -> usize {
        let passed = &ends[..ends.partition_point(|&(old, _)| old <= offset)];
        passed.last().map_or(offset, |&(old, new)| new + (offset - old))
    }
}

fn errors(analysis: &Analysis) -> impl Iterator<Item = &Diagnostic> {
    analysis.checked.diagnostics.iter().filter(|it| it.severity == Severity::Error)
}

/// As in `main.fsub:3`. A column would differ between the old text and the new.
fn position(sources: &Sources, span: Span) -> String {
    let Some((file, line)) = sources.line_of(span) else { return String::new() };
    format!("{}:{line}", sources.file_name(file).rsplit(['/', '\\']).next().unwrap_or_default())
}
