//! `Bot`, in the types of programs and as the type of a term that is used.

use super::Generator;
use super::terms::Fit;
use super::types::LABELS;
use crate::Feature;
use crate::model::Type;
use crate::names::Name;

impl Generator<'_> {
    /// A type that mentions `Bot` and still has values: a function that never returns, or that
    /// cannot be called.
    pub(super) fn type_with_bot(&mut self) -> Type {
        match self.choices.percent(40) {
            true => Type::arrow(Type::Bot, self.inner_type()),
            false => Type::arrow(self.inner_type(), Type::Bot),
        }
    }

    /// Any use of `subject`, whose type is below `Bot`. The use has the type `Bot`.
    pub(super) fn use_of_bot(&mut self, subject: &str) -> String {
        self.note(Feature::UseOfBot);
        let (label, name) = (self.choices.pick(&LABELS), Name::fresh('x'));
        match self.choices.below(6) {
            0 => format!("{subject}.{label}"),
            1 => {
                let ty = self.ty(0);
                format!("({subject} {})", self.small_term(&ty, Fit::Exact))
            }
            2 => format!("({subject} [{}])", self.ty(1)),
            3 => format!("(let {{{}, {name}}} = {subject} in {name})", Name::fresh('X')),
            4 => format!("(case {subject} of (<{label}={name}>) => {name})"),
            _ => format!("(case {subject} of {{{label}={name}}} => {name})"),
        }
    }
}
