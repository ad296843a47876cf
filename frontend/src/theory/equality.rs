//! The paper's equational theory, decided as far as a comparison directed by types can.
//!
//! Evaluation accounts for β. At `Top` all terms are equal, and at a function or a quantifier both
//! sides are applied, which is η. What remains is a variable applied to arguments on both sides,
//! and there app2 allows any instance at which both sides are still well typed.

use super::evidence::tell_apart;
use super::normalize::{Definitions, Elimination, Evaluator, Exhausted, Head, Thunk, Value};
use super::typing::{Context, Typing};
use super::{Outcome, same_term::same_term};
use crate::limits;
use crate::source::Span;
use crate::system::System;
use crate::tables::Tables;
use crate::typed::{Operator, Term, TermKind};
use crate::types::subtyping::{Rules, Verdict};
use crate::types::{Node, Quantifier, Range, Type, TypeVar, Variance};

/// How many combinations of type arguments are tried for one application.
const MAX_INSTANCES: usize = 64;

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
) -> Verdict {
    let mut evaluator = Evaluator::new(tables, definitions, limits::NORMALIZATION_STEPS);
    let (left, right) =
        (evaluator.suspend_root(equation.left), evaluator.suspend_root(equation.right));
    let mut comparison = Comparison { evaluator, system, context: definitions.types.clone() };
    if let Ok(true) = comparison.equal(left, right, equation.ty) {
        return Verdict::Yes;
    }
    if tell_apart(tables, definitions, equation) { Verdict::No } else { Verdict::Unknown }
}

type Compared = Result<bool, Exhausted>;

struct Comparison<'a, 't> {
    evaluator: Evaluator<'a, 't>,
    system: System,
    context: Context,
}

/// The same eliminations on both sides, at one instance of the head's type.
struct Application {
    /// The pairs of arguments, each with the type at which they are to be equal.
    arguments: Vec<(Thunk, Thunk, Type)>,
    /// The type arguments, as unknowns, with what each side has for them.
    unknowns: Vec<(TypeVar, Type, Type)>,
    result: Type,
    /// Whether the head has its own type, which the arguments are known to fit, and no larger one.
    is_as_written: bool,
}

impl Application {
    fn starting_at(head: Type, is_as_written: bool) -> Application {
        Application { arguments: Vec::new(), unknowns: Vec::new(), result: head, is_as_written }
    }
}

impl<'a> Comparison<'a, '_> {
    fn types(&mut self) -> &mut crate::types::Types {
        &mut self.evaluator.tables.types
    }

    fn equal(&mut self, left: Thunk, right: Thunk, ty: Type) -> Compared {
        self.all_equal(vec![(left, right, ty)])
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
        if self.types().is_subtype(Type::TOP, ty) {
            return Ok(true);
        }
        let (s, t) = (self.evaluator.force(left)?, self.evaluator.force(right)?);
        let shape = self.principal(ty).filter(|&principal| self.types().is_subtype(principal, ty));
        let eliminations = match shape.map(|shape| self.types().view(shape)) {
            // η1
            Some(Node::Arrow(domain, result)) => {
                let var = self.evaluator.tables.declare_var("x", Span::default());
                let (var, argument) = self.evaluator.fresh(var);
                self.context.insert(var, domain);
                vec![(Elimination::Apply(argument), result)]
            }
            // η2
            Some(Node::Quantified(all)) if all.quantifier == Quantifier::All => {
                let var = self.types().declare_var(all.name, all.bound, Span::default());
                vec![(
                    Elimination::Instantiate(self.types().var(var)),
                    self.types().open(all.body, var),
                )]
            }
            Some(Node::Record(fields)) => {
                fields.iter().map(|&(label, ty)| (Elimination::Project(label), ty)).collect()
            }
            shape => {
                return Ok(self.congruent(s, t, shape, ty, pending)?
                    || self.same_normal_form(left, right)?);
            }
        };
        for (elimination, ty) in eliminations {
            if !self.types().is_subtype(Type::TOP, ty) {
                let (s, t) = (
                    self.evaluator.eliminate(s, elimination)?,
                    self.evaluator.eliminate(t, elimination)?,
                );
                pending.push((self.evaluator.known(s), self.evaluator.known(t), ty));
            }
        }
        Ok(true)
    }

    /// The least type above `ty` that is no variable and no meet, if there is a least.
    fn principal(&mut self, ty: Type) -> Option<Type> {
        let exposed = self.types().expose(ty);
        exposed
            .iter()
            .copied()
            .find(|&own| exposed.iter().all(|&other| self.types().is_subtype(own, other)))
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
                        let (s, t) = (
                            self.evaluator.resolve(*s, s_scope),
                            self.evaluator.resolve(*t, t_scope),
                        );
                        self.types()
                            .is_equivalent(s, t)
                            .then(|| self.types().instantiate(some.body, &[s]))
                    }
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
                let Some(application) = self.application(
                    head,
                    !matches!(s_head, Head::Stuck(..)) || s.is_empty(),
                    &s,
                    &t,
                )?
                else {
                    return Ok(false);
                };
                if !application.unknowns.is_empty() || !application.is_as_written {
                    return crate::stack::deep(|| self.equal_at_some_instance(&application, ty));
                }
                // app1
                pending.extend(application.arguments);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// The type at which two heads are equal. `alone` is the type wanted, if they have no spines.
    fn common_head(
        &mut self,
        left: Head<'a>,
        right: Head<'a>,
        alone: Option<Type>,
    ) -> Result<Option<Type>, Exhausted> {
        let (Head::Stuck(s, s_scope, s_parts), Head::Stuck(t, t_scope, t_parts)) = (left, right)
        else {
            let decoration = self.system.abstraction_decoration();
            return Ok(match (left, right) {
                (Head::Var(var), Head::Var(other)) if var == other => {
                    self.context.get(&var).copied()
                }
                (Head::Predefined(id), Head::Predefined(other)) if id == other => {
                    Some(self.evaluator.tables.predefined_type(id, decoration))
                }
                _ => None,
            });
        };
        let heap = &self.evaluator.heap;
        let pairs = heap.parts[s_parts].iter().copied().zip(heap.parts[t_parts].iter().copied());
        let at = |ty| pairs.map(|(s, t)| (s, t, ty)).collect::<Vec<_>>();
        let (parts, ty) = match (&*s.kind, &*t.kind) {
            (TermKind::Operate(own, _), TermKind::Operate(other, _))
                if Operator::is_like(*own, *other) =>
            {
                let Some((operand, result)) = own.signature() else { return Ok(None) };
                (at(Type::base(operand)), Type::base(result))
            }
            (
                TermKind::If { consequent: s_yes, alternative: s_no, ty: s_type, .. },
                TermKind::If { consequent: t_yes, alternative: t_no, ty: t_type, .. },
            ) => {
                let mut parts = at(Type::BOOL);
                let (s_type, t_type) = (
                    self.evaluator.resolve(*s_type, s_scope),
                    self.evaluator.resolve(*t_type, t_scope),
                );
                let system = self.system;
                let ty = alone.unwrap_or_else(|| {
                    self.types().join(system, s_type, t_type).unwrap_or(Type::TOP)
                });
                for (s, t) in [(s_yes, t_yes), (s_no, t_no)] {
                    parts.push((
                        self.evaluator.suspend(s, s_scope),
                        self.evaluator.suspend(t, t_scope),
                        ty,
                    ));
                }
                (parts, ty)
            }
            _ => {
                let [s, t] =
                    [left, right].map(|head| self.evaluator.known(Value::Rigid(head, None)));
                return if self.same_normal_form(s, t)? { self.type_of(s) } else { Ok(None) };
            }
        };
        let is_test = matches!(
            *s.kind,
            TermKind::If { .. } | TermKind::Operate(Operator::And | Operator::Or, _)
        );
        if is_test {
            self.evaluator.count_stuck_test(true);
        }
        let equal = crate::stack::deep(|| self.all_equal(parts))?;
        if is_test {
            self.evaluator.count_stuck_test(false);
        }
        Ok(equal.then_some(ty))
    }

    /// Takes two spines along the type of their common head.
    fn application(
        &mut self,
        head: Type,
        is_as_written: bool,
        left: &[Elimination],
        right: &[Elimination],
    ) -> Result<Option<Application>, Exhausted> {
        let mut application = Application::starting_at(head, is_as_written);
        for pair in left.iter().zip(right) {
            // An unknown that is used as a function or a record cannot be left open.
            let conjuncts = self.types().conjuncts(application.result);
            if application
                .unknowns
                .iter()
                .any(|unknown| conjuncts.contains(&self.types().var(unknown.0)))
            {
                let Some(settled) = self.settled(application)? else { return Ok(None) };
                application = settled;
            }
            let Some(result) = self.extend(&mut application, pair) else { return Ok(None) };
            application.result = result;
        }
        Ok((left.len() == right.len()).then_some(application))
    }

    /// Adds one elimination of each side, and gives the type after it.
    fn extend(
        &mut self,
        application: &mut Application,
        pair: (&Elimination, &Elimination),
    ) -> Option<Type> {
        let principal = self.principal(application.result)?;
        match (pair, self.types().view(principal)) {
            ((&Elimination::Apply(s), &Elimination::Apply(t)), Node::Arrow(domain, result)) => {
                application.arguments.push((s, t, domain));
                Some(result)
            }
            (
                (&Elimination::Instantiate(s), &Elimination::Instantiate(t)),
                Node::Quantified(all),
            ) => {
                let var = self.types().declare_var(all.name, all.bound, Span::default());
                application.unknowns.push((var, s, t));
                Some(self.types().open(all.body, var))
            }
            ((Elimination::Project(label), Elimination::Project(other)), shape)
                if label == other =>
            {
                shape.field(*label)
            }
            _ => None,
        }
    }

    /// Does away with the unknowns. Where the sides differ on them, the applications so far must be
    /// equal at the join of their types, and the rest goes on from there.
    fn settled(&mut self, application: Application) -> Result<Option<Application>, Exhausted> {
        let (left, right): (Vec<Type>, Vec<Type>) =
            application.unknowns.iter().map(|&(_, s, t)| (s, t)).unzip();
        let own = self.instance(&application, &left);
        if self.sides_agree(&application) {
            return Ok(Some(own));
        }
        let (other, system) = (self.instance(&application, &right).result, self.system);
        let joined = self.types().join(system, own.result, other).unwrap_or(Type::TOP);
        let equal = crate::stack::deep(|| self.equal_at_some_instance(&application, joined))?;
        Ok(equal.then(|| Application::starting_at(joined, false)))
    }

    /// Whether both sides are known to be well typed at the type arguments of the left.
    fn sides_agree(&mut self, application: &Application) -> bool {
        application.is_as_written
            && application.unknowns.iter().all(|&(_, s, t)| self.types().is_equivalent(s, t))
    }

    fn instance(&mut self, application: &Application, types: &[Type]) -> Application {
        let vars: Vec<TypeVar> = application.unknowns.iter().map(|unknown| unknown.0).collect();
        let mut substitute = |ty| self.types().substitute(ty, &vars, types);
        let arguments =
            application.arguments.iter().map(|&(s, t, ty)| (s, t, substitute(ty))).collect();
        Application {
            arguments,
            ..Application::starting_at(substitute(application.result), application.is_as_written)
        }
    }

    /// app2: each side equals itself at any other instance that accepts its arguments and gives
    /// `wanted`. So it is enough that the arguments are equal at an instance that suits both.
    fn equal_at_some_instance(&mut self, application: &Application, wanted: Type) -> Compared {
        let own: Vec<Type> = application.unknowns.iter().map(|unknown| unknown.1).collect();
        let agree = self.sides_agree(application);
        if agree {
            let arguments = self.instance(application, &own).arguments;
            if self.nested(|comparison| comparison.all_equal(arguments))? {
                return Ok(true);
            }
        }
        let mut given = Vec::new();
        for &(s, t, _) in &application.arguments {
            let (Some(s), Some(t)) = (self.type_of(s)?, self.type_of(t)?) else { return Ok(false) };
            given.push([s, t]);
        }
        for types in self.candidates(application, &given, wanted) {
            let instance = self.instance(application, &types);
            let is_new = !(agree && types == own);
            if is_new
                && self.suits(application, &types, &instance, &given, wanted)
                && self.nested(|comparison| comparison.all_equal(instance.arguments))?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn nested(&mut self, inside: impl FnOnce(&mut Self) -> Compared) -> Compared {
        // Each level costs stack, so it is priced above a step of evaluation.
        self.evaluator.spend(20)?;
        inside(self)
    }

    fn suits(
        &mut self,
        application: &Application,
        types: &[Type],
        instance: &Application,
        given: &[[Type; 2]],
        wanted: Type,
    ) -> bool {
        let vars: Vec<TypeVar> = application.unknowns.iter().map(|unknown| unknown.0).collect();
        let store = self.types();
        let within_bounds = vars.iter().zip(types).all(|(&var, &ty)| {
            let bound = store.substitute(store.var_info(var).bound, &vars, types);
            store.is_subtype(ty, bound)
        });
        let mut arguments = instance.arguments.iter().zip(given);
        within_bounds
            && store.is_subtype(instance.result, wanted)
            && arguments
                .all(|(&(.., domain), given)| given.iter().all(|&ty| store.is_subtype(ty, domain)))
    }

    /// For each unknown: the greatest and the least type that could suit, and each side's own.
    fn candidates(
        &mut self,
        application: &Application,
        given: &[[Type; 2]],
        wanted: Type,
    ) -> Vec<Vec<Type>> {
        let (vars, system): (Vec<TypeVar>, _) =
            (application.unknowns.iter().map(|unknown| unknown.0).collect(), self.system);
        let (types, mut ranges) = (self.types(), vec![Range::default(); vars.len()]);
        Range::narrow(
            &mut ranges,
            types.relate(&vars, application.result, wanted, Variance::Contravariant),
        );
        for (&(.., domain), given) in application.arguments.iter().zip(given) {
            for &ty in given {
                Range::narrow(&mut ranges, types.relate(&vars, domain, ty, Variance::Covariant));
            }
        }
        let mut instances = vec![Vec::new()];
        for (&(var, s, t), range) in application.unknowns.iter().zip(ranges) {
            let mut longer = Vec::new();
            for earlier in &instances {
                let bound =
                    types.substitute(types.var_info(var).bound, &vars[..earlier.len()], earlier);
                let greatest = types.lower_bound_of(system, &[&[bound], &range.upper[..]].concat());
                let mut choices: Vec<Type> = greatest
                    .into_iter()
                    .chain(types.upper_bound_of(system, &range.lower))
                    .collect();
                choices.extend([s, t]);
                choices.dedup();
                longer.extend(choices.into_iter().map(|choice| [&earlier[..], &[choice]].concat()));
            }
            longer.truncate(MAX_INSTANCES);
            instances = longer;
        }
        instances
    }

    fn type_of(&mut self, thunk: Thunk) -> Result<Option<Type>, Exhausted> {
        let steps = self.evaluator.steps;
        let normal = self.evaluator.normal_form(thunk)?;
        // A derivation is a tree that is dropped by recursion.
        if steps - self.evaluator.steps > u64::from(limits::NESTING) * 10 {
            return Ok(None);
        }
        let decoration = self.system.abstraction_decoration();
        let mut typing = Typing::new(
            self.evaluator.tables,
            &self.context,
            Rules::Unified,
            limits::SUBTYPING_STEPS,
            decoration,
        );
        let derivation = typing.minimal(normal.term());
        Ok((derivation.outcome == Outcome::Holds).then(|| derivation.ty()))
    }

    /// refl, after β.
    fn same_normal_form(&mut self, left: Thunk, right: Thunk) -> Compared {
        let (left, right) = (self.evaluator.normal_form(left)?, self.evaluator.normal_form(right)?);
        Ok(same_term(self.types(), left.term(), right.term()))
    }
}
