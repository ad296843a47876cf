//! The algorithmic rules for subtyping, with their extension to the rest of the language.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Budget, Goal, OutOfBudget, Rules};
use crate::names::Symbol;
use crate::types::{
    Access, Cell, DataId, Decoration, Fields, Node, Quantified, Quantifier, Type, TypeVar, Types,
    Variance,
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
}

/// The ways to compare `All X<:S0. S1` with `All X<:T0. T1`. Those for `Some` are their duals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum QuantifierRule {
    /// Equal bounds, and bodies under the bound.
    Fun,
    /// `T0 <: S0`, and bodies under `X <: S0`.
    Loc,
    /// `T0 <: S0`, and bodies under `X <: Top`.
    Top,
    /// `T0 <: S0`, and bodies under `X <: T0`: the undecidable rule of full F<:.
    Orig,
    /// `T0 <: S0`, and `S1` under `X <: S0` against `T1` under `X <: T0`.
    Strong,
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
    Conjunct,
    Field(Symbol),
    Case(Symbol),
    Read,
    Written,
    Argument(DataId, u32),
}

/// Why no rule applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    Shapes,
    MissingField(Symbol),
    ExtraCase(Symbol),
    Access,
    /// `All^T` on the left against `All^K` on the right, or the dual.
    Decorations(Quantifier),
    UnequalBounds(Type, Type),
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
        }
    }
}

/// The strong rule has a context for each side. Since a variable knows its bound, that is a
/// variable for each side: twins, which count as one in the rule Refl.
#[derive(Clone, Default)]
pub struct Twins {
    by_bound: FxHashMap<(TypeVar, Type), TypeVar>,
    elder: FxHashMap<TypeVar, TypeVar>,
}

impl Twins {
    fn are_twins(&self, one: TypeVar, other: TypeVar) -> bool {
        self.elder.get(&one.max(other)) == Some(&one.min(other))
    }
}

type Reduced = Result<Step, Mismatch>;

fn by(rule: Rule, premises: impl IntoIterator<Item = (Role, Type, Type)>) -> Reduced {
    let premise = |(role, sub, sup)| Premise { role, goal: Goal { sub, sup } };
    Ok(Step { rule, premises: premises.into_iter().map(premise).collect() })
}

impl Types {
    /// The one rule that can derive `goal`, with its premises.
    pub fn step(
        &mut self,
        rules: Rules,
        goal: Goal,
        budget: Budget,
    ) -> Result<Reduced, OutOfBudget> {
        let (sub, sup) = (self.unfold(goal.sub), self.unfold(goal.sup));
        Ok(match (self.node(sub).clone(), self.node(sup).clone()) {
            _ if sub == sup || sub.is_unknown() || sup.is_unknown() => by(Rule::Refl, []),
            (_, Node::Top) => by(Rule::Top, []),
            (_, Node::Meet(left, right)) => {
                by(Rule::MeetRight, [left, right].map(|conjunct| (Role::Conjunct, sub, conjunct)))
            }
            (Node::Meet(..), Node::Cell(cell, contents)) if cell.access == Access::Both => {
                let halves = self.halves(cell, contents);
                by(Rule::MeetRight, halves.map(|half| (Role::Conjunct, sub, half)))
            }
            (Node::Meet(left, right), _) => {
                by(Rule::MeetLeft, [left, right].map(|conjunct| (Role::Conjunct, conjunct, sup)))
            }
            (Node::Var(s), Node::Var(t)) if self.twins.are_twins(s, t) => by(Rule::Refl, []),
            (Node::Var(var), _) => match self.var_info(var).bound {
                Type::TOP => Err(Mismatch::Shapes),
                bound => by(Rule::Var, [(Role::Promotion(var), bound, sup)]),
            },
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
                self.data_step(data, &s, &t)
            }
            _ => Err(Mismatch::Shapes),
        })
    }

    /// `Source T` and `Sink T`, whose meet is `Ref T`; likewise for arrays.
    pub fn halves(&mut self, cell: Cell, contents: Type) -> [Type; 2] {
        [Access::Read, Access::Write].map(|half| self.intern(Node::Cell(cell.with(half), contents)))
    }

    fn quantifier_step(
        &mut self,
        rules: Rules,
        s: Quantified,
        t: Quantified,
        budget: Budget,
    ) -> Result<Reduced, OutOfBudget> {
        // `Some` stands for an `All` to the left of an arrow, so there the sides change places.
        let (left, right) = if s.quantifier == Quantifier::All { (s, t) } else { (t, s) };
        let rule = match (rules, left.decoration, right.decoration) {
            (Rules::Always(rule), ..) => rule,
            (_, Decoration::Kernel, Decoration::Kernel) => QuantifierRule::Fun,
            (_, Decoration::Kernel, Decoration::Top) => QuantifierRule::Loc,
            (_, Decoration::Top, Decoration::Top) => QuantifierRule::Top,
            (_, Decoration::Top, Decoration::Kernel) => {
                return Ok(Err(Mismatch::Decorations(s.quantifier)));
            }
        };
        let bounds = (Role::Bound, right.bound, left.bound);
        let (bounds, assumed) = match rule {
            QuantifierRule::Fun if self.equal(rules, s.bound, t.bound, budget)? => (None, s.bound),
            QuantifierRule::Fun => return Ok(Err(Mismatch::UnequalBounds(s.bound, t.bound))),
            QuantifierRule::Loc => (Some(bounds), left.bound),
            QuantifierRule::Top => (Some(bounds), Type::TOP),
            QuantifierRule::Orig => (Some(bounds), right.bound),
            QuantifierRule::Strong => (Some(bounds), s.bound),
        };
        let var = self.scratch_var(s.name, assumed, &[s.bound, s.body, t.bound, t.body]);
        let twin = if rule == QuantifierRule::Strong { self.twin(var, t.bound) } else { var };
        let bodies = (Role::Body(var), self.open(s.body, var), self.open(t.body, twin));
        Ok(by(Rule::Quantified(s.quantifier, rule), bounds.into_iter().chain([bodies])))
    }

    fn twin(&mut self, var: TypeVar, bound: Type) -> TypeVar {
        let info = self.var_info(var);
        if info.bound == bound {
            return var;
        } else if let Some(&twin) = self.twins.by_bound.get(&(var, bound)) {
            return twin;
        }
        let twin = self.declare_var(info.name, bound, info.span);
        self.twins.by_bound.insert((var, bound), twin);
        self.twins.elder.insert(twin, var);
        twin
    }

    fn data_step(&self, data: DataId, sub: &[Type], sup: &[Type]) -> Reduced {
        let mut premises = Vec::new();
        for (position, parameter) in self.data(data).parameters.iter().enumerate() {
            let (role, s, t) =
                (Role::Argument(data, position as u32), sub[position], sup[position]);
            match parameter.variance {
                Variance::Covariant | Variance::Unused => premises.push((role, s, t)),
                Variance::Contravariant => premises.push((role, t, s)),
                Variance::Invariant => premises.extend([(role, s, t), (role, t, s)]),
            }
        }
        by(Rule::Data, premises)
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
