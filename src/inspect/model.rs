//! All that the page knows. `page/model.js` describes the same shapes for its reader.

use std::cmp::Reverse;

use fsub_frontend::listing::{Listing, Mark};
use fsub_frontend::print::Style;
use fsub_frontend::syntax::KEYWORDS;
use serde::Serialize;

use super::commands::{Command, commands};
use super::phrases::{Phrase, TypeTable, phrases};
use super::positions::{File, Source, Utf16};
use super::{Caption, Stage, Subject};

#[derive(Serialize)]
pub struct Model<'a> {
    source: String,
    files: Vec<File>,
    phrases: Vec<Phrase>,
    types: Vec<[String; 2]>,
    commands: Vec<Command>,
    stages: Vec<Pane<'a>>,
    keywords: &'static [&'static str],
}

#[derive(Serialize)]
struct Pane<'a> {
    #[serde(flatten)]
    caption: Caption,
    text: &'a str,
    marks: Vec<usize>,
    meets: Vec<usize>,
    /// Why there is no text.
    #[serde(skip_serializing_if = "Option::is_none")]
    notice: Option<&'a str>,
}

impl<'a> Model<'a> {
    pub fn new(Subject { tables, program, index, stages, unicode }: Subject<'a>) -> Model<'a> {
        let source = Source::new(&tables.sources);
        let style = Style { system: program.system, unicode };
        let commands = commands(tables, program, style, &source);

        let listings = stages.iter().flat_map(|stage| &stage.listing);
        let marks = listings.flat_map(|listing| listing.marks.iter().chain(&listing.bounds));
        let linked = marks.map(|mark| mark.origin).chain(commands.iter().map(|each| each.span));
        let mut types = TypeTable::new(tables, program, style);
        let phrases = phrases(index, linked, &source, &mut types);

        let stages = stages.iter().map(|stage| Pane::new(stage, &source)).collect();
        let Source { text: source, files, .. } = source;
        Model { source, files, phrases, types: types.texts, commands, stages, keywords: KEYWORDS }
    }
}

impl<'a> Pane<'a> {
    fn new(stage: &'a Stage, source: &Source) -> Pane<'a> {
        let caption = stage.caption;
        let empty = Pane { caption, text: "", marks: Vec::new(), meets: Vec::new(), notice: None };
        match &stage.listing {
            Err(error) => Pane { notice: Some(&error.message), ..empty },
            Ok(listing) if listing.text.is_empty() => {
                Pane { notice: Some("The program has no code at this stage."), ..empty }
            }
            Ok(Listing { text, marks, bounds }) => {
                let units = Utf16::new(text);
                let [marks, meets] = [marks, bounds].map(|marks| pack(marks, &units, source));
                Pane { text, marks, meets, ..empty }
            }
        }
    }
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
