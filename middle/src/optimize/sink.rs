//! Moves allocations and loads down to the branches that use them, but never into a loop.
//!
//! An operation that moves keeps its operands alive for longer. An allocation would have held them
//! anyway. Any other operation moves only along a straight path on which little is allocated.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::lifted::{Census, Effect, Function, Instruction, Op, Program};
use crate::ssa::{Atom, BlockId, Dominators, Var};

/// The most copies of one instruction, and the most dominators that it moves past.
const MAX_COPIES: usize = 6;
const MAX_DISTANCE: usize = 24;

type Blocks = SmallVec<[BlockId; 2]>;

pub(super) fn sink(program: &mut Program) {
    for id in Census::of(program).functions {
        let function = &mut program.functions[id];
        if function.blocks.len() > 1 {
            Sinker::new(function).run(function);
        }
    }
}

struct Sinker {
    dominators: Dominators,
    loop_headers: EntitySet<BlockId>,
    /// The blocks where paths meet.
    joins: EntitySet<BlockId>,
    /// The blocks that may allocate any amount.
    unbounded: EntitySet<BlockId>,
    /// The blocks that use each variable, among those swept so far.
    users: SecondaryMap<Var, Blocks>,
    /// The instructions that move to the start of each block, last first.
    moved: SecondaryMap<BlockId, Vec<Instruction>>,
}

impl Sinker {
    fn new(function: &Function) -> Sinker {
        let is_unbounded =
            |&id: &BlockId| function.blocks[id].instructions.iter().any(|it| it.op.is_unbounded());
        let (mut entered, mut joins, mut unbounded) =
            <(EntitySet<_>, EntitySet<_>, EntitySet<_>)>::default();
        joins.extend(function.jumps().map(|jump| jump.1).filter(|&to| !entered.insert(to)));
        unbounded.extend(function.blocks.keys().filter(is_unbounded));
        Sinker {
            dominators: function.dominators(),
            loop_headers: function.loop_headers(),
            joins,
            unbounded,
            users: SecondaryMap::new(),
            moved: SecondaryMap::new(),
        }
    }

    fn run(mut self, function: &mut Function) {
        for (id, block) in function.blocks.iter_mut().rev() {
            self.note_uses(&block.exit.operands, id);
            let mut unbounded_follows = false;
            for instruction in std::mem::take(&mut block.instructions).into_iter().rev() {
                let targets = self.targets(&instruction, id, unbounded_follows);
                unbounded_follows |= instruction.op.is_unbounded();
                let Some(targets) = targets else {
                    self.note_uses(&instruction.operands, id);
                    block.instructions.push(instruction);
                    continue;
                };
                for target in targets {
                    self.note_uses(&instruction.operands, target);
                    self.moved[target].push(instruction.clone());
                }
            }
            block.instructions.reverse();
        }
        self.install(function);
    }

    fn note_uses(&mut self, operands: &[Atom], block: BlockId) {
        for var in operands.iter().filter_map(|operand| operand.var()) {
            if self.users[var].last() != Some(&block) {
                self.users[var].push(block);
            }
        }
    }

    /// The blocks, none of which dominates another, where copies of the instruction should go.
    fn targets(
        &self,
        instruction: &Instruction,
        home: BlockId,
        unbounded_follows: bool,
    ) -> Option<Blocks> {
        let holds_operands = matches!(instruction.op, Op::Allocate(_) | Op::GetGlobal(_));
        if instruction.op.effect() != Effect::None || (unbounded_follows && !holds_operands) {
            return None;
        }
        let users = &self.users[instruction.results[0]];
        if users.len() > 4 * MAX_COPIES {
            return None;
        }
        let places = users.iter().map(|&user| self.latest(home, user, holds_operands));
        let mut places = places.collect::<Option<Blocks>>()?;
        places.sort_unstable();
        let mut targets = Blocks::new();
        for place in places {
            if !targets.iter().any(|&target| self.dominators.dominates(target, place)) {
                targets.push(place);
            }
        }
        (targets.len() <= MAX_COPIES).then_some(targets)
    }

    /// The last block on the way from `home` to `user` that is worth moving to.
    fn latest(&self, home: BlockId, user: BlockId, holds_operands: bool) -> Option<BlockId> {
        let (mut latest, mut block) = (user, user);
        for _ in 0..MAX_DISTANCE {
            if block == home {
                return Some(latest).filter(|&latest| latest != home);
            }
            let parent = self.dominators.parent(block);
            let is_straight =
                !self.joins.contains(block) && (parent == home || !self.unbounded.contains(parent));
            if self.loop_headers.contains(block) || !(holds_operands || is_straight) {
                latest = parent;
            }
            block = parent;
        }
        None
    }

    /// Puts the moved instructions in place, and gives each copy a variable of its own.
    fn install(mut self, function: &mut Function) {
        let mut copies = FxHashMap::<Var, SmallVec<[(BlockId, Var); 2]>>::default();
        for (id, block) in &mut function.blocks {
            let mut moved = std::mem::take(&mut self.moved[id]);
            for instruction in &mut moved {
                let copy = function.vars.push(function.vars[instruction.results[0]]);
                let original = std::mem::replace(&mut instruction.results[0], copy);
                copies.entry(original).or_default().push((id, copy));
            }
            block.instructions.splice(0..0, moved.into_iter().rev());
            for operand in block.operands_mut() {
                let mut candidates =
                    operand.var().and_then(|var| copies.get(&var)).into_iter().flatten();
                if let Some(&(_, copy)) = candidates.find(|it| self.dominators.dominates(it.0, id))
                {
                    *operand = Atom::Var(copy);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::sink;
    use crate::optimize::tests::Trial;

    #[test]
    fn an_allocation_moves_to_the_branch_that_uses_it() {
        let source = "def f (k: Int) : Top = let p = {k} in if k == 0 then p else 0; f n;";
        Trial::resolved(source).rewrites(sink, "p = {1 = k}; v = k == 0", "p = {1 = k}; return p");
    }

    #[test]
    fn a_load_does_not_pass_a_call_on_a_side_path() {
        let source = "def g (k: Int) : Int = k;
            def f (r: {a: Int}) (k: Int) : Int =
              let a = r.a in let b = if k == 0 then g k else k * k in if b * b > 9 then a else 0;
            f {a = n} n;";
        Trial::resolved(source).keeps(sink, "function f(r, k); a = r[a]");
    }
}
