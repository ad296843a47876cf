//! Objects that are built before the program starts.

use std::ops::Index;
use std::sync::Arc;

use cranelift_entity::{EntitySet, PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::{Atom, Atoms, Head};

/// A constant's fields have smaller numbers than the constant.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConstantId(u32);
entity_impl!(ConstantId, "c");

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    String(Arc<str>),
    /// No field is a variable.
    Object(Head, Atoms),
}

/// Every constant of a program, each stored once.
#[derive(Clone, Debug, Default)]
pub struct Constants {
    values: PrimaryMap<ConstantId, Constant>,
    ids: FxHashMap<Constant, ConstantId>,
    holding_closures: EntitySet<ConstantId>,
}

impl Constants {
    pub fn iter(&self) -> impl Iterator<Item = (ConstantId, &Constant)> {
        self.values.iter()
    }

    pub(crate) fn intern(&mut self, constant: Constant) -> Atom {
        if let Some(&id) = self.ids.get(&constant) {
            return Atom::Constant(id);
        }
        let id = self.values.push(constant.clone());
        if let Constant::Object(head, fields) = &constant
            && (matches!(head, Head::Closure(_)) || fields.iter().any(|&it| self.holds_closure(it)))
        {
            self.holding_closures.insert(id);
        }
        self.ids.insert(constant, id);
        Atom::Constant(id)
    }

    pub fn object(&mut self, head: Head, fields: &[Atom]) -> Atom {
        self.intern(Constant::Object(head, fields.into()))
    }

    /// The head and fields of an atom that is a constant object.
    pub(crate) fn view(&self, atom: Atom) -> Option<(Head, &[Atom])> {
        let Atom::Constant(id) = atom else { return None };
        match &self.values[id] {
            Constant::Object(head, fields) => Some((*head, fields)),
            Constant::String(_) => None,
        }
    }

    /// The constants among `atoms`, and those in their fields at any depth.
    pub(crate) fn within(&self, atoms: impl Iterator<Item = Atom>) -> EntitySet<ConstantId> {
        let (mut found, mut pending) = (EntitySet::new(), Vec::from_iter(atoms));
        while let Some(atom) = pending.pop() {
            if matches!(atom, Atom::Constant(id) if found.insert(id)) {
                pending.extend(self.view(atom).into_iter().flat_map(|(_, fields)| fields));
            }
        }
        found
    }

    /// Whether the atom is a constant that is a closure or has one inside.
    pub(crate) fn holds_closure(&self, atom: Atom) -> bool {
        matches!(atom, Atom::Constant(id) if self.holding_closures.contains(id))
    }
}

impl Index<ConstantId> for Constants {
    type Output = Constant;

    fn index(&self, id: ConstantId) -> &Constant {
        &self.values[id]
    }
}
