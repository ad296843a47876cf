//! Uses of a meet, in F∧, that cannot take all of its conjuncts at once. Each conjunct gets its
//! turn, so that their order does not decide whether a term is well typed.

use super::Inference;
use super::attempt::Outcome;
use super::hints::{Expected, Hint, Mode, Typed};
use crate::check::findings::is_well_typed;
use crate::errors::Reason;
use crate::source::Span;
use crate::stack::deep;
use crate::syntax::ast::{self, Argument};
use crate::typed::TermKind;
use crate::types::Type;

/// An operand with this many vain attempts inside it is spared its own, which would double them.
const VAIN_MEETS: usize = 16;

impl Inference<'_> {
    /// Elaborates the text at `span` by each of `choices` until that is well typed and `suits`.
    /// Failing that, the result is the first of those with the best [`Outcome`].
    pub(super) fn first_that_works<Choice: Copy, R>(
        &mut self,
        span: Span,
        choices: &[Choice],
        mut elaborate: impl FnMut(&mut Self, Choice) -> R,
        suits: impl Fn(&mut Self, &R) -> bool,
    ) -> R {
        if let [only] = *choices {
            return elaborate(self, only);
        }
        self.pass.note_choice();
        let (mut best, mut problems) = self.tentatively(|this| elaborate(this, choices[0]));
        for &choice in &choices[1..] {
            let outcome = Outcome::of(&problems);
            if (outcome == Outcome::WellTyped && suits(self, &best))
                || !self.pass.allowance.may_revisit(span)
            {
                break;
            }
            let (next, own) = self.tentatively(|this| elaborate(this, choice));
            if Outcome::of(&own) > outcome || (is_well_typed(&own) && suits(self, &next)) {
                (best, problems) = (next, own);
            }
        }
        self.findings.problems.extend(problems);
        best
    }

    /// Whether a term of the type `ty` gives its surroundings what they will demand.
    pub(super) fn satisfies(&mut self, ty: Type, hint: Hint) -> bool {
        match hint {
            Hint::Below(wanted) => self.tables.solver().is_subtype(ty, wanted),
            Hint::None | Hint::Like(_) => true,
        }
    }

    /// Types an operand that may have any of several types, each paired with the result that it
    /// leads to. The type given is that of the result, which `hint` is about.
    pub(super) fn operand_of_meet(
        &mut self,
        operand: &ast::Term,
        choices: &[(Type, Type)],
        reason: Reason,
        hint: Hint,
    ) -> Typed {
        let checked = choices.iter().map(|&(ty, _)| Mode::Check(Expected { ty, reason }));
        let hinted = choices.iter().map(|&(ty, _)| Mode::Synth(Hint::Like(ty)));
        let mut modes: Vec<_> = hinted.chain(checked).collect();
        // Without a hint, `Nil` would settle for a conjunct that takes anything.
        modes.insert(1, Mode::Synth(Hint::None));
        let elaborate = |this: &mut Self, mode| {
            let Typed { term, ty } = this.elaborate(operand, mode);
            Typed { ty: this.meet_of_fitting(term.span, ty, choices, reason), term }
        };
        let (inferred, vain_meets) = (self.pass.choices + 1, self.pass.vain_meets);
        let (mut best, mut problems) = self.tentatively(|this| {
            this.first_that_works(operand.span, &modes, elaborate, |own, it| {
                own.satisfies(it.ty, hint)
            })
        });
        // What was inferred for one of the types may also be inferred for several at once.
        let all = self.tables.types.meet_all(choices.iter().map(|choice| choice.0));
        if let Some(all) = all
            && self.pass.choices != inferred
            && self.pass.vain_meets - vain_meets < VAIN_MEETS
            && self.pass.allowance.may_revisit(operand.span)
        {
            let (other, own) =
                self.tentatively(|this| elaborate(this, Mode::Synth(Hint::Like(all))));
            let solver = &mut self.tables.solver();
            let is_smaller =
                solver.is_subtype(other.ty, best.ty) && !solver.is_subtype(best.ty, other.ty);
            if is_well_typed(&own) && (is_smaller || !is_well_typed(&problems)) {
                (best, problems) = (other, own);
            } else {
                self.pass.vain_meets += 1;
            }
        }
        self.findings.problems.extend(problems);
        best
    }

    /// The one conjunct of a meet that is polymorphic. Several would each need their own inference.
    pub(super) fn polymorphic_conjunct(&mut self, ty: Type) -> Option<Type> {
        let types = &mut self.tables.types;
        let conjuncts = types.expose(ty);
        let mut universals =
            conjuncts.iter().filter(|&&it| types.node(it).as_universal().is_some());
        universals.next().copied().filter(|_| conjuncts.len() > 1 && universals.next().is_none())
    }

    /// Applies a meet to `arguments`, of which `argument` is the first, by its arrows or else by
    /// inferring the type arguments of its conjunct `polymorphic`.
    pub(super) fn apply_mixed_meet(
        &mut self,
        function: &Typed,
        polymorphic: Type,
        (argument, arguments): (&ast::Term, &[Argument]),
        hint: Hint,
    ) -> Typed {
        let elaborate = |this: &mut Self, conjunct| {
            let (applied, rest) = match conjunct {
                None => {
                    let rest = &arguments[1..];
                    let hint = if rest.is_empty() { hint } else { Hint::None };
                    (this.apply(function.clone(), argument, None, hint), rest)
                }
                Some(ty) => {
                    this.pass.note_necessary();
                    let narrowed = TermKind::Ascribe(function.term.clone(), ty);
                    let narrowed = Typed::new(function.term.span, narrowed, ty);
                    this.infer_application(narrowed, arguments, hint)
                }
            };
            deep(|| this.apply_all(applied, rest, hint))
        };
        let has_arrow =
            self.tables.types.shapes(function.ty).iter().any(|it| it.as_arrow().is_some());
        let choices = [None, Some(polymorphic)];
        let choices = &choices[usize::from(!has_arrow)..];
        let span = arguments.iter().fold(argument.span, |span, argument| match argument {
            Argument::Term(term) => span.to(term.span),
            Argument::Type(brackets, _) => span.to(*brackets),
        });
        self.first_that_works(span, choices, elaborate, |own, it| own.satisfies(it.ty, hint))
    }
}
