//! Evaluation by need to weak head normal form.

use cranelift_entity::EntitySet;
use fsub_frontend::names::Symbol;
use fsub_frontend::stack::deep;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Literal, Operator, Predefined, Term, TermKind, TermVar};
use fsub_frontend::types::{Node, Type};
use rustc_hash::FxHashMap;

use super::value::{Binding, Elimination, Environment, Head, Heap, State, Thunk, Value};
use super::{Defined, Definitions};

/// Each level takes some hundred bytes of stack.
const MAX_DEPTH: u32 = 2_200_000;
/// How many bindings a look-up may pass for the price of one step.
const LINKS_PER_STEP: u64 = 16;

/// Why an evaluation has no result.
#[derive(Clone, Copy, Debug)]
pub enum Stop {
    /// The budget ran out, which says nothing about the term.
    Exhausted,
    /// An `error` is on its way to a handler.
    Raised,
    Fault(Fault),
}

/// A state that no well-typed term can reach, and so an error in the compiler.
#[derive(Clone, Copy, Debug)]
pub struct Fault(pub &'static str);

pub type Evaluated<T> = Result<T, Stop>;

pub fn fault<T>(what: &'static str) -> Evaluated<T> {
    Err(Stop::Fault(Fault(what)))
}

/// `None` if the budget ran out.
pub fn within_budget<T>(evaluated: Evaluated<T>) -> Result<Option<T>, Fault> {
    match evaluated {
        Ok(result) => Ok(Some(result)),
        Err(Stop::Exhausted | Stop::Raised) => Ok(None),
        Err(Stop::Fault(fault)) => Err(fault),
    }
}

pub struct Evaluator<'a, 't> {
    pub tables: &'t mut Tables,
    pub heap: Heap<'a>,
    pub steps: u64,
    pub events: Events,
    /// Whether it also evaluates all that a running program would, needed or not.
    pub is_strict: bool,
    /// How often evaluation has called a free variable or got stuck, and the operands that did so.
    pub(super) neutral_uses: u64,
    pub(super) may_raise: EntitySet<Thunk>,
    definitions: &'a Definitions<'a>,
    globals: FxHashMap<TermVar, Thunk>,
    depth: u32,
    /// How many stuck tests enclose what is being evaluated.
    stuck_tests: u32,
    /// How often recursion has been left folded because of them.
    folds: u64,
}

/// What has happened at least once.
#[derive(Clone, Copy, Default)]
pub struct Events {
    pub beta1: bool,
    pub beta2: bool,
    /// An operation was left as it is because it would fail at run time.
    pub failure: bool,
    /// Something that may raise `error` was treated as a value.
    pub is_undetermined: bool,
}

impl<'a, 't> Evaluator<'a, 't> {
    pub fn new(tables: &'t mut Tables, definitions: &'a Definitions<'a>, steps: u64) -> Self {
        let (heap, globals, events) = Default::default();
        Evaluator {
            tables,
            heap,
            steps,
            events,
            is_strict: definitions.failure.is_some(),
            neutral_uses: 0,
            may_raise: EntitySet::new(),
            definitions,
            globals,
            depth: 0,
            stuck_tests: 0,
            folds: 0,
        }
    }

    pub fn spend(&mut self, steps: u64) -> Evaluated<()> {
        self.steps = self.steps.checked_sub(steps).ok_or(Stop::Exhausted)?;
        if self.tables.is_interrupted() { Err(Stop::Exhausted) } else { Ok(()) }
    }

    /// Runs one level of a recursion over values.
    pub fn nested<R>(&mut self, inside: impl FnOnce(&mut Self) -> Evaluated<R>) -> Evaluated<R> {
        self.spend(1)?;
        self.depth += 1;
        let result =
            if self.depth > MAX_DEPTH { Err(Stop::Exhausted) } else { deep(|| inside(self)) };
        self.depth -= 1;
        result
    }

    /// Notes that what follows lies in a branch of a stuck test, until [`Self::leave_stuck_test`].
    pub fn enter_stuck_test(&mut self) {
        self.stuck_tests += 1;
    }

    pub fn leave_stuck_test(&mut self) {
        self.stuck_tests -= 1;
    }

    pub fn is_in_stuck_test(&self) -> bool {
        self.stuck_tests > 0
    }

    fn may_unroll(&mut self) -> bool {
        self.folds += u64::from(self.stuck_tests > 0);
        self.stuck_tests == 0
    }

    pub fn suspend(&mut self, term: &'a Term, environment: Environment) -> Thunk {
        self.heap.thunks.push(State::Suspended(term, environment))
    }

    pub fn postpone(&mut self, subject: Thunk, elimination: Elimination) -> Thunk {
        self.heap.thunks.push(State::Postponed(subject, elimination))
    }

    pub fn known(&mut self, value: Value<'a>) -> Thunk {
        self.heap.thunks.push(State::Forced(value))
    }

    pub fn bind(&mut self, binding: Binding, environment: Environment) -> Environment {
        if let Binding::Term(_, thunk) = binding {
            self.take_as_value(thunk);
        }
        Some(self.heap.links.push((binding, environment)))
    }

    pub fn constant(&mut self, literal: Literal) -> Value<'a> {
        Value::Constant(self.heap.constants.push(literal))
    }

    pub fn literal(&self, value: Value) -> Option<&Literal> {
        if let Value::Constant(constant) = value {
            Some(&self.heap.constants[constant])
        } else {
            None
        }
    }

    pub fn force(&mut self, thunk: Thunk) -> Evaluated<Value<'a>> {
        let folds = self.folds;
        let value = match self.heap.thunks[thunk] {
            State::Forced(value) => return Ok(value),
            State::Suspended(term, environment) => self.evaluate(term, environment)?,
            State::Postponed(subject, elimination) => self.catch_up(subject, elimination)?,
        };
        // Outside the stuck test, what stayed folded would go further.
        if self.folds == folds {
            self.heap.thunks[thunk] = State::Forced(value);
        }
        Ok(value)
    }

    /// Kept out of `force`, whose frame is on the stack once for each level of a deep evaluation.
    #[inline(never)]
    fn catch_up(&mut self, subject: Thunk, elimination: Elimination) -> Evaluated<Value<'a>> {
        let subject = self.nested(|evaluator| evaluator.force(subject))?;
        self.eliminate(subject, elimination)
    }

    fn find<T>(
        &mut self,
        environment: Environment,
        select: impl Fn(Binding) -> Option<T>,
    ) -> Option<T> {
        let links = std::iter::successors(environment, |&link| self.heap.links[link].1);
        let mut passed = 0;
        let found = links.inspect(|_| passed += 1).find_map(|link| select(self.heap.links[link].0));
        self.steps = self.steps.saturating_sub(passed / LINKS_PER_STEP);
        found
    }

    fn local(&mut self, var: TermVar, environment: Environment) -> Option<Thunk> {
        self.find(environment, |binding| match binding {
            Binding::Term(bound, thunk) if bound == var => Some(thunk),
            Binding::Term(..) | Binding::Type(..) => None,
        })
    }

    /// `ty` with the type arguments of `environment` in it.
    pub fn resolve(&mut self, ty: Type, environment: Environment) -> Type {
        if self.tables.types.summary(ty).youngest.is_none() {
            return ty;
        }
        let mut vars = Vec::new();
        self.tables.types.for_each_distinct([ty], |_, node| {
            self.steps = self.steps.saturating_sub(1);
            vars.extend(if let Node::Var(var) = node { Some(*var) } else { None });
        });
        vars.sort_unstable();
        let argument = |var| {
            let found = self.find(environment, |binding| match binding {
                Binding::Type(bound, argument) if bound == var => Some(argument),
                Binding::Term(..) | Binding::Type(..) => None,
            });
            Some((var, found?))
        };
        let (vars, arguments): (Vec<_>, Vec<_>) = vars.into_iter().filter_map(argument).unzip();
        self.tables.types.substitute(ty, &vars, &arguments)
    }

    pub fn evaluate(&mut self, term: &'a Term, environment: Environment) -> Evaluated<Value<'a>> {
        self.nested(|evaluator| {
            let mut next = Next::Evaluate(term, environment);
            loop {
                match next {
                    Next::Done(value) => return Ok(value),
                    Next::Evaluate(term, environment) => {
                        next = evaluator.step(term, environment)?
                    }
                }
                evaluator.spend(1)?;
            }
        })
    }

    pub fn eliminate(
        &mut self,
        value: Value<'a>,
        elimination: Elimination,
    ) -> Evaluated<Value<'a>> {
        match self.reduce(value, elimination)? {
            Next::Done(value) => Ok(value),
            Next::Evaluate(term, environment) => self.evaluate(term, environment),
        }
    }

    /// β1 and β2, and projection.
    fn reduce(&mut self, value: Value<'a>, elimination: Elimination) -> Evaluated<Next<'a>> {
        Ok(match (value, elimination) {
            (Value::Closure(term, outer), _) => match (&*term.kind, elimination) {
                (TermKind::Lambda(var, _, body), Elimination::Apply(argument)) => {
                    self.events.beta1 = true;
                    Next::Evaluate(body, self.bind(Binding::Term(*var, argument), outer))
                }
                (TermKind::TypeLambda(var, body), Elimination::Instantiate(argument)) => {
                    self.events.beta2 = true;
                    Next::Evaluate(body, self.bind(Binding::Type(*var, argument), outer))
                }
                _ => return fault("an abstraction is used against its type"),
            },
            (Value::Built(..), Elimination::Project(label)) => {
                let Some(field) = self.field(value, label) else {
                    return fault("a field is missing");
                };
                Next::Done(self.force(field)?)
            }
            (Value::Built(_, _, parts), Elimination::Unfold(_)) => {
                Next::Done(self.force(self.heap.parts[parts][0])?)
            }
            (
                Value::Rigid(Head::Predefined(Predefined::Not), None),
                Elimination::Apply(operand),
            ) if let Some(truth) = self.truth(operand)? => {
                Next::Done(self.constant(Literal::Bool(!truth)))
            }
            (Value::Rigid(head, spine), _) => {
                match (head, elimination) {
                    (Head::Constructor(_), Elimination::Apply(field)) => self.take_as_value(field),
                    (Head::Constructor(_), _)
                    | (_, Elimination::Project(_) | Elimination::Unfold(_)) => {}
                    (_, Elimination::Apply(_) | Elimination::Instantiate(_)) => {
                        self.neutral_uses += 1
                    }
                }
                Next::Done(Value::Rigid(head, Some(self.heap.spines.push((elimination, spine)))))
            }
            (Value::Built(..) | Value::Constant(_), _) => {
                return fault("a value is used against its type");
            }
        })
    }

    fn field(&mut self, record: Value, label: Symbol) -> Option<Thunk> {
        let Value::Built(term, _, parts) = record else { return None };
        let TermKind::Record(fields) = &*term.kind else { return None };
        Some(self.heap.parts[parts][fields.iter().position(|field| field.0 == label)?])
    }

    pub(super) fn truth(&mut self, thunk: Thunk) -> Evaluated<Option<bool>> {
        let value = self.force(thunk)?;
        Ok(if let Some(&Literal::Bool(truth)) = self.literal(value) { Some(truth) } else { None })
    }

    pub(super) fn stuck(
        &mut self,
        term: &'a Term,
        environment: Environment,
        parts: &[Thunk],
    ) -> Next<'a> {
        // An operator raises only if its operands do.
        self.neutral_uses += u64::from(
            !matches!(*term.kind, TermKind::Operate(operator, _) if !matches!(operator, Operator::And | Operator::Or)),
        );
        Next::Done(Value::Rigid(
            Head::Stuck(term, environment, self.heap.parts.push(parts.into())),
            None,
        ))
    }

    fn built(
        &mut self,
        term: &'a Term,
        environment: Environment,
        parts: impl Iterator<Item = &'a Term>,
    ) -> Evaluated<Next<'a>> {
        let parts = parts
            .map(|part| self.delay(part, environment))
            .collect::<Evaluated<smallvec::SmallVec<_>>>()?;
        parts.iter().for_each(|&part| self.take_as_value(part));
        self.steps = self.steps.saturating_sub(parts.len() as u64);
        Ok(Next::Done(Value::Built(term, environment, self.heap.parts.push(parts))))
    }

    /// A thunk for `term`, which is the variable's own if it is one.
    pub(super) fn share(&mut self, term: &'a Term, environment: Environment) -> Evaluated<Thunk> {
        let shared =
            if let TermKind::Var(var) = *term.kind { self.local(var, environment) } else { None };
        match shared {
            Some(thunk) => Ok(thunk),
            None => self.delay(term, environment),
        }
    }

    fn delay(&mut self, term: &'a Term, environment: Environment) -> Evaluated<Thunk> {
        let thunk = self.suspend(term, environment);
        let before = self.neutral_uses;
        if self.is_strict {
            self.force(thunk)?;
        }
        self.may_raise.extend((self.neutral_uses != before).then_some(thunk));
        Ok(thunk)
    }

    fn variable(&mut self, var: TermVar, environment: Environment) -> Evaluated<Next<'a>> {
        let thunk = match (self.local(var, environment), self.definitions.values.get(&var).copied())
        {
            // A recursive name is looked at afresh each time, since a stuck test keeps it folded.
            (Some(thunk), _) => match self.heap.thunks[thunk] {
                State::Suspended(term, outer) if matches!(*term.kind, TermKind::Fix(..)) => {
                    return Ok(Next::Evaluate(term, outer));
                }
                State::Suspended(..) | State::Postponed(..) | State::Forced(_) => thunk,
            },
            (None, Some(Defined { value, is_recursive: true })) if self.may_unroll() => {
                return Ok(Next::Evaluate(value, None));
            }
            (None, Some(Defined { value, is_recursive: false }))
                if matches!(*value.kind, TermKind::Fix(..)) =>
            {
                return Ok(Next::Evaluate(value, None));
            }
            (None, Some(Defined { value, is_recursive: false })) => *self
                .globals
                .entry(var)
                .or_insert_with(|| self.heap.thunks.push(State::Suspended(value, None))),
            (None, _) => return Ok(Next::Done(Value::Rigid(Head::Var(var), None))),
        };
        self.force(thunk).map(Next::Done)
    }

    #[expect(clippy::wildcard_enum_match_arm, reason = "`other_step` lists every form")]
    fn step(&mut self, term: &'a Term, environment: Environment) -> Evaluated<Next<'a>> {
        let (subject, elimination) = match &*term.kind {
            TermKind::Var(var) => return self.variable(*var, environment),
            TermKind::Apply(function, argument) => {
                (function, Elimination::Apply(self.share(argument, environment)?))
            }
            TermKind::Instantiate(function, ty) => {
                (function, Elimination::Instantiate(self.resolve(*ty, environment)))
            }
            TermKind::Project(record, label) => (record, Elimination::Project(*label)),
            TermKind::Unfold(ty, inner) => {
                (inner, Elimination::Unfold(self.resolve(*ty, environment)))
            }
            _ => return self.other_step(term, environment),
        };
        let subject = self.evaluate(subject, environment)?;
        self.reduce(subject, elimination)
    }

    /// Kept out of `step`, whose frame is on the stack once for each level of a deep evaluation.
    #[inline(never)]
    fn other_step(&mut self, term: &'a Term, environment: Environment) -> Evaluated<Next<'a>> {
        let rigid = |head| Next::Done(Value::Rigid(head, None));
        Ok(match &*term.kind {
            TermKind::Literal(literal) => Next::Done(self.constant(literal.clone())),
            TermKind::Predefined(predefined) => rigid(Head::Predefined(*predefined)),
            TermKind::Constructor(id) => rigid(Head::Constructor(*id)),
            TermKind::Lambda(..) | TermKind::TypeLambda(..) => {
                Next::Done(Value::Closure(term, environment))
            }
            TermKind::Ascribe(inner, _) => Next::Evaluate(inner, environment),
            // Without effects, the first step of a sequence does nothing.
            TermKind::Sequence(first, rest) => {
                let first = self.delay(first, environment)?;
                self.take_as_value(first);
                Next::Evaluate(rest, environment)
            }
            TermKind::Let(var, value, body) => {
                let value = self.share(value, environment)?;
                Next::Evaluate(body, self.bind(Binding::Term(*var, value), environment))
            }
            TermKind::Fix(var, _, body) if self.may_unroll() => {
                let whole = self.suspend(term, environment);
                Next::Evaluate(body, self.bind(Binding::Term(*var, whole), environment))
            }
            TermKind::If { condition, consequent, alternative, .. } => {
                let condition = self.share(condition, environment)?;
                match self.truth(condition)? {
                    Some(truth) => {
                        Next::Evaluate(if truth { consequent } else { alternative }, environment)
                    }
                    None => self.stuck(term, environment, &[condition]),
                }
            }
            TermKind::Record(fields) => {
                self.built(term, environment, fields.iter().map(|field| &field.1))?
            }
            TermKind::Variant(_, part)
            | TermKind::Fold(_, part)
            | TermKind::Pack { contents: part, .. } => {
                self.built(term, environment, [part].into_iter())?
            }
            TermKind::Case { subject, subject_type, arms, .. } => {
                self.case(term, environment, (subject, *subject_type), arms)?
            }
            TermKind::Raise => return Err(Stop::Raised),
            TermKind::Try { body, message, handler, .. } => {
                self.handle((term, environment), body, *message, handler)?
            }
            TermKind::Unpack { opening, body, .. } => {
                self.unpack(term, environment, opening, body)?
            }
            TermKind::Operate(operator, operands) => {
                self.operate(term, environment, *operator, operands)?
            }
            TermKind::Fix(..) | TermKind::Inert(_) => self.stuck(term, environment, &[]),
            TermKind::Var(_)
            | TermKind::Apply(..)
            | TermKind::Instantiate(..)
            | TermKind::Unfold(..)
            | TermKind::Project(..) => self.step(term, environment)?,
            TermKind::Error => return fault("a term with an error is evaluated"),
        })
    }
}

/// The result of one step. Going on with a term takes no stack.
pub enum Next<'a> {
    Done(Value<'a>),
    Evaluate(&'a Term, Environment),
}
