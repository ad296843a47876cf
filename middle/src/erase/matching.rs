//! Turns the decision tree of a `case` into tests. An arm with several leaves is a join point.

use cranelift_entity::EntityRef;
use fsub_frontend::decision::{Branch, Decision, Head, Place, decide};
use fsub_frontend::names::Symbol;
use fsub_frontend::primitive::Comparison;
use fsub_frontend::source::Span;
use fsub_frontend::stack::deep;
use fsub_frontend::typed::{Pattern, Term, TermVar};
use fsub_frontend::types::ConstructorId;
use rustc_hash::FxHashMap;

use super::{Access, Erased, Erasure};
use crate::erased::{Expr, ExprKind, Family, Label, Primitive, Tag, Var};
use crate::wedge::Failure;

pub fn variant_tag(label: Symbol) -> Tag {
    Tag { name: label, number: label.number(), arity: 1, family: None }
}

impl Erasure<'_> {
    pub(super) fn tag(&mut self, id: ConstructorId) -> Tag {
        let constructors = &self.tables.types.data(id.data).constructors;
        let tags = self.tags.entry(id.data).or_insert_with(|| {
            let constants =
                constructors.iter().filter(|each| each.fields.is_empty()).count() as u32;
            let family = Some(Family { constants, blocks: constructors.len() as u32 - constants });
            let mut counts = [0, 0];
            let tag = |constructor: &fsub_frontend::types::Constructor| {
                let count = &mut counts[usize::from(constructor.fields.is_empty())];
                *count += 1;
                Tag {
                    name: constructor.name,
                    number: *count - 1,
                    arity: constructor.fields.len() as u32,
                    family,
                }
            };
            constructors.iter().map(tag).collect()
        });
        tags[id.index as usize]
    }

    pub(super) fn case(&mut self, span: Span, subject: &Term, arms: &[(Pattern, Term)]) -> Erased {
        let decision = decide(&self.tables.types, arms.iter().map(|arm| &arm.0));
        let decision = decision.map_err(|limit| Failure::Limit(span, limit))?;
        let subject = self.term(subject)?;
        let whole = if let ExprKind::Var(var) = *subject.kind { var } else { self.fresh() };

        let leaves = decision.arms_reached();
        let shared: Vec<usize> =
            (0..arms.len()).filter(|arm| leaves.get(arm).is_some_and(|&count| count > 1)).collect();
        let labels = shared
            .iter()
            .enumerate()
            .map(|(nth, &arm)| (arm, Label::new(self.labels as usize + nth)))
            .collect();
        self.labels += shared.len() as u32;
        let mut tree =
            Tree { erasure: self, span, arms, labels, places: [(0, whole)].into_iter().collect() };
        let mut body = tree.decision(&decision)?;
        let labels = tree.labels;
        for arm in shared {
            let parameters = arms[arm].0.vars().into_iter().map(|var| self.bind(var)).collect();
            let target = self.term(&arms[arm].1)?;
            body =
                Expr::new(span, ExprKind::Join { label: labels[&arm], parameters, target, body });
        }
        Ok(match *subject.kind {
            ExprKind::Var(_) => body,
            _ => Expr::new(span, ExprKind::Let(whole, subject, body)),
        })
    }
}

struct Tree<'a, 'e> {
    erasure: &'a mut Erasure<'e>,
    span: Span,
    arms: &'a [(Pattern, Term)],
    labels: FxHashMap<usize, Label>,
    /// The places that some test or arm has used. Only those are loaded.
    places: FxHashMap<Place, Var>,
}

impl Tree<'_, '_> {
    fn expr(&self, kind: ExprKind) -> Expr {
        Expr::new(self.span, kind)
    }

    fn var(&mut self, place: Place) -> Var {
        *self.places.entry(place).or_insert_with(|| self.erasure.fresh())
    }

    fn decision(&mut self, decision: &Decision) -> Erased {
        deep(|| match decision {
            Decision::Arm(arm, bindings) => self.arm(*arm, bindings),
            Decision::Missing => Err(Failure::IllTyped(self.span, "a case is missing")),
            Decision::Project { place, fields, then } => {
                let (record, then) = (self.var(*place), self.decision(then)?);
                let load = |&(label, place)| {
                    (place, ExprKind::Project(self.expr(ExprKind::Var(record)), label))
                };
                Ok(self.load(fields.iter().map(load), then))
            }
            Decision::Test { place, branches, otherwise } => {
                let subject = self.var(*place);
                let cases = branches
                    .iter()
                    .map(|branch| self.branch(subject, branch))
                    .collect::<Erased<_>>()?;
                let default = otherwise
                    .as_ref()
                    .map(|otherwise| self.decision(&otherwise.then))
                    .transpose()?;
                self.test(subject, cases, default)
            }
        })
    }

    fn arm(&mut self, arm: usize, bindings: &[(TermVar, Place)]) -> Erased {
        let vars: FxHashMap<TermVar, Var> =
            bindings.iter().map(|&(var, place)| (var, self.var(place))).collect();
        let (pattern, body) = &self.arms[arm];
        if let Some(&label) = self.labels.get(&arm) {
            return Ok(self.expr(ExprKind::Jump(
                label,
                pattern.vars().iter().map(|var| vars[var]).collect(),
            )));
        }
        for (source, var) in vars {
            let name = &mut self.erasure.program.vars[var];
            if *name == self.erasure.temporary {
                *name = self.erasure.tables.vars[source].name;
            }
            self.erasure.locals.insert(source, Access::Local(var));
        }
        self.erasure.term(body)
    }

    fn branch<'d>(&mut self, subject: Var, branch: &'d Branch) -> Erased<(&'d Head, Expr)> {
        let then = self.decision(&branch.then)?;
        let load = |(index, &place)| (place, ExprKind::Field(subject, index as u32));
        Ok((&branch.head, self.load(branch.fields.iter().enumerate().map(load), then)))
    }

    fn load(&self, loads: impl DoubleEndedIterator<Item = (Place, ExprKind)>, then: Expr) -> Expr {
        loads.rfold(then, |then, (place, value)| match self.places.get(&place) {
            Some(&var) => self.expr(ExprKind::Let(var, self.expr(value), then)),
            None => then,
        })
    }

    fn test(&mut self, subject: Var, cases: Vec<(&Head, Expr)>, default: Option<Expr>) -> Erased {
        let (mut tags, mut numbers, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for (head, then) in cases {
            match head {
                Head::Constructor(id) => tags.push((self.erasure.tag(*id), then)),
                Head::Variant(label) => tags.push((variant_tag(*label), then)),
                Head::Int(value) => numbers.push((*value, then)),
                Head::Bool(value) => others.push((
                    Primitive::CompareInts(Comparison::Equal),
                    ExprKind::Int(i64::from(*value)),
                    then,
                )),
                Head::Float(bits) => others.push((
                    Primitive::CompareFloats(Comparison::Equal),
                    ExprKind::Float(f64::from_bits(*bits)),
                    then,
                )),
                Head::String(value) => others.push((
                    Primitive::CompareStrings(Comparison::Equal),
                    ExprKind::String(value.clone()),
                    then,
                )),
            }
        }
        if !tags.is_empty() {
            return Ok(self.expr(ExprKind::Match { subject, cases: tags, default }));
        }
        // With both Booleans present, the second needs no test.
        let default = default.or_else(|| others.pop().map(|(.., then)| then));
        let default = default.ok_or(Failure::IllTyped(self.span, "a case is missing"))?;
        if !numbers.is_empty() {
            return Ok(self.expr(ExprKind::Switch { subject, cases: numbers, default }));
        }
        Ok(others.into_iter().rfold(default, |otherwise, (equal, constant, then)| {
            let operands = vec![self.expr(ExprKind::Var(subject)), self.expr(constant)];
            self.expr(ExprKind::If(
                self.expr(ExprKind::Primitive(equal, operands)),
                then,
                otherwise,
            ))
        }))
    }
}
