//! Records, and values of types with one constructor, whose fields are all floats.
//!
//! Such an object becomes a row of unboxed floats if no load can reach both it and an object of
//! another layout, and it is never printed.

use rustc_hash::FxHashMap;

use super::{Site, boxed};
use crate::erased::Family;
use crate::flow::{Field, Flow, Layout};
use crate::lifted::{Builder, Census, Fact, Instruction, Op, Program, Slot};
use crate::ssa::{Atom, Atoms, FunctionId, Head};

pub(super) struct Records {
    /// The fields that become raw, each with the layout that its objects had.
    fields: FxHashMap<Field, Layout>,
    constants: FxHashMap<Atom, Atom>,
}

impl Records {
    pub fn new(program: &mut Program, census: &Census, flow: &Flow) -> Records {
        let mut fields = flow.private_fields();
        let is_plain = |head| match head {
            Head::Record(_) => true,
            Head::Constructor(tag) => tag.family.is_some_and(Family::is_single),
            Head::Closure(_) | Head::Float | Head::Floats(_) => false,
        };
        fields.retain(|&field, layout| is_plain(layout.head) && flow.is_float(flow.held_by(field)));
        let (candidates, shapes) = (fields.clone(), &program.shapes);
        fields.retain(|&field, &mut Layout { head, size }| {
            (0..size).all(|index| candidates.contains_key(&field.sibling(head.slot(index, shapes))))
        });

        let mut records = Records { fields, constants: FxHashMap::default() };
        for old in census.constants.iter().map(Atom::Constant) {
            let Some((head, parts)) = program.constants.view(old) else { continue };
            let site = Site { program, flow, id: FunctionId::from_u32(0) };
            let unboxed = |&part| program.constants.view(part).map_or(part, |float| float.1[0]);
            let (head, parts): (_, Atoms) = match records.raw_head(site, old, head, parts.len()) {
                Some(raw) => (raw, parts.iter().map(unboxed).collect()),
                None => (head, parts.iter().map(|&part| records.constant(part)).collect()),
            };
            let new = program.constants.object(head, &parts);
            records.constants.extend((new != old).then_some((old, new)));
        }
        records
    }

    pub fn has_constants(&self) -> bool {
        !self.constants.is_empty()
    }

    /// What an atom becomes, if it is a constant that is or holds such an object.
    pub fn constant(&self, atom: Atom) -> Atom {
        self.constants.get(&atom).copied().unwrap_or(atom)
    }

    fn layout(&self, site: Site, object: Atom, slot: Slot) -> Option<Layout> {
        self.fields.get(&site.flow.field(site.id, object, slot)).copied()
    }

    fn raw_head(&self, site: Site, object: Atom, head: Head, size: usize) -> Option<Head> {
        (size > 0).then(|| self.layout(site, object, head.slot(0, &site.program.shapes)))??;
        Some(Head::Floats(size as u32))
    }

    pub fn rewrite(&self, builder: &mut Builder, site: Site, old: &Instruction) -> Option<Atom> {
        let operands = &old.operands;
        if let Op::Allocate(head) = old.op {
            let raw = self.raw_head(site, Atom::Var(old.results[0]), head, operands.len())?;
            let floats: Atoms =
                operands.iter().map(|&field| site.unboxed(builder, field)).collect();
            Some(builder.compute(Op::Allocate(raw), &floats))
        } else if let Op::Load(slot) = old.op {
            let Layout { head, size } = self.layout(site, operands[0], slot)?;
            let (raw, index) =
                (Head::Floats(size as u32), head.index_of(slot, &site.program.shapes)?);
            builder.rely_on(operands[0], Fact::Object(raw, size as u32), site.program);
            Some(boxed(builder, Op::Load(Slot::Position(raw, index as u32)), operands))
        } else if let Op::Assert(Fact::Object(head, size)) = old.op {
            let raw = self.raw_head(site, operands[0], head, size as usize)?;
            Some(builder.compute(Op::Assert(Fact::Object(raw, size)), operands))
        } else {
            None
        }
    }
}
