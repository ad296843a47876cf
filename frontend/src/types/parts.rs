//! The immediate parts of a type: the one place that knows where each form of type keeps its types.

use smallvec::SmallVec;

use super::{Access, Decoration, Node, Operator, Quantified, Quantifier, Type, Types, Variance};

#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub ty: Type,
    /// How the whole varies with this part; but see [`Types::polarised_parts`].
    pub variance: Variance,
    /// How many variables the whole binds around this part.
    pub binders: u32,
}

type Aligned = SmallVec<[(Part, Option<Type>); 4]>;

impl Quantified {
    /// How a quantified type varies with its bound while its decoration stays the same.
    pub(crate) fn variance_in_bound(self) -> Variance {
        match (self.decoration, self.quantifier) {
            (Decoration::Kernel, _) => Variance::Invariant,
            (Decoration::Top, Quantifier::All) => Variance::Contravariant,
            (Decoration::Top, Quantifier::Some) => Variance::Covariant,
        }
    }
}

impl Types {
    pub(super) fn for_each_part(&self, node: &Node, mut visit: impl FnMut(Part)) {
        use Variance::{Contravariant, Covariant, Invariant};
        let mut plain = |ty, variance| visit(Part { ty, variance, binders: 0 });
        match node {
            Node::Top
            | Node::Bot
            | Node::Base(_)
            | Node::Var(_)
            | Node::Bound(_)
            | Node::Hole
            | Node::Error => {}
            Node::Arrow(domain, result) => {
                plain(*domain, Contravariant);
                plain(*result, Covariant);
            }
            Node::Quantified(quantified) => {
                plain(quantified.bound, quantified.variance_in_bound());
                visit(Part { ty: quantified.body, variance: Covariant, binders: 1 });
            }
            Node::Recursive(_, body) | Node::Operator(Operator { body, .. }) => {
                visit(Part { ty: *body, variance: Covariant, binders: 1 });
            }
            Node::Applied(head, arguments) => {
                plain(*head, Covariant);
                arguments.iter().for_each(|&ty| plain(ty, Variance::Fixed));
            }
            Node::Meet(left, right) => {
                plain(*left, Covariant);
                plain(*right, Covariant);
            }
            Node::Record(fields) | Node::Variant(fields) => {
                fields.iter().for_each(|&(_, ty)| plain(ty, Covariant));
            }
            Node::Cell(cell, contents) => match cell.access {
                Access::Both => plain(*contents, Invariant),
                Access::Read => plain(*contents, Covariant),
                Access::Write => plain(*contents, Contravariant),
            },
            Node::Data(data, arguments) => {
                let parameters = &self.data[*data].parameters;
                arguments.iter().zip(parameters).for_each(|(&ty, p)| plain(ty, p.variance));
            }
            Node::Alias(alias, arguments) => {
                let parameters = &self.aliases[*alias].parameters;
                arguments.iter().zip(parameters).for_each(|(&ty, p)| plain(ty, p.variance));
            }
        }
    }

    /// The parts of `ty` as it was written, from left to right.
    pub fn parts(&self, ty: Type) -> SmallVec<[Part; 4]> {
        let mut parts = SmallVec::new();
        self.for_each_part(self.node(ty), |part| parts.push(part));
        parts
    }

    /// `ty` with each of its parts replaced.
    pub(crate) fn map_parts(
        &mut self,
        ty: Type,
        mut map: impl FnMut(&mut Types, Part) -> Type,
    ) -> Type {
        let parts = self.parts(ty).into_iter().map(|part| map(self, part));
        let parts: SmallVec<[Type; 4]> = parts.collect();
        self.with_parts(ty, &parts)
    }

    /// `ty` with `parts` in the place of its own.
    pub fn with_parts(&mut self, ty: Type, parts: &[Type]) -> Type {
        self.allowance.work += parts.len() as u64;
        let relabel = |fields: &super::Fields| {
            fields.iter().zip(parts).map(|(&(label, _), &part)| (label, part)).collect()
        };
        let node = match self.node(ty) {
            Node::Top
            | Node::Bot
            | Node::Base(_)
            | Node::Var(_)
            | Node::Bound(_)
            | Node::Hole
            | Node::Error => {
                return ty;
            }
            Node::Meet(..) => return self.meet(parts[0], parts[1]),
            Node::Applied(..) => return self.apply(parts[0], &parts[1..]),
            Node::Recursive(name, _) => Node::Recursive(*name, parts[0]),
            Node::Operator(operator) => Node::Operator(Operator { body: parts[0], ..*operator }),
            Node::Arrow(..) => Node::Arrow(parts[0], parts[1]),
            Node::Quantified(quantified) => {
                Node::Quantified(Quantified { bound: parts[0], body: parts[1], ..*quantified })
            }
            Node::Record(fields) => Node::Record(relabel(fields)),
            Node::Variant(cases) => Node::Variant(relabel(cases)),
            Node::Cell(cell, _) => Node::Cell(*cell, parts[0]),
            Node::Data(data, _) => Node::Data(*data, parts.into()),
            Node::Alias(alias, _) => Node::Alias(*alias, parts.into()),
        };
        self.intern(node)
    }

    /// If two types have the same outermost form, each part of the first with its counterpart
    /// in the second; a field may have none. Abbreviations are not unfolded.
    pub(crate) fn align(&self, left: Type, right: Type) -> Option<Aligned> {
        let parts = self.parts(left).into_iter();
        let alike = match (self.node(left), self.node(right)) {
            (Node::Record(own), Node::Record(other))
            | (Node::Variant(own), Node::Variant(other)) => {
                return Some(parts.zip(own.iter().map(|field| other.get(field.0))).collect());
            }
            (Node::Arrow(..), Node::Arrow(..)) | (Node::Meet(..), Node::Meet(..)) => true,
            (Node::Quantified(own), Node::Quantified(other)) => own.quantifier == other.quantifier,
            (Node::Recursive(..), Node::Recursive(..)) => true,
            (Node::Operator(own), Node::Operator(other)) => own.kind == other.kind,
            (Node::Applied(own, s), Node::Applied(other, t)) => own == other && s.len() == t.len(),
            (Node::Cell(own, _), Node::Cell(other, _)) => own.container == other.container,
            (Node::Data(own, _), Node::Data(other, _)) => own == other,
            (Node::Alias(own, _), Node::Alias(other, _)) => own == other,
            (Node::Top | Node::Base(_) | Node::Var(_) | Node::Bound(_), _)
            | (Node::Arrow(..) | Node::Quantified(_) | Node::Meet(..), _)
            | (Node::Record(_) | Node::Variant(_) | Node::Cell(..) | Node::Data(..), _)
            | (Node::Bot | Node::Recursive(..) | Node::Operator(_) | Node::Applied(..), _)
            | (Node::Alias(..) | Node::Hole | Node::Error, _) => false,
        };
        alike.then(|| parts.zip(self.parts(right).into_iter().map(|part| Some(part.ty))).collect())
    }
}
