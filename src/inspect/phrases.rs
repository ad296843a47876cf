//! The parts of the source that can be selected, with their types.

use std::cmp::Reverse;

use fsub_frontend::check::Index;
use fsub_frontend::print::{Style, show_types};
use fsub_frontend::source::Span;
use fsub_frontend::system::System;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::Program;
use fsub_frontend::types::Type;
use fsub_middle::wedge::Encoder;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::positions::{Source, Stretch};

#[derive(Serialize)]
pub struct Phrase {
    #[serde(flatten)]
    stretch: Stretch,
    /// Its entry in the [`TypeTable`].
    #[serde(skip_serializing_if = "Option::is_none")]
    types: Option<usize>,
    /// Where it is bound, if it is a name.
    #[serde(skip_serializing_if = "Option::is_none")]
    binder: Option<Stretch>,
}

/// The spans of the index and those that are `linked` to, each before its parts.
pub fn phrases(
    index: &Index,
    linked: impl Iterator<Item = Span>,
    source: &Source,
    types: &mut TypeTable,
) -> Vec<Phrase> {
    let names = index.references.iter().flat_map(|(&name, &binder)| [name, binder]);
    let mut spans: Vec<Span> = index.types.keys().copied().chain(names).chain(linked).collect();
    spans.sort_unstable_by_key(|span| (span.start, Reverse(span.end)));
    spans.dedup();
    let phrase = |span: Span| {
        Some(Phrase {
            stretch: source.stretch(span).filter(|stretch| stretch.start < stretch.end)?,
            types: index.types.get(&span).and_then(|&ty| types.entry(ty)),
            binder: index.references.get(&span).and_then(|&binder| source.stretch(binder)),
        })
    };
    spans.into_iter().filter_map(phrase).collect()
}

/// Types as text, each once and with its encoding. Long ones are elided.
pub struct TypeTable<'a> {
    pub texts: Vec<[String; 2]>,
    entries: FxHashMap<Type, Option<usize>>,
    tables: &'a mut Tables,
    style: Style,
    /// `None` if the program has no encoding within the limits.
    encoder: Option<Encoder>,
}

impl<'a> TypeTable<'a> {
    pub fn new(tables: &'a mut Tables, program: &Program, style: Style) -> Self {
        // The encoder learns the data types from their declarations.
        let mut encoder = Encoder::default();
        let encoder = encoder.encode(tables, program.clone()).is_ok().then_some(encoder);
        TypeTable { texts: Vec::new(), entries: FxHashMap::default(), tables, style, encoder }
    }

    /// `None` for a type that was not fully found, as in a `#check` whose answer is no.
    fn entry(&mut self, ty: Type) -> Option<usize> {
        if let Some(&known) = self.entries.get(&ty) {
            return known;
        }
        let summary = self.tables.types.summary(ty);
        let entry = (!summary.has_hole && !summary.has_error).then(|| self.add(ty));
        *self.entries.entry(ty).or_insert(entry)
    }

    fn add(&mut self, ty: Type) -> usize {
        let encoded = self.encoder.as_mut().map(|encoder| encoder.encode_type(self.tables, ty));
        if self.tables.types.renew_allowance() {
            self.encoder = None;
        }
        let show = |style, ty| show_types(self.tables, style, &[ty]).texts.concat();
        let wedge = Style { system: System::Wedge, ..self.style };
        let encoded = encoded.filter(|_| self.encoder.is_some()).map(|ty| show(wedge, ty));
        self.texts.push([show(self.style, ty), encoded.unwrap_or_else(|| "...".to_owned())]);
        self.texts.len() - 1
    }
}
