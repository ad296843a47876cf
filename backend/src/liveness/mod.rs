//! Which variables of a function are live where.
//!
//! Liveness is tracked for a bounded number of variables at each block, which keeps all of
//! compilation linear. The rest are *residents*: each has a slot of its own for the whole function.
//! At most [`MAX_ROOTS`] others are live at any point.

mod residents;

use cranelift_entity::{EntitySet, SecondaryMap};
use fsub_middle::closures::{Block, BlockId, Function, Repr, Var};
use fsub_runtime::abi::MAX_ROOTS;
use smallvec::SmallVec;

pub use residents::Residents;

const MAX_LIVE_IN: usize = 40;

/// About how many general registers there are.
const REGISTERS: usize = 12;

/// In instructions.
const LONG_LIFE: usize = 256;

type Blocks = SmallVec<[BlockId; 2]>;

#[derive(Default)]
pub struct Liveness {
    /// The variables of earlier blocks that are live at the start. It may list residents.
    pub live_in: SecondaryMap<BlockId, Vec<Var>>,
    pub residents: EntitySet<Var>,
    pub predecessors: SecondaryMap<BlockId, Blocks>,
    /// The blocks that use each variable, in order, but for the one that defines it.
    uses: SecondaryMap<Var, Blocks>,
}

impl Liveness {
    pub fn new(function: &Function) -> Liveness {
        let mut liveness = Liveness::default();
        for (id, block) in &function.blocks {
            block.exit.successors().for_each(|next| liveness.predecessors[next].push(id));
        }
        liveness.find_liveness(function);
        liveness.find_crowding(function);
        liveness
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
    fn find_liveness(&mut self, function: &Function) {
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
                    pending.extend(&self.predecessors[block]);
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
}

/// Visits each use of a variable with its position. The exit comes after the instructions.
pub fn for_each_use(block: &Block, mut visit: impl FnMut(usize, Var)) {
    let lists = block.instructions.iter().map(|instruction| &instruction.operands);
    for (position, operands) in lists.chain([&block.exit.operands]).enumerate() {
        operands.iter().filter_map(|operand| operand.var()).for_each(|var| visit(position, var));
    }
}
