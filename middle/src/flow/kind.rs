//! What the analysis can say about a set of values.

use crate::lifted::Head;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Kind {
    /// Describes the values other than suspensions.
    pub form: Form,
    /// Whether there may be suspensions too.
    pub suspended: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Form {
    #[default]
    Nothing,
    /// Immediates: integers, truth values and constructors without fields.
    Integer,
    /// Objects with one head and number of fields. Only a closure has an arity other than 0.
    Object {
        head: Head,
        size: u32,
        arity: u32,
    },
    /// Closures and partial applications, with arities in this range.
    Functions {
        fewest: u32,
        most: u32,
    },
    Anything,
}

impl Kind {
    pub const INTEGER: Kind = Kind::of(Form::Integer);
    pub(super) const OTHER: Kind = Kind::of(Form::Anything);
    pub(super) const SUSPENSION: Kind = Kind { form: Form::Nothing, suspended: true };
    pub(super) const UNKNOWN: Kind = Kind { form: Form::Anything, suspended: true };

    pub(super) const fn of(form: Form) -> Kind {
        Kind { form, suspended: false }
    }

    pub(super) fn object(head: Head, size: usize, arity: usize) -> Kind {
        Kind::of(Form::Object { head, size: size as u32, arity: arity as u32 })
    }

    pub(super) fn function(arity: usize) -> Kind {
        Kind::of(Form::Functions { fewest: arity as u32, most: arity as u32 })
    }

    pub(super) fn join(self, other: Kind) -> Kind {
        let form = match (self.form, other.form, self.arities().zip(other.arities())) {
            (Form::Nothing, form, _) | (form, Form::Nothing, _) => form,
            (left, right, _) if left == right => left,
            (.., Some((left, right))) => Form::Functions {
                fewest: left.0.min(right.0) as u32,
                most: left.1.max(right.1) as u32,
            },
            _ => Form::Anything,
        };
        Kind { form, suspended: self.suspended || other.suspended }
    }

    /// The least and the greatest arity, if the values are known functions.
    pub fn arities(self) -> Option<(usize, usize)> {
        match self.form {
            Form::Object { arity, .. } if arity > 0 => Some((arity as usize, arity as usize)),
            Form::Functions { fewest, most } => Some((fewest as usize, most as usize)),
            _ => None,
        }
    }

    /// The head and the number of fields, if every value has the same.
    pub fn layout(self) -> Option<(Head, usize)> {
        match self.form {
            Form::Object { head, size, .. } if !self.suspended => Some((head, size as usize)),
            _ => None,
        }
    }
}
