//! `error` and `try`, which are normalised by value.
//!
//! A use of a free variable may raise `error` too, so it cannot be dropped or moved. Where β would do
//! that, the result is marked as [undetermined](super::Events::is_undetermined).

use fsub_frontend::typed::{Literal, Term, TermVar};

use super::evaluate::{Evaluated, Evaluator, Next, Stop};
use super::value::{Binding, Environment, Thunk};

impl<'a> Evaluator<'a, '_> {
    pub(super) fn handle(
        &mut self,
        (term, environment): (&'a Term, Environment),
        body: &'a Term,
        message: Option<TermVar>,
        handler: &'a Term,
    ) -> Evaluated<Next<'a>> {
        let (thunk, before) = (self.suspend(body, environment), self.neutral_uses);
        match (self.force(thunk), message) {
            (Ok(value), _) if self.neutral_uses == before => Ok(Next::Done(value)),
            (Ok(_), _) => Ok(self.stuck(term, environment, &[thunk])),
            (Err(Stop::Raised), None) => Ok(Next::Evaluate(handler, environment)),
            (Err(Stop::Raised), Some(var)) => {
                let text = self.constant(Literal::String("error".into()));
                let text = self.known(text);
                Ok(Next::Evaluate(handler, self.bind(Binding::Term(var, text), environment)))
            }
            (Err(stop), _) => Err(stop),
        }
    }

    /// Takes note that `thunk` is treated as a value from here on.
    pub(super) fn take_as_value(&mut self, thunk: Thunk) {
        self.events.is_undetermined |= self.may_raise.contains(thunk);
    }
}
