//! Makes up well-typed terms of given types, at random.
//!
//! A type variable of the question is given a meaning: the most informative type within its bound.
//! One that a made-up abstraction binds stays abstract, so that made-up functions are parametric.

use fsub_frontend::names::Symbol;
use fsub_frontend::primitive::{Arithmetic, Comparison};
use fsub_frontend::source::Span;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Literal, Operator, Term, TermKind, TermVar};
use fsub_frontend::types::{Base, Node, Quantifier, Type, TypeVar};
use smallvec::SmallVec;

use super::least;

/// How deeply the uses of variables nest in a made-up term.
const DEPTH: u32 = 3;
/// How many nodes may be tried for one term.
const FUEL: u32 = 400;

/// One step in the use of a value.
pub enum Use {
    Apply(Term),
    Instantiate(Type),
    Project(Symbol),
}

fn nat(value: usize) -> Term {
    Term::made(TermKind::Literal(Literal::Nat(value as i64)))
}

fn arithmetic(operation: Arithmetic, left: Term, right: Term) -> Term {
    Term::made(TermKind::Operate(Operator::Arithmetic(operation, Base::Nat), vec![left, right]))
}

/// `ty`, or its meaning if it is a variable that is not `abstracted`.
fn meaning(tables: &mut Tables, mut ty: Type, abstracted: &[TypeVar]) -> Type {
    let mut was_variable = false;
    while let Node::Var(var) = tables.types.view(ty)
        && !abstracted.contains(&var)
    {
        (ty, was_variable) = (tables.types.var_info(var).bound, true);
    }
    if was_variable { informative(tables, ty) } else { ty }
}

/// A subtype of `bound` whose values can be told apart, where there is an obvious one.
fn informative(tables: &mut Tables, bound: Type) -> Type {
    let witness = tables.names.intern("a field of its own");
    let node = tables.types.view(bound);
    if node == Node::Top {
        Type::NAT
    } else if let Node::Record(fields) = &node {
        tables.types.record(fields.iter().copied().chain([(witness, Type::NAT)]))
    } else if let Node::Arrow(domain, result) = node
        && tables.types.unfold(result) == Type::TOP
    {
        tables.types.arrow(domain, Type::NAT)
    } else {
        bound
    }
}

/// What is known of the values of `ty`, given the meanings of the variables.
pub fn model_shapes(tables: &mut Tables, ty: Type, abstracted: &[TypeVar]) -> SmallVec<[Node; 1]> {
    let mut shapes = SmallVec::new();
    for conjunct in tables.types.conjuncts(ty) {
        let meaning = meaning(tables, conjunct, abstracted);
        shapes.extend(tables.types.shapes(meaning));
    }
    shapes
}

pub struct Inhabitants<'t> {
    tables: &'t mut Tables,
    state: u64,
    fuel: u32,
    scope: Vec<(TermVar, Type)>,
    abstracted: Vec<TypeVar>,
}

impl<'t> Inhabitants<'t> {
    pub fn new(tables: &'t mut Tables, seed: u64) -> Self {
        Inhabitants { tables, state: seed, fuel: 0, scope: Vec::new(), abstracted: Vec::new() }
    }

    /// A number below `limit`. The sequence is fixed, so that answers are the same every time.
    fn below(&mut self, limit: usize) -> usize {
        self.state = self
            .state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % limit.max(1)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> Option<T> {
        choices.get(self.below(choices.len())).cloned()
    }

    pub fn closed_term(&mut self, ty: Type) -> Option<Term> {
        self.fuel = FUEL;
        self.term(ty, DEPTH)
    }

    /// A way to use a value of `ty`, and the type of the result.
    pub fn observation(&mut self, mut ty: Type) -> (Vec<Use>, Type) {
        let mut uses = Vec::new();
        while uses.len() < FUEL as usize {
            let shapes = model_shapes(self.tables, ty, &[]);
            let next = match self.pick(&shapes) {
                Some(Node::Arrow(domain, result)) => {
                    self.closed_term(domain).map(|argument| (Use::Apply(argument), result))
                }
                Some(Node::Quantified(all)) if all.quantifier == Quantifier::All => {
                    let var = self.tables.types.declare_var(all.name, all.bound, Span::default());
                    let argument = self.tables.types.var(var);
                    Some((Use::Instantiate(argument), self.tables.types.open(all.body, var)))
                }
                Some(Node::Record(fields)) if self.below(3) > 0 => {
                    self.pick(&fields).map(|(label, ty)| (Use::Project(label), ty))
                }
                _ => None,
            };
            let Some((step, result)) = next else { break };
            uses.push(step);
            ty = result;
        }
        (uses, ty)
    }

    fn term(&mut self, ty: Type, depth: u32) -> Option<Term> {
        self.fuel = self.fuel.checked_sub(1)?;
        let ty = meaning(self.tables, ty, &self.abstracted);
        if depth > 0 && !self.scope.is_empty() && self.below(5) == 0 {
            let condition = self.term(Type::BOOL, depth - 1)?;
            let (consequent, alternative) = (self.term(ty, depth - 1)?, self.term(ty, depth - 1)?);
            return Some(Term::made(TermKind::If { condition, consequent, alternative, ty }));
        }
        match self.below(2) {
            0 => self.introduction(ty, depth).or_else(|| self.reuse(ty, depth)),
            _ => self.reuse(ty, depth).or_else(|| self.introduction(ty, depth)),
        }
    }

    fn introduction(&mut self, ty: Type, depth: u32) -> Option<Term> {
        Some(Term::made(match self.tables.types.view(ty) {
            Node::Top => TermKind::Literal(Literal::Top),
            Node::Base(base) => return self.base(base, depth),
            Node::Meet(..) => {
                let conjuncts = self.tables.types.conjuncts(ty).into_iter();
                let meanings: Vec<Type> =
                    conjuncts.map(|each| meaning(self.tables, each, &self.abstracted)).collect();
                let least = least(&mut self.tables.solver(), &meanings)?;
                return self.term(least, depth);
            }
            Node::Arrow(domain, result) => {
                let var = self.tables.declare_var("x", Span::default());
                self.scope.push((var, domain));
                let body = self.term(result, depth);
                self.scope.pop();
                TermKind::Lambda(var, domain, body?)
            }
            Node::Quantified(all) if all.quantifier == Quantifier::All => {
                let var = self.tables.types.declare_var(all.name, all.bound, Span::default());
                self.abstracted.push(var);
                let body = self.tables.types.open(all.body, var);
                TermKind::TypeLambda(var, self.term(body, depth)?)
            }
            Node::Quantified(some) => {
                let witness = informative(self.tables, some.bound);
                let inside = self.tables.types.instantiate(some.body, &[witness]);
                TermKind::Pack { witness, contents: self.term(inside, depth)?, ty }
            }
            Node::Record(fields) => {
                let field = |&(label, ty): &(_, _)| Some((label, self.term(ty, depth)?));
                TermKind::Record(fields.iter().map(field).collect::<Option<_>>()?)
            }
            Node::Variant(cases) => {
                let (label, payload) = self.pick(&cases)?;
                TermKind::Variant(label, self.term(payload, depth)?)
            }
            Node::Data(data, arguments) => {
                let id = self.pick(&self.tables.types.constructors(data).collect::<Vec<_>>())?;
                let instance =
                    arguments.iter().fold(Term::made(TermKind::Constructor(id)), |head, &ty| {
                        Term::made(TermKind::Instantiate(head, ty))
                    });
                let mut fields = self.tables.types.field_types(id, &arguments).into_iter();
                return fields.try_fold(instance, |head, ty| {
                    Some(Term::made(TermKind::Apply(head, self.term(ty, depth)?)))
                });
            }
            Node::Var(_)
            | Node::Bound(_)
            | Node::Cell(..)
            | Node::Alias(..)
            | Node::Hole
            | Node::Error => return None,
        }))
    }

    /// Where there are variables, the result mostly depends on them.
    fn base(&mut self, base: Base, depth: u32) -> Option<Term> {
        let is_computed = depth > 0 && !self.scope.is_empty() && self.below(4) > 0;
        let limit = if self.below(2) == 0 { 4 } else { 1000 };
        let number = self.below(limit);
        Some(Term::made(TermKind::Literal(match base {
            Base::Nat | Base::Int if is_computed => {
                let used = self.reuse(Type::base(base), depth).unwrap_or_else(|| nat(number));
                let scaled = arithmetic(Arithmetic::Multiply, used, nat(1 + self.below(3)));
                let offset = self.term(Type::base(base), depth - 1)?;
                return Some(arithmetic(Arithmetic::Add, scaled, offset));
            }
            Base::Bool if is_computed => {
                let parity =
                    arithmetic(Arithmetic::Remainder, self.term(Type::INT, depth)?, nat(2));
                let equal = Operator::Compare(Comparison::Equal, Base::Int);
                return Some(Term::made(TermKind::Operate(equal, vec![parity, nat(0)])));
            }
            Base::Unit => Literal::Unit,
            Base::Bool => Literal::Bool(number.is_multiple_of(2)),
            Base::Int if self.below(3) == 0 => Literal::Int(-1 - number as i64),
            Base::Nat | Base::Int => Literal::Nat(number as i64),
            Base::Float => Literal::Float(number as f64 / 4.0),
            Base::String => Literal::String(number.to_string().into()),
        })))
    }

    /// A use of some variable in scope that gives a `wanted`.
    fn reuse(&mut self, wanted: Type, depth: u32) -> Option<Term> {
        let start = self.below(self.scope.len());
        (0..self.scope.len()).find_map(|offset| {
            let (var, ty) = self.scope[(start + offset) % self.scope.len()];
            self.use_for(Term::made(TermKind::Var(var)), ty, wanted, depth)
        })
    }

    fn use_for(&mut self, term: Term, ty: Type, wanted: Type, depth: u32) -> Option<Term> {
        self.fuel = self.fuel.checked_sub(1)?;
        let own = meaning(self.tables, ty, &self.abstracted);
        if self.tables.solver().is_subtype(own, wanted) {
            return Some(term);
        }
        let shapes = model_shapes(self.tables, ty, &self.abstracted);
        let (kind, ty) = match self.pick(&shapes)? {
            Node::Arrow(domain, result) => {
                (TermKind::Apply(term, self.term(domain, depth.checked_sub(1)?)?), result)
            }
            Node::Quantified(all) if all.quantifier == Quantifier::All => {
                let argument = if self.tables.solver().is_subtype(wanted, all.bound) {
                    wanted
                } else {
                    all.bound
                };
                let instance = self.tables.types.instantiate(all.body, &[argument]);
                (TermKind::Instantiate(term, argument), instance)
            }
            Node::Record(fields) => {
                self.pick(&fields).map(|(label, ty)| (TermKind::Project(term, label), ty))?
            }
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
            | Node::Error => return None,
        };
        self.use_for(Term::made(kind), ty, wanted, depth)
    }
}
