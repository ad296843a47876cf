//! What the analysis says of the places in the heap: fields, references and arrays.

use rustc_hash::FxHashMap;

use super::graph::{Member, Node};
use super::{Flow, Kind, Layout};
use crate::erased::Linkage;
use crate::lifted::Slot;
use crate::ssa::{Atom, FunctionId, Head};

/// One field of all the objects of a class.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Field {
    class: Node,
    slot: Slot,
}

impl Flow {
    /// Whether all values of a kind are floats.
    pub fn is_float(&self, kind: Kind) -> bool {
        self.only_layout(kind).is_some_and(|layout| layout.head == Head::Float)
    }

    pub fn contents(&self, function: FunctionId, reference: Atom) -> Kind {
        self.inside(self.node(function, reference), Member::Contents)
    }

    pub fn elements(&self, function: FunctionId, array: Atom) -> Kind {
        self.inside(self.node(function, array), Member::Elements)
    }

    pub fn held_by(&self, field: Field) -> Kind {
        self.inside(field.class, Member::Field(field.slot))
    }

    /// Whether two atoms of a function may be the same object.
    pub fn may_alias(&self, function: FunctionId, atoms: [Atom; 2]) -> bool {
        let [one, other] = atoms.map(|atom| self.graph.class(self.node(function, atom)));
        // A later program may pass one object for both.
        one == other || self.graph.linkage == Linkage::Open
    }

    pub fn field(&self, function: FunctionId, object: Atom, slot: Slot) -> Field {
        Field { class: self.graph.class(self.node(function, object)), slot }
    }

    /// The fields that only objects of one layout have, and that the host never reads.
    pub fn private_fields(&self) -> FxHashMap<Field, Layout> {
        let is_visible = self.graph.visible_classes(&self.reported);
        let mut fields = FxHashMap::default();
        for &(object, slot, layout) in self.made.iter().filter(|made| !is_visible(made.0)) {
            let field = Field { class: self.graph.class(object), slot };
            let agreed = fields.entry(field).or_insert(Some(layout));
            *agreed = agreed.filter(|&other| other == layout);
        }
        fields.into_iter().filter_map(|(field, layout)| Some((field, layout?))).collect()
    }

    fn inside(&self, owner: Node, member: Member) -> Kind {
        self.graph.find_member(owner, member).map_or_else(Kind::default, |it| self.graph.kind(it))
    }
}

impl Field {
    /// Another field of the same objects.
    pub fn sibling(self, slot: Slot) -> Field {
        Field { slot, ..self }
    }
}
