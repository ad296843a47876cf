//! Kinding in F∧.

use fsub_frontend::stack::deep;
use fsub_frontend::types::{Kind, Node, Type, TypeParameter, Types};
use rustc_hash::FxHashSet;

#[derive(Clone, Default)]
pub struct Kinds {
    /// The types that have been found to have the kind `*`, each with those of its loose indices that
    /// have another kind.
    proper: FxHashSet<(Type, Vec<(u32, Kind)>)>,
}

impl Kinds {
    /// `bound` has the kinds of the variables that are bound around `ty`, the innermost last.
    pub fn has_kind(
        &mut self,
        types: &mut Types,
        bound: &mut Vec<Kind>,
        ty: Type,
        kind: Kind,
    ) -> bool {
        if !types.has_operators() {
            return kind == Kind::STAR;
        } else if types.kind_of(ty) != kind {
            return false;
        }
        let ((signature, body), outer) = (types.peel(ty), bound.len());
        bound.extend(signature.iter().map(|parameter| parameter.1));
        let is_proper = deep(|| self.is_proper(types, bound, body));
        bound.truncate(outer);
        is_proper
    }

    fn is_proper(&mut self, types: &mut Types, bound: &mut Vec<Kind>, ty: Type) -> bool {
        let loose = (0..types.summary(ty).loose).zip(bound.iter().rev().copied());
        let key = (ty, loose.filter(|it| it.1 != Kind::STAR).collect());
        if self.proper.contains(&key) {
            return true;
        }
        let declared = |parameters: &[TypeParameter]| parameters.iter().map(|it| it.kind).collect();
        let (mut parts, outer) = (types.parts(ty), bound.len());
        let kinds: Vec<Kind> = match types.node(ty).clone() {
            Node::Var(_) | Node::Bound(_) => parameter_kinds(types, bound, ty),
            Node::Applied(..) => parameter_kinds(types, bound, parts.remove(0).ty),
            Node::Data(data, _) => declared(&types.data(data).parameters),
            Node::Alias(alias, _) => declared(&types.alias(alias).parameters),
            Node::Quantified(_) => {
                bound.push(types.kind_of(parts.remove(0).ty));
                vec![Kind::STAR]
            }
            Node::Recursive(..) => {
                bound.push(Kind::STAR);
                vec![Kind::STAR]
            }
            Node::Top
            | Node::Bot
            | Node::Base(_)
            | Node::Arrow(..)
            | Node::Meet(..)
            | Node::Record(_)
            | Node::Variant(_)
            | Node::Cell(..) => vec![Kind::STAR; parts.len()],
            Node::Operator(_) | Node::Hole | Node::Error => return false,
        };
        let is_proper = kinds.len() == parts.len()
            && parts
                .iter()
                .zip(kinds)
                .all(|(part, kind)| self.has_kind(types, bound, part.ty, kind));
        bound.truncate(outer);
        is_proper && self.proper.insert(key)
    }
}

/// The kinds of the arguments that a variable needs.
fn parameter_kinds(types: &Types, bound: &[Kind], variable: Type) -> Vec<Kind> {
    let top = if let Node::Var(var) = *types.node(variable) {
        types.var_info(var).bound
    } else if let Node::Bound(index) = *types.node(variable) {
        bound[bound.len() - 1 - index as usize].top()
    } else {
        Type::TOP
    };
    types.peel(top).0.iter().map(|parameter| parameter.1).collect()
}
