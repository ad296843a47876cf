//! What is known about each address in a loaded program.

use std::ops::Range;

use cranelift_entity::PrimaryMap;
use fsub_middle::closures::{FunctionId, Place};
use fsub_runtime::Failure;
use fsub_runtime::abi::FrameMap;
use fsub_runtime::layout::Word;

use crate::profile::Counters;

pub struct Image {
    pub routines: Routines,
    pub entries: Vec<FunctionId>,
    pub counters: Option<Counters>,
}

pub type Routines = PrimaryMap<FunctionId, Routine>;

/// The code of one function. Offsets count from its start, and each list is in their order.
pub struct Routine {
    pub start: Word,
    pub bytes: u32,
    /// By return address.
    pub frames: Vec<(u32, FrameMap)>,
    pub traps: Vec<(u32, Trap)>,
    pub places: Vec<(Range<u32>, Place)>,
    /// Of the function as a whole.
    pub place: Place,
}

#[derive(Clone, Copy)]
pub struct Trap {
    pub fault: Fault,
    /// How far above the stack pointer the function's return address lies at the time.
    pub frame_bytes: u32,
}

/// A failure that code finds without the help of the runtime.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Overflow,
    DivisionByZero,
    IndexOutOfRange,
    FalseFact,
    Unreachable,
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Failure {
        match fault {
            Fault::Overflow => Failure::Overflow,
            Fault::DivisionByZero => Failure::DivisionByZero,
            Fault::IndexOutOfRange => Failure::IndexOutOfRange,
            Fault::FalseFact => Failure::Internal("a fact of the flow analysis is false"),
            Fault::Unreachable => Failure::Internal("unreachable code was run"),
        }
    }
}

impl Image {
    pub fn entries(&self) -> impl Iterator<Item = Word> {
        self.entries.iter().map(|&entry| self.routines[entry].start)
    }

    /// By return address.
    pub fn frame_maps(&self) -> impl Iterator<Item = (Word, FrameMap)> {
        self.routines.values().flat_map(|Routine { start, frames, .. }| {
            frames.iter().map(move |&(offset, map)| (start + Word::from(offset), map))
        })
    }

    pub fn trap_at(&self, address: Word) -> Option<Trap> {
        let (Routine { traps, .. }, offset) = self.locate(address)?;
        Some(traps[traps.binary_search_by_key(&offset, |trap| trap.0).ok()?].1)
    }

    pub fn place_at(&self, address: Word) -> Option<Place> {
        let (routine, offset) = self.locate(address)?;
        let places = find_at(&routine.places, offset).into_iter().chain([routine.place]);
        places.into_iter().find(|&place| place != Place::default())
    }

    /// As [`Image::place_at`], but an instruction without a place belongs with the one before it.
    pub fn place_near(&self, address: Word) -> Option<Place> {
        let (Routine { places, place, .. }, offset) = self.locate(address)?;
        let before = &places[..places.partition_point(|(range, _)| range.start <= offset)];
        let mut places = before.iter().rev().map(|&(_, place)| place);
        Some(places.find(|&place| place != Place::default()).unwrap_or(*place))
    }

    fn locate(&self, address: Word) -> Option<(&Routine, u32)> {
        self.routines.values().find_map(|routine| {
            let offset = u32::try_from(address.checked_sub(routine.start)?).ok()?;
            (offset < routine.bytes).then_some((routine, offset))
        })
    }
}

/// What sorted, disjoint ranges say about an offset.
pub fn find_at<T: Copy>(ranges: &[(Range<u32>, T)], offset: u32) -> Option<T> {
    let (range, item) = ranges.get(ranges.partition_point(|(range, _)| range.end <= offset))?;
    range.contains(&offset).then_some(*item)
}
