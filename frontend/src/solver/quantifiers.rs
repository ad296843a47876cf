//! The rules that compare two quantified types. Their premises are stated here and nowhere else.

use rustc_hash::FxHashMap;

use super::{Budget, Goal, Mismatch, OutOfBudget, Solver};
use crate::limits;
use crate::system::{QuantifierRule, System};
use crate::types::{Decoration, Quantified, Quantifier, Type, TypeVar, Types};

/// How quantifiers are compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Rules {
    /// FK-⊤: the decorations, `^K` or `^T`, choose the rule.
    #[default]
    Unified,
    /// F∧. As there, but the arguments of an operator variable need only be equivalent.
    Wedge,
    /// One rule for all quantifiers, whatever their decorations.
    Always(QuantifierRule),
}

/// What a rule demands of two quantifiers, besides that the one body is a subtype of the other.
pub(super) struct Premises {
    pub rule: QuantifierRule,
    pub bounds: Bounds,
    /// The bound that the variable has in the body of the subtype.
    pub assumed_in_sub: Type,
    pub assumed_in_sup: Type,
}

pub(super) enum Bounds {
    Equal,
    Subtype(Goal),
}

impl Rules {
    pub fn of(system: System) -> Rules {
        match system {
            System::Unified | System::Kernel => Rules::Unified,
            System::Wedge => Rules::Wedge,
            System::Plain(rule) => Rules::Always(rule),
        }
    }

    pub(crate) fn reads_decorations(self) -> bool {
        matches!(self, Rules::Unified | Rules::Wedge)
    }

    /// The rules by which inference works in `system`. It needs minimal types, so for F<:⊤ it works
    /// in FK-⊤, which types all that F<:⊤ does.
    pub(crate) fn for_inference(system: System) -> Rules {
        match system.sole_rule() {
            Some(rule @ (QuantifierRule::Orig | QuantifierRule::Loc)) => Rules::Always(rule),
            Some(QuantifierRule::Fun | QuantifierRule::Top | QuantifierRule::Strong) => {
                Rules::Unified
            }
            None => Rules::of(system),
        }
    }

    /// The steps that one question may take.
    pub fn steps(self) -> u64 {
        match self {
            Rules::Always(QuantifierRule::Orig | QuantifierRule::Loc) => limits::REBOUNDING_STEPS,
            Rules::Always(_) | Rules::Unified | Rules::Wedge => limits::SUBTYPING_STEPS,
        }
    }

    /// The premises for `sub <: sup`, which are both `All` or both `Some`. Bodies are not read.
    pub(super) fn premises(
        self,
        types: &mut Types,
        sub: Quantified,
        sup: Quantified,
    ) -> Result<Premises, Mismatch> {
        use Decoration::{Kernel, Top};
        let kind = types.kind_of(sub.bound);
        if kind != types.kind_of(sup.bound) {
            return Err(Mismatch::Kinds(kind, types.kind_of(sup.bound)));
        }
        // `Some` stands for an `All` to the left of an arrow, so there the sides change places.
        let (s, t) = if sub.quantifier == Quantifier::All { (sub, sup) } else { (sup, sub) };
        let rule = match (self, s.decoration, t.decoration) {
            (Rules::Always(rule), ..) => rule,
            (_, Kernel, Kernel) => QuantifierRule::Fun,
            (_, Kernel, Top) => QuantifierRule::Loc,
            (_, Top, Top) => QuantifierRule::Top,
            (_, Top, Kernel) => return Err(Mismatch::Decorations(sub.quantifier)),
        };
        let contravariant = Bounds::Subtype(Goal { sub: t.bound, sup: s.bound });
        let (bounds, [assumed_in_sub, assumed_in_sup]) = match rule {
            //  S0 ≡ T0    X <: S0 ⊢ S1 <: T1
            QuantifierRule::Fun => (Bounds::Equal, [sub.bound, sup.bound]),
            //  T0 <: S0    X <: S0 ⊢ S1 <: T1
            QuantifierRule::Loc => (contravariant, [s.bound; 2]),
            //  T0 <: S0    X <: Top ⊢ S1 <: T1
            QuantifierRule::Top => (contravariant, [kind.top(); 2]),
            //  T0 <: S0    X <: T0 ⊢ S1 <: T1
            QuantifierRule::Orig => (contravariant, [t.bound; 2]),
            //  T0 <: S0    (X <: S0 ⊢ S1) <: (X <: T0 ⊢ T1)
            QuantifierRule::Strong => (contravariant, [sub.bound, sup.bound]),
        };
        Ok(Premises { rule, bounds, assumed_in_sub, assumed_in_sup })
    }
}

impl Solver<'_> {
    /// Whether a rule applies to `sub <: sup` and its premise about the bounds holds, so
    /// that only the bodies are left to compare.
    pub(crate) fn binders_agree(
        &mut self,
        sub: Quantified,
        sup: Quantified,
        budget: Budget,
    ) -> Result<bool, OutOfBudget> {
        match self.rules().premises(self.types, sub, sup).map(|premises| premises.bounds) {
            Ok(Bounds::Equal) => self.equal(self.rules(), sub.bound, sup.bound, budget),
            Ok(Bounds::Subtype(goal)) => self.search(self.rules(), goal, budget),
            Err(_) => Ok(false),
        }
    }

    /// What the strong rule calls `var` on the side where it has `bound`.
    pub fn twin(&mut self, var: TypeVar, bound: Type) -> TypeVar {
        self.memory.twins.twin(self.types, var, bound)
    }
}

/// The strong rule gives one variable a different bound on each side. Since a [`TypeVar`] knows its
/// bound, that takes two of them. They are called twins, and count as one in the rule Refl.
#[derive(Clone, Default)]
pub(super) struct Twins {
    by_bound: FxHashMap<(TypeVar, Type), TypeVar>,
    /// For each variable that was declared as a twin, the one whose twin it is.
    originals: FxHashMap<TypeVar, TypeVar>,
}

impl Twins {
    pub fn are_twins(&self, one: TypeVar, other: TypeVar) -> bool {
        self.originals.get(&one.max(other)) == Some(&one.min(other))
    }

    /// `var` as it is on the side where it has `bound`.
    pub fn twin(&mut self, types: &mut Types, var: TypeVar, bound: Type) -> TypeVar {
        let info = types.var_info(var);
        if info.bound == bound {
            return var;
        }
        let declare = || types.declare_var(info.name, bound, info.span);
        let twin = *self.by_bound.entry((var, bound)).or_insert_with(declare);
        self.originals.insert(twin, var);
        twin
    }
}
