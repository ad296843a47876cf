//! Converting a term to a type that differs from its own only in what is folded.
//!
//! A difference inside a function, a record or a variant is reached by building that value again.
//! In a TAPL file a conversion may also be recursive, which makes any two types interchangeable that
//! the equi-recursive checker would call equal. Elsewhere it would copy whole lists unasked.

use std::mem::discriminant;

use super::Inference;
use crate::names::Symbol;
use crate::source::Span;
use crate::stack::deep;
use crate::syntax::Dialect;
use crate::typed::{Arm, Pattern, Term, TermKind, TermVar};
use crate::types::{Node, Quantifier, Type, TypeVar};

/// The steps of one conversion. A type can be exponentially smaller than its conversion.
const MAX_STEPS: usize = 10_000;

pub enum Conversion {
    None,
    /// Converts to the inside of this type, and folds.
    Fold(Type, Box<Conversion>),
    /// Unfolds, and converts the result.
    Unfold(Type, Box<Conversion>),
    /// The new domain, and the conversions of the argument and the result.
    Function(Type, Box<[Conversion; 2]>),
    Polymorphic(TypeVar, Box<Conversion>),
    Record(Vec<(Symbol, Conversion)>),
    Variant([Type; 2], Vec<(Symbol, Conversion)>),
    /// Names a conversion between these types, for use inside itself.
    Recursive(TermVar, [Type; 2], Box<Conversion>),
    Again(TermVar),
}

impl Conversion {
    pub fn is_none(&self) -> bool {
        matches!(self, Conversion::None)
    }
}

#[derive(Default)]
struct Search {
    steps: usize,
    /// The conversions of recursive types that are under way, each with its name once it has one.
    open: Vec<([Type; 2], Option<TermVar>)>,
}

impl Inference<'_> {
    /// How to convert, unless the types have no `Rec` to differ in.
    pub(super) fn conversion(&mut self, from: Type, to: Type) -> Option<Conversion> {
        (self.may_infer() && self.tables.types.has_recursive()).then_some(())?;
        self.plan_conversion([from, to], 0, &mut Search::default())
    }

    /// The first `guarded` open conversions have been followed into some value, so may be used again.
    fn plan_conversion(
        &mut self,
        [from, to]: [Type; 2],
        guarded: usize,
        search: &mut Search,
    ) -> Option<Conversion> {
        search.steps = Some(search.steps + 1).filter(|&steps| steps < MAX_STEPS)?;
        if self.tables.solver().is_subtype(from, to) {
            return Some(Conversion::None);
        }
        let types = &mut self.tables.types;
        let (folded, inside_to) = (types.recursive_above(from), types.unrolled(to));
        if folded.is_none() && inside_to.is_none() {
            return deep(|| self.plan_rebuilding([from, to], search));
        }
        let (inside_from, key) =
            (folded.and_then(|it| types.unrolled(it)), [from, to].map(|it| types.unfold(it)));
        if let Some(position) = search.open.iter().position(|open| open.0 == key) {
            (position < guarded && self.file.dialect == Dialect::Tapl).then_some(())?;
            let name = || self.tables.declare_var("convert", Span::default());
            return Some(Conversion::Again(*search.open[position].1.get_or_insert_with(name)));
        }
        search.open.push((key, None));
        let is_enough =
            inside_from.is_some_and(|inside| self.tables.solver().is_subtype(inside, to));
        let mut plan = |types| deep(|| self.plan_conversion(types, guarded, search)).map(Box::new);
        let conversion = match inside_to.filter(|_| !is_enough) {
            Some(inside) => Conversion::Fold(to, plan([from, inside])?),
            None => Conversion::Unfold(folded?, plan([inside_from?, to])?),
        };
        Some(match search.open.pop()?.1 {
            Some(name) => Conversion::Recursive(name, [from, to], Box::new(conversion)),
            None => conversion,
        })
    }

    fn plan_rebuilding(
        &mut self,
        [from, to]: [Type; 2],
        search: &mut Search,
    ) -> Option<Conversion> {
        let (types, guarded) = (&mut self.tables.types, search.open.len());
        let wanted = types.view(to);
        let own = match types.all_fields(from).filter(|_| matches!(wanted, Node::Record(_))) {
            Some(fields) => Node::Record(fields),
            None => types
                .shapes(from)
                .into_iter()
                .find(|own| discriminant(own) == discriminant(&wanted))?,
        };
        if let (Node::Quantified(s), Node::Quantified(t)) = (&own, &wanted) {
            let var = types.declare_var(t.name, t.bound, Span::default());
            (s.quantifier == Quantifier::All && self.bounds_agree(var, *t)).then_some(())?;
            self.tables.solver().is_subtype(t.bound, s.bound).then_some(())?;
            let bodies = [s, t].map(|all| self.tables.types.open(all.body, var));
            // Without a fold inside, this would only get around the rules for quantifiers.
            let body = self.plan_conversion(bodies, guarded, search).filter(|it| !it.is_none())?;
            return Some(Conversion::Polymorphic(var, Box::new(body)));
        }
        let mut plan = |from, to| self.plan_conversion([from, to], guarded, search);
        Some(match (own, wanted) {
            (Node::Arrow(s0, s1), Node::Arrow(t0, t1)) => {
                Conversion::Function(t0, Box::new([plan(t0, s0)?, plan(s1, t1)?]))
            }
            (Node::Record(s), Node::Record(t)) => {
                let field = |&(label, ty): &(Symbol, Type)| Some((label, plan(s.get(label)?, ty)?));
                Conversion::Record(t.iter().map(field).collect::<Option<_>>()?)
            }
            (Node::Variant(s), Node::Variant(t)) => {
                let case = |&(label, ty): &(Symbol, Type)| Some((label, plan(ty, t.get(label)?)?));
                let cases =
                    s.iter().map(case).collect::<Option<Vec<_>>>().filter(|it| !it.is_empty())?;
                Conversion::Variant([self.tables.types.intern(Node::Variant(s)), to], cases)
            }
            _ => return None,
        })
    }

    pub(super) fn converted(&mut self, term: Term, conversion: Conversion) -> Term {
        let span = term.span;
        let at = |kind| Term::new(span, kind);
        let var = |var| at(TermKind::Var(var));
        at(deep(|| match conversion {
            Conversion::None => *term.kind,
            Conversion::Fold(ty, inner) => TermKind::Fold(ty, self.converted(term, *inner)),
            Conversion::Unfold(ty, rest) => {
                *self.converted(at(TermKind::Unfold(ty, term)), *rest).kind
            }
            Conversion::Function(domain, parts) => self.naming(term, "f", |this, function| {
                let ([argument, result], x) = (*parts, this.tables.declare_var("x", span));
                let call = at(TermKind::Apply(var(function), this.converted(var(x), argument)));
                TermKind::Lambda(x, domain, this.converted(call, result))
            }),
            Conversion::Polymorphic(own, body) => self.naming(term, "f", |this, function| {
                let instance = at(TermKind::Instantiate(var(function), this.tables.types.var(own)));
                TermKind::TypeLambda(own, this.converted(instance, *body))
            }),
            Conversion::Record(fields) => self.naming(term, "r", |this, record| {
                let field = |(label, inner)| {
                    (label, this.converted(at(TermKind::Project(var(record), label)), inner))
                };
                TermKind::Record(fields.into_iter().map(field).collect())
            }),
            Conversion::Variant([among, ty], cases) => {
                let arm = |(label, inner)| {
                    let x = self.tables.declare_var("x", span);
                    let pattern =
                        Pattern::Variant { label, payload: Box::new(Pattern::Var(x)), among };
                    Arm::unguarded(
                        pattern,
                        at(TermKind::Variant(label, self.converted(var(x), inner))),
                    )
                };
                TermKind::Case {
                    subject: term,
                    subject_type: among,
                    arms: cases.into_iter().map(arm).collect(),
                    ty,
                }
            }
            Conversion::Recursive(name, [from, to], body) => {
                let x = self.tables.declare_var("x", span);
                let function = at(TermKind::Lambda(x, from, self.converted(var(x), *body)));
                TermKind::Apply(
                    at(TermKind::Fix(name, self.tables.types.arrow(from, to), function)),
                    term,
                )
            }
            Conversion::Again(name) => TermKind::Apply(var(name), term),
        }))
    }

    /// Evaluates `term` once, for what `body` builds from its name. A variable may be recursive, so
    /// even that needs it.
    fn naming(
        &mut self,
        term: Term,
        name: &str,
        body: impl FnOnce(&mut Self, TermVar) -> TermKind,
    ) -> TermKind {
        let (span, var) = (term.span, self.tables.declare_var(name, term.span));
        TermKind::Let(var, term, Term::new(span, body(self, var)))
    }

    /// One of `types` that the others convert to, where their join `joined` would lose more.
    pub(super) fn common_by_conversion(&mut self, types: &[Type], joined: Type) -> Option<Type> {
        if !self.tables.types.has_recursive() || types.contains(&joined) {
            return None;
        }
        let mut candidates = types.to_vec();
        candidates.retain(|&ty| self.tables.types.summary(ty).has_recursive);
        candidates.sort_by_key(|&ty| self.tables.types.summary(ty).size);
        candidates.dedup();
        candidates.into_iter().take(4).find_map(|to| {
            let to = types.iter().fold(to, |to, &other| self.tables.types.fill_holes(to, other));
            types.iter().all(|&from| self.conversion(from, to).is_some()).then_some(to)
        })
    }
}
