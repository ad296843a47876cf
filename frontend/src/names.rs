//! Interned names.

use lasso::{Key, Rodeo, Spur};
use rustc_hash::FxBuildHasher;

/// A name of any kind: a variable, a constructor or a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(Spur);

impl Symbol {
    /// The name of a parameter that nobody wrote, such as that of `M :: * => *`. It reads `A`.
    pub fn unnamed() -> Symbol {
        Symbol(Spur::try_from_usize(u32::MAX as usize - 1).expect("this is the last key"))
    }

    /// A small number that no other symbol of the same [`Names`] has.
    pub fn number(self) -> u32 {
        self.0.into_usize() as u32
    }
}

/// The spelling of every [`Symbol`].
#[derive(Clone)]
pub struct Names(Rodeo<Spur, FxBuildHasher>);

impl Default for Names {
    fn default() -> Self {
        Names(Rodeo::with_hasher(FxBuildHasher))
    }
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Symbol {
        Symbol(self.0.get_or_intern(text))
    }

    pub(crate) fn get(&self, text: &str) -> Option<Symbol> {
        self.0.get(text).map(Symbol)
    }
}

impl std::ops::Index<Symbol> for Names {
    type Output = str;

    fn index(&self, symbol: Symbol) -> &str {
        if symbol == Symbol::unnamed() { "A" } else { self.0.resolve(&symbol.0) }
    }
}
