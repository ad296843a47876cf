//! The paper's equational theory, decided as far as a comparison directed by types can.
//!
//! Evaluation accounts for β. At `Top` all terms are equal, and at a function or a quantifier both
//! sides are applied, which is η. What remains is a variable applied to arguments on both sides,
//! and there app2 allows any instance at which both sides are still well typed.

mod evidence;
mod inhabit;
mod same_term;
mod spines;

use fsub_frontend::limits;
use fsub_frontend::solver::{Solver, Verdict};
use fsub_frontend::source::Span;
use fsub_frontend::stack::deep;
use fsub_frontend::system::System;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Operator, Term, TermKind};
use fsub_frontend::types::{Node, Quantifier, Type, Types};
use fsub_frontend::typing::{Claim, Context, Typing, Variant};

use self::evidence::tell_apart;
use self::same_term::same_term;
use crate::normalize::{
    Definitions, Elimination, Evaluated, Evaluator, Fault, Head, Thunk, Value, within_budget,
};

#[derive(Clone, Copy)]
pub struct Equation<'a> {
    pub left: &'a Term,
    pub right: &'a Term,
    pub ty: Type,
}

/// Yes if the equation is derivable, no if some use tells its sides apart.
pub fn decide_equation(
    tables: &mut Tables,
    system: System,
    definitions: &Definitions,
    equation: Equation,
) -> Result<Verdict, Fault> {
    let mut evaluator = Evaluator::new(tables, definitions, limits::NORMALIZATION_STEPS);
    let (left, right) =
        (evaluator.suspend(equation.left, None), evaluator.suspend(equation.right, None));
    let mut comparison = Comparison { evaluator, system, context: definitions.types.clone() };
    if within_budget(comparison.all_equal(vec![(left, right, equation.ty)]))? == Some(true) {
        return Ok(Verdict::Yes);
    }
    Ok(if tell_apart(tables, definitions, equation)? { Verdict::No } else { Verdict::Unknown })
}

/// The one of `types` that is a subtype of them all.
fn least(solver: &mut Solver, types: &[Type]) -> Option<Type> {
    types.iter().copied().find(|&own| types.iter().all(|&other| solver.is_subtype(own, other)))
}

/// An η-expansion asks about types, which costs more than a step of evaluation.
const STEPS_PER_EXPANSION: u64 = 30;

/// Whether a derivation was found. `false` does not mean that there is none.
type Compared = Evaluated<bool>;

struct Comparison<'a, 't> {
    evaluator: Evaluator<'a, 't>,
    system: System,
    context: Context,
}

impl<'a> Comparison<'a, '_> {
    fn types(&mut self) -> &mut Types {
        &mut self.evaluator.tables.types
    }

    fn solver(&mut self) -> Solver<'_> {
        self.evaluator.tables.solver()
    }

    /// Works through a list and not by recursion, since numerals are deep.
    fn all_equal(&mut self, mut pending: Vec<(Thunk, Thunk, Type)>) -> Compared {
        while let Some((left, right, ty)) = pending.pop() {
            self.evaluator.spend(1)?;
            if left != right && !self.compare(left, right, ty, &mut pending)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Compares one level, and leaves the equations between the parts in `pending`.
    fn compare(
        &mut self,
        left: Thunk,
        right: Thunk,
        ty: Type,
        pending: &mut Vec<(Thunk, Thunk, Type)>,
    ) -> Compared {
        // ⊤
        if self.solver().is_subtype(Type::TOP, ty) {
            return Ok(true);
        }
        let (s, t) = (self.evaluator.force(left)?, self.evaluator.force(right)?);
        // refl, which spares a record type that is exponential as a tree its η-expansion
        if let (Value::Rigid(Head::Var(x), s), Value::Rigid(Head::Var(y), t)) = (s, t)
            && (x, s) == (y, t)
        {
            return Ok(true);
        }
        let shape = self.principal(ty).filter(|&principal| self.solver().is_subtype(principal, ty));
        let eliminations = match shape.map(|shape| self.types().view(shape)) {
            // η1
            Some(Node::Arrow(domain, result)) => {
                let var = self.evaluator.tables.declare_var("x", Span::default());
                let (var, argument) = self.evaluator.fresh(var);
                self.context.assume(var, domain);
                vec![(Elimination::Apply(argument), result)]
            }
            // η2
            Some(Node::Quantified(all)) if all.quantifier == Quantifier::All => {
                let var = self.types().declare_var(all.name, all.bound, Span::default());
                let argument = self.types().var(var);
                vec![(Elimination::Instantiate(argument), self.types().open(all.body, var))]
            }
            Some(Node::Record(fields)) => {
                fields.iter().map(|&(label, ty)| (Elimination::Project(label), ty)).collect()
            }
            // No other type has an η rule.
            shape @ (None
            | Some(
                Node::Top
                | Node::Base(_)
                | Node::Var(_)
                | Node::Bound(_)
                | Node::Quantified(_)
                | Node::Meet(..)
                | Node::Variant(_)
                | Node::Cell(..)
                | Node::Data(..)
                | Node::Alias(..)
                | Node::Hole
                | Node::Error,
            )) => {
                return Ok(self.congruent(s, t, shape, ty, pending)?
                    || self.same_normal_form(left, right)?);
            }
        };
        for (elimination, ty) in eliminations {
            self.evaluator.spend(STEPS_PER_EXPANSION)?;
            if !self.solver().is_subtype(Type::TOP, ty) {
                let [s, t] = self.evaluator.eliminate_both([s, t], elimination)?;
                pending.push((s, t, ty));
            }
        }
        Ok(true)
    }

    /// The least type above `ty` that is no variable and no meet, if there is a least.
    fn principal(&mut self, ty: Type) -> Option<Type> {
        let exposed = self.types().expose(ty);
        least(&mut self.solver(), &exposed)
    }

    fn congruent(
        &mut self,
        s: Value<'a>,
        t: Value<'a>,
        shape: Option<Node>,
        ty: Type,
        pending: &mut Vec<(Thunk, Thunk, Type)>,
    ) -> Compared {
        let heap = &self.evaluator.heap;
        match (s, t, shape) {
            (
                Value::Rigid(Head::Constructor(id), s),
                Value::Rigid(Head::Constructor(other), t),
                Some(Node::Data(_, arguments)),
            ) if id == other => {
                let pairs: Vec<_> = heap.arguments(s).into_iter().zip(heap.arguments(t)).collect();
                let fields = self.types().field_types(id, &arguments);
                pending.extend(pairs.into_iter().zip(fields).map(|((s, t), ty)| (s, t, ty)));
            }
            (Value::Built(s, s_scope, s_parts), Value::Built(t, t_scope, t_parts), Some(shape)) => {
                let (s_part, t_part) = (heap.parts[s_parts][0], heap.parts[t_parts][0]);
                let inside = match (&*s.kind, &*t.kind, &shape) {
                    (TermKind::Variant(label, _), TermKind::Variant(other, _), _)
                        if label == other =>
                    {
                        shape.case(*label)
                    }
                    (
                        TermKind::Pack { witness: s, .. },
                        TermKind::Pack { witness: t, .. },
                        Node::Quantified(some),
                    ) => {
                        let s = self.evaluator.resolve(*s, s_scope);
                        let t = self.evaluator.resolve(*t, t_scope);
                        let is_same = self.solver().is_equivalent(s, t);
                        is_same.then(|| self.types().instantiate(some.body, &[s]))
                    }
                    // The caller falls back on refl, which holds of every form.
                    _ => None,
                };
                let Some(inside) = inside else { return Ok(false) };
                pending.push((s_part, t_part, inside));
            }
            (Value::Rigid(s_head, s), Value::Rigid(t_head, t), _) => {
                let (s, t) = (heap.eliminations(s), heap.eliminations(t));
                let Some(head) = self.common_head(s_head, t_head, s.is_empty().then_some(ty))?
                else {
                    return Ok(false);
                };
                let is_as_written = !matches!(s_head, Head::Stuck(..)) || s.is_empty();
                return self.equal_spines(head, is_as_written, [&s, &t], ty, pending);
            }
            (Value::Built(..) | Value::Constant(_) | Value::Closure(..) | Value::Rigid(..), ..) => {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The type at which two heads are equal. `alone` is the type wanted, if they have no spines.
    fn common_head(
        &mut self,
        left: Head<'a>,
        right: Head<'a>,
        alone: Option<Type>,
    ) -> Evaluated<Option<Type>> {
        let (Head::Stuck(s, s_scope, s_parts), Head::Stuck(t, t_scope, t_parts)) = (left, right)
        else {
            let decoration = self.system.abstraction_decoration();
            return Ok(match (left, right) {
                (Head::Var(var), Head::Var(other)) if var == other => self.context.type_of(var),
                (Head::Predefined(id), Head::Predefined(other)) if id == other => {
                    Some(self.evaluator.tables.predefined_type(id, decoration))
                }
                (Head::Var(_) | Head::Predefined(_), _) => None,
                (Head::Constructor(_) | Head::Stuck(..), _) => None,
            });
        };
        let heap = &self.evaluator.heap;
        let pairs = heap.parts[s_parts].iter().copied().zip(heap.parts[t_parts].iter().copied());
        let at = |ty| pairs.map(|(s, t)| (s, t, ty)).collect::<Vec<_>>();
        // A test evaluates some of its parts only sometimes.
        let (parts, ty, is_test) = match *s.kind {
            TermKind::Operate(own, _) if matches!(*t.kind, TermKind::Operate(other, _) if own.is_like(other)) =>
            {
                let Some((operand, result)) = own.signature() else { return Ok(None) };
                (
                    at(Type::base(operand)),
                    Type::base(result),
                    matches!(own, Operator::And | Operator::Or),
                )
            }
            TermKind::If { consequent: ref s_yes, alternative: ref s_no, ty: s_type, .. }
                if let TermKind::If {
                    consequent: t_yes, alternative: t_no, ty: t_type, ..
                } = &*t.kind =>
            {
                let mut parts = at(Type::BOOL);
                let s_type = self.evaluator.resolve(s_type, s_scope);
                let t_type = self.evaluator.resolve(*t_type, t_scope);
                let system = self.system;
                let ty = alone.unwrap_or_else(|| {
                    self.solver().join(system, s_type, t_type).unwrap_or(Type::TOP)
                });
                for (s, t) in [(s_yes, t_yes), (s_no, t_no)] {
                    let s = self.evaluator.suspend(s, s_scope);
                    parts.push((s, self.evaluator.suspend(t, t_scope), ty));
                }
                (parts, ty, true)
            }
            // Of these only refl is tried, which holds of every form.
            TermKind::Operate(..)
            | TermKind::If { .. }
            | TermKind::Case { .. }
            | TermKind::Var(_)
            | TermKind::Literal(_)
            | TermKind::Predefined(_)
            | TermKind::Constructor(_)
            | TermKind::Lambda(..)
            | TermKind::TypeLambda(..)
            | TermKind::Apply(..)
            | TermKind::Instantiate(..)
            | TermKind::Ascribe(..)
            | TermKind::Let(..)
            | TermKind::Fix(..)
            | TermKind::Sequence(..)
            | TermKind::Record(_)
            | TermKind::Project(..)
            | TermKind::Variant(..)
            | TermKind::Pack { .. }
            | TermKind::Unpack { .. }
            | TermKind::Inert(_)
            | TermKind::Error => {
                let [s, t] =
                    [left, right].map(|head| self.evaluator.known(Value::Rigid(head, None)));
                return if self.same_normal_form(s, t)? { self.type_of(s) } else { Ok(None) };
            }
        };
        if is_test {
            self.evaluator.enter_stuck_test();
        }
        let equal = deep(|| self.all_equal(parts))?;
        if is_test {
            self.evaluator.leave_stuck_test();
        }
        Ok(equal.then_some(ty))
    }

    fn type_of(&mut self, thunk: Thunk) -> Evaluated<Option<Type>> {
        let steps = self.evaluator.steps;
        let normal = self.evaluator.normal_form(thunk)?;
        // Typing so large a term would take more than the comparison is worth.
        if steps - self.evaluator.steps > u64::from(limits::NESTING) * 10 {
            return Ok(None);
        }
        let abstraction = self.system.abstraction_decoration();
        let variant = Variant { abstraction, ..Variant::UNIFIED };
        let mut typing = Typing::new(self.evaluator.tables, &self.context, variant);
        Ok(typing.judge(Claim::IsTypable(normal.term())).ok())
    }

    /// refl, after β.
    fn same_normal_form(&mut self, left: Thunk, right: Thunk) -> Compared {
        let (left, right) = (self.evaluator.normal_form(left)?, self.evaluator.normal_form(right)?);
        Ok(same_term(self.solver(), left.term(), right.term()))
    }
}
