//! Where in the source an operation comes from.

use fsub_frontend::source::Span;

/// The default place is nowhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place {
    pub span: Span,
    /// The user's own text that is responsible. That is `span` itself, unless it lies in the
    /// standard library. Then it is the call that led there, if that is known.
    pub user: Option<Span>,
}

impl Place {
    /// The place once its function has been called from `call`.
    pub fn within(self, call: Place) -> Place {
        let span = if self.span == Span::default() { call.span } else { self.span };
        Place { span, user: self.user.or(call.user) }
    }
}
