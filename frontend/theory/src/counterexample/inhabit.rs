//! Makes up well-typed terms of given types, at random.

use fsub_frontend::primitive::Builtin;
use fsub_frontend::source::Span;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Literal, Predefined, Term, TermKind, TermVar};
use fsub_frontend::types::{Base, Container, Node, Quantifier, Type, TypeVar};

use super::meanings::{informative, meaning, model_shapes};

/// How many nodes may be tried for one term.
const FUEL: u32 = 400;
/// The first trials make shallow terms, so that a counterexample is simple if it can be.
const SEEDS_PER_DEPTH: [u64; 4] = [30, 120, 300, 450];

pub fn nat(value: usize) -> Term {
    Term::made(TermKind::Literal(Literal::Nat(value as i64)))
}

pub struct Inhabitants<'t> {
    pub tables: &'t mut Tables,
    literals: &'t [Literal],
    state: u64,
    /// How deeply the uses of variables nest in a term.
    pub depth: u32,
    pub fuel: u32,
    pub scope: Vec<(TermVar, Type)>,
    pub abstracted: Vec<TypeVar>,
    /// Whether a term may have effects, or fail to end.
    takes_anything: bool,
}

impl<'t> Inhabitants<'t> {
    pub fn new(tables: &'t mut Tables, literals: &'t [Literal], seed: u64) -> Self {
        let depth = 1 + SEEDS_PER_DEPTH.iter().filter(|&&first| seed >= first).count() as u32;
        let (scope, abstracted) = Default::default();
        let state = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Inhabitants {
            tables,
            literals,
            state,
            depth,
            fuel: 0,
            scope,
            abstracted,
            takes_anything: false,
        }
    }

    /// A number below `limit`. The sequence is fixed, so that answers are the same every time.
    pub fn below(&mut self, limit: usize) -> usize {
        self.state = self
            .state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % limit.max(1)
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> Option<T> {
        choices.get(self.below(choices.len())).cloned()
    }

    pub fn refuel(&mut self) {
        self.fuel = FUEL;
    }

    pub fn closed_term(&mut self, ty: Type) -> Option<Term> {
        self.refuel();
        self.term(ty, self.depth)
    }

    /// A term for an assumption that is never used, even if its type is empty.
    pub fn stand_in(&mut self, ty: Type) -> Term {
        self.takes_anything = true;
        self.closed_term(ty).unwrap_or_else(|| self.endless(ty))
    }

    fn endless(&mut self, ty: Type) -> Term {
        let var = self.variable();
        Term::made(TermKind::Fix(var, ty, Term::made(TermKind::Var(var))))
    }

    pub fn variable(&mut self) -> TermVar {
        let names = ["x", "y", "z", "u", "v", "w"];
        self.tables.declare_var(names[self.scope.len() % names.len()], Span::default())
    }

    pub fn with<R>(&mut self, vars: &[(TermVar, Type)], inside: impl FnOnce(&mut Self) -> R) -> R {
        self.scope.extend(vars);
        let result = inside(self);
        self.scope.truncate(self.scope.len() - vars.len());
        result
    }

    /// A type within `bound` whose values can be told apart.
    pub fn type_below(&mut self, bound: Type) -> Type {
        let meant = meaning(self.tables, bound, &self.abstracted);
        if meant == bound { informative(self.tables, bound) } else { meant }
    }

    pub fn term(&mut self, ty: Type, depth: u32) -> Option<Term> {
        self.fuel = self.fuel.checked_sub(1)?;
        let ty = meaning(self.tables, ty, &self.abstracted);
        let is_worth_a_test = !matches!(
            self.tables.types.view(ty),
            Node::Top
                | Node::Arrow(..)
                | Node::Base(Base::Unit | Base::Bool | Base::Nat | Base::Int)
        );
        if is_worth_a_test
            && depth > 0
            && self.below(2) == 0
            && let Some(condition) = self.test_of_scope(depth)
        {
            let (consequent, alternative) = (self.term(ty, depth - 1)?, self.term(ty, depth - 1)?);
            return Some(Term::made(TermKind::If { condition, consequent, alternative, ty }));
        }
        let term = match self.below(2) {
            0 => self.introduction(ty, depth).or_else(|| self.reuse(ty, depth)),
            _ => self.reuse(ty, depth).or_else(|| self.introduction(ty, depth)),
        };
        term.or_else(|| {
            (self.takes_anything && !self.abstracted.is_empty()).then(|| self.endless(ty))
        })
    }

    fn introduction(&mut self, ty: Type, depth: u32) -> Option<Term> {
        Some(Term::made(match self.tables.types.view(ty) {
            Node::Top => TermKind::Literal(Literal::Top),
            Node::Base(base) => return self.base(base, depth),
            Node::Meet(..) => {
                let conjuncts = self.tables.types.conjuncts(ty).into_iter();
                let meanings: Vec<Type> =
                    conjuncts.map(|each| meaning(self.tables, each, &self.abstracted)).collect();
                let least = self.tables.solver().least_of(&meanings)?;
                return self.term(least, depth);
            }
            Node::Arrow(domain, result) => {
                let var = self.variable();
                let body = self.with(&[(var, domain)], |this| this.term(result, depth));
                TermKind::Lambda(var, domain, body?)
            }
            Node::Quantified(all) if all.quantifier == Quantifier::All => {
                let var = self.tables.types.declare_var(all.name, all.bound, Span::default());
                self.abstracted.push(var);
                let body = self.tables.types.open(all.body, var);
                TermKind::TypeLambda(var, self.term(body, depth)?)
            }
            Node::Quantified(some) => {
                let witness = self.type_below(some.bound);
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
            Node::Cell(cell, contents) if self.takes_anything => {
                let is_ref = cell.container == Container::Ref;
                let maker =
                    if is_ref { Predefined::Ref } else { Predefined::Builtin(Builtin::ArrayMake) };
                let maker = Term::made(TermKind::Instantiate(
                    Term::made(TermKind::Predefined(maker)),
                    contents,
                ));
                let maker = if is_ref { maker } else { Term::made(TermKind::Apply(maker, nat(1))) };
                TermKind::Apply(maker, self.term(contents, depth)?)
            }
            Node::Recursive(..) => {
                let inside = self.tables.types.unrolled(ty)?;
                TermKind::Fold(ty, self.term(inside, depth)?)
            }
            Node::Var(_)
            | Node::Bot
            | Node::Operator(_)
            | Node::Applied(..)
            | Node::Bound(_)
            | Node::Cell(..)
            | Node::Alias(..)
            | Node::Hole
            | Node::Error => return None,
        }))
    }

    /// Where there are variables, the result mostly depends on them.
    fn base(&mut self, base: Base, depth: u32) -> Option<Term> {
        let computed = match base {
            _ if depth == 0 || self.below(5) == 0 => None,
            Base::Nat | Base::Int => self.measure_scope(depth),
            Base::Bool => self.test_of_scope(depth),
            Base::Unit | Base::Float | Base::String => None,
        };
        computed.or_else(|| Some(self.literal(base)))
    }

    /// Often one from the equation.
    pub fn literal(&mut self, base: Base) -> Term {
        let fits = |literal: &&Literal| {
            literal.ty() == Type::base(base) || (base, literal.ty()) == (Base::Int, Type::NAT)
        };
        let own: Vec<&Literal> = self.literals.iter().filter(fits).collect();
        let limit = if self.below(3) > 0 { 4 } else { 1000 };
        let number = self.below(limit);
        let borrowed = self.pick(&own).filter(|_| self.below(2) == 0);
        Term::made(TermKind::Literal(borrowed.cloned().unwrap_or_else(|| match base {
            Base::Unit => Literal::Unit,
            Base::Bool => Literal::Bool(number.is_multiple_of(2)),
            Base::Int if self.below(3) == 0 => Literal::Int(-1 - number as i64),
            Base::Nat | Base::Int => Literal::Nat(number as i64),
            Base::Float if self.below(3) == 0 => Literal::Float(-(number as f64) / 10.0),
            Base::Float => Literal::Float(number as f64 / 4.0),
            Base::String if number == 0 => Literal::String("".into()),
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
                let argument =
                    if self.tables.solver().is_subtype(wanted, all.bound) && wanted != Type::BOT {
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
            recursive @ Node::Recursive(..) => {
                let recursive = self.tables.types.intern(recursive);
                (TermKind::Unfold(recursive, term), self.tables.types.unrolled(recursive)?)
            }
            Node::Top
            | Node::Bot
            | Node::Operator(_)
            | Node::Applied(..)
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
