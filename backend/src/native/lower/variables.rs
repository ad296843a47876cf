//! Where each variable is, as lowering goes along.
//!
//! A live variable is in a register (strictly, a Cranelift value), in its slot, or in both. It is
//! stored at most once on a path, just before the first call that it outlives, and loaded again
//! only when it is used. So a path without calls touches no slot, and no callee-saved register
//! needs saving. Variables that are never live together share a slot.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder, StackSlot, StackSlotData, StackSlotKind, Value};
use cranelift_entity::SecondaryMap;
use cranelift_frontend::FunctionBuilder;
use fsub_middle::closures::{Atom, Block, BlockId, Function, Repr, Var};
use fsub_runtime::layout::WORD_BYTES;

use super::flow::Flow;
use super::sites::RootSlots;
use super::{Lowering, Values, type_of};
use crate::liveness::{Residents, for_each_use};

pub struct Variables {
    /// The live variables, but for residents. There are at most `MAX_ROOTS`.
    pub held: Vec<Held>,
    homes: SecondaryMap<Var, Home>,
    /// Positions count instructions through the whole function.
    position: usize,
    last_uses: SecondaryMap<Var, usize>,
    shared: StackSlot,
    shared_words: u32,
    pub resident_values: StackSlot,
    resident_numbers: StackSlot,
    /// The resident values that are yet to die in the present block, by position, the last first.
    dying: Vec<(usize, u32)>,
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

impl Variables {
    pub fn new(builder: &mut FunctionBuilder<'_>, residents: &Residents) -> Variables {
        let mut area = |words| {
            let (kind, bytes) = (StackSlotKind::ExplicitSlot, offset(words) as u32);
            builder.create_sized_stack_slot(StackSlotData::new(
                kind,
                bytes,
                WORD_BYTES.ilog2() as u8,
            ))
        };
        Variables {
            held: Vec::new(),
            homes: SecondaryMap::new(),
            position: 0,
            last_uses: SecondaryMap::new(),
            shared: area(0),
            shared_words: 0,
            resident_values: area(residents.values),
            resident_numbers: area(residents.numbers),
            dying: Vec::new(),
        }
    }

    pub fn is_used_later(&self, operand: Atom) -> bool {
        matches!(operand, Atom::Var(var) if self.last_uses[var] > self.position)
    }

    /// The shared slots that hold live values.
    pub fn saved_roots(&self, function: &Function) -> u64 {
        let is_root = |held: &&Held| held.saved && function.vars[held.var].repr == Repr::Value;
        self.slots_of(self.held.iter().filter(is_root))
    }

    fn slots_of<'a>(&self, held: impl Iterator<Item = &'a Held>) -> u64 {
        held.fold(0, |slots, held| match self.homes[held.var] {
            Home::Shared(index) => slots | 1 << index,
            Home::None | Home::Resident(_) => slots,
        })
    }

    /// Sizes the frame.
    pub fn finish(&self, function: &mut ir::Function, residents: &Residents) -> RootSlots {
        function.sized_stack_slots[self.shared].size = offset(self.shared_words) as u32;
        let (shared, resident) = (self.shared, self.resident_values);
        RootSlots { shared, resident, resident_count: residents.values }
    }

    fn choose_home(&mut self, var: Var, flow: &Flow, residents: &Residents) -> Home {
        if let Some(slot) = residents.slots[var] {
            Home::Resident(slot)
        } else if flow.last_calls[var].is_some() {
            // Whatever is live together with it later on, and is defined already, is live now.
            let index = self.slots_of(self.held.iter()).trailing_ones();
            self.shared_words = self.shared_words.max(index + 1);
            Home::Shared(index)
        } else {
            Home::None
        }
    }

    fn address(&self, var: Var, repr: Repr) -> (StackSlot, i32) {
        match self.homes[var] {
            Home::Shared(index) => (self.shared, offset(index)),
            Home::Resident(index) if repr == Repr::Value => (self.resident_values, offset(index)),
            Home::Resident(index) => (self.resident_numbers, offset(index)),
            Home::None => unreachable!("{var} outlives a call, but has no slot"),
        }
    }
}

fn offset(index: u32) -> i32 {
    index as i32 * WORD_BYTES as i32
}

impl Lowering<'_> {
    /// Gets ready for a block, whose start takes one position.
    pub(super) fn note_last_uses(&mut self, id: BlockId, block: &Block) {
        let variables = &mut self.variables;
        variables.position += 2;
        let first = variables.position + 1;
        for_each_use(block, |index, var| variables.last_uses[var] = first + index);
        for var in self.liveness.live_out(block) {
            variables.last_uses[var] = first + block.instructions.len() + 1;
        }
        let dying = self.residents.deaths[id].inside.iter().rev();
        variables.dying = dying.map(|&(index, slot)| (first + index, slot)).collect();
    }

    /// Moves past an instruction, or past the start of a block.
    pub(super) fn advance(&mut self) {
        self.drop_dead();
        self.variables.position += 1;
    }

    /// Forgets the variables that nothing after the present instruction uses.
    pub(super) fn drop_dead(&mut self) {
        let Variables { held, last_uses, position, .. } = &mut self.variables;
        held.retain(|held| last_uses[held.var] > *position);
        let position = *position;
        while let Some((_, slot)) = self.variables.dying.pop_if(|death| death.0 <= position) {
            self.clear_residents(slot..slot + 1);
        }
    }

    pub(super) fn define(&mut self, var: Var, value: Value) {
        self.drop_dead();
        let variables = &mut self.variables;
        if variables.last_uses[var] <= variables.position && !self.liveness.residents.contains(var)
        {
            return;
        }
        variables.homes[var] = variables.choose_home(var, self.flow, self.residents);
        match variables.homes[var] {
            Home::Resident(_) => self.save(var, value),
            Home::None | Home::Shared(_) => {
                variables.held.push(Held { var, register: Some(value), saved: false })
            }
        }
    }

    pub(super) fn operand(&mut self, operand: Atom) -> Value {
        match operand {
            Atom::Int(number) => self.int(number),
            Atom::Float(bits) => self.builder.ins().f64const(f64::from_bits(bits)),
            Atom::Constant(id) => self.constant(self.unit.statics.values[id]),
            Atom::Var(var) => {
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

    pub(super) fn operands(&mut self, operands: &[Atom]) -> Values {
        operands.iter().map(|&operand| self.operand(operand)).collect()
    }

    /// Moves everything that outlives the present instruction, a call, into the frame.
    pub(super) fn vacate_registers(&mut self) {
        self.drop_dead();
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
