//! The limits on how many types a command may build.
//!
//! Once a limit is passed, new types are [`Type::TOO_LARGE`] and every question about types is left
//! undecided, until [`Types::renew_allowance`] tells its caller to refuse the command.
//!
//! [`Type::TOO_LARGE`]: super::Type::TOO_LARGE

use super::Types;
use crate::limits;

/// What a command still gets after earlier ones have run into a limit.
const LEAST: u64 = 20_000;
/// More steps than any search may take.
const EVERY_BUDGET: u64 = 1 << 32;

#[derive(Clone)]
pub(super) struct Allowance {
    /// See [`Types::work`].
    pub work: u64,
    /// What each command may add to `capacity`, and what it may have `unfolded`.
    new_types: usize,
    unfolding: u64,
    /// How many types there may be at the end of the current command.
    capacity: usize,
    /// The parts that unfolding abbreviations has built in the current command.
    unfolded: u64,
    is_exceeded: bool,
}

impl Default for Allowance {
    fn default() -> Self {
        Allowance {
            work: 0,
            new_types: limits::TYPES_PER_COMMAND,
            unfolding: limits::UNFOLDING,
            capacity: limits::TYPES_PER_COMMAND,
            unfolded: 0,
            is_exceeded: false,
        }
    }
}

impl Allowance {
    /// Whether a type may be added to `count` others.
    pub fn admits_type(&mut self, count: usize) -> bool {
        self.is_exceeded |= count >= self.capacity;
        !self.is_exceeded
    }

    /// Whether a substitution that has visited `parts` may go on.
    pub fn admits_substitution(&mut self, parts: u64) -> bool {
        self.is_exceeded |= parts > limits::SUBSTITUTION;
        !self.is_exceeded
    }

    /// Takes note that unfolding an abbreviation has built `parts`.
    pub fn count_unfolding(&mut self, parts: u64) {
        self.unfolded += parts;
        self.is_exceeded |= self.unfolded > self.unfolding;
        if self.is_unfolding_scarce() {
            // This ends the search that asked for it. Those that unfold nothing new are unharmed.
            self.work += EVERY_BUDGET;
        }
    }

    fn is_unfolding_scarce(&self) -> bool {
        self.unfolded > self.unfolding / 2
    }
}

impl Types {
    /// A count that grows with every part that is built. Searches measure their budgets by it.
    pub(crate) fn work(&self) -> u64 {
        self.allowance.work
    }

    /// Whether the current command has passed a limit.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.allowance.is_exceeded
    }

    /// Gives the commands to come as much as the first had, whatever limits earlier ones ran into.
    pub fn restore_allowance(&mut self) {
        (self.allowance.new_types, self.allowance.unfolding) =
            (limits::TYPES_PER_COMMAND, limits::UNFOLDING);
        self.allowance.unfolded = 0;
    }

    /// Starts the next command's allowance, and says whether the last one ran out. If it did,
    /// whatever was computed under it is meaningless.
    #[must_use]
    pub fn renew_allowance(&mut self) -> bool {
        let allowance = &mut self.allowance;
        // The commands after one that grew too much often grow in the same way.
        if allowance.is_exceeded || allowance.is_unfolding_scarce() {
            allowance.unfolding = (allowance.unfolding / 8).max(LEAST);
        }
        if allowance.is_exceeded {
            allowance.new_types = (allowance.new_types / 8).max(LEAST as usize);
            self.unfolded.clear();
        }
        allowance.capacity = (self.nodes.len() + allowance.new_types).min(limits::TYPES);
        allowance.unfolded = 0;
        (self.filled, self.applied) = Default::default();
        std::mem::take(&mut allowance.is_exceeded)
    }
}
