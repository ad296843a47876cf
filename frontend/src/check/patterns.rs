//! The types of patterns and of the variables that they bind.

use super::Checker;
use super::scope::{Binding, TermMeaning};
use crate::errors::{Problem, Repeated, Shape};
use crate::source::Span;
use crate::stack::deep;
use crate::syntax::ast::{self, Name, PatternKind};
use crate::typed::Pattern;
use crate::types::{Fields, Node, Type};

#[derive(Default)]
struct Bound {
    names: Vec<Name>,
    bindings: Vec<Binding>,
    /// Whether some part has a type that is unknown or wrong.
    is_doubtful: bool,
}

fn is_same_kind(one: &Node, other: &Node) -> bool {
    match (one, other) {
        (Node::Base(one), Node::Base(other)) => one.is_below(*other) || other.is_below(*one),
        (Node::Data(one, _), Node::Data(other, _)) => one == other,
        _ => std::mem::discriminant(one) == std::mem::discriminant(other),
    }
}

impl Checker<'_> {
    /// The pattern, its variables, and whether it is known to be well typed.
    pub(super) fn pattern(
        &mut self,
        syntax: &ast::Pattern,
        ty: Type,
    ) -> (Pattern, Vec<Binding>, bool) {
        let (mut bound, reported) = (Bound::default(), self.problems.len());
        let pattern = self.subpattern(syntax, ty, &mut bound);
        self.forbid_repeats(Repeated::Variable, bound.names.into_iter());
        (pattern, bound.bindings, !bound.is_doubtful && self.problems.len() == reported)
    }

    fn subpattern(&mut self, syntax: &ast::Pattern, ty: Type, bound: &mut Bound) -> Pattern {
        if !matches!(*syntax.kind, PatternKind::Name(_)) {
            let shapes = self.tables.types.shapes(ty);
            bound.is_doubtful |=
                shapes.iter().any(|shape| matches!(shape, Node::Hole | Node::Error));
            // The tests of a decision tree must agree on what kind of value is at each place.
            if !bound.is_doubtful && !shapes.iter().all(|shape| is_same_kind(shape, &shapes[0])) {
                self.report(syntax.span, Problem::WrongShape { wanted: Shape::OneKind, found: ty });
            }
        }
        deep(|| match &*syntax.kind {
            PatternKind::Name(name) if &self.tables.names[name.symbol] == "_" => Pattern::Wildcard,
            PatternKind::Name(name) => {
                let (var, binding) = self.term_binder(*name, ty);
                bound.names.push(*name);
                bound.bindings.push(binding);
                Pattern::Var(var)
            }
            PatternKind::Literal(literal) => {
                if !self.tables.types.is_subtype(ty, literal.matched_type()) {
                    self.report(
                        syntax.span,
                        Problem::WrongShape { wanted: Shape::Literal, found: ty },
                    );
                }
                Pattern::Literal(literal.clone())
            }
            PatternKind::Constructor(name, fields) => {
                self.constructor_pattern(syntax.span, *name, fields, ty, bound)
            }
            PatternKind::Record(fields) => {
                self.distinct_labels(fields);
                let field = |(label, part): &(Name, ast::Pattern)| {
                    let field = self.field_type(*label, ty);
                    (label.symbol, self.subpattern(part, field, bound))
                };
                Pattern::Record(fields.iter().map(field).collect())
            }
            PatternKind::Variant(label, payload) => {
                let (payload_type, among) = self.variant_case(*label, ty);
                let payload = Box::new(self.subpattern(payload, payload_type, bound));
                Pattern::Variant { label: label.symbol, payload, among }
            }
        })
    }

    fn constructor_pattern(
        &mut self,
        span: Span,
        name: Name,
        fields: &[ast::Pattern],
        ty: Type,
        bound: &mut Bound,
    ) -> Pattern {
        let TermMeaning::Constructor(id) = self.term_meaning(name) else {
            bound.is_doubtful = true;
            fields.iter().for_each(|field| drop(self.subpattern(field, Type::ERROR, bound)));
            return Pattern::Wildcard;
        };
        let instances =
            self.eliminate(span, ty, Shape::Constructor(id), |shape| shape.instance_of(id.data));
        let (expected, given) = (self.tables.types.constructor(id).fields.len(), fields.len());
        let field_types = match instances {
            _ if expected != given => {
                self.report(span, Problem::PatternArity { name: name.symbol, expected, given });
                vec![Type::ERROR; given]
            }
            Ok(instances) => self.tables.types.common_field_types(id, &instances),
            Err(unknown) => vec![unknown; given],
        };
        let field = |(part, ty)| self.subpattern(part, ty, bound);
        Pattern::Constructor(id, fields.iter().zip(field_types).map(field).collect())
    }

    /// The type under `label`, and a variant type with the labels that a value of `ty` can have.
    fn variant_case(&mut self, label: Name, ty: Type) -> (Type, Type) {
        let payload = self
            .component(label.span, ty, Shape::Case(label.symbol), |shape| shape.case(label.symbol));
        let exposed = self.tables.types.expose(ty);
        let variant = |ty| Some((ty, self.tables.types.node(ty).as_variant()?));
        let variants: Vec<(Type, Fields)> = exposed.into_iter().filter_map(variant).collect();
        let among = match &variants[..] {
            [] => Type::ERROR,
            [(only, _)] => *only,
            [(_, first), others @ ..] => {
                let is_shared =
                    |case: &&(_, _)| others.iter().all(|(_, cases)| cases.get(case.0).is_some());
                self.tables.types.variant(first.iter().filter(is_shared).copied())
            }
        };
        (payload, among)
    }
}
