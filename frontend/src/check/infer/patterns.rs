//! The types of patterns and of the variables that they bind.

use super::Inference;
use crate::check::scope::{Binding, TermMeaning};
use crate::errors::Problem;
use crate::source::Span;
use crate::stack::deep;
use crate::syntax::ast::{self, Name, PatternKind};
use crate::typed::{Literal, Pattern};
use crate::types::{Fields, Node, Shape, Type};

/// What checking a pattern finds out about it.
#[derive(Default)]
pub struct PatternFacts {
    pub bindings: Vec<Binding>,
    /// Whether some part is ill typed, or has a type that is unknown or wrong.
    pub is_doubtful: bool,
    /// A part that fits its type and yet matches no value of it, with that type.
    pub impossible: Option<(Span, Type)>,
    /// Whether some part is for a value of `Bot`.
    pub is_absurd: bool,
}

impl Inference<'_> {
    pub(super) fn pattern(&mut self, syntax: &ast::Pattern, ty: Type) -> (Pattern, PatternFacts) {
        let (mut found, reported) = (PatternFacts::default(), self.findings.problems.len());
        let pattern = self.subpattern(syntax, ty, &mut found);
        found.is_doubtful |= self.findings.problems.len() > reported;
        (pattern, found)
    }

    pub(super) fn is_wildcard(&self, name: Name) -> bool {
        &self.tables.names[name.symbol] == "_"
    }

    fn subpattern(&mut self, syntax: &ast::Pattern, ty: Type, found: &mut PatternFacts) -> Pattern {
        let is_name = matches!(*syntax.kind, PatternKind::Name(_));
        let ty = if is_name { ty } else { self.tables.types.contents(ty) };
        if is_name || !self.tables.types.is_empty(ty) {
            return self.pattern_by_form(syntax, ty, found);
        }
        let impossible = found.impossible;
        let inner = self.pattern_by_form(syntax, Type::BOT, found);
        (found.is_absurd, found.impossible) = (true, impossible);
        Pattern::Absurd(Box::new(inner))
    }

    fn pattern_by_form(
        &mut self,
        syntax: &ast::Pattern,
        ty: Type,
        found: &mut PatternFacts,
    ) -> Pattern {
        if !matches!(*syntax.kind, PatternKind::Name(_)) {
            found.is_doubtful |= self.tables.types.expose(ty).iter().any(|ty| ty.is_unknown());
        }
        deep(|| match &*syntax.kind {
            PatternKind::Name(name) if self.is_wildcard(*name) => Pattern::Wildcard,
            PatternKind::Name(name) => {
                let (var, binding) = self.resolver().term_binder(*name, ty);
                found.bindings.push(binding);
                Pattern::Var(var)
            }
            PatternKind::Literal(literal) => {
                if !self.tables.solver().is_subtype(ty, literal.matched_type()) {
                    self.report(
                        syntax.span,
                        Problem::WrongShape { wanted: Shape::Literal, found: ty },
                    );
                } else if matches!(literal, Literal::Int(..0))
                    && self.tables.solver().is_subtype(ty, Type::NAT)
                {
                    found.impossible.get_or_insert((syntax.span, ty));
                }
                Pattern::Literal(literal.clone())
            }
            PatternKind::Constructor(name, fields) => {
                self.constructor_pattern(syntax.span, *name, fields, ty, found)
            }
            PatternKind::Record(fields) if fields.is_empty() => {
                let record = |shape| matches!(shape, Node::Record(_)).then_some(());
                drop(self.eliminate(syntax.span, ty, Shape::Record, record));
                Pattern::Record(Vec::new())
            }
            PatternKind::Record(fields) => {
                self.resolver().distinct_labels(fields);
                let field = |(label, part): &(Name, ast::Pattern)| {
                    let field = self.field_type(*label, ty);
                    (label.symbol, self.subpattern(part, field, found))
                };
                Pattern::Record(fields.iter().map(field).collect())
            }
            PatternKind::Named(..) | PatternKind::Alternatives(_) => {
                unreachable!("an arm takes these out first")
            }
            PatternKind::Variant(label, payload) => {
                let (payload_type, among) = self.variant_case(*label, ty);
                if self.tables.types.node(among).case(label.symbol).is_none() {
                    found.impossible.get_or_insert((syntax.span, ty));
                }
                let payload = Box::new(self.subpattern(payload, payload_type, found));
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
        found: &mut PatternFacts,
    ) -> Pattern {
        let TermMeaning::Constructor(id) = self.resolver().term_meaning(name) else {
            found.is_doubtful = true;
            fields.iter().for_each(|field| drop(self.subpattern(field, Type::ERROR, found)));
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
        let field = |(part, ty)| self.subpattern(part, ty, found);
        Pattern::Constructor(id, fields.iter().zip(field_types).map(field).collect())
    }

    /// The type under `label`, and a variant type with the labels that a value of `ty` can have.
    fn variant_case(&mut self, label: Name, ty: Type) -> (Type, Type) {
        let payload = self
            .component(label.span, ty, Shape::Case(label.symbol), |shape| shape.case(label.symbol));
        let exposed = self.tables.types.expose_for(ty, Shape::Case(label.symbol));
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
