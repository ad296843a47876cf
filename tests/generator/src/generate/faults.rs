//! Near misses: the one wrong part of a program that is otherwise well typed.

use super::patterns::Form;
use super::terms::Fit;
use super::types::{LABELS, SAMPLE};
use super::{Generator, Value};
use crate::model::{Base, Cell, Quantifier, Type, joined};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A term whose type just misses the expected one.
    Mismatch,
    /// A pattern with one part that is for another type.
    Pattern,
    /// A use of a variable that its type does not allow.
    Misuse,
    /// A term whose type mentions what a package hides.
    Escape,
}

/// A fault that has yet to find its place.
#[derive(Clone, Copy)]
pub struct Pending {
    pub fault: Fault,
    /// How many places that could take it are to pass first.
    pub wait: usize,
    /// Whether it must be inside a term that inference types.
    pub awaits_inference: bool,
}

impl Generator<'_> {
    /// The wrong term, if its turn has come.
    pub(super) fn fault(&mut self, goal: &Type, fit: Fit) -> Option<String> {
        let pending = self.fault.filter(|it| self.is_inferring || !it.awaits_inference)?;
        if pending.fault == Fault::Mismatch && fit != Fit::Checked {
            return None;
        } else if let Some(wait) = pending.wait.checked_sub(1) {
            self.fault = Some(Pending { wait, ..pending });
            return None;
        }
        self.fault = None;
        let wrong = match pending.fault {
            Fault::Mismatch if self.may_stand_for_view(goal) => None,
            Fault::Mismatch => self.near_miss(goal).map(|wrong| self.ascription(&wrong)),
            Fault::Pattern => self.wrong_case(goal, fit),
            Fault::Misuse => self.misuse(),
            Fault::Escape => Some(self.escape(goal, fit)),
        };
        self.fault = wrong.is_none().then_some(pending);
        wrong
    }

    /// The model reads the library's views as arrays, and a view admits more than an array does.
    fn may_stand_for_view(&self, goal: &Type) -> bool {
        !self.library.functions.is_empty() && matches!(goal, Type::Cell(Cell::Array, _))
    }

    fn misuse(&mut self) -> Option<String> {
        let Value { text, ty } = self.some_variable().filter(|it| has_one_form(&it.ty))?;
        let (ty, label) = (ty.exposed(), self.choices.pick(&LABELS));
        let is_number = matches!(ty, Type::Base(Base::Nat | Base::Int));
        let uses = [
            (format!("{text}.{label}"), has_label(ty, label)),
            (format!("{text} 0"), matches!(ty, Type::Arrow(..) | Type::Quantified(..))),
            (format!("!{text}"), matches!(ty, Type::Cell(Cell::Ref | Cell::Source, _))),
            (format!("{text} + 1"), is_number),
            (format!("{text} [Nat]"), matches!(ty, Type::Quantified(Quantifier::All, ..))),
            (format!("bitAnd {text} 1 2"), false),
        ];
        let (text, is_allowed) = self.choices.pick(&uses);
        (!is_allowed).then(|| format!("({text})"))
    }

    /// Opens a package, and uses its contents outside as if they had the bound for their type.
    fn escape(&mut self, goal: &Type, fit: Fit) -> String {
        let ty = self.part(1, |this| this.quantified_type(Quantifier::Some));
        let package = self.small_term(&ty, Fit::Exact);
        let Type::Quantified(_, _, var, body) = &ty else { unreachable!("it was made as one") };
        let (binders, contents) = self.scoped(|this| this.open(var, body));
        let (inside, ty) =
            match has_label(body, SAMPLE) && !var.bound.is_operator() && self.choices.percent(50) {
                true => (format!("{}.{SAMPLE}", contents.text), (*var.bound).clone()),
                false => (contents.text, body.with(var, &var.bound)),
            };
        let text = format!("(let {binders} = {package} in {inside})");
        match self.choices.below(3) {
            0 => text,
            1 => self.use_of(Value { text, ty }, goal, fit),
            _ => self.applied_lambda(&ty, &text, true, goal, fit),
        }
    }

    fn wrong_case(&mut self, goal: &Type, fit: Fit) -> Option<String> {
        let known = self.some_variable().filter(|_| self.choices.percent(50));
        let subject = known.unwrap_or_else(|| self.new_value());
        let wrong = self.wrong_pattern(&subject.ty)?;
        let right = self.scoped(|this| this.refutable_pattern(&subject.ty, 2).text);
        let mut patterns = vec![wrong, right, "_".to_owned()];
        if self.choices.percent(40) {
            patterns.swap(0, 1);
        }
        let arm = |(index, pattern)| format!("{pattern} => {}", self.branch(index, goal, fit));
        let arms = joined(patterns.into_iter().enumerate().map(arm), " | ");
        Some(format!("(case {} of {arms})", subject.text))
    }

    /// A pattern that fits `ty` down to one part.
    fn wrong_pattern(&mut self, ty: &Type) -> Option<String> {
        if !has_one_form(ty) {
            return None;
        }
        let mut forms = self.forms(ty);
        let goes_inside = self.choices.percent(60);
        Some(match (forms.swap_remove(self.choices.below(forms.len())), ty.exposed()) {
            (Form::Constructor(constructor), _) if goes_inside => {
                let mut parts = vec!["_".to_owned(); constructor.fields.len()];
                // One past the last field, the fault is a part too many.
                let index = self.choices.below(parts.len() + 1);
                match constructor.fields.get(index) {
                    Some(field) => parts[index] = self.wrong_pattern(field)?,
                    None => parts.push("_".to_owned()),
                }
                format!("({} {})", constructor.name, parts.join(" "))
            }
            (Form::Variant(label, payload), _) if goes_inside => {
                format!("(<{label}={}>)", self.wrong_pattern(&payload)?)
            }
            (_, Type::Record(fields)) if goes_inside && !fields.is_empty() => {
                let (label, field) = self.choices.pick(fields);
                format!("{{{label}={}}}", self.wrong_pattern(&field)?)
            }
            (_, ty) => self.pattern_of_another_type(ty),
        })
    }

    fn pattern_of_another_type(&mut self, ty: &Type) -> String {
        let base = self.choices.pick(&Base::ALL);
        let matched = Type::Base(if base == Base::Nat { Base::Int } else { base });
        let labels: Vec<_> = (0..self.choices.below(3)).map(|index| LABELS[2 * index]).collect();
        let has_all = matches!(ty, Type::Record(_)) && labels.iter().all(|it| has_label(ty, it));
        let case = self.choices.pick(&LABELS);
        let mut patterns = vec![
            (self.literal(base).to_owned(), ty.is_below(&matched)),
            (format!("{{{}}}", joined(labels.iter().map(|it| format!("{it}=_")), ", ")), has_all),
            (format!("(<{case}=_>)"), matches!(ty, Type::Variant(_))),
        ];
        if let Some(data) = self.choices.pick_stably(self.data.iter(), |data| data.key) {
            let constructor = self.choices.pick(&data.constructors);
            let text = format!("({}{})", constructor.name, " _".repeat(constructor.fields.len()));
            patterns.push((text, matches!(ty, Type::Data(name, _) if *name == data.name)));
        }
        patterns.retain(|(_, may_fit)| !may_fit);
        self.choices.pick(&patterns).0
    }
}

/// `Bot` allows every use, and a recursive type allows those of its unfolding.
fn has_one_form(ty: &Type) -> bool {
    !matches!(ty.exposed(), Type::Bot | Type::Rec(..))
}

fn has_label(ty: &Type, label: &str) -> bool {
    matches!(ty.unfolded(), Type::Record(fields) if fields.iter().any(|field| field.0 == label))
}
