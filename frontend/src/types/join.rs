//! Common supertypes and subtypes of two types.
//!
//! A join is always above both types, though not always the least such. There is no least type,
//! so a common subtype may not exist. A hole gives way to whatever the other type has there.

use rustc_hash::FxHashMap;

use super::subtyping::{Budget, Goal, OutOfBudget, Rules};
use super::{
    Access, Cell, Decoration, Fields, Node, Quantified, Quantifier, Type, Types, Variance,
};
use crate::limits;
use crate::stack::deep;
use crate::system::System;

/// Which way from the two types a common one is sought.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Direction {
    Up,
    Down,
}

impl Direction {
    fn flipped(self) -> Direction {
        if self == Direction::Up { Direction::Down } else { Direction::Up }
    }
}

impl Types {
    pub fn join(&mut self, system: System, left: Type, right: Type) -> Result<Type, OutOfBudget> {
        Ok(Lattice::new(self, system).common(Direction::Up, left, right)?.unwrap_or(Type::TOP))
    }

    pub fn common_subtype(&mut self, system: System, left: Type, right: Type) -> Option<Type> {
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

struct Lattice<'a> {
    types: &'a mut Types,
    system: System,
    budget: Budget,
    done: FxHashMap<(Direction, Type, Type), Option<Type>>,
}

impl<'a> Lattice<'a> {
    fn new(types: &'a mut Types, system: System) -> Self {
        let budget = types.budget(limits::SUBTYPING_STEPS);
        Lattice { types, system, budget, done: FxHashMap::default() }
    }

    fn is_below(&mut self, sub: Type, sup: Type) -> Result<bool, OutOfBudget> {
        self.types.search(Rules::Unified, Goal { sub, sup }, self.budget)
    }

    fn common(&mut self, direction: Direction, left: Type, right: Type) -> Found {
        let up = direction == Direction::Up;
        let (left, right) =
            (self.types.fill_holes(left, right), self.types.fill_holes(right, left));
        if left == Type::ERROR || right == Type::ERROR {
            return Ok(Some(Type::ERROR));
        } else if self.is_below(right, left)? {
            return Ok(Some(if up { left } else { right }));
        } else if self.is_below(left, right)? {
            return Ok(Some(if up { right } else { left }));
        } else if let Some(&known) = self.done.get(&(direction, left, right)) {
            return Ok(known);
        }
        let common = deep(|| self.common_of_unrelated(direction, left, right))?;
        let common = common.or(up.then_some(Type::TOP));
        self.done.insert((direction, left, right), common);
        Ok(common)
    }

    fn common_of_unrelated(&mut self, direction: Direction, left: Type, right: Type) -> Found {
        let up = direction == Direction::Up;
        if !up && self.system == System::Wedge {
            return Ok(Some(self.types.meet(left, right)));
        }
        let node = match (self.types.view(left), self.types.view(right)) {
            // Promoting the younger variable first finds the nearest common bound.
            (Node::Var(older), Node::Var(var)) if up && older < var => {
                return self.common(direction, left, self.types.var_info(var).bound);
            }
            (Node::Var(var), _) if up => {
                return self.common(direction, self.types.var_info(var).bound, right);
            }
            (_, Node::Var(var)) if up => {
                return self.common(direction, left, self.types.var_info(var).bound);
            }
            (Node::Meet(first, second), _) if up => return self.join_meet(first, second, right),
            (_, Node::Meet(first, second)) if up => return self.join_meet(first, second, left),
            (Node::Arrow(s0, s1), Node::Arrow(t0, t1)) => Node::Arrow(
                found!(self.common(direction.flipped(), s0, t0)),
                found!(self.common(direction, s1, t1)),
            ),
            (Node::Quantified(s), Node::Quantified(t)) if s.quantifier == t.quantifier => {
                return self.common_quantified(direction, s, t);
            }
            (Node::Record(s), Node::Record(t)) => {
                Node::Record(found!(self.common_fields(direction, &s, &t, !up)))
            }
            (Node::Variant(s), Node::Variant(t)) => {
                Node::Variant(found!(self.common_fields(direction, &s, &t, up)))
            }
            (Node::Cell(own, s), Node::Cell(other, t)) => {
                return self.common_cell(direction, (own, s), (other, t));
            }
            (Node::Data(data, s), Node::Data(other, t)) if data == other => {
                let parameters = self.types.data(data).parameters.clone();
                let mut arguments = Vec::new();
                for ((parameter, &s), &t) in parameters.iter().zip(&*s).zip(&*t) {
                    arguments.push(found!(self.common_part(direction, parameter.variance, s, t)));
                }
                Node::Data(data, arguments.into())
            }
            _ => return Ok(None),
        };
        Ok(Some(self.types.intern(node)))
    }

    fn common_part(&mut self, direction: Direction, variance: Variance, s: Type, t: Type) -> Found {
        match variance {
            Variance::Covariant | Variance::Unused => self.common(direction, s, t),
            Variance::Contravariant => self.common(direction.flipped(), s, t),
            Variance::Invariant => Ok((self.is_below(s, t)? && self.is_below(t, s)?).then_some(s)),
        }
    }

    fn join_meet(&mut self, first: Type, second: Type, other: Type) -> Found {
        let first = found!(self.common(Direction::Up, first, other));
        let second = found!(self.common(Direction::Up, second, other));
        Ok(Some(self.types.meet(first, second)))
    }

    fn common_quantified(&mut self, direction: Direction, s: Quantified, t: Quantified) -> Found {
        let kernels = [s, t].iter().filter(|each| each.decoration == Decoration::Kernel).count();
        // `All^T` is above `All^K`, and `Some^T` is below `Some^K`.
        let towards_top = (direction == Direction::Up) == (s.quantifier == Quantifier::All);
        let same_bound = self.types.equal(Rules::Unified, s.bound, t.bound, self.budget)?;
        let stays_kernel = kernels == 2 && self.system == System::Kernel;
        let (decoration, bound, assumed) = match kernels {
            2 if same_bound => (Decoration::Kernel, s.bound, s.bound),
            1 | 2 if !towards_top || stays_kernel => return Ok(None),
            _ => {
                let bounds = if towards_top { Direction::Down } else { Direction::Up };
                (Decoration::Top, found!(self.common(bounds, s.bound, t.bound)), Type::TOP)
            }
        };
        let var = self.types.scratch_var(s.name, assumed, &[s.body, t.body]);
        let (left, right) = (self.types.open(s.body, var), self.types.open(t.body, var));
        let body = found!(self.common(direction, left, right));
        let body = self.types.close(body, &[var]);
        Ok(Some(self.types.intern(Node::Quantified(Quantified { decoration, bound, body, ..s }))))
    }

    /// The labels that both have, or with `keep_all` the labels that either has.
    fn common_fields(
        &mut self,
        direction: Direction,
        left: &Fields,
        right: &Fields,
        keep_all: bool,
    ) -> Result<Option<Fields>, OutOfBudget> {
        let mut fields = Vec::new();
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
        fields.extend(right.iter().filter(|field| keep_all && left.get(field.0).is_none()));
        Ok(Some(fields.into_iter().collect()))
    }

    fn common_cell(&mut self, direction: Direction, s: (Cell, Type), t: (Cell, Type)) -> Found {
        let halves = [(Access::Read, direction), (Access::Write, direction.flipped())];
        for (access, contents_direction) in halves {
            let half = s.0.with(access);
            let fits =
                |cell: Cell| cell == half || (direction == Direction::Up && cell.allows(half));
            if fits(s.0) && fits(t.0) {
                let contents = found!(self.common(contents_direction, s.1, t.1));
                return Ok(Some(self.types.intern(Node::Cell(half, contents))));
            }
        }
        Ok(None)
    }
}
