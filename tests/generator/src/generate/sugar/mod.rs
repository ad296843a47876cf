//! Forms that the front end expands, each with its expansion in the older syntax.
//!
//! Only [`Generator::sugared`] and the theme of modules ask which of the two is wanted, and no choice
//! depends on the answer. So one seed gives the same program in both spellings.

mod cases;
mod commands;
mod derived;
mod lists;
mod literals;
mod terms;

use super::Generator;
use super::terms::Fit;
use crate::Feature;
use crate::model::Type;

type Former<'a> = fn(&mut Generator<'a>, &Type, Fit) -> String;
type Effect<'a> = fn(&mut Generator<'a>) -> String;

impl<'a> Generator<'a> {
    /// Whether to use sugar here, which is so in `chance` percent of the places that may.
    pub(super) fn uses_sugar(&mut self, chance: usize) -> bool {
        self.settings.sugar && self.choices.percent(chance)
    }

    pub(super) fn sugared<T>(&mut self, feature: Feature, sugar: T, expansion: T) -> T {
        self.note(feature);
        if self.expands { expansion } else { sugar }
    }

    /// `term`, often after output that shows when it is evaluated, and how many times.
    fn traced(&mut self, term: &str) -> String {
        match self.choices.percent(60) {
            true => format!("(print \"#{}\"; {term})", self.choices.below(1000)),
            false => term.to_owned(),
        }
    }

    /// A term of any type that has sugar at or near its top.
    pub(super) fn sugary_term(&mut self, goal: &Type, fit: Fit) -> String {
        let formers: [(usize, Former<'a>); 5] = [
            (2, Self::pipeline),
            (3, Self::guarded_case),
            (2, |this, goal, fit| format!("({}; {})", this.sugary_effect(), this.term(goal, fit))),
            (1, Self::use_of_update),
            (3, Self::use_of_list),
        ];
        self.choices.weighted(&formers)(self, goal, fit)
    }

    /// A term of the type `Unit`.
    pub(super) fn sugary_effect(&mut self) -> String {
        let effects: [(usize, Effect<'a>); 5] = [
            (2, Self::one_armed_conditional),
            (2, Self::assertion),
            (5, Self::printed_comparison),
            (3, Self::printed_constant),
            (2, Self::use_of_elements),
        ];
        self.choices.weighted(&effects)(self)
    }
}
