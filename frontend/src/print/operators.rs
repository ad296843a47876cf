//! Writing kinds and type operators.

use rustc_hash::FxHashSet;

use super::naming::Spellings;
use super::writer::Writer;
use super::{Style, layout};
use crate::stack::deep;
use crate::tables::Tables;
use crate::types::{Kind, Node, Type, Types};

pub fn show_kind(tables: &Tables, kind: Kind) -> String {
    let mut writer = Writer::new(tables, Style::default());
    writer.kind(kind);
    layout::one_line(&writer.pieces, &Spellings::choose(tables, &writer.pieces, 0))
}

impl Writer<'_> {
    fn kind(&mut self, kind: Kind) {
        for (_, parameter) in self.tables.types.peel(kind.top()).0 {
            self.parenthesised_if(parameter != Kind::STAR, |it| deep(|| it.kind(parameter)));
            self.notation("=>", "⇒");
        }
        self.text("*");
    }

    /// Writes `::K`, unless the kind is `*`.
    pub fn has_kind(&mut self, kind: Kind) {
        if kind != Kind::STAR {
            self.text("::");
            self.kind(kind);
        }
    }
}

/// If the operator `ty` only passes its parameters on, as `lambda A. Pair Nat A` does: its body, and
/// how many of that body's last arguments need not be written.
pub(super) fn contracted(types: &Types, ty: Type) -> Option<(Type, usize)> {
    let (signature, body) = types.peel(ty);
    let is_named = matches!(
        types.node(body),
        Node::Applied(..) | Node::Data(..) | Node::Alias(..) | Node::Cell(..)
    );
    let (parts, count) = (types.parts(body), signature.len());
    let (kept, last) = parts.split_at(parts.len().checked_sub(count).filter(|_| is_named)?);
    let indices = (0..count as u32).rev();
    let passes_on =
        last.iter().zip(indices).all(|(part, index)| is_variable(types, part.ty, index));
    let has_head = !kept.is_empty() || !matches!(types.node(body), Node::Applied(..));
    let is_free = kept.iter().all(|part| !types.mentions_bound(part.ty, count as u32));
    (passes_on && has_head && is_free).then_some((body, count))
}

/// Whether `ty` is written with a `lambda` outside all records and variants.
pub(super) fn has_written_operator(types: &Types, mut ty: Type) -> bool {
    let is_written = |ty| {
        let says_only_kind = types.as_kind(ty).is_some();
        matches!(types.node(ty), Node::Operator(_))
            && !says_only_kind
            && contracted(types, ty).is_none()
    };
    let (mut pending, mut seen) = (Vec::new(), FxHashSet::default());
    while types.has_operators() && !is_written(ty) {
        if !matches!(types.node(ty), Node::Record(_) | Node::Variant(_)) {
            let parts = types.parts(ty).into_iter().map(|part| part.ty);
            pending.extend(parts.filter(|&part| seen.insert(part)));
        }
        let Some(next) = pending.pop() else { return false };
        ty = next;
    }
    types.has_operators()
}

/// Whether `ty` is the variable with this index, of whatever kind.
fn is_variable(types: &Types, ty: Type, index: u32) -> bool {
    let Node::Operator(_) = types.node(ty) else { return *types.node(ty) == Node::Bound(index) };
    deep(|| contracted(types, ty)).is_some_and(|(body, count)| {
        matches!(types.node(body), Node::Applied(head, arguments)
            if arguments.len() == count && *types.node(*head) == Node::Bound(index + count as u32))
    })
}
