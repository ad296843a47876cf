//! The views of arrays that the library's functions ask for.
//!
//! `arrayLength [Nat]` asks only for an `ArraySource Nat`. A reference of just that type could not be
//! assigned a function on `Array Nat`, though the program never spoke of a view. So where such a
//! function goes into a cell or a join, it is taken to be one on whole arrays.
//!
//! A view that the program wrote is the same type, and must stay. To tell the two apart, the uses of the
//! library are counted for as long as their views show in the types of the terms around them.

use super::Inference;
use super::hints::{Mode, Typed};
use super::widen::with_whole_arrays;
use crate::check::scope::{Binding, TermMeaning};
use crate::types::Type;

impl Inference<'_> {
    /// Counts a use of a name, if the library has put a view in its type.
    pub(super) fn note_library_view(&mut self, meaning: TermMeaning, ty: Type) {
        let is_from_library = matches!(meaning, TermMeaning::Predefined(_))
            || matches!(meaning, TermMeaning::Var(var, _) if self.tables.library_views.contains(&var));
        let has_view = self.tables.types.summary(ty).has_array_view;
        self.findings.library_views += usize::from(has_view && is_from_library);
    }

    /// Takes the count back to `before`, unless the type of the term can show what was counted in it.
    pub(super) fn count_library_views(&mut self, before: usize, typed: &Typed, mode: Mode) {
        if matches!(mode, Mode::Check(_)) || !self.tables.types.summary(typed.ty).has_array_view {
            self.findings.library_views = before;
        }
    }

    /// Moves what was counted since `before` from a value to the variables that are bound to it.
    pub(super) fn pass_on_library_views<'a>(
        &mut self,
        before: usize,
        bindings: impl Iterator<Item = &'a Binding>,
    ) {
        if std::mem::replace(&mut self.findings.library_views, before) == before {
            return;
        }
        for binding in bindings {
            if let Binding::Term(_, TermMeaning::Var(var, _)) = *binding {
                self.tables.library_views.insert(var);
            }
        }
    }

    /// If views were counted since `before`, has the functions in `types` take whole arrays, unless
    /// that would lift a type above one of `ceilings`.
    pub(super) fn take_whole_arrays<'a>(
        &mut self,
        before: usize,
        types: &mut [Type],
        ceilings: impl Iterator<Item = &'a Type> + Clone,
    ) {
        if self.findings.library_views == before {
            return;
        }
        let mut solver = self.tables.solver();
        for ty in types {
            let whole = with_whole_arrays(solver.types, *ty);
            if ceilings.clone().all(|&ceiling| solver.is_subtype(whole, ceiling)) {
                *ty = whole;
            }
        }
    }
}
