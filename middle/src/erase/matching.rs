//! Turns the decision of a `case` into code. An arm with several leaves is a join point.

use cranelift_entity::EntityRef;
use fsub_frontend::decision::{Decision, Head, Matrix, Place, Test};
use fsub_frontend::names::Symbol;
use fsub_frontend::primitive::{Builtin, Comparison};
use fsub_frontend::source::Span;
use fsub_frontend::stack::deep;
use fsub_frontend::typed::{Arm, Term};
use fsub_frontend::types::ConstructorId;
use rustc_hash::FxHashMap;

use super::{Access, Erased, Erasure};
use crate::erased::{Expr, ExprKind, Family, Label, Nullary, Primitive, Tag, Var};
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

    pub(super) fn case(&mut self, span: Span, subject: &Term, arms: &[Arm]) -> Erased {
        let matrix = Matrix::new(arms.iter().map(Arm::head));
        let decision = matrix.decision(&self.tables.types);
        let subject = self.term(subject)?;
        let whole = if let ExprKind::Var(var) = *subject.kind { var } else { self.fresh() };

        let leaves = decision.leaves();
        let is_shared = |arm: &usize| leaves.get(arm).is_some_and(|&count| count > 1);
        let shared: Vec<(usize, Label)> =
            (0..arms.len()).filter(is_shared).map(|arm| (arm, self.label())).collect();
        let mut matcher = Matcher {
            erasure: self,
            span,
            matrix: &matrix,
            arms,
            shared: shared.iter().copied().collect(),
            places: [(Place::WHOLE, whole)].into_iter().collect(),
            next_attempts: Vec::new(),
        };
        let mut body = matcher.decision(&decision)?;
        for (arm, label) in shared {
            let parameters = matrix.bindings(arm).iter().map(|&(var, _)| self.bind(var)).collect();
            let target = self.term(&arms[arm].body)?;
            body = Expr::new(span, ExprKind::Join { label, parameters, target, body });
        }
        let is_named = matches!(*subject.kind, ExprKind::Var(_));
        Ok(if is_named { body } else { Expr::new(span, ExprKind::Let(whole, subject, body)) })
    }

    pub(super) fn label(&mut self) -> Label {
        self.labels += 1;
        Label::new(self.labels as usize - 1)
    }
}

/// The fields of records that one node of a decision is the first to use, the outermost first.
type Projections = Vec<(Place, Var, ExprKind)>;

struct Matcher<'a, 'e> {
    erasure: &'a mut Erasure<'e>,
    span: Span,
    matrix: &'a Matrix,
    arms: &'a [Arm],
    /// The join points of the arms that have several leaves.
    shared: FxHashMap<usize, Label>,
    /// The places in scope that some test or arm has used. Only those are loaded.
    places: FxHashMap<Place, Var>,
    /// For each enclosing attempt that another follows, the label of that other once it is needed.
    next_attempts: Vec<Option<Label>>,
}

impl Matcher<'_, '_> {
    fn expr(&self, kind: ExprKind) -> Expr {
        Expr::new(self.span, kind)
    }

    /// The variable that holds `place`. The field of a constructor is bound by its branch, and that
    /// of a record by the caller.
    fn var(&mut self, place: Place, projections: &mut Projections) -> Var {
        if let Some(&var) = self.places.get(&place) {
            return var;
        }
        let var = self.erasure.fresh();
        if let Some((record, label)) = self.matrix.owner(place) {
            let record = deep(|| self.var(record, projections));
            let field = ExprKind::Project(self.expr(ExprKind::Var(record)), label);
            projections.push((place, var, field));
        }
        self.places.insert(place, var);
        var
    }

    fn decision(&mut self, decision: &Decision) -> Erased {
        let mut projections = Projections::new();
        let code = deep(|| match decision {
            Decision::Arm(arm) => self.arm(*arm, &mut projections),
            Decision::Fail => Ok(self.failure()),
            Decision::Switch { choice, branches, otherwise } => {
                let subject = self.var(self.matrix.place(*choice), &mut projections);
                let matrix = self.matrix;
                let branch = |(test, then): &(Test, Decision)| {
                    Ok((matrix.head(*test), self.branch(subject, *test, then)?))
                };
                let cases = branches.iter().map(branch).collect::<Erased<_>>()?;
                let default =
                    otherwise.as_ref().map(|(_, then)| self.decision(then)).transpose()?;
                self.test(subject, cases, default)
            }
            Decision::FirstOf(attempts) => self.first_of(attempts),
        })?;
        Ok(projections.into_iter().rfold(code, |then, (place, var, field)| {
            self.places.remove(&place);
            self.expr(ExprKind::Let(var, self.expr(field), then))
        }))
    }

    fn arm(&mut self, arm: usize, projections: &mut Projections) -> Erased {
        let bindings = self.matrix.bindings(arm);
        let vars: Vec<Var> = bindings.iter().map(|&(_, at)| self.var(at, projections)).collect();
        if let Some(&label) = self.shared.get(&arm) {
            return Ok(self.expr(ExprKind::Jump(label, vars)));
        }
        for (&(source, _), var) in bindings.iter().zip(vars) {
            let name = &mut self.erasure.program.vars[var];
            if *name == self.erasure.temporary {
                *name = self.erasure.tables.vars[source].name;
            }
            self.erasure.locals.insert(source, Access::Local(var));
        }
        let Arm { guard, body, .. } = &self.arms[arm];
        let Some(guard) = guard else { return self.erasure.term(body) };
        let (condition, body) = (self.erasure.term(guard)?, self.erasure.term(body)?);
        let otherwise = self.failure();
        Ok(self.expr(ExprKind::If(condition, body, otherwise)))
    }

    fn branch(&mut self, subject: Var, test: Test, then: &Decision) -> Erased {
        let mut code = self.decision(then)?;
        for (index, place) in self.matrix.fields(test).iter().enumerate().rev() {
            if let Some(var) = self.places.remove(place) {
                let field = self.expr(ExprKind::Field(subject, index as u32));
                code = self.expr(ExprKind::Let(var, field, code));
            }
        }
        Ok(code)
    }

    /// Each attempt after the first is a join point, to which the one before jumps if it fails.
    fn first_of(&mut self, attempts: &[Decision]) -> Erased {
        let (mut rest, mut fallible) = (attempts, Vec::new());
        let last = loop {
            let [attempt, _, ..] = rest else { break self.decision(&rest[0])? };
            self.next_attempts.push(None);
            let code = self.decision(attempt)?;
            let Some(label) = self.next_attempts.pop().flatten() else { break code };
            fallible.push((label, code));
            rest = &rest[1..];
        };
        Ok(fallible.into_iter().rfold(last, |target, (label, body)| {
            self.expr(ExprKind::Join { label, parameters: Vec::new(), target, body })
        }))
    }

    fn failure(&mut self) -> Expr {
        let kind = match self.next_attempts.last_mut() {
            Some(next) => {
                ExprKind::Jump(*next.get_or_insert_with(|| self.erasure.label()), Vec::new())
            }
            // The patterns are verified to cover every value, so this never runs. Only the earlier
            // attempts show that, and later passes cannot be expected to see it.
            None => {
                let message = self.expr(ExprKind::String("no arm matches".into()));
                ExprKind::Primitive(Primitive::Builtin(Builtin::Fail), vec![message])
            }
        };
        self.expr(kind)
    }

    fn test(&mut self, subject: Var, cases: Vec<(&Head, Expr)>, default: Option<Expr>) -> Erased {
        let (mut tags, mut numbers) = (Vec::new(), Vec::new());
        let (mut strings, mut others) = (Vec::new(), Vec::new());
        for (head, then) in cases {
            match head {
                Head::Constructor(id) => tags.push((self.erasure.tag(*id), then)),
                Head::Variant(label) => tags.push((variant_tag(*label), then)),
                Head::Int(value) => numbers.push((*value, then)),
                Head::Bool(value) => others.push((
                    Primitive::CompareInts(Comparison::Equal),
                    ExprKind::Nullary(Nullary::Bool(*value)),
                    then,
                )),
                Head::Float(bits) => others.push((
                    Primitive::CompareFloats(Comparison::Equal),
                    ExprKind::Float(f64::from_bits(*bits)),
                    then,
                )),
                Head::String(text) => strings.push((text.clone(), then)),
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
        let default = self.erasure.string_case(self.span, subject, strings, default);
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
