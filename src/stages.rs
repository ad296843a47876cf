//! The program as text, at each stage of the pipeline.

use fsub_frontend::errors::Diagnostic;
use fsub_frontend::listing::Listing;
use fsub_frontend::print::show_program;
use fsub_frontend::system::System;
use fsub_frontend::typed::Program;
use fsub_middle::{closures, erased, lifted};

use crate::pipeline::{Compiler, backend_failure};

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
    Optimized,
    /// First-order code with explicit closures
    Closures,
    /// Cranelift's IR
    Clif,
    /// Machine code
    Asm,
}

/// Compiles `program` as far as `stage`.
pub fn listing(
    compiler: &mut Compiler,
    program: Program,
    stage: Stage,
    unicode: bool,
) -> Result<Listing, Diagnostic> {
    let typed = |compiler: &mut Compiler, program: &Program| {
        show_program(&mut compiler.tables, program, unicode)
            .map_err(|(span, limit)| Diagnostic::limit(span, limit))
    };
    // An F∧ file may import bounds, which only their encoding can show in its own system.
    if stage == Stage::Core && program.system != System::Wedge {
        return typed(compiler, &program);
    }
    let wedge = compiler.elaborate(program)?;
    if matches!(stage, Stage::Core | Stage::Fwedge) {
        return typed(compiler, wedge.program());
    }
    let erased = compiler.erase(&wedge, &[])?;
    if stage == Stage::Erased {
        return Ok(erased::print(&erased, &compiler.tables.names));
    }
    let optimized = compiler.optimize(&erased);
    if stage == Stage::Optimized {
        return Ok(lifted::print(&optimized, &compiler.tables.names));
    }
    let closures = compiler.convert_closures(&optimized);
    match stage {
        Stage::Clif => {
            fsub_backend::clif_listing(&closures, &compiler.tables.names).map_err(backend_failure)
        }
        Stage::Asm => {
            fsub_backend::asm_listing(&closures, &compiler.tables.names).map_err(backend_failure)
        }
        Stage::Core | Stage::Fwedge | Stage::Erased | Stage::Optimized | Stage::Closures => {
            Ok(closures::print(&closures, &compiler.tables.names))
        }
    }
}
