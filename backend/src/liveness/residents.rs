//! The variables that have a slot of their own, in a function with too many to follow one by one.
//!
//! The collector reads every resident value at every call. So a slot is zero until its variable is
//! defined, and is set to zero again wherever the variable dies.

use std::ops::Range;

use cranelift_entity::{EntitySet, SecondaryMap};
use fsub_middle::closures::{BlockId, ExitKind, Function, Repr, Var};

use super::for_each_use;

/// Liveness is found for so many slots at a time, with a bit for each.
const GROUP: usize = u64::BITS as usize;

#[derive(Default)]
pub struct Residents {
    /// Counted apart for values, which the collector reads, and for numbers.
    pub slots: SecondaryMap<Var, Option<u32>>,
    pub values: u32,
    pub numbers: u32,
    pub deaths: SecondaryMap<BlockId, Deaths>,
}

/// The slots of the values that die in one block.
#[derive(Clone, Default)]
pub struct Deaths {
    /// Those that only other arms of the branch to the block use. A row may include slots that are
    /// zero already.
    pub on_entry: Vec<Range<u32>>,
    /// Each with the position of its last use, in order.
    pub inside: Vec<(usize, u32)>,
}

impl Deaths {
    pub fn is_empty(&self) -> bool {
        self.on_entry.is_empty() && self.inside.is_empty()
    }
}

/// One resident value.
#[derive(Default)]
struct Life {
    home: Option<BlockId>,
    /// The last use in each block that has one. The definition counts as a use.
    uses: Vec<(BlockId, usize)>,
}

impl Residents {
    pub fn new(function: &Function, residents: &EntitySet<Var>) -> Residents {
        let mut own = Residents::default();
        if residents.is_empty() {
            return own;
        }
        let mut lives = Vec::<Life>::new();
        for (id, block) in &function.blocks {
            let results = block.instructions.iter().enumerate();
            let results = results.flat_map(|(at, it)| it.results.iter().map(move |var| (at, var)));
            for (at, &var) in block.parameters.iter().map(|var| (0, var)).chain(results) {
                if residents.contains(var) {
                    let is_value = function.vars[var].repr == Repr::Value;
                    let count = if is_value { &mut own.values } else { &mut own.numbers };
                    let words = if function.vars[var].repr == Repr::Pair { 2 } else { 1 };
                    own.slots[var] = Some(std::mem::replace(count, *count + words));
                    lives.extend(is_value.then(|| Life { home: Some(id), uses: vec![(id, at)] }));
                }
            }
            for_each_use(block, |at, var| {
                if let (Some(slot), Repr::Value) = (own.slots[var], function.vars[var].repr) {
                    let uses = &mut lives[slot as usize].uses;
                    uses.pop_if(|last| last.0 == id);
                    uses.push((id, at));
                }
            });
        }
        own.find_deaths(function, &lives);
        own
    }

    fn find_deaths(&mut self, function: &Function, lives: &[Life]) {
        // For each block, whether a slot is live between its last row and the present group.
        let mut is_row_closed = SecondaryMap::<BlockId, bool>::new();
        for (group, first) in lives.chunks(GROUP).zip((0..).step_by(GROUP)) {
            let (live_in, mut live_out) = liveness(function, group);
            for (life, bit) in group.iter().zip(0..) {
                for &(id, at) in &life.uses {
                    if live_out[id] & 1 << bit != 0 {
                        continue;
                    }
                    let block = &function.blocks[id];
                    let is_jump = matches!(block.exit.kind, ExitKind::Jump(_));
                    if at < block.instructions.len() || is_jump {
                        self.deaths[id].inside.push((at, first + bit));
                    } else {
                        // What a branch tests lasts until its arms.
                        live_out[id] |= 1 << bit;
                    }
                }
            }
            for (id, block) in &function.blocks {
                for arm in block.exit.successors() {
                    let (live, dying) = (live_in[arm], live_out[id] & !live_in[arm]);
                    let rows = &mut self.deaths[arm].on_entry;
                    add_rows(rows, &mut is_row_closed[arm], first, live, dying);
                }
            }
        }
        self.deaths.values_mut().for_each(|deaths| deaths.inside.sort_unstable());
    }
}

type Sets = SecondaryMap<BlockId, u64>;

/// Which of a group are live at the start of each block, and at its end.
fn liveness(function: &Function, group: &[Life]) -> (Sets, Sets) {
    let (mut defined, mut live_in, mut live_out) = (Sets::new(), Sets::new(), Sets::new());
    for (life, bit) in group.iter().zip(0..) {
        for &(block, _) in &life.uses {
            let set = if Some(block) == life.home { &mut defined } else { &mut live_in };
            set[block] |= 1 << bit;
        }
    }
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (id, block) in function.blocks.iter().rev() {
            let after = block.exit.successors().fold(0, |set, it| set | live_in[it]);
            changed |= std::mem::replace(&mut live_out[id], after) != after;
            live_in[id] |= after & !defined[id];
        }
    }
    (live_in, live_out)
}

/// Covers the `dying` slots of the group from `first` on with as few rows as the `live` ones allow.
fn add_rows(rows: &mut Vec<Range<u32>>, is_closed: &mut bool, first: u32, live: u64, dying: u64) {
    if dying == 0 {
        *is_closed |= live != 0;
        return;
    }
    for (slot, bit) in (first..).zip(0..GROUP) {
        *is_closed |= live & 1 << bit != 0;
        if dying & 1 << bit != 0 {
            match rows.last_mut().filter(|_| !*is_closed) {
                Some(row) => row.end = slot + 1,
                None => rows.push(slot..slot + 1),
            }
            *is_closed = false;
        }
    }
}
