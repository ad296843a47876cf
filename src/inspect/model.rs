//! All that the page knows. `page/model.js` describes the same shapes for its reader.

use std::cmp::Reverse;

use fsub_frontend::errors::Diagnostic;
use fsub_frontend::listing::{Listing, Mark};
use fsub_frontend::print::Style;
use fsub_frontend::syntax::words_of_forms;
use fsub_frontend::typed::Program;
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::commands::{Command, commands};
use super::files::{File, files};
use super::phrases::{Phrase, TypeTable, phrases};
use super::positions::{Source, Utf16};
use crate::pipeline::Compiler;
use crate::stages::{Stage, listing};

#[derive(Serialize)]
pub struct Model {
    source: String,
    files: Vec<File>,
    phrases: Vec<Phrase>,
    types: Vec<[String; 2]>,
    commands: Vec<Command>,
    stages: Vec<Pane>,
    keywords: Vec<&'static str>,
}

#[derive(Serialize)]
struct Pane {
    #[serde(flatten)]
    caption: Caption,
    text: String,
    marks: Vec<usize>,
    meets: Vec<usize>,
    /// Why there is no text.
    #[serde(skip_serializing_if = "Option::is_none")]
    notice: Option<String>,
}

#[derive(Clone, Copy, Serialize)]
struct Caption {
    id: &'static str,
    title: &'static str,
    about: &'static str,
    /// Whether the pane is open at first.
    shown: bool,
}

impl Model {
    /// `compiler` has checked `program`, and has kept an index of it.
    pub fn new(
        compiler: &mut Compiler,
        program: &Program,
        stages: &[Stage],
        unicode: bool,
    ) -> Model {
        let index = &compiler.environment.index.take().unwrap_or_default();
        // Each stage starts afresh, so that its pane is exactly what `fsub emit` prints.
        let list = |&stage: &Stage| listing(&mut compiler.clone(), program.clone(), stage, unicode);
        let listings: Vec<_> = stages.iter().map(list).collect();

        let marks = listings
            .iter()
            .flatten()
            .flat_map(|listing| listing.marks.iter().chain(&listing.bounds));
        let shown: FxHashSet<_> = marks.map(|mark| mark.origin).collect();
        let source = Source::new(&compiler.tables.sources);
        let files = files(compiler, program, &source, &shown);

        let tables = &mut compiler.tables;
        let style = Style { system: program.system, unicode };
        let commands = commands(tables, program, style, &source);
        let linked = shown.into_iter().chain(commands.iter().map(|each| each.span));
        let mut types = TypeTable::new(tables, program, style);
        let phrases = phrases(index, linked, &source, &mut types);

        let pane = |(&stage, listing)| Pane::new(caption(stage), listing, &source);
        let stages = stages.iter().zip(listings).map(pane).collect();
        Model {
            source: source.text,
            files,
            phrases,
            types: types.texts,
            commands,
            stages,
            keywords: words_of_forms().collect(),
        }
    }
}

impl Pane {
    /// It shows the message of an error, such as that this platform has no machine code.
    fn new(caption: Caption, listing: Result<Listing, Diagnostic>, source: &Source) -> Pane {
        let empty = Pane {
            caption,
            text: String::new(),
            marks: Vec::new(),
            meets: Vec::new(),
            notice: None,
        };
        match listing {
            Err(error) => Pane { notice: Some(error.message), ..empty },
            Ok(listing) if listing.text.is_empty() => {
                Pane { notice: Some("The program has no code at this stage.".to_owned()), ..empty }
            }
            Ok(Listing { text, marks, bounds }) => {
                let units = Utf16::new(&text);
                let [marks, meets] = [marks, bounds].map(|marks| pack(&marks, &units, source));
                Pane { text, marks, meets, ..empty }
            }
        }
    }
}

fn caption(stage: Stage) -> Caption {
    let (id, title, about) = match stage {
        Stage::Core => ("core", "Core", "with all that was inferred written out"),
        Stage::Fwedge => ("fwedge", "F∧", "each bound has become a meet"),
        Stage::Erased => ("erased", "Erased", "the types are gone"),
        Stage::Optimized => ("optimized", "Optimised", "after inlining and simplification"),
        Stage::Closures => ("closures", "Closures", "first-order code"),
        Stage::Clif => ("clif", "Cranelift", "the code generator's input"),
        Stage::Asm => ("asm", "Machine code", fsub_backend::PROCESSOR),
    };
    Caption { id, title, about, shown: !matches!(stage, Stage::Core | Stage::Clif) }
}

/// Four numbers for each mark, which comes before the marks inside it.
fn pack(marks: &[Mark], units: &Utf16, source: &Source) -> Vec<usize> {
    let numbers = |mark: &Mark| {
        let (own, origin) = (units.stretch(mark.range.clone()), source.stretch(mark.origin)?);
        Some([own.start, own.end, origin.start, origin.end])
    };
    // Printers finish an inner mark first, and two marks may have the same text.
    let mut packed: Vec<_> = marks.iter().rev().filter_map(numbers).collect();
    packed.sort_by_key(|&[start, end, ..]| (start, Reverse(end)));
    packed.into_flattened()
}
