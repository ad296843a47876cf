//! Keeps closures small where a function uses very many outer variables.
//!
//! Flat closures would copy them at every level of nesting in between, which is quadratic. So each
//! enclosing function puts its share into a bundle, together with the bundle of the next one out,
//! and the levels in between capture only that. A bundle goes by a variable of its own.

use cranelift_entity::EntityRef;
use fsub_frontend::names::Symbol;

use super::{Lifter, Scope};
use crate::erased::{Family, Tag, Var};
use crate::lifted::{Instruction, Op, Slot};
use crate::ssa::{Atom, Atoms, Head};

/// The most variables that a closure captures one by one.
pub(super) const MAX_FLAT: usize = 32;

pub(super) struct Bundle {
    /// The scope that allocates it.
    owner: u32,
    tag: Tag,
    members: Vec<Var>,
}

impl Lifter<'_> {
    /// What to capture in order to reach the variables.
    pub(super) fn bundle(&mut self, free: Vec<Var>) -> Vec<Var> {
        if free.len() <= MAX_FLAT {
            return free;
        }
        // The members of an enclosing recursive group have no owner yet.
        let (mut owned, mut captures): (Vec<_>, Vec<_>) =
            free.into_iter().partition(|&var| self.owner(var).is_some());
        owned.sort_by_key(|&var| self.owner(var));
        let shares: Vec<_> = owned.chunk_by(|&a, &b| self.owner(a) == self.owner(b)).collect();
        let mut outer = None;
        for share in shares {
            let members: Vec<_> = share.iter().copied().chain(outer).collect();
            let family = Some(Family { constants: 0, blocks: 1 });
            let tag =
                Tag { name: self.name(share[0]), number: 0, arity: members.len() as u32, family };
            outer = Some(Var::new(self.source.vars.len() + self.bundles.len()));
            self.bundles.extend(self.owner(share[0]).map(|owner| Bundle { owner, tag, members }));
        }
        captures.extend(outer);
        captures
    }

    /// The instructions that take the bundles from number `first` on apart again, innermost first.
    pub(super) fn unbundle(&self, scope: &mut Scope, first: usize) -> Vec<Instruction> {
        let place = scope.builder.function.place;
        let mut loads = Vec::new();
        for (number, bundle) in self.bundles.iter().enumerate().skip(first).rev() {
            let whole = scope.capture(Var::new(self.source.vars.len() + number), bundle.tag.name);
            for (&member, index) in bundle.members.iter().zip(0..) {
                let load = Op::Load(Slot::Position(Head::Constructor(bundle.tag), index));
                let result = scope.capture(member, self.name(member));
                loads.push(Instruction::new(&[result], load, &[Atom::Var(whole)], place));
            }
        }
        loads
    }

    /// Allocates the bundle that a variable stands for, if that is up to the current scope.
    pub(super) fn allocate_bundle(&mut self, var: Var) -> Option<Atom> {
        let bundle = self.bundle_of(var).filter(|bundle| bundle.owner == self.scope.number)?;
        let (head, members) = (Head::Constructor(bundle.tag), bundle.members.clone());
        let fields: Atoms = members.into_iter().map(|member| self.variable(member)).collect();
        Some(self.allocate(head, &fields, self.scope.builder.place.span))
    }

    /// A bundle is named after its first member.
    pub(super) fn name(&self, var: Var) -> Symbol {
        self.bundle_of(var).map_or_else(|| self.source.vars[var], |bundle| bundle.tag.name)
    }

    fn owner(&self, var: Var) -> Option<u32> {
        self.bundle_of(var)
            .map(|bundle| bundle.owner)
            .or(self.bindings[var].map(|binding| binding.0))
    }

    fn bundle_of(&self, var: Var) -> Option<&Bundle> {
        self.bundles.get(var.index().checked_sub(self.source.vars.len())?)
    }
}
