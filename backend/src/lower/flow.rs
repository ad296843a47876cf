//! What lowering needs to know ahead: liveness and loops.
//!
//! Liveness is tracked for a bounded number of variables at each block, which keeps all of
//! lowering linear. The rest are *residents*: each has a slot of its own for the whole function.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use fsub_middle::closures::{Block, BlockId, Function, Repr, Var};
use fsub_runtime::abi::MAX_ROOTS;
use smallvec::SmallVec;

use super::primitives::Effect;
use crate::loops::Loops;

const MAX_LIVE_IN: usize = 40;

/// About how many general registers there are.
const REGISTERS: usize = 12;

/// In instructions.
const LONG_LIFE: usize = 256;

type Blocks = SmallVec<[BlockId; 2]>;

pub struct Flow {
    /// The variables of earlier blocks that are live at the start. It may list residents.
    pub live_in: SecondaryMap<BlockId, Vec<Var>>,
    pub residents: EntitySet<Var>,
    /// For each variable, the last block with a call during which it is live.
    pub last_calls: SecondaryMap<Var, Option<BlockId>>,
    /// The strongest effect in each block.
    pub effects: SecondaryMap<BlockId, Effect>,
    /// By header.
    pub loops: SecondaryMap<BlockId, Option<Loop>>,
    /// The blocks that use each variable, in order, but for the one that defines it.
    uses: SecondaryMap<Var, Blocks>,
}

#[derive(Clone, Copy)]
pub struct Loop {
    /// The strongest effect on any way round.
    pub effect: Effect,
    pub last_block: BlockId,
}

impl Flow {
    pub fn new(function: &Function) -> Flow {
        let mut flow = Flow {
            live_in: SecondaryMap::new(),
            residents: EntitySet::new(),
            last_calls: SecondaryMap::new(),
            effects: SecondaryMap::new(),
            loops: SecondaryMap::new(),
            uses: SecondaryMap::new(),
        };
        let mut predecessors = SecondaryMap::<BlockId, Blocks>::new();
        for (id, block) in &function.blocks {
            block.exit.successors().for_each(|next| predecessors[next].push(id));
        }
        flow.find_liveness(function, &predecessors);
        flow.find_crowding(function);
        flow.find_calls(function);
        flow.find_loops(function, &predecessors);
        flow
    }

    /// The variables that are live after a block, perhaps with repeats.
    pub fn live_out(&self, block: &Block) -> impl Iterator<Item = Var> {
        block.exit.successors().flat_map(|next| &self.live_in[next]).copied()
    }

    /// Whether a variable from elsewhere is used in the blocks from `first` to `last`.
    pub fn is_used_between(&self, var: Var, first: BlockId, last: BlockId) -> bool {
        let uses = &self.uses[var];
        uses.get(uses.partition_point(|&block| block < first)).is_some_and(|&block| block <= last)
    }

    /// Follows each variable backwards from its uses to its definition.
    fn find_liveness(&mut self, function: &Function, predecessors: &SecondaryMap<BlockId, Blocks>) {
        let mut homes = SecondaryMap::<Var, Option<BlockId>>::new();
        let mut order = Vec::with_capacity(function.vars.len());
        for (id, block) in &function.blocks {
            let results = block.instructions.iter().flat_map(|instruction| &instruction.results);
            for &var in block.parameters.iter().chain(results) {
                homes[var] = Some(id);
                order.push(var);
            }
            for_each_use(block, |_, var| {
                if homes[var] != Some(id) && self.uses[var].last() != Some(&id) {
                    self.uses[var].push(id);
                }
            });
        }
        // The latest variables have the first claim, as they belong to the innermost loops.
        let mut pending = Vec::new();
        for &var in order.iter().rev() {
            pending.extend(&self.uses[var]);
            while let Some(block) = pending.pop() {
                let live = &mut self.live_in[block];
                if homes[var] == Some(block) || live.last() == Some(&var) {
                    continue;
                }
                if live.len() == MAX_LIVE_IN {
                    self.residents.insert(var);
                    pending.clear();
                } else {
                    live.push(var);
                    pending.extend(&predecessors[block]);
                }
            }
        }
    }

    /// Makes residents of the variables that are defined where too many are live.
    fn find_crowding(&mut self, function: &Function) {
        let mut last_uses = SecondaryMap::<Var, usize>::new();
        // Positions count through the whole function. A block's parameters take one.
        let mut start = 1;
        for (id, block) in &function.blocks {
            let end = start + block.instructions.len() + 2;
            for_each_use(block, |index, var| last_uses[var] = start + 1 + index);
            self.live_out(block).for_each(|var| last_uses[var] = end);
            let mut live = self.live_in[id].clone();
            live.retain(|&var| !self.residents.contains(var));
            let results = block.instructions.iter().map(|instruction| &instruction.results[..]);
            for (defined, position) in
                [&block.parameters[..]].into_iter().chain(results).zip(start..)
            {
                live.retain(|&var| last_uses[var] > position);
                for &var in defined.iter().filter(|&&var| last_uses[var] > position) {
                    // It would only be spilled anyway, and lengthen every cold path that it outlives.
                    let is_ballast = function.vars[var].repr == Repr::Value
                        && last_uses[var] > position + LONG_LIFE
                        && live.len() >= REGISTERS;
                    if live.len() == MAX_ROOTS || is_ballast {
                        self.residents.insert(var);
                    } else if !self.residents.contains(var) {
                        live.push(var);
                    }
                }
            }
            start = end + 1;
        }
    }

    fn find_calls(&mut self, function: &Function) {
        // For each variable, the position in the present block at which it became live.
        let mut since = SecondaryMap::<Var, usize>::new();
        let mut calls_before = Vec::new();
        for (id, block) in &function.blocks {
            self.live_in[id].iter().for_each(|&var| since[var] = 0);
            calls_before.clear();
            calls_before.push(0);
            for (index, instruction) in block.instructions.iter().enumerate() {
                let effect = Effect::of(instruction);
                self.effects[id] = self.effects[id].max(effect);
                calls_before.push(calls_before[index] + usize::from(effect == Effect::Calls));
                instruction.results.iter().for_each(|&var| since[var] = index + 1);
            }
            if self.effects[id] != Effect::Calls {
                continue;
            }
            let live_out: Vec<Var> = self.live_out(block).collect();
            let mut note = |position: usize, var: Var| {
                // A resident's position may be left over from another block.
                if calls_before.get(since[var]).is_some_and(|&calls| calls < calls_before[position])
                {
                    self.last_calls[var] = Some(id);
                }
            };
            for_each_use(block, &mut note);
            live_out.into_iter().for_each(|var| note(block.instructions.len(), var));
        }
    }

    fn find_loops(&mut self, function: &Function, predecessors: &SecondaryMap<BlockId, Blocks>) {
        let into = |block| predecessors[BlockId::new(block)].iter().map(|from| from.index());
        let loops = Loops::find(function.blocks.len(), into);
        // Going backwards, a loop is complete by the time its header is reached.
        for id in function.blocks.keys().rev() {
            let mut part = Loop { effect: self.effects[id], last_block: id };
            if loops.is_header(id.index()) {
                part = part.added_to(&mut self.loops[id]);
            }
            if let Some(header) = loops.enclosing(id.index()) {
                part.added_to(&mut self.loops[BlockId::new(header)]);
            }
        }
    }
}

impl Loop {
    fn added_to(self, whole: &mut Option<Loop>) -> Loop {
        let Loop { effect, last_block } = whole.unwrap_or(self);
        let (effect, last_block) = (effect.max(self.effect), last_block.max(self.last_block));
        *whole.insert(Loop { effect, last_block })
    }
}

/// Visits each use of a variable with its position. The exit comes after the instructions.
pub fn for_each_use(block: &Block, mut visit: impl FnMut(usize, Var)) {
    let lists = block.instructions.iter().map(|instruction| &instruction.operands);
    for (position, operands) in lists.chain([&block.exit.operands]).enumerate() {
        operands.iter().filter_map(|operand| operand.var()).for_each(|var| visit(position, var));
    }
}
