//! Compiling and running programs.

use fsub_middle::closures::{Place, Program};
use fsub_runtime::abi::{FrameMap, HANDLER_BYTES};
use fsub_runtime::{
    Activity, Failure, Host, RUNS_MACHINE_CODE, Runtime, Settings, Statistics, Stop,
};

use crate::error::{Error, RunError};
use crate::executor::Executor;
use crate::image::{Fault, Image};
use crate::profile::{Counters, Sample};
use crate::unit::{Limits, Unit};
use crate::{native, portable};

/// A heap, and the code that runs on it.
pub struct Engine {
    executor: Box<dyn Executor>,
    runtime: Runtime,
    images: Vec<Image>,
}

/// What an [`Engine`] compiles a program to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Native,
    /// Bytecode, which is interpreted.
    Portable,
}

/// Machine code is the default on the systems where it has been tested.
impl Default for Mode {
    fn default() -> Mode {
        if RUNS_MACHINE_CODE && !cfg!(target_os = "macos") { Mode::Native } else { Mode::Portable }
    }
}

/// A program that an [`Engine`] has compiled. It means nothing to any other engine.
#[derive(Clone, Copy, Debug)]
pub struct Compiled(usize);

impl Engine {
    pub fn new(mode: Mode, settings: Settings) -> Result<Engine, Error> {
        let executor = match mode {
            Mode::Native => native::executor()?,
            Mode::Portable => portable::executor(),
        };
        let mut runtime =
            Runtime::new(settings, executor.return_barrier()).ok_or(Error::OutOfMemory)?;
        let handler = FrameMap { size: HANDLER_BYTES, ..FrameMap::default() };
        runtime.link([(executor.handler_return(), handler)]);
        Ok(Engine { executor, runtime, images: Vec::new() })
    }

    /// Compiles a program that came from a well-typed source.
    pub fn compile(&mut self, program: &Program) -> Result<Compiled, Error> {
        self.compile_with(program, |_| None)
    }

    /// As [`Engine::compile`], to slower code that counts its [`Engine::allocations`].
    pub fn compile_counting(&mut self, program: &Program) -> Result<Compiled, Error> {
        self.compile_with(program, |unit| {
            Some(Counters::new(unit.function_ids().map(|id| unit.function(id))))
        })
    }

    fn compile_with(
        &mut self,
        program: &Program,
        counters: fn(&Unit) -> Option<Counters>,
    ) -> Result<Compiled, Error> {
        let (stack_bytes, heap_bytes) = (self.runtime.stack_bytes(), self.runtime.heap_bytes());
        let mut unit =
            Unit::new(program, self.runtime.shapes(), Limits { stack_bytes, heap_bytes })?;
        unit.counters = counters(&unit);
        let routines = self.executor.load(&unit)?;
        let image = Image { routines, entries: program.entries.clone(), counters: unit.counters };
        self.runtime.link(image.frame_maps());
        self.images.push(image);
        Ok(Compiled(self.images.len() - 1))
    }

    /// Runs a program on the heap as it is, so that it sees the globals of earlier programs of an
    /// open series. It must use none whose definition did not finish. The engine is still usable
    /// after an error.
    #[expect(unsafe_code, reason = "this is where a program is entered")]
    pub fn run(&mut self, program: Compiled, host: &mut dyn Host) -> Result<(), RunError> {
        let image = &self.images[program.0];
        let explain = |stop: Stop| explain(&self.images, stop);
        // SAFETY: the code was made for this runtime and linked with it, and none is freed before
        // the engine is.
        image.entries().try_for_each(|code| unsafe {
            let enter = |context, stack| self.executor.enter(code, context, stack);
            self.runtime.call(host, enter, explain)
        })
    }

    /// The bytes that all runs so far have allocated at each place, if the program counts them.
    pub fn allocations(&self, program: Compiled) -> impl Iterator<Item = (Place, u64)> {
        self.images[program.0].counters.iter().flat_map(Counters::totals)
    }

    pub fn sample(&self, program: Compiled, activity: Activity) -> Sample {
        match activity {
            Activity::Running(address) => {
                Sample::At(self.images[program.0].place_near(address).unwrap_or_default())
            }
            Activity::Collecting => Sample::Collecting,
        }
    }

    /// Empties the heap and zeroes the statistics. Closed programs can be run again.
    pub fn reset(&mut self) {
        self.runtime.reset();
    }

    pub fn statistics(&self) -> Statistics {
        self.runtime.statistics()
    }
}

fn explain(images: &[Image], Stop { failure, instruction, frames }: Stop) -> RunError {
    let place_at = |address| images.iter().find_map(|image| image.place_at(address));
    let trap = instruction.filter(|_| failure.is_none());
    let trap = trap.and_then(|address| images.iter().find_map(|image| image.trap_at(address)));
    let failure: Failure =
        failure.unwrap_or_else(|| trap.map_or(Fault::Unreachable, |it| it.fault).into());

    let mut place = instruction.and_then(place_at).unwrap_or_default();
    // Unless a fault stopped it, the program was in a call, whose return address is on top.
    let frame_bytes = if instruction.is_some() { trap.map(|it| it.frame_bytes) } else { Some(0) };
    let mut calls = frames.calls(frame_bytes);
    while let (None, Some(call)) = (place.user, calls.next()) {
        place = place.within(place_at(call).unwrap_or_default());
    }
    RunError { failure, place }
}
