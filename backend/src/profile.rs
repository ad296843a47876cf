//! Where a program spends its time and allocates its memory.

use std::sync::atomic::{AtomicU64, Ordering};

use fsub_middle::closures::{Function, Place};
use fsub_runtime::layout::Word;
use rustc_hash::FxHashMap;

/// What one sample found a program doing.
#[derive(Clone, Copy)]
pub enum Sample {
    /// Running the code from a place, or a helper for it. The place may be nowhere.
    At(Place),
    Collecting,
}

/// The bytes allocated at each place of a program, which its code adds to as it runs.
pub struct Counters {
    positions: FxHashMap<Place, usize>,
    bytes: Box<[AtomicU64]>,
}

impl Counters {
    pub fn new<'f>(functions: impl Iterator<Item = &'f Function>) -> Counters {
        let mut positions = FxHashMap::default();
        for instruction in functions.flat_map(Function::instructions) {
            let next = positions.len();
            positions.entry(instruction.place).or_insert(next);
        }
        Counters { bytes: positions.keys().map(|_| AtomicU64::new(0)).collect(), positions }
    }

    /// It stays the same for as long as the counters live.
    pub fn address(&self, place: Place) -> Word {
        self.bytes[self.positions[&place]].as_ptr() as Word
    }

    pub fn totals(&self) -> impl Iterator<Item = (Place, u64)> {
        self.positions.iter().map(|(&place, &at)| (place, self.bytes[at].load(Ordering::Relaxed)))
    }
}
