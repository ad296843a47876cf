//! Where a function has its calls and its loops, which lowering needs to know ahead.

use cranelift_entity::{EntityRef, SecondaryMap};
use fsub_middle::closures::{BlockId, Function, Var};

use super::effects::Effect;
use crate::liveness::{Liveness, for_each_use};
use crate::native::loops::Loops;

#[derive(Default)]
pub struct Flow {
    /// For each variable, the last block with a call during which it is live.
    pub last_calls: SecondaryMap<Var, Option<BlockId>>,
    /// The strongest effect in each block.
    pub effects: SecondaryMap<BlockId, Effect>,
    /// By header.
    pub loops: SecondaryMap<BlockId, Option<Loop>>,
}

#[derive(Clone, Copy)]
pub struct Loop {
    /// The strongest effect on any way round.
    pub effect: Effect,
    pub last_block: BlockId,
}

impl Flow {
    pub fn new(function: &Function, liveness: &Liveness) -> Flow {
        let mut flow = Flow::default();
        flow.find_calls(function, liveness);
        flow.find_loops(function, liveness);
        flow
    }

    fn find_calls(&mut self, function: &Function, liveness: &Liveness) {
        // For each variable, the position in the present block at which it became live.
        let mut since = SecondaryMap::<Var, usize>::new();
        let mut calls_before = Vec::new();
        for (id, block) in &function.blocks {
            liveness.live_in[id].iter().for_each(|&var| since[var] = 0);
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
            let live_out: Vec<Var> = liveness.live_out(block).collect();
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

    fn find_loops(&mut self, function: &Function, liveness: &Liveness) {
        let into =
            |block| liveness.predecessors[BlockId::new(block)].iter().map(|from| from.index());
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
