//! From values back to terms.

use fsub_frontend::limits;
use fsub_frontend::stack::deep;
use fsub_frontend::typed::{Arm, NormalForm, Opening, Operator, Pattern, Term, TermKind, TermVar};
use fsub_frontend::types::TypeVar;

use super::evaluate::{Evaluated, Evaluator, Fault, Stop};
use super::value::{Binding, Elimination, Environment, Head, Thunk, Value};

/// A node of the result takes more memory than a step of evaluation does.
const STEPS_PER_NODE: u64 = 4;
/// How deep a normal form may be, other than in its last arguments.
const MAX_DEPTH: u32 = 2 * limits::NESTING;

impl<'a> Evaluator<'a, '_> {
    pub fn normal_form(&mut self, thunk: Thunk) -> Evaluated<NormalForm> {
        let mut reader = Reader { evaluator: self, depth: 0, stop: None, is_sketch: false };
        let normal = NormalForm::new(reader.thunk(thunk));
        reader.stop.map_or(Ok(normal), Err)
    }

    /// The normal form if it takes at most `steps`, which are not charged, and otherwise its beginning.
    pub fn sketch(&mut self, thunk: Thunk, steps: u64) -> Result<NormalForm, NormalForm> {
        let left = std::mem::replace(&mut self.steps, steps);
        let mut reader = Reader { evaluator: self, depth: 0, stop: None, is_sketch: true };
        let (normal, is_whole) = (NormalForm::new(reader.thunk(thunk)), reader.stop.is_none());
        self.steps = left;
        if is_whole { Ok(normal) } else { Err(normal) }
    }

    /// A new variable named after `var`, and its value.
    pub fn fresh(&mut self, var: TermVar) -> (TermVar, Thunk) {
        let fresh = self.tables.vars.push(self.tables.vars[var]);
        (fresh, self.known(Value::Rigid(Head::Var(fresh), None)))
    }
}

/// Reads a value back. If it has to stop, it finishes the term with stubs: dropping a part on the way
/// out could overflow the stack, which dropping a [`NormalForm`] cannot.
struct Reader<'e, 'a, 't> {
    evaluator: &'e mut Evaluator<'a, 't>,
    depth: u32,
    stop: Option<Stop>,
    /// Whether it is for a reader, who needs no ascriptions.
    is_sketch: bool,
}

impl<'a> Reader<'_, 'a, '_> {
    /// Notes the first reason to stop, and gives a stub for the part that is not read.
    fn give_up(&mut self, stop: Stop) -> Term {
        self.stop.get_or_insert(stop);
        Term::made(TermKind::Error)
    }

    fn term(&mut self, term: &'a Term, environment: Environment) -> Term {
        let thunk = self.evaluator.suspend(term, environment);
        self.thunk(thunk)
    }

    /// Follows last arguments in a loop, since that is where a numeral or a list is deep.
    fn thunk(&mut self, mut thunk: Thunk) -> Term {
        let mut functions = Vec::new();
        let innermost = loop {
            let spent = self.stop.map_or_else(|| self.evaluator.spend(STEPS_PER_NODE), Err);
            match spent.and_then(|()| self.evaluator.force(thunk)) {
                Ok(Value::Rigid(head, Some(last)))
                    if let (Elimination::Apply(argument), rest) =
                        self.evaluator.heap.spines[last] =>
                {
                    functions.push(self.value(Value::Rigid(head, rest)));
                    thunk = argument;
                }
                Ok(value) => break self.value(value),
                Err(Stop::Raised) => break Term::made(TermKind::Raise),
                Err(stop) => break self.give_up(stop),
            }
        };
        functions
            .into_iter()
            .rfold(innermost, |argument, function| Term::made(TermKind::Apply(function, argument)))
    }

    fn value(&mut self, value: Value<'a>) -> Term {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            self.give_up(Stop::Exhausted);
        }
        let term = deep(|| match value {
            Value::Constant(constant) => {
                Term::made(TermKind::Literal(self.evaluator.heap.constants[constant].clone()))
            }
            Value::Closure(term, environment) => self.rebuild(term, environment, &[]),
            Value::Built(term, environment, parts) => {
                self.rebuild(term, environment, &self.evaluator.heap.parts[parts].clone())
            }
            Value::Rigid(head, spine) => {
                let head = self.head(head);
                let eliminations = self.evaluator.heap.eliminations(spine).into_iter();
                eliminations.fold(head, |subject, elimination| {
                    Term::made(match elimination {
                        Elimination::Apply(argument) => {
                            TermKind::Apply(subject, self.thunk(argument))
                        }
                        Elimination::Instantiate(ty) => TermKind::Instantiate(subject, ty),
                        Elimination::Unfold(ty) => TermKind::Unfold(ty, subject),
                        Elimination::Project(label) => TermKind::Project(subject, label),
                    })
                })
            }
        });
        self.depth -= 1;
        term
    }

    fn head(&mut self, head: Head<'a>) -> Term {
        match head {
            Head::Var(var) => Term::made(TermKind::Var(var)),
            Head::Constructor(id) => Term::made(TermKind::Constructor(id)),
            Head::Predefined(predefined) => Term::made(TermKind::Predefined(predefined)),
            Head::Stuck(term, environment, parts) => {
                self.rebuild(term, environment, &self.evaluator.heap.parts[parts].clone())
            }
        }
    }

    fn bind(&mut self, var: TermVar, environment: &mut Environment) -> TermVar {
        let (fresh, value) = self.evaluator.fresh(var);
        *environment = self.evaluator.bind(Binding::Term(var, value), *environment);
        fresh
    }

    fn bind_type(&mut self, var: TypeVar, environment: &mut Environment) -> TypeVar {
        let info = self.evaluator.tables.types.var_info(var);
        let bound = self.evaluator.resolve(info.bound, *environment);
        let fresh = self.evaluator.tables.types.declare_var(info.name, bound, info.span);
        let value = self.evaluator.tables.types.var(fresh);
        *environment = self.evaluator.bind(Binding::Type(var, value), *environment);
        fresh
    }

    /// Reads a branch of a stuck test.
    fn branch(&mut self, thunk: Thunk) -> Term {
        self.evaluator.enter_stuck_test();
        let term = self.thunk(thunk);
        self.evaluator.leave_stuck_test();
        term
    }

    fn branch_term(&mut self, term: &'a Term, environment: Environment) -> Term {
        let thunk = self.evaluator.suspend(term, environment);
        self.branch(thunk)
    }

    /// The outermost construct of `term` around normal parts. `parts` have been evaluated already.
    fn rebuild(&mut self, term: &'a Term, outer: Environment, parts: &[Thunk]) -> Term {
        let mut inner = outer;
        let resolve = |reader: &mut Self, ty: &_| reader.evaluator.resolve(*ty, outer);
        Term::made(match &*term.kind {
            TermKind::Lambda(var, ty, body) => {
                let var = self.bind(*var, &mut inner);
                TermKind::Lambda(var, resolve(self, ty), self.term(body, inner))
            }
            TermKind::TypeLambda(var, body) => {
                TermKind::TypeLambda(self.bind_type(*var, &mut inner), self.term(body, inner))
            }
            TermKind::Fix(var, ty, body) => {
                let var = self.bind(*var, &mut inner);
                TermKind::Fix(var, resolve(self, ty), self.term(body, inner))
            }
            TermKind::Record(fields) => {
                let fields = fields.iter().zip(parts);
                TermKind::Record(fields.map(|(field, &part)| (field.0, self.thunk(part))).collect())
            }
            TermKind::Variant(label, _) => TermKind::Variant(*label, self.thunk(parts[0])),
            TermKind::Fold(ty, _) => TermKind::Fold(resolve(self, ty), self.thunk(parts[0])),
            TermKind::Try { message, handler, ty, .. } => TermKind::Try {
                body: self.thunk(parts[0]),
                message: message.map(|var| self.bind(var, &mut inner)),
                handler: self.branch_term(handler, inner),
                ty: resolve(self, ty),
            },
            TermKind::Pack { witness, ty, .. } => TermKind::Pack {
                witness: resolve(self, witness),
                contents: self.thunk(parts[0]),
                ty: resolve(self, ty),
            },
            TermKind::If { consequent, alternative, ty, .. } => TermKind::If {
                condition: self.thunk(parts[0]),
                consequent: self.branch_term(consequent, outer),
                alternative: self.branch_term(alternative, outer),
                ty: resolve(self, ty),
            },
            TermKind::Case { subject_type, arms, ty, .. } => {
                let (subject_type, ty) = (resolve(self, subject_type), resolve(self, ty));
                let mut subject = self.thunk(parts[0]);
                // Reduction can shrink a variant's type until it lacks labels that the arms have.
                let mut patterns = arms.iter().flat_map(|arm| arm.pattern.parts());
                if !self.is_sketch && patterns.any(|part| matches!(part, Pattern::Variant { .. })) {
                    subject = Term::made(TermKind::Ascribe(subject, subject_type));
                }
                let arm = |Arm { pattern, guard, body }: &'a Arm| {
                    let mut inner = outer;
                    let pattern = self.pattern(pattern, &mut inner);
                    let guard = guard.as_ref().map(|guard| self.branch_term(guard, inner));
                    Arm { pattern, guard, body: self.branch_term(body, inner) }
                };
                TermKind::Case { subject, subject_type, arms: arms.iter().map(arm).collect(), ty }
            }
            TermKind::Unpack { opening, body, ty } => {
                let package = self.thunk(parts[0]);
                let package_type = resolve(self, &opening.package_type);
                let type_var = self.bind_type(opening.type_var, &mut inner);
                let var = self.bind(opening.var, &mut inner);
                let contents = self.evaluator.resolve(opening.contents, inner);
                let opening = Opening { type_var, var, contents, package, package_type };
                TermKind::Unpack { opening, body: self.term(body, inner), ty: resolve(self, ty) }
            }
            TermKind::Operate(test @ (Operator::And | Operator::Or), _) => {
                TermKind::Operate(*test, vec![self.thunk(parts[0]), self.branch(parts[1])])
            }
            TermKind::Operate(operator, _) => {
                TermKind::Operate(*operator, parts.iter().map(|&part| self.thunk(part)).collect())
            }
            // Its span tells one `inert` from another.
            TermKind::Inert(ty) => return Term::new(term.span, TermKind::Inert(resolve(self, ty))),
            TermKind::Var(_)
            | TermKind::Literal(_)
            | TermKind::Predefined(_)
            | TermKind::Constructor(_)
            | TermKind::Apply(..)
            | TermKind::Instantiate(..)
            | TermKind::Ascribe(..)
            | TermKind::Let(..)
            | TermKind::Sequence(..)
            | TermKind::Project(..)
            | TermKind::Unfold(..)
            | TermKind::Raise
            | TermKind::Error => {
                return self.give_up(Stop::Fault(Fault("a value holds a term that reduces")));
            }
        })
    }

    fn pattern(&mut self, pattern: &Pattern, environment: &mut Environment) -> Pattern {
        deep(|| match pattern {
            Pattern::Wildcard | Pattern::Literal(_) => pattern.clone(),
            Pattern::Absurd(inner) => Pattern::Absurd(Box::new(self.pattern(inner, environment))),
            Pattern::Var(var) => Pattern::Var(self.bind(*var, environment)),
            Pattern::Constructor(id, fields) => {
                let fields = fields.iter().map(|field| self.pattern(field, environment));
                Pattern::Constructor(*id, fields.collect())
            }
            Pattern::Record(fields) => {
                let field = |(label, field): &(_, _)| (*label, self.pattern(field, environment));
                Pattern::Record(fields.iter().map(field).collect())
            }
            Pattern::Variant { label, payload, among } => {
                let among = self.evaluator.resolve(*among, *environment);
                let payload = Box::new(self.pattern(payload, environment));
                Pattern::Variant { label: *label, payload, among }
            }
        })
    }
}
