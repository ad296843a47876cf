//! Compiling and running programs.

use fsub_middle::closures::Program;
use fsub_runtime::{CodeSpace, Failure, Host, Runtime, Settings, Statistics, Stop};

use crate::codegen::Target;
use crate::error::{Error, RunError};
use crate::image::Image;
use crate::lower::failure_of_trap;
use crate::unit::{Limits, Unit};

/// A heap, and the machine code that runs on it.
pub struct Engine {
    target: Target,
    runtime: Runtime,
    /// Kept as long as the engine: any closure on the heap may point into any image in it.
    space: CodeSpace,
    images: Vec<Image>,
}

/// A program that an [`Engine`] has compiled. It means nothing to any other engine.
#[derive(Clone, Copy, Debug)]
pub struct Compiled(usize);

impl Engine {
    pub fn new(settings: Settings) -> Result<Engine, Error> {
        let target = Target::host()?;
        let runtime = Runtime::new(settings).ok_or(Error::OutOfMemory)?;
        Ok(Engine { target, runtime, space: CodeSpace::default(), images: Vec::new() })
    }

    /// Compiles a program that came from a well-typed source.
    pub fn compile(&mut self, program: &Program) -> Result<Compiled, Error> {
        let (stack_bytes, heap_bytes) = (self.runtime.stack_bytes(), self.runtime.heap_bytes());
        let unit = Unit::new(program, self.runtime.shapes(), Limits { stack_bytes, heap_bytes })?;
        let codes = self.target.compile_all(&unit)?;
        let image = Image::link(&unit, codes, &self.target, &mut self.space)?;
        self.runtime.link(image.frame_maps());
        self.images.push(image);
        Ok(Compiled(self.images.len() - 1))
    }

    /// Runs a program on the heap as it is, so that it sees the globals of earlier programs of an
    /// open series. It must use none whose definition did not finish. The engine is still usable
    /// after an error.
    #[expect(unsafe_code, reason = "this is where generated code is entered")]
    pub fn run(&mut self, program: Compiled, host: &mut dyn Host) -> Result<(), RunError> {
        let image = &self.images[program.0];
        // SAFETY: the code was generated for this runtime and linked with it, and no image is
        // freed before the engine is.
        let outcome = image.entries().try_for_each(|code| unsafe { self.runtime.call(code, host) });
        outcome.map_err(|stop| self.explain(stop))
    }

    /// Empties the heap and zeroes the statistics. Closed programs can be run again.
    pub fn reset(&mut self) {
        self.runtime.reset();
    }

    pub fn statistics(&self) -> Statistics {
        self.runtime.statistics()
    }

    fn explain(&self, Stop { failure, trace }: Stop) -> RunError {
        let failure = failure
            .or_else(|| {
                let trap = self.images.iter().find_map(|image| image.trap_at(*trace.first()?))?;
                failure_of_trap(trap)
            })
            .unwrap_or_else(|| Failure::Fail("internal error: unreachable code was run".into()));
        let span_at = |address| self.images.iter().find_map(|image| image.span_at(address));
        RunError { failure, span: trace.into_iter().find_map(span_at) }
    }
}
