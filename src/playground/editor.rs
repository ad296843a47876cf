//! Errors as you type, and types on hover.

use fsub_frontend::errors::Diagnostic;
use fsub_frontend::source::{Sources, Span};
use serde::Serialize;

use super::program::{Program, compiler};
use super::report::{MAX_REPORTS, Report};
use crate::analysis::{self, Analysis, problems};
use crate::inspect::{Stretch, Utf16};

/// Keeps the last program that it checked, since many hovers follow one edit.
#[derive(Default)]
pub struct Editor(Option<Document>);

struct Document {
    program: Program,
    analysis: Analysis,
    units: Utf16,
}

#[derive(Serialize)]
pub struct Problem {
    #[serde(flatten)]
    stretch: Stretch,
    #[serde(flatten)]
    report: Report,
}

#[derive(Serialize)]
pub struct Hover {
    #[serde(flatten)]
    stretch: Stretch,
    heading: String,
    encoding: Option<String>,
    comment: Option<String>,
}

impl Editor {
    pub fn check(&mut self, program: Program) -> Vec<Problem> {
        let document = match self.open(program) {
            Ok(document) => &*document,
            Err(error) => {
                let report = Report::new(&Sources::default(), &error);
                return vec![Problem { stretch: Stretch { start: 0, end: 0 }, report }];
            }
        };
        let place = |problem: analysis::Problem| Problem {
            stretch: document.stretch(problem.span),
            report: Report::new(&document.analysis.tables.sources, problem.diagnostic),
        };
        problems(&document.analysis).take(MAX_REPORTS).map(place).collect()
    }

    pub fn hover(&mut self, program: Program, at: usize) -> Option<Hover> {
        let document = self.open(program).ok()?;
        let Document { analysis, units, .. } = document;
        let start = analysis.tables.sources.span(analysis.file).start;
        let point = start.checked_add(units.offset(at).try_into().ok()?)?;
        let analysis::Hover { span, heading, encoding, comment } =
            analysis::hover(analysis, point)?;
        Some(Hover { stretch: document.stretch(span), heading, encoding, comment })
    }

    fn open(&mut self, program: Program) -> Result<&mut Document, Diagnostic> {
        let kept = self.0.take().filter(|document| document.program == program);
        Ok(self.0.insert(kept.map_or_else(|| Document::new(program), Ok)?))
    }
}

impl Document {
    fn new(program: Program) -> Result<Document, Diagnostic> {
        let analysis = Analysis::new(&program.input(), compiler(), &mut program.loader(), false)?;
        let units = Utf16::new(analysis.tables.sources.text(analysis.file));
        Ok(Document { program, analysis, units })
    }

    fn stretch(&self, span: Span) -> Stretch {
        let place = self.analysis.tables.sources.resolve(span);
        self.units.stretch(place.map_or(0..0, |(_, bytes)| bytes))
    }
}
