//! Translating one function into bytecode, a step or two for each instruction.

mod control;
mod operations;

use std::ops::Range;

use cranelift_entity::SecondaryMap;
use fsub_middle::closures::{
    Atom, Block, BlockId, Function, FunctionId, Instruction, Op, Place, Repr, Var,
};
use fsub_runtime::abi::FrameMap;
use fsub_runtime::layout::{WORD_BYTES, Word, encode_int};

use super::bytecode::{List, Operand, Step, Tables};
use super::data::Data;
use super::frame::{Frame, Roots};
use crate::image::Routine;
use crate::liveness::Liveness;
use crate::unit::Unit;
use crate::unit::statics::Constant;
use control::Link;

const STEP_BYTES: u32 = size_of::<Step>() as u32;

/// The routine holds the address of the steps.
pub fn translate(
    unit: &Unit<'_>,
    id: FunctionId,
    data: &Data,
    tables: &mut Tables,
) -> (Vec<Step>, Routine) {
    let function = unit.function(id);
    let liveness = Liveness::new(function);
    let mut translator = Translator {
        unit,
        function,
        data,
        tables,
        frame: &Frame::new(function, &liveness),
        liveness: &liveness,
        steps: Vec::new(),
        frames: Vec::new(),
        places: Vec::new(),
        starts: SecondaryMap::new(),
        links: Vec::new(),
        place: function.place,
        roots: Roots::default(),
    };
    translator.enter();
    function.blocks.iter().for_each(|(id, block)| translator.block(id, block));
    translator.resolve_links();
    let Translator { mut steps, frames, places, .. } = translator;
    steps.shrink_to_fit();
    let (start, bytes) = (steps.as_ptr() as Word, steps.len() as u32 * STEP_BYTES);
    (steps, Routine { start, bytes, frames, traps: Vec::new(), places, place: function.place })
}

struct Translator<'a> {
    unit: &'a Unit<'a>,
    function: &'a Function,
    data: &'a Data,
    tables: &'a mut Tables,
    frame: &'a Frame,
    liveness: &'a Liveness,
    steps: Vec<Step>,
    frames: Vec<(u32, FrameMap)>,
    places: Vec<(Range<u32>, Place)>,
    /// The number of each block's first step.
    starts: SecondaryMap<BlockId, usize>,
    /// The steps that jump, by number, with where they are to lead.
    links: Vec<(usize, Link<'a>)>,
    /// These two are of the instruction that is being translated.
    place: Place,
    roots: Roots,
}

impl<'a> Translator<'a> {
    fn enter(&mut self) {
        let (frame_bytes, parameters) =
            (self.frame.bytes(), self.slots(self.function.parameters()));
        if self.frame.residents.values == 0 {
            return self.emit(Step::Enter { frame_bytes, parameters });
        }
        self.emit(Step::Enter { frame_bytes, parameters: List::default() });
        self.clear(0..self.frame.residents.values);
        self.emit(Step::Receive(parameters));
    }

    fn block(&mut self, id: BlockId, block: &'a Block) {
        self.starts[id] = self.steps.len();
        let deaths = &self.frame.residents.deaths[id];
        deaths.on_entry.iter().for_each(|row| self.clear(row.clone()));
        let dying = |position: usize| {
            let first = deaths.inside.partition_point(|death| death.0 < position);
            let here = deaths.inside[first..].iter().take_while(|death| death.0 == position);
            here.map(|death| death.1).collect::<Vec<_>>()
        };
        let comparison = self.deciding_comparison(id, block);
        let count = block.instructions.len() - usize::from(comparison.is_some());
        for (index, instruction) in block.instructions[..count].iter().enumerate() {
            (self.place, self.roots) = (instruction.place, self.frame.roots[id][index]);
            self.instruction(instruction, &dying(index));
        }
        if block.tail_call().is_none() {
            self.place = block.exit.place;
            self.exit(id, &block.exit, comparison, &dying(count));
        }
    }

    /// It is the last to use the residents that are `dying`.
    fn instruction(&mut self, instruction: &Instruction, dying: &[u32]) {
        if let Op::Call(callee) = instruction.op {
            self.call(callee, instruction, dying);
        } else {
            self.operation(instruction);
            let may_allocate = matches!(
                self.steps.last(),
                Some(
                    Step::Allocate { .. }
                        | Step::Help { .. }
                        | Step::BoxFloat { .. }
                        | Step::FromCode(_)
                )
            );
            if let Some(counters) = self.unit.counters.as_ref().filter(|_| may_allocate) {
                let counter = self.tables.constant(counters.address(self.place));
                self.emit(Step::Tally(counter));
            }
        }
        self.clear_each(dying);
    }

    fn emit(&mut self, step: Step) {
        let start = self.steps.len() as u32 * STEP_BYTES;
        let end = start + STEP_BYTES;
        self.steps.push(step);
        self.frames.extend(self.roots_during(step).map(|live| (end, self.frame.map(live))));
        match self.places.last_mut() {
            Some((range, place)) if *place == self.place => range.end = end,
            _ => self.places.push((start..end, self.place)),
        }
    }

    /// A step at which the program may collect or stop counts as a call, and so needs a map.
    fn roots_during(&self, step: Step) -> Option<u64> {
        match step {
            // It reads its operands after the collection.
            Step::Allocate { .. } => Some(self.roots.before),
            Step::Call { .. } | Step::Catch(_) | Step::Help { .. } => Some(self.roots.across),
            Step::BoxFloat { .. } | Step::FromCode(_) => Some(self.roots.across),
            Step::Compute(..) | Step::Add(_) | Step::Subtract(_) | Step::Fail(_) => Some(0),
            Step::Get { .. } | Step::Set { .. } | Step::Store { .. } | Step::Repeat(_) => Some(0),
            Step::Enter { .. } | Step::TailCall { .. } | Step::Return { .. } => None,
            Step::Pass(_) | Step::Receive(_) | Step::Move { .. } | Step::Clear { .. } => None,
            Step::Jump(_) | Step::JumpUnless { .. } | Step::JumpUnlessInts { .. } => None,
            Step::Switch { .. } | Step::Match { .. } => None,
            Step::WrappingAdd(_) | Step::WrappingSubtract(_) => None,
            Step::FloatAdd(_) | Step::FloatSubtract(_) | Step::FloatMultiply(_) => None,
            Step::Load { .. } | Step::ReadRegion { .. } | Step::WriteRegion { .. } => None,
            Step::Tally(_) | Step::Halt | Step::CrossBarrier | Step::EndCatch | Step::Raise(_) => {
                None
            }
        }
    }

    fn clear(&mut self, residents: Range<u32>) {
        let first = self.frame.resident(residents.start);
        self.emit(Step::Clear { first, count: residents.end - residents.start });
    }

    fn clear_each(&mut self, residents: &[u32]) {
        residents.iter().for_each(|&index| self.clear(index..index + 1));
    }

    fn operand(&mut self, atom: Atom) -> Operand {
        match atom {
            Atom::Var(var) => self.frame.slot(var),
            Atom::Int(number) => self.tables.constant(encode_int(number)),
            Atom::Float(bits) => self.tables.constant(bits),
            Atom::Constant(id) => self.constant(self.unit.statics.values[id]),
        }
    }

    fn constant(&mut self, constant: Constant) -> Operand {
        self.tables.constant(self.data.word(constant))
    }

    /// One operand for each atom, but two for a pair.
    fn words(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Vec<Operand> {
        let mut words = Vec::new();
        for atom in atoms {
            let first = self.operand(atom);
            words.push(first);
            words.extend((self.function.repr(atom) == Repr::Pair).then(|| second_half(first)));
        }
        words
    }

    fn list(&mut self, atoms: &[Atom]) -> List {
        let words = self.words(atoms.iter().copied());
        self.tables.list(&words)
    }

    fn slots(&mut self, vars: &[Var]) -> List {
        let words = self.words(vars.iter().copied().map(Atom::Var));
        self.tables.list(&words)
    }
}

fn second_half(pair: Operand) -> Operand {
    Operand(pair.0 + WORD_BYTES as u32)
}
