//! Common supertypes and subtypes of two types.
//!
//! A join of two types is a supertype of both, though not always the least. `Bot` is never made
//! up, so a common subtype may not exist. A hole gives way to whatever the other type has there.
//!
//! Under two quantifiers, each side may assume another bound for the one variable. A variable knows
//! its bound, so each side then has a variable of its own, and a comparison with one side is made
//! in the variables of that side. Results are written in those of the left.

use rustc_hash::FxHashMap;

use super::{Budget, Goal, OutOfBudget, Rules, Solver};
use crate::limits;
use crate::names::Symbol;
use crate::stack::deep;
use crate::system::System;
use crate::types::{
    Access, Cell, Decoration, Fields, Kind, Node, Operator, Quantified, Type, TypeVar, Types,
    Variance,
};

/// How many types are joined one after another.
const RUN: usize = 64;

/// Which way from the two types a common one is sought.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Direction {
    Up,
    Down,
}

impl Direction {
    /// Orders two things, of which `to` lies in this direction from `from`.
    fn sub_and_sup<T>(self, from: T, to: T) -> (T, T) {
        if self == Direction::Up { (from, to) } else { (to, from) }
    }

    fn flipped(self) -> Direction {
        if self == Direction::Up { Direction::Down } else { Direction::Up }
    }
}

impl Solver<'_> {
    pub fn join(&mut self, system: System, left: Type, right: Type) -> Result<Type, OutOfBudget> {
        Ok(Lattice::new(self, system).common(Direction::Up, left, right)?.unwrap_or(Type::TOP))
    }

    /// The join of all of `types`, or two types whose join could not be decided.
    pub(crate) fn join_all(&mut self, system: System, types: &[Type]) -> Result<Type, [Type; 2]> {
        // A join that grew by one label at a time would be copied once for each label.
        let halves;
        let mut operands = types;
        if types.len() > RUN {
            let (front, back) = types.split_at(types.len() / 2);
            halves = [self.join_all(system, front)?, self.join_all(system, back)?];
            operands = &halves;
        }
        operands.iter().try_fold(Type::HOLE, |joined, &ty| {
            self.join(system, joined, ty).map_err(|OutOfBudget| [joined, ty])
        })
    }

    pub(super) fn common_subtype(
        &mut self,
        system: System,
        left: Type,
        right: Type,
    ) -> Option<Type> {
        Lattice::new(self, system).common(Direction::Down, left, right).ok().flatten()
    }
}

type Found = Result<Option<Type>, OutOfBudget>;

/// Gives up the search for a common type if this part has none.
macro_rules! found {
    ($search:expr) => {
        match $search? {
            Some(ty) => ty,
            None => return Ok(None),
        }
    };
}

/// The variables of the enclosing quantifiers in which the sides differ, the outermost first.
#[derive(Default)]
struct Counterparts {
    left_vars: Vec<TypeVar>,
    right_vars: Vec<TypeVar>,
    /// The same variables, as types.
    left_types: Vec<Type>,
    right_types: Vec<Type>,
    /// For each pair, a number that stands for it together with those before it.
    scopes: Vec<usize>,
    numbers: FxHashMap<(Option<usize>, TypeVar, TypeVar), usize>,
}

impl Counterparts {
    fn push(&mut self, types: &mut Types, left: TypeVar, right: TypeVar) {
        let (outer, next) = (self.scopes.last().copied(), self.numbers.len());
        self.scopes.push(*self.numbers.entry((outer, left, right)).or_insert(next));
        self.left_vars.push(left);
        self.right_vars.push(right);
        self.left_types.push(types.var(left));
        self.right_types.push(types.var(right));
    }

    fn truncate(&mut self, pairs: usize) {
        self.scopes.truncate(pairs);
        self.left_vars.truncate(pairs);
        self.right_vars.truncate(pairs);
        self.left_types.truncate(pairs);
        self.right_types.truncate(pairs);
    }

    /// The number of the pairs that two types can mention.
    fn scope_of(&self, types: &Types, left: Type, right: Type) -> Option<usize> {
        let visible = |vars: &[TypeVar], ty| {
            vars.partition_point(|&var| Some(var) <= types.summary(ty).youngest)
        };
        let pairs = visible(&self.left_vars, left).max(visible(&self.right_vars, right));
        self.scopes[..pairs].last().copied()
    }
}

/// One search for a common type.
struct Lattice<'a, 's> {
    solver: &'a mut Solver<'s>,
    system: System,
    budget: Budget,
    counterparts: Counterparts,
    done: FxHashMap<(Direction, Type, Type, Option<usize>), Option<Type>>,
}

impl<'a, 's> Lattice<'a, 's> {
    fn new(solver: &'a mut Solver<'s>, system: System) -> Self {
        let (budget, counterparts) = (solver.budget(limits::SUBTYPING_STEPS), Default::default());
        Lattice { solver, system, budget, counterparts, done: FxHashMap::default() }
    }

    /// A type of the right side, in the variables of the left.
    fn on_left(&mut self, ty: Type) -> Type {
        self.solver.types.substitute(
            ty,
            &self.counterparts.right_vars,
            &self.counterparts.left_types,
        )
    }

    fn on_right(&mut self, ty: Type) -> Type {
        self.solver.types.substitute(
            ty,
            &self.counterparts.left_vars,
            &self.counterparts.right_types,
        )
    }

    /// Whether `to` lies in `direction` from `from`.
    fn leads(&mut self, direction: Direction, from: Type, to: Type) -> Result<bool, OutOfBudget> {
        let (sub, sup) = direction.sub_and_sup(from, to);
        self.solver.search(self.solver.rules(), Goal { sub, sup }, self.budget)
    }

    fn is_equivalent(&mut self, one: Type, other: Type) -> Result<bool, OutOfBudget> {
        Ok(self.leads(Direction::Up, one, other)? && self.leads(Direction::Down, one, other)?)
    }

    fn common(&mut self, direction: Direction, left: Type, right: Type) -> Found {
        let (for_left, for_right) = (self.on_left(right), self.on_right(left));
        let (left, right) = (
            self.solver.types.fill_holes(left, for_left),
            self.solver.types.fill_holes(right, for_right),
        );
        if left == Type::ERROR || right == Type::ERROR {
            return Ok(Some(Type::ERROR));
        }
        // One of the two may do. Of equivalent types a join is the left, and a meet the right.
        let (right_on_left, left_on_right) = (self.on_left(right), self.on_right(left));
        let mut sides = [(right, left_on_right, left), (left, right_on_left, right_on_left)];
        if direction == Direction::Down {
            sides.reverse();
        }
        for (from, to, common) in sides {
            if self.leads(direction, from, to)? {
                return Ok(Some(common));
            }
        }
        let key =
            (direction, left, right, self.counterparts.scope_of(self.solver.types, left, right));
        if let Some(&known) = self.done.get(&key) {
            return Ok(known);
        }
        let common = deep(|| self.common_of_unrelated(direction, left, right))?;
        let common = common.or((direction == Direction::Up).then_some(Type::TOP));
        self.done.insert(key, common);
        Ok(common)
    }

    fn is_younger_on_right(&self, left: TypeVar, right: TypeVar) -> bool {
        let Counterparts { left_vars, right_vars, .. } = &self.counterparts;
        left < right_vars.binary_search(&right).map_or(right, |pair| left_vars[pair])
    }

    fn common_of_unrelated(&mut self, direction: Direction, left: Type, right: Type) -> Found {
        let up = direction == Direction::Up;
        if !up && self.system == System::Wedge {
            let right = self.on_left(right);
            return Ok(Some(self.solver.types.meet(left, right)));
        }
        let types = &mut *self.solver.types;
        let open = [left, right].map(|ty| types.unfold(ty));
        match open.map(|ty| types.promote(ty).filter(|_| up)) {
            // Promoting the younger variable first finds the nearest common bound.
            [Some((older, _)), Some((var, bound))] if self.is_younger_on_right(older, var) => {
                return self.common(direction, left, bound);
            }
            [Some((_, bound)), _] => return self.common(direction, bound, right),
            [_, Some((_, bound))] => return self.common(direction, left, bound),
            [None, None] => {}
        }
        let node = match (self.solver.types.view(left), self.solver.types.view(right)) {
            (Node::Operator(s), Node::Operator(t)) if s.kind == t.kind => {
                let body = found!(self.common_body(direction, s.name, s.kind, [s.body, t.body]));
                Node::Operator(Operator { body, ..s })
            }
            // This is right only where the variable is positive, so it is a guess to be checked.
            (Node::Recursive(name, s), Node::Recursive(_, t)) => {
                let body = found!(self.common_body(direction, name, Kind::STAR, [s, t]));
                let guess = self.solver.types.intern(Node::Recursive(name, body));
                let on_right = self.on_right(guess);
                let fits = self.leads(direction, left, guess)?
                    && self.leads(direction, right, on_right)?;
                return Ok(fits.then_some(guess));
            }
            (Node::Meet(first, second), _) if up => return self.join_meet(first, second, right),
            (_, Node::Meet(first, second)) if up && self.counterparts.scopes.is_empty() => {
                return self.join_meet(first, second, left);
            }
            (Node::Arrow(s0, s1), Node::Arrow(t0, t1)) => Node::Arrow(
                found!(self.common(direction.flipped(), s0, t0)),
                found!(self.common(direction, s1, t1)),
            ),
            (Node::Quantified(s), Node::Quantified(t)) if s.quantifier == t.quantifier => {
                return self.common_quantified(direction, s, t);
            }
            (Node::Record(s), Node::Record(t)) => {
                Node::Record(found!(self.common_fields(direction, &s, &t, Direction::Down)))
            }
            (Node::Variant(s), Node::Variant(t)) => {
                Node::Variant(found!(self.common_fields(direction, &s, &t, Direction::Up)))
            }
            (Node::Cell(own, s), Node::Cell(other, t)) => {
                return self.common_cell(direction, (own, s), (other, t));
            }
            (Node::Data(data, s), Node::Data(other, t)) if data == other => {
                let parameters = self.solver.types.data(data).parameters.clone();
                let mut arguments = Vec::new();
                for ((parameter, &s), &t) in parameters.iter().zip(&*s).zip(&*t) {
                    arguments.push(found!(self.common_part(direction, parameter.variance, s, t)));
                }
                Node::Data(data, arguments.into())
            }
            (Node::Top | Node::Base(_) | Node::Var(_) | Node::Bound(_), _)
            | (Node::Arrow(..) | Node::Quantified(_) | Node::Meet(..), _)
            | (Node::Record(_) | Node::Variant(_) | Node::Cell(..) | Node::Data(..), _)
            | (Node::Bot | Node::Recursive(..) | Node::Operator(_) | Node::Applied(..), _)
            | (Node::Alias(..) | Node::Hole | Node::Error, _) => return Ok(None),
        };
        Ok(Some(self.solver.types.intern(node)))
    }

    fn common_part(&mut self, direction: Direction, variance: Variance, s: Type, t: Type) -> Found {
        match variance {
            Variance::Covariant | Variance::Unused => self.common(direction, s, t),
            Variance::Contravariant => self.common(direction.flipped(), s, t),
            Variance::Invariant => {
                let (s_on_right, t_on_left) = (self.on_right(s), self.on_left(t));
                Ok(match self.is_equivalent(s_on_right, t)? {
                    true => Some(s),
                    false => self.is_equivalent(s, t_on_left)?.then_some(t_on_left),
                })
            }
            Variance::Fixed => {
                let (pair, rules) = ((self.on_right(s), t), self.solver.rules());
                Ok(self.solver.are_same_argument(rules, pair, self.budget)?.then_some(s))
            }
        }
    }

    /// The common type of two bodies, under one variable without a bound.
    fn common_body(
        &mut self,
        direction: Direction,
        name: Symbol,
        kind: Kind,
        bodies: [Type; 2],
    ) -> Found {
        let var = self.variable(name, kind.top(), &bodies);
        let [s, t] = bodies.map(|body| self.solver.types.open(body, var));
        let body = found!(self.common(direction, s, t));
        Ok(Some(self.solver.types.close(body, &[var])))
    }

    /// A variable that is younger than those in `older`, and than those of the enclosing quantifiers.
    fn variable(&mut self, name: Symbol, bound: Type, older: &[Type]) -> TypeVar {
        let Counterparts { left_types, right_types, .. } = &self.counterparts;
        let enclosing = left_types.last().into_iter().chain(right_types.last());
        let older: Vec<Type> = older.iter().chain(enclosing).copied().collect();
        self.solver.types.scratch_var(name, bound, &older)
    }

    fn join_meet(&mut self, first: Type, second: Type, other: Type) -> Found {
        let first = found!(self.common(Direction::Up, first, other));
        let second = found!(self.common(Direction::Up, second, other));
        Ok(Some(self.solver.types.meet(first, second)))
    }

    fn common_quantified(&mut self, direction: Direction, s: Quantified, t: Quantified) -> Found {
        let common = found!(self.common_binder(direction, s, t));
        let common_on_right = Quantified { bound: self.on_right(common.bound), ..common };
        let [Some(in_left), Some(in_right)] = [(s, common), (t, common_on_right)]
            .map(|(side, common)| assumed_bound(self.solver.types, direction, side, common))
        else {
            return Ok(None);
        };
        let older = [s.body, t.body, in_left, in_right];
        let [var, counterpart] =
            [in_left, in_right].map(|bound| self.variable(s.name, bound, &older));
        let (left, right) =
            (self.solver.types.open(s.body, var), self.solver.types.open(t.body, counterpart));

        let outer = self.counterparts.scopes.len();
        if var != counterpart {
            self.counterparts.push(self.solver.types, var, counterpart);
        }
        let body = self.common(direction, left, right);
        self.counterparts.truncate(outer);
        let body = self.solver.types.close(found!(body), &[var]);
        let whole = self.solver.types.intern(Node::Quantified(Quantified { body, ..common }));
        Ok((!self.solver.types.lacks_polarity(whole)).then_some(whole))
    }

    /// `s` with the decoration and the bound of a quantifier in `direction` from both `s` and `t`.
    fn common_binder(
        &mut self,
        direction: Direction,
        s: Quantified,
        t: Quantified,
    ) -> Result<Option<Quantified>, OutOfBudget> {
        // The bound of a kernel quantifier cannot change, so it is kept if the other side allows.
        let (s_on_right, t_on_left) = (self.on_right(s.bound), self.on_left(t.bound));
        for (own, other, as_other_reads_it, kept) in
            [(s, t, s_on_right, s.bound), (t, s, t_on_left, t_on_left)]
        {
            let (sub, sup) =
                direction.sub_and_sup(other, Quantified { bound: as_other_reads_it, ..own });
            if own.decoration == Decoration::Kernel
                && self.solver.binders_agree(sub, sup, self.budget)?
            {
                return Ok(Some(Quantified { decoration: Decoration::Kernel, bound: kept, ..s }));
            }
        }
        let top = Quantified { decoration: Decoration::Top, ..s };
        let has_rules = [s, t]
            .iter()
            .all(|&side| assumed_bound(self.solver.types, direction, side, top).is_some());
        // A program of Kernel F<: must not come to need a type of another system.
        let stays_kernel = self.system.plain_decoration() == Decoration::Kernel
            && [s.decoration, t.decoration] == [Decoration::Kernel; 2];
        if !has_rules || stays_kernel {
            return Ok(None);
        }
        let bound = self.common_part(direction, top.variance_in_bound(), s.bound, t.bound)?;
        Ok(bound.map(|bound| Quantified { bound, ..top }))
    }

    /// The labels that either has if `direction` is that of `more_labels`, and otherwise those that
    /// both have.
    fn common_fields(
        &mut self,
        direction: Direction,
        left: &Fields,
        right: &Fields,
        more_labels: Direction,
    ) -> Result<Option<Fields>, OutOfBudget> {
        let (mut fields, keep_all) = (Vec::new(), direction == more_labels);
        for &(label, own) in left.iter() {
            match right.get(label) {
                Some(other) => match self.common(direction, own, other)? {
                    Some(common) => fields.push((label, common)),
                    None if keep_all => return Ok(None),
                    None => {}
                },
                None if keep_all => fields.push((label, own)),
                None => {}
            }
        }
        for &(label, own) in right.iter().filter(|field| keep_all && left.get(field.0).is_none()) {
            fields.push((label, self.on_left(own)));
        }
        Ok(Some(fields.into_iter().collect()))
    }

    /// The first view that the two have in common. A more precise type would narrow the references
    /// that programs make of such joins, and so what they may assign to them.
    fn common_cell(&mut self, direction: Direction, s: (Cell, Type), t: (Cell, Type)) -> Found {
        for (access, inward) in [(Access::Read, direction), (Access::Write, direction.flipped())] {
            let half = s.0.with(access);
            let fits =
                |cell: Cell| cell == half || (direction == Direction::Up && cell.allows(half));
            if fits(s.0) && fits(t.0) {
                let contents = found!(self.common(inward, s.1, t.1));
                return Ok(Some(self.solver.types.intern(Node::Cell(half, contents))));
            }
        }
        Ok(None)
    }
}

/// The bound under which the body of `side` is compared with that of `common`, which lies in
/// `direction` from it. `None` if no rule relates their decorations that way.
fn assumed_bound(
    types: &mut Types,
    direction: Direction,
    side: Quantified,
    common: Quantified,
) -> Option<Type> {
    let (sub, sup) = direction.sub_and_sup(side, common);
    let premises = Rules::Unified.premises(types, sub, sup).ok()?;
    Some(if direction == Direction::Up { premises.assumed_in_sub } else { premises.assumed_in_sup })
}
