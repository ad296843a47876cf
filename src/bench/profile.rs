//! A program's time and allocation, divided among its definitions.
//!
//! Every instruction keeps the place of the source that it came from, so code that was inlined still
//! counts for the definition in which it was written.

use std::cmp::Reverse;

use fsub_backend::Sample;
use fsub_frontend::source::Span;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{CommandKind, Program};
use fsub_middle::Place;

pub struct Profile {
    /// The commands that can run, in the order of their text, and then the two that are not source.
    rows: Vec<Row>,
    spans: Vec<Span>,
}

pub struct Row {
    pub name: String,
    /// The file and the line.
    pub place: Option<(String, usize)>,
    pub samples: u64,
    pub bytes: u64,
}

impl Profile {
    /// A profile with nothing in it yet.
    pub fn new(tables: &Tables, program: &Program) -> Profile {
        let name = |var| &tables.names[tables.vars[var].name];
        let mut sources: Vec<(Span, &str)> = Vec::new();
        for command in &program.commands {
            sources.extend(command.kind.definitions().iter().map(|it| (it.span, name(it.var))));
            if let CommandKind::Evaluate(..) = command.kind {
                sources.push((command.span, "(expression)"));
            } else if let CommandKind::Open(opening) = &command.kind {
                sources.push((command.span, name(opening.var)));
            }
        }
        sources.sort_by_key(|(span, _)| span.start);
        let others = ["(collector)", "(runtime)"].map(|name| (Span::default(), name));
        let row = |&(span, name): &(Span, &str)| {
            let line = tables.sources.line_of(span).filter(|_| span != Span::default());
            let place = line.map(|(file, line)| (tables.sources.file_name(file).to_owned(), line));
            Row { name: name.to_owned(), place, samples: 0, bytes: 0 }
        };
        let rows = sources.iter().chain(&others).map(row).collect();
        Profile { rows, spans: sources.into_iter().map(|(span, _)| span).collect() }
    }

    pub fn add_sample(&mut self, sample: Sample) {
        let row = match sample {
            Sample::At(place) => self.row_of(place),
            Sample::Collecting => self.spans.len(),
        };
        self.rows[row].samples += 1;
    }

    pub fn add_bytes(&mut self, place: Place, bytes: u64) {
        let row = self.row_of(place);
        self.rows[row].bytes += bytes;
    }

    fn row_of(&self, Place { span, .. }: Place) -> usize {
        let before = self.spans.partition_point(|each| each.start <= span.start).checked_sub(1);
        let is_inside = |&row: &usize| span != Span::default() && self.spans[row].contains(span);
        before.filter(is_inside).unwrap_or(self.spans.len() + 1)
    }

    pub fn samples(&self) -> u64 {
        self.rows.iter().map(|row| row.samples).sum()
    }

    /// The rows that have anything, the costliest first, each with its share of the time.
    pub fn shares(&self) -> Vec<(&Row, f64)> {
        let mut rows: Vec<_> = self.rows.iter().filter(|row| row.samples + row.bytes > 0).collect();
        rows.sort_by_key(|row| Reverse((row.samples, row.bytes)));
        let total = self.samples().max(1) as f64;
        rows.into_iter().map(|row| (row, row.samples as f64 / total)).collect()
    }
}
