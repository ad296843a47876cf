//! Raising and catching.

use super::Generator;
use super::terms::Fit;
use crate::Feature;
use crate::model::{Base, Type};

impl Generator<'_> {
    /// A `try`, whose body is likely to fail.
    pub(super) fn attempt(&mut self, goal: &Type, fit: Fit) -> String {
        let body = self.guarded(|this| match this.choices.percent(50) {
            true => this.possible_failure(goal, fit),
            false => this.branch(0, goal, fit),
        });
        self.with_handler(&body, |this| this.branch(1, goal, fit))
    }

    /// Makes the body of a `try`.
    pub(super) fn guarded<R>(&mut self, make: impl FnOnce(&mut Self) -> R) -> R {
        let was_guarded = std::mem::replace(&mut self.is_guarded, true);
        let made = make(self);
        self.is_guarded = was_guarded;
        made
    }

    /// `try body with handler`. The handler often has the message in scope, and prints it.
    pub(super) fn with_handler(
        &mut self,
        body: &str,
        handler: impl FnOnce(&mut Self) -> String,
    ) -> String {
        self.note(Feature::Handler);
        if !self.choices.percent(60) {
            return format!("(try {body} with {})", handler(self));
        }
        self.note(Feature::HandlerWithMessage);
        self.scoped(|this| {
            let message = this.bind(&Type::Base(Base::String));
            format!("(try {body} with {message} => (println {message}; {}))", handler(this))
        })
    }

    /// A term that may fail after an effect. It will do as the first branch of a choice.
    pub(super) fn possible_failure(&mut self, goal: &Type, fit: Fit) -> String {
        let condition = self.sized_term(1, &Type::BOOL, Fit::Checked);
        let (effect, raising) = (self.effect(), self.raising());
        format!("(if {condition} then ({effect}; {raising}) else {})", self.branch(0, goal, fit))
    }

    /// A term of the type `Bot`.
    pub(super) fn raising(&mut self) -> String {
        let raising = match self.choices.percent(50) {
            true => format!("(fail [Bot] {})", self.new_string()),
            false => "error".to_owned(),
        };
        self.note_if(raising == "error", Feature::Error);
        if self.choices.percent(30) { self.use_of_bot(&raising) } else { raising }
    }
}
