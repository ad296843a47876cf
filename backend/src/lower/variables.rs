//! Where each variable is, as lowering goes along.
//!
//! A live variable is in a register (strictly, a Cranelift value), in its slot, or in both. It is
//! stored at most once on a path, just before the first call that it outlives, and loaded again
//! only when it is used. So a path without calls touches no slot, and no callee-saved register
//! needs saving. Variables that are never live together share a slot.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder, StackSlot, StackSlotData, StackSlotKind, Value};
use cranelift_entity::SecondaryMap;
use cranelift_frontend::FunctionBuilder;
use fsub_middle::closures::{Block, Function, Operand, Repr, Var};
use fsub_runtime::abi::MAX_ROOTS;
use fsub_runtime::layout::WORD_BYTES;
use smallvec::SmallVec;

use super::flow::{Flow, for_each_use};
use super::sites::RootSlots;
use super::{Lowering, type_of};

pub type Values = SmallVec<[Value; 6]>;

/// About how many general registers there are.
const REGISTERS: usize = 12;

/// In instructions.
const LONG_LIFE: usize = 256;

pub struct Variables {
    /// The live variables, but for residents. There are at most [`MAX_ROOTS`].
    pub held: Vec<Held>,
    homes: SecondaryMap<Var, Home>,
    /// Positions count instructions through the whole function.
    position: usize,
    last_uses: SecondaryMap<Var, usize>,
    shared: Area,
    resident_values: Area,
    resident_numbers: Area,
}

#[derive(Clone, Copy)]
pub struct Held {
    pub var: Var,
    pub register: Option<Value>,
    /// Whether its slot has it.
    pub saved: bool,
}

#[derive(Clone, Copy, Default)]
enum Home {
    /// It outlives no call.
    #[default]
    None,
    Shared(u32),
    Resident(u32),
}

/// A row of slots in the frame.
struct Area {
    slot: StackSlot,
    words: u32,
}

impl Variables {
    pub fn new(builder: &mut FunctionBuilder<'_>) -> Variables {
        let empty = StackSlotData::new(StackSlotKind::ExplicitSlot, 0, WORD_BYTES.ilog2() as u8);
        let mut area = || Area { slot: builder.create_sized_stack_slot(empty.clone()), words: 0 };
        Variables {
            held: Vec::new(),
            homes: SecondaryMap::new(),
            position: 0,
            last_uses: SecondaryMap::new(),
            shared: area(),
            resident_values: area(),
            resident_numbers: area(),
        }
    }

    /// Moves past an instruction, or past the start of a block.
    pub fn advance(&mut self) {
        self.drop_dead();
        self.position += 1;
    }

    /// Forgets the variables that nothing after the present instruction uses.
    fn drop_dead(&mut self) {
        self.held.retain(|held| self.last_uses[held.var] > self.position);
    }

    pub fn is_used_later(&self, operand: Operand) -> bool {
        matches!(operand, Operand::Var(var) if self.last_uses[var] > self.position)
    }

    /// The shared slots that hold live values.
    pub fn saved_roots(&self, function: &Function) -> u64 {
        let is_root = |held: &&Held| held.saved && function.vars[held.var].repr == Repr::Value;
        self.slots_of(self.held.iter().filter(is_root))
    }

    fn slots_of<'a>(&self, held: impl Iterator<Item = &'a Held>) -> u64 {
        held.fold(0, |slots, held| match self.homes[held.var] {
            Home::Shared(index) => slots | 1 << index,
            _ => slots,
        })
    }

    /// Sizes the frame. The collector reads all resident values, so they start out as zero.
    pub fn finish(&self, function: &mut ir::Function, entry: ir::Block) -> RootSlots {
        for area in [&self.shared, &self.resident_values, &self.resident_numbers] {
            function.sized_stack_slots[area.slot].size = offset(area.words) as u32;
        }
        let Area { slot: resident, words: resident_count } = self.resident_values;
        let mut cursor = FuncCursor::new(function).at_first_insertion_point(entry);
        for index in 0..resident_count {
            let zero = cursor.ins().iconst(I64, 0);
            cursor.ins().stack_store(I64, zero, resident, offset(index));
        }
        RootSlots { shared: self.shared.slot, resident, resident_count }
    }

    fn resident_area(&mut self, repr: Repr) -> &mut Area {
        if repr == Repr::Value { &mut self.resident_values } else { &mut self.resident_numbers }
    }

    fn choose_home(&mut self, var: Var, repr: Repr, flow: &Flow) -> Home {
        // It would only be spilled anyway, and lengthen every cold path that it outlives.
        let is_ballast = repr == Repr::Value
            && self.last_uses[var] > self.position + LONG_LIFE
            && self.held.iter().filter(|held| held.register.is_some()).count() >= REGISTERS;
        if flow.residents.contains(var) || self.held.len() == MAX_ROOTS || is_ballast {
            let area = self.resident_area(repr);
            area.words += 1;
            Home::Resident(area.words - 1)
        } else if flow.last_calls[var].is_some() {
            // Whatever is live together with it later on, and is defined already, is live now.
            let index = self.slots_of(self.held.iter()).trailing_ones();
            self.shared.words = self.shared.words.max(index + 1);
            Home::Shared(index)
        } else {
            Home::None
        }
    }

    fn address(&mut self, var: Var, repr: Repr) -> (StackSlot, i32) {
        match self.homes[var] {
            Home::Shared(index) => (self.shared.slot, offset(index)),
            Home::Resident(index) => (self.resident_area(repr).slot, offset(index)),
            Home::None => unreachable!("{var} outlives a call, but has no slot"),
        }
    }
}

fn offset(index: u32) -> i32 {
    index as i32 * WORD_BYTES as i32
}

impl Lowering<'_> {
    /// Gets ready for a block, whose start takes one position.
    pub(super) fn note_last_uses(&mut self, block: &Block) {
        let variables = &mut self.variables;
        variables.position += 2;
        let first = variables.position + 1;
        for_each_use(block, |index, var| variables.last_uses[var] = first + index);
        for var in self.flow.live_out(block) {
            variables.last_uses[var] = first + block.instructions.len() + 1;
        }
    }

    pub(super) fn define(&mut self, var: Var, value: Value) {
        let variables = &mut self.variables;
        variables.drop_dead();
        if variables.last_uses[var] <= variables.position && !self.flow.residents.contains(var) {
            return;
        }
        variables.homes[var] = variables.choose_home(var, self.function.vars[var].repr, self.flow);
        match variables.homes[var] {
            Home::Resident(_) => self.save(var, value),
            _ => variables.held.push(Held { var, register: Some(value), saved: false }),
        }
    }

    pub(super) fn operand(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Int(number) => self.int(number),
            Operand::Float(number) => self.builder.ins().f64const(number),
            Operand::Static(id) => self.constant(self.unit.statics.values[id]),
            Operand::Var(var) => {
                let Some(index) = self.variables.held.iter().position(|held| held.var == var)
                else {
                    return self.restore(var);
                };
                let value =
                    self.variables.held[index].register.unwrap_or_else(|| self.restore(var));
                *self.variables.held[index].register.insert(value)
            }
        }
    }

    pub(super) fn operands(&mut self, operands: &[Operand]) -> Values {
        operands.iter().map(|&operand| self.operand(operand)).collect()
    }

    /// Moves everything that outlives the present instruction, a call, into the frame.
    pub(super) fn vacate_registers(&mut self) {
        self.variables.drop_dead();
        self.conditions.clear();
        for index in 0..self.variables.held.len() {
            let held = &mut self.variables.held[index];
            let (var, was_saved) = (held.var, std::mem::replace(&mut held.saved, true));
            if let Some(value) = held.register.take().filter(|_| !was_saved) {
                self.save(var, value);
            }
        }
    }

    pub(super) fn save(&mut self, var: Var, value: Value) {
        let (slot, offset) = self.variables.address(var, self.function.vars[var].repr);
        self.builder.ins().stack_store(I64, value, slot, offset);
    }

    pub(super) fn restore(&mut self, var: Var) -> Value {
        let repr = self.function.vars[var].repr;
        let (slot, offset) = self.variables.address(var, repr);
        self.builder.ins().stack_load(I64, type_of(repr), slot, offset)
    }
}
