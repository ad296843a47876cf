//! The paper's Table 7, the algorithmic rules for subtyping, extended to the rest of the language.

use smallvec::SmallVec;

use super::quantifiers::{Bounds, Rules};
use super::{Budget, Goal, Mismatch, OutOfBudget, Solver};
use crate::names::Symbol;
use crate::system::QuantifierRule;
use crate::types::{
    Access, Cell, DataId, Fields, Node, Quantified, Quantifier, Type, TypeVar, Variance,
};

/// The last step of a derivation.
#[derive(Clone, Debug)]
pub struct Step {
    pub rule: Rule,
    pub premises: SmallVec<[Premise; 2]>,
}

#[derive(Clone, Copy, Debug)]
pub struct Premise {
    pub role: Role,
    pub goal: Goal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Refl,
    Top,
    Bot,
    Var,
    Arrow,
    Quantified(Quantifier, QuantifierRule),
    MeetRight,
    MeetLeft,
    Base,
    Record,
    Variant,
    Cell,
    Data,
    /// Two recursive types, of which the first is strictly smaller.
    Recursive,
    /// Two recursive types that are each below the other.
    EquivalentRecursive,
    Operator,
    /// One operator variable on both sides.
    Applied,
}

/// Which parts of the conclusion a premise compares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Promotion(TypeVar),
    Parameter,
    Result,
    Bound,
    /// The bodies, about this variable.
    Body(TypeVar),
    /// The bodies of recursive types, about a variable for each. The first is bounded by the second.
    Unrolled(TypeVar, TypeVar),
    Conjunct,
    Field(Symbol),
    Case(Symbol),
    Read,
    Written,
    Argument(DataId, u32),
}

impl Rule {
    pub fn needs_only_one_premise(self) -> bool {
        self == Rule::MeetLeft
    }

    /// The rule's name, which is the paper's where the paper has it.
    pub fn name(self) -> &'static str {
        use QuantifierRule::{Fun, Loc, Orig, Strong, Top};
        match self {
            Rule::Refl => "Refl",
            Rule::Top => "Top",
            Rule::Bot => "Bot",
            Rule::Var => "Var",
            Rule::Arrow => "→",
            Rule::Quantified(Quantifier::All, Fun) => "∀-Fun",
            Rule::Quantified(Quantifier::All, Loc) => "∀-Loc",
            Rule::Quantified(Quantifier::All, Top) => "∀-Top",
            Rule::Quantified(Quantifier::All, Orig) => "∀-Orig",
            Rule::Quantified(Quantifier::All, Strong) => "∀-Strong",
            Rule::Quantified(Quantifier::Some, Fun) => "∃-Fun",
            Rule::Quantified(Quantifier::Some, Loc) => "∃-Loc",
            Rule::Quantified(Quantifier::Some, Top) => "∃-Top",
            Rule::Quantified(Quantifier::Some, Orig) => "∃-Orig",
            Rule::Quantified(Quantifier::Some, Strong) => "∃-Strong",
            Rule::MeetRight => "∧-Right",
            Rule::MeetLeft => "∧-Left",
            Rule::Base => "Nat",
            Rule::Record => "Record",
            Rule::Variant => "Variant",
            Rule::Cell => "Cell",
            Rule::Data => "Data",
            Rule::Recursive => "Rec",
            Rule::EquivalentRecursive => "Rec-Equiv",
            Rule::Operator => "Abs",
            Rule::Applied => "App",
        }
    }
}

pub(super) type Reduced = Result<Step, Mismatch>;

pub(super) fn by(rule: Rule, premises: impl IntoIterator<Item = (Role, Type, Type)>) -> Reduced {
    let premise = |(role, sub, sup)| Premise { role, goal: Goal { sub, sup } };
    Ok(Step { rule, premises: premises.into_iter().map(premise).collect() })
}

impl Solver<'_> {
    /// The one rule that can derive `goal`, with its premises.
    pub fn step(
        &mut self,
        rules: Rules,
        goal: Goal,
        budget: Budget,
    ) -> Result<Reduced, OutOfBudget> {
        let (sub, sup) = (self.types.unfold(goal.sub), self.types.unfold(goal.sup));
        if sub == Type::TOO_LARGE || sup == Type::TOO_LARGE {
            return Err(OutOfBudget);
        }
        //  T <: T
        if sub == sup || sub.is_unknown() || sup.is_unknown() {
            return Ok(by(Rule::Refl, []));
        }
        self.step_by_shape(rules, Goal { sub, sup }, budget)
    }

    /// As [`Solver::step`], but without the short cut for equal types, which Table 7 takes only for
    /// a variable. Neither type is an abbreviation.
    pub fn step_by_shape(
        &mut self,
        rules: Rules,
        Goal { sub, sup }: Goal,
        budget: Budget,
    ) -> Result<Reduced, OutOfBudget> {
        Ok(match (self.types.node(sub).clone(), self.types.node(sup).clone()) {
            //  lambda X::K. S <: lambda X::K. T   if  X::K ⊢ S <: T
            (Node::Operator(s), Node::Operator(t)) if s.kind == t.kind => {
                let var = self.types.scratch_var(s.name, s.kind.top(), &[sub, sup]);
                let [s, t] = [s, t].map(|operator| self.types.open(operator.body, var));
                by(Rule::Operator, [(Role::Body(var), s, t)])
            }
            (Node::Operator(_), _) | (_, Node::Operator(_)) => {
                Err(Mismatch::Kinds(self.types.kind_of(sub), self.types.kind_of(sup)))
            }
            //  S <: Top
            (_, Node::Top) => by(Rule::Top, []),
            //  Bot <: T
            (Node::Bot, _) => by(Rule::Bot, []),
            //  S <: T0 /\ T1   if  S <: T0  and  S <: T1
            (_, Node::Meet(left, right)) => {
                by(Rule::MeetRight, [left, right].map(|conjunct| (Role::Conjunct, sub, conjunct)))
            }
            // A `Ref T` is the meet of `Source T` and `Sink T`.
            (Node::Meet(..), Node::Cell(cell, contents)) if cell.access == Access::Both => {
                let halves = self.types.halves(cell, contents);
                by(Rule::MeetRight, halves.map(|half| (Role::Conjunct, sub, half)))
            }
            //  S0 /\ S1 <: T   if  S0 <: T  or  S1 <: T
            (Node::Meet(left, right), _) => {
                by(Rule::MeetLeft, [left, right].map(|conjunct| (Role::Conjunct, conjunct, sup)))
            }
            (Node::Var(s), Node::Var(t)) if self.memory.twins.are_twins(s, t) => by(Rule::Refl, []),
            //  X <: T   if  X has the bound S  and  S <: T
            (Node::Var(var), _) => match self.types.var_info(var).bound {
                Type::TOP => Err(Mismatch::Shapes),
                bound => by(Rule::Var, [(Role::Promotion(var), bound, sup)]),
            },
            (Node::Applied(..), _) => self.applied_step(rules, sub, sup, budget)?,
            (Node::Recursive(..), Node::Recursive(..)) => {
                self.recursive_step(rules, sub, sup, budget)?
            }
            //  S0 -> S1 <: T0 -> T1   if  T0 <: S0  and  S1 <: T1
            (Node::Arrow(s0, s1), Node::Arrow(t0, t1)) => {
                by(Rule::Arrow, [(Role::Parameter, t0, s0), (Role::Result, s1, t1)])
            }
            (Node::Quantified(s), Node::Quantified(t)) if s.quantifier == t.quantifier => {
                self.quantifier_step(rules, s, t, budget)?
            }
            (Node::Base(s), Node::Base(t)) if s.is_below(t) => by(Rule::Base, []),
            (Node::Record(s), Node::Record(t)) => record_step(&s, &t),
            (Node::Variant(s), Node::Variant(t)) => variant_step(&s, &t),
            (Node::Cell(own, s), Node::Cell(wanted, t)) if own.container == wanted.container => {
                cell_step(own, s, wanted, t)
            }
            (Node::Data(data, s), Node::Data(other, t)) if data == other => {
                self.data_step(rules, data, [&s, &t], budget)?
            }
            (Node::Top | Node::Base(_) | Node::Arrow(..) | Node::Quantified(_), _)
            | (Node::Record(_) | Node::Variant(_) | Node::Cell(..) | Node::Data(..), _)
            | (
                Node::Recursive(..) | Node::Bound(_) | Node::Alias(..) | Node::Hole | Node::Error,
                _,
            ) => Err(Mismatch::Shapes),
        })
    }

    fn quantifier_step(
        &mut self,
        rules: Rules,
        s: Quantified,
        t: Quantified,
        budget: Budget,
    ) -> Result<Reduced, OutOfBudget> {
        let premises = match rules.premises(self.types, s, t) {
            Ok(premises) => premises,
            Err(mismatch) => return Ok(Err(mismatch)),
        };
        let bounds = match premises.bounds {
            Bounds::Subtype(Goal { sub, sup }) => Some((Role::Bound, sub, sup)),
            Bounds::Equal if self.equal(rules, s.bound, t.bound, budget)? => None,
            Bounds::Equal => return Ok(Err(Mismatch::UnequalBounds(s.bound, t.bound))),
        };
        let (types, twins) = (&mut *self.types, &mut self.memory.twins);
        let older = [s.bound, s.body, t.bound, t.body];
        let var = types.scratch_var(s.name, premises.assumed_in_sub, &older);
        let is_strong = premises.rule == QuantifierRule::Strong;
        let twin = if is_strong { twins.twin(types, var, premises.assumed_in_sup) } else { var };
        let bodies = (Role::Body(var), types.open(s.body, var), types.open(t.body, twin));
        Ok(by(Rule::Quantified(s.quantifier, premises.rule), bounds.into_iter().chain([bodies])))
    }

    //  M S <: M T   if  S ≡ T
    //  M S <: T     otherwise, if  M has the bound F  and  F S <: T
    fn applied_step(
        &mut self,
        rules: Rules,
        sub: Type,
        sup: Type,
        budget: Budget,
    ) -> Result<Reduced, OutOfBudget> {
        let mut mismatch = Mismatch::Shapes;
        if let (Node::Applied(own, s), Node::Applied(other, t)) =
            (self.types.node(sub).clone(), self.types.node(sup).clone())
            && (own == other
                || matches!((self.types.node(own), self.types.node(other)),
                    (&Node::Var(s), &Node::Var(t)) if self.memory.twins.are_twins(s, t)))
        {
            for (&s, &t) in s.iter().zip(&*t) {
                if mismatch == Mismatch::Shapes && !self.are_same_argument(rules, (s, t), budget)? {
                    mismatch = Mismatch::UnequalArguments(s, t);
                }
            }
            if mismatch == Mismatch::Shapes {
                return Ok(by(Rule::Applied, []));
            }
        }
        Ok(match self.types.promote(sub) {
            None | Some((_, Type::TOP)) => Err(mismatch),
            Some((var, bound)) => by(Rule::Var, [(Role::Promotion(var), bound, sup)]),
        })
    }

    fn data_step(
        &mut self,
        rules: Rules,
        data: DataId,
        [sub, sup]: [&[Type]; 2],
        budget: Budget,
    ) -> Result<Reduced, OutOfBudget> {
        let mut premises = Vec::new();
        for position in 0..sub.len() {
            let (role, s, t) =
                (Role::Argument(data, position as u32), sub[position], sup[position]);
            let variance = self.types.data(data).parameters[position].variance;
            match variance {
                Variance::Covariant | Variance::Unused => premises.push((role, s, t)),
                Variance::Contravariant => premises.push((role, t, s)),
                Variance::Invariant => premises.extend([(role, s, t), (role, t, s)]),
                Variance::Fixed if self.are_same_argument(rules, (s, t), budget)? => {}
                Variance::Fixed => return Ok(Err(Mismatch::UnequalArguments(s, t))),
            }
        }
        Ok(by(Rule::Data, premises))
    }
}

fn record_step(sub: &Fields, sup: &Fields) -> Reduced {
    let field = |&(label, wanted): &(Symbol, Type)| {
        Ok((Role::Field(label), sub.get(label).ok_or(Mismatch::MissingField(label))?, wanted))
    };
    by(Rule::Record, sup.iter().map(field).collect::<Result<SmallVec<[_; 4]>, _>>()?)
}

fn variant_step(sub: &Fields, sup: &Fields) -> Reduced {
    let case = |&(label, own): &(Symbol, Type)| {
        Ok((Role::Case(label), own, sup.get(label).ok_or(Mismatch::ExtraCase(label))?))
    };
    by(Rule::Variant, sub.iter().map(case).collect::<Result<SmallVec<[_; 4]>, _>>()?)
}

fn cell_step(own: Cell, sub: Type, wanted: Cell, sup: Type) -> Reduced {
    if !own.allows(wanted) {
        return Err(Mismatch::Access);
    }
    let read = wanted.access.allows(Access::Read).then_some((Role::Read, sub, sup));
    let written = wanted.access.allows(Access::Write).then_some((Role::Written, sup, sub));
    by(Rule::Cell, read.into_iter().chain(written))
}
