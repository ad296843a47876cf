//! Runs single passes on small programs, for the tests beside each pass.

use fsub_frontend::tables::Tables;

use super::reduce::{Reducer, resolve};
use super::{forces, lift, prune, run};
use crate::lifted::{self, Program};
use crate::tests::{assert_has, erase, flatten};

pub struct Trial {
    tables: Tables,
    pub program: Program,
}

impl Trial {
    /// The program before any pass.
    pub fn lifted(source: &str) -> Trial {
        let (tables, erased) = erase(source);
        Trial { tables, program: lift::lift(&erased) }
    }

    /// The program with direct calls and loops.
    pub fn resolved(source: &str) -> Trial {
        Trial::lifted(source).after(prune::prune).after(forces::remove_forces).after(resolve)
    }

    /// The program after the local passes.
    pub fn reduced(source: &str) -> Trial {
        Trial::resolved(source).after(reduce).after(reduce)
    }

    pub fn after<T>(mut self, pass: impl FnOnce(&mut Program) -> T) -> Trial {
        run(&mut self.program, "under test", pass);
        self
    }

    /// See [`flatten`].
    pub fn listing(&self) -> String {
        flatten(&lifted::print(&self.program, &self.tables.names).text)
    }

    /// Asserts that the pass makes `before` go and `after` appear.
    #[track_caller]
    pub fn rewrites<T>(self, pass: impl FnOnce(&mut Program) -> T, before: &str, after: &str) {
        let old = self.listing();
        let new = self.after(pass).listing();
        assert_has(&old, before);
        assert_has(&new, after);
        assert!(!new.contains(before), "`{before}` is still in: {new}");
        assert!(!old.contains(after), "`{after}` was already in: {old}");
    }

    /// Asserts that `part` is there both before the pass and after it.
    #[track_caller]
    pub fn keeps<T>(self, pass: impl FnOnce(&mut Program) -> T, part: &str) {
        assert_has(&self.listing(), part);
        assert_has(&self.after(pass).listing(), part);
    }
}

/// One round of the local passes.
pub fn reduce(program: &mut Program) {
    Reducer::new(program).reduce(program);
}
