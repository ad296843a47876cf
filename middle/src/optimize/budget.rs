//! How much the optimiser may add to a program, and how much work it may do.
//!
//! The code is generated anew for every run, so growth costs time even in a small program.

use cranelift_entity::SecondaryMap;

use crate::lifted::{Function, Program};
use crate::ssa::FunctionId;

/// How much the program may grow beyond one and a half times its size.
const PROGRAM_GROWTH: usize = 1000;
/// How much one function may grow by copies of other functions, beyond twice its size.
const FUNCTION_GROWTH: usize = 120;
/// The total size of the bodies that may be inlined beyond what is proportional to the program's
/// size, and the most of that which one simplification may take. Most of it folds away.
const SHARED_WORK: usize = 20_000;
const MAX_DRAW: usize = 1000;
/// The total size of all variants may exceed twice that of the program by this much.
const EXTRA_VARIANTS: usize = 4000;

pub(super) struct Budget {
    size_limit: usize,
    size: usize,
    /// The size up to which each function may take in copies.
    function_limits: SecondaryMap<FunctionId, Option<usize>>,
    shared_work: usize,
    variants: usize,
}

/// What one simplification may inline.
pub(super) struct Allowance {
    /// The total size of the bodies that it may still walk.
    pub work: usize,
    /// How much it may write before it stops taking in copies.
    pub room: usize,
    /// The total size of the bodies that it has taken from their only call. They are no copies.
    pub moved: usize,
}

impl Budget {
    pub fn new(program: &Program) -> Budget {
        let size: usize = program.functions.values().map(Function::size).sum();
        Budget {
            size_limit: size + size / 2 + PROGRAM_GROWTH,
            size,
            function_limits: SecondaryMap::new(),
            shared_work: SHARED_WORK,
            variants: 2 * size + EXTRA_VARIANTS,
        }
    }

    /// Takes the size of all that is still reachable.
    pub fn recount(&mut self, size: usize) {
        self.size = size;
    }

    pub fn allowance(&mut self, function: FunctionId, size: usize) -> Allowance {
        let limit = *self.function_limits[function].get_or_insert(2 * size + FUNCTION_GROWTH);
        // What is written includes dead code, so there is room for more than will be left.
        let room = if size < limit && self.size < self.size_limit { limit + limit / 2 } else { 0 };
        Allowance { work: self.shared_work.min(MAX_DRAW) + own_work(size), room, moved: 0 }
    }

    /// Accounts for a simplification that took a function from one size to another.
    pub fn settle(&mut self, function: FunctionId, left: &Allowance, before: usize, after: usize) {
        self.shared_work -= self.shared_work.min(MAX_DRAW).saturating_sub(left.work);
        self.size = (self.size + after).saturating_sub(before + left.moved);
        self.function_limits[function] = self.function_limits[function].map(|it| it + left.moved);
    }

    /// Says whether a copy of a function of this size can be paid for.
    pub fn buy_variant(&mut self, size: usize) -> bool {
        let affordable = size <= self.variants && self.size < self.size_limit;
        if affordable {
            self.variants -= size;
            self.size += size;
        }
        affordable
    }

    /// A variant may grow as far as its source, so that growth does not compound.
    pub fn inherit(&mut self, variant: FunctionId, source: FunctionId) {
        self.function_limits[variant] = self.function_limits[source];
    }
}

fn own_work(size: usize) -> usize {
    2 * size + 16
}
