//! Having Cranelift compile functions, on several cores where that pays.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::{panic, thread};

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{self, ExternalName};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, FinalizedMachReloc, FinalizedRelocTarget};
use cranelift_entity::{EntityRef, PrimaryMap};
use cranelift_frontend::FunctionBuilderContext;
use fsub_middle::closures::{Block, BlockId, Function, FunctionId, Repr};
use fsub_runtime::STACK_PROBE_BYTES;

use crate::error::Error;
use crate::image::{Trap, find_at};
use crate::native::code::{Code, Reference, Transfer};
use crate::native::lower::{fault_of, frame_bytes, lower};
use crate::native::processor;
use crate::native::symbol::Symbol;
use crate::unit::Unit;

/// So many instructions are worth starting another thread for.
const INSTRUCTIONS_PER_THREAD: usize = 100;
const MAX_THREADS: usize = 4;

/// The machine to generate code for.
pub struct Target {
    pub isa: OwnedTargetIsa,
}

impl Target {
    pub fn host() -> Result<Target, Error> {
        let mut flags = settings::builder();
        for (name, value) in [
            // The program is optimised already, and hoisting only lengthens live ranges.
            ("opt_level", "none"),
            ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
            ("enable_pinned_reg", "true"),
            // Cranelift's tail calls need them.
            ("preserve_frame_pointers", "true"),
            ("unwind_info", "false"),
            // No frame may step over the guard.
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
            ("probestack_size_log2", &STACK_PROBE_BYTES.ilog2().to_string()),
        ] {
            flags.set(name, value).map_err(Error::internal)?;
        }
        let mut builder = cranelift_native::builder().map_err(|_| Error::UnsupportedPlatform)?;
        for (name, value) in processor::SETTINGS {
            builder.set(name, value).map_err(Error::internal)?;
        }
        Ok(Target { isa: builder.finish(settings::Flags::new(flags)).map_err(Error::internal)? })
    }

    pub fn compile_all(&self, unit: &Unit<'_>) -> Result<PrimaryMap<FunctionId, Code>, Error> {
        // The largest go first, so that the threads finish together.
        let mut queue: Vec<_> =
            unit.function_ids().map(|id| (size(unit.function(id)), id)).collect();
        queue.sort_unstable_by(|left, right| right.cmp(left));
        let next = AtomicUsize::new(0);
        let work = || {
            let mut compiler = Compiler::new(self, unit);
            std::iter::from_fn(|| queue.get(next.fetch_add(1, Ordering::Relaxed)))
                .map(|&(_, id)| Ok((id, compiler.compile(id)?)))
                .collect::<Result<Vec<_>, Error>>()
        };
        let shareable = queue.iter().skip(1).map(|(size, _)| size).sum();
        let mut compiled = thread::scope(|scope| {
            // If a thread cannot be had, the others do its share.
            let start = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
            let helpers: Vec<_> = (1..thread_count(shareable)).filter_map(start).collect();
            let mut compiled = work()?;
            for helper in helpers {
                compiled.extend(helper.join().unwrap_or_else(|cause| panic::resume_unwind(cause))?);
            }
            Ok::<_, Error>(compiled)
        })?;
        compiled.sort_unstable_by_key(|(id, _)| id.index());
        Ok(compiled.into_iter().map(|(_, code)| code).collect())
    }
}

fn size(function: &Function) -> usize {
    function.blocks.values().map(|block| 1 + block.instructions.len()).sum()
}

fn thread_count(instructions: usize) -> usize {
    match (1 + instructions / INSTRUCTIONS_PER_THREAD).min(MAX_THREADS) {
        1 => 1,
        wanted => thread::available_parallelism().map_or(1, |cores| wanted.min(cores.get())),
    }
}

/// The memory that one thread reuses from function to function.
struct Compiler<'a> {
    target: &'a Target,
    unit: &'a Unit<'a>,
    context: Context,
    builder: FunctionBuilderContext,
}

impl<'a> Compiler<'a> {
    fn new(target: &'a Target, unit: &'a Unit<'a>) -> Compiler<'a> {
        Compiler { target, unit, context: Context::new(), builder: FunctionBuilderContext::new() }
    }

    fn compile(&mut self, id: FunctionId) -> Result<Code, Error> {
        let isa = &*self.target.isa;
        self.context.clear();
        let sites = lower(self.unit, id, isa, &mut self.context.func, &mut self.builder);
        let outcome = self.context.compile(isa, &mut ControlPlane::default());
        outcome.map_err(|error| Error::internal(error.inner))?;
        let buffer = &self.context.compiled_code().expect("it was just compiled").buffer;

        let located = buffer.get_srclocs_sorted().iter();
        let located: Vec<_> = located.map(|at| (at.start..at.end, sites.get(at.loc))).collect();
        let layout = buffer.frame_layout().expect("every function has a frame");
        let frames = buffer.call_sites().map(|call| {
            let site = find_at(&located, call.ret_addr - 1).expect("every call has a site");
            (call.ret_addr, sites.frame_map(site, layout))
        });
        let frame_bytes = frame_bytes(layout);
        let traps = buffer
            .traps()
            .iter()
            .map(|it| (it.offset, Trap { fault: fault_of(it.code), frame_bytes }));
        let references = buffer.relocs().iter().map(|reloc| reference(reloc, &self.context.func));
        let inline_tables = located.iter().filter_map(|(range, site)| match site.transfer {
            Transfer::Table(entries) => Some((range.clone(), entries + processor::DEFAULT_ENTRIES)),
            Transfer::None | Transfer::Call(_) | Transfer::Stub(_) => None,
        });
        let function = self.unit.function(id);
        let code = Code {
            bytes: buffer.data().to_vec(),
            instruction_bytes: None,
            inline_tables: inline_tables.collect(),
            references: references.collect::<Result<_, _>>()?,
            frames: frames.collect(),
            traps: traps.collect(),
            places: located.iter().map(|(range, site)| (range.clone(), site.place)).collect(),
            place: function.place,
        };
        if runs_once(self.unit, id) {
            return Ok(code);
        }
        let results = function.results.iter().filter(|&&repr| repr != Repr::Float).count();
        Ok(processor::refine(&code, &located, id, results).unwrap_or(code))
    }
}

/// Whether none of a function's instructions runs twice.
fn runs_once(unit: &Unit<'_>, id: FunctionId) -> bool {
    let goes_on = |(id, block): (BlockId, &Block)| block.exit.successors().all(|to| to > id);
    unit.entries.contains(&id) && unit.function(id).blocks.iter().all(goes_on)
}

fn reference(reloc: &FinalizedMachReloc, function: &ir::Function) -> Result<Reference, Error> {
    // A library call would run foreign code on the program's stack.
    let FinalizedRelocTarget::ExternalName(ExternalName::User(name)) = reloc.target else {
        return Err(Error::internal(&reloc.target));
    };
    let symbol = Symbol::from_name(&function.params.user_named_funcs()[name]);
    Ok(Reference { offset: reloc.offset, kind: reloc.kind, symbol, addend: reloc.addend })
}
