//! The program as text, at each stage of the pipeline.
//!
//! The stages up to `erased` keep all of the main file, and of its imports what it can `reach`. From
//! there on the optimiser has removed what is unused. An *excerpt* has only a `selection` of the
//! program's `definitions`, and says why if one of them is `absent`.

mod absent;
mod definitions;
mod functions;
mod reach;
mod selection;
mod typed;

use fsub_backend::Contents;
use fsub_frontend::errors::Diagnostic;
use fsub_frontend::listing::Listing;
use fsub_frontend::typed::Program;
use fsub_middle::{closures, erased, lifted};

use crate::pipeline::{Compiler, backend_failure};
use absent::Absences;
pub use definitions::{Definition, definitions};
use functions::Owners;
pub use selection::select;

#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(target_family = "wasm"), derive(clap::ValueEnum))]
pub enum Stage {
    /// Explicitly typed FK-⊤, with the choices of inference
    Core,
    /// The ∧-encoding in F∧
    Fwedge,
    /// The untyped lambda core
    Erased,
    /// The core after the optimiser
    #[cfg_attr(not(target_family = "wasm"), value(alias = "optimised"))]
    Optimized,
    /// First-order code with explicit closures
    Closures,
    /// Cranelift's IR
    Clif,
    /// Machine code
    Asm,
}

impl Stage {
    /// What starts a comment in its notation.
    fn comment(self) -> &'static str {
        if matches!(self, Stage::Clif | Stage::Asm) { ";" } else { "//" }
    }
}

/// Compiles `program` as far as `stage`.
pub fn listing(
    compiler: &mut Compiler,
    program: Program,
    stage: Stage,
    unicode: bool,
) -> Result<Listing, Diagnostic> {
    match stage {
        Stage::Core | Stage::Fwedge => {
            typed::listing(compiler, program, stage == Stage::Fwedge, unicode)
        }
        Stage::Erased => {
            let erased = erase_reached(compiler, program, &[])?;
            Ok(erased::print(&erased, &compiler.tables.names))
        }
        Stage::Optimized | Stage::Closures | Stage::Clif | Stage::Asm => {
            first_order(compiler, program, stage, None)
        }
    }
}

/// As [`listing`], with only the definitions of `selection`. The whole program is compiled, so they
/// read as they do there.
pub fn excerpt(
    compiler: &mut Compiler,
    program: Program,
    stage: Stage,
    unicode: bool,
    selection: &[Definition],
) -> Result<Listing, Diagnostic> {
    match stage {
        Stage::Core | Stage::Fwedge => {
            typed::excerpt(compiler, program, stage == Stage::Fwedge, unicode, selection)
        }
        Stage::Erased => {
            let erased = erase_reached(compiler, program, selection)?;
            let vars: Vec<_> = selection.iter().filter_map(|definition| definition.var).collect();
            let listing = erased::print_definitions(&erased, &compiler.tables.names, &vars);
            Ok(with_notes(listing, stage, selection.iter().filter_map(absent::after_erasure)))
        }
        Stage::Optimized | Stage::Closures | Stage::Clif | Stage::Asm => {
            first_order(compiler, program, stage, Some(selection))
        }
    }
}

fn erase(compiler: &mut Compiler, program: Program) -> Result<erased::Program, Diagnostic> {
    let wedge = compiler.elaborate(program)?;
    compiler.erase(&wedge, &[])
}

/// What is unreached goes only after erasure, so that each `report` has the number that it has in
/// the later stages.
fn erase_reached(
    compiler: &mut Compiler,
    program: Program,
    selection: &[Definition],
) -> Result<erased::Program, Diagnostic> {
    let reached = reach::by_code(compiler, &program, selection);
    let mut erased = erase(compiler, program)?;
    erased.retain_definitions(|var| reached.contains(&var));
    Ok(erased)
}

/// The stages that consist of functions.
fn first_order(
    compiler: &mut Compiler,
    program: Program,
    stage: Stage,
    selection: Option<&[Definition]>,
) -> Result<Listing, Diagnostic> {
    let owners = Owners::new(definitions(&compiler.tables, &program));
    let absences = selection.map(|chosen| Absences::new(compiler, &program, chosen, &owners));
    let erased = erase(compiler, program)?;
    let optimized = compiler.optimize(&erased);
    if stage == Stage::Optimized {
        let all = lifted::reachable_functions(&optimized);
        let only = selection.map(|chosen| functions::of(chosen, &optimized, &all));
        let shown = only.as_ref().unwrap_or(&all);
        let listing = lifted::print_functions(&optimized, &compiler.tables.names, shown);
        let notes = absences.iter().flat_map(|absences| absences.notes(&optimized, &all));
        return Ok(with_notes(listing, stage, notes));
    }
    let converted = compiler.convert_closures(&optimized);
    let (all, names) = (Vec::from_iter(converted.functions.keys()), &compiler.tables.names);
    let only = selection.map(|chosen| functions::of(chosen, &converted, &all));
    let name = |id| owners.label(id, &converted.functions[id], names);
    let contents = Contents { name: &name, only: only.as_deref() };
    let listing = if stage == Stage::Closures {
        closures::print_functions(&converted, names, contents.only.unwrap_or(&all))
    } else if stage == Stage::Clif {
        fsub_backend::clif_listing(&converted, contents).map_err(backend_failure)?
    } else {
        fsub_backend::asm_listing(&converted, contents).map_err(backend_failure)?
    };
    let notes = absences.iter().flat_map(|absences| absences.notes(&converted, &all));
    Ok(with_notes(listing, stage, notes))
}

/// Ends `listing` with a comment for each note.
fn with_notes(mut listing: Listing, stage: Stage, notes: impl Iterator<Item = String>) -> Listing {
    let comments: String = notes.map(|note| format!("{} {note}\n", stage.comment())).collect();
    if !listing.text.is_empty() && !comments.is_empty() {
        listing.push("\n");
    }
    listing.push(&comments);
    listing
}
