//! What the analysis can say about a set of values.

use crate::lifted::Fact;
use crate::ssa::{Head, MAX_ARITY};

/// The most layouts that a kind tells apart.
const MAX_LAYOUTS: usize = 8;
/// The greatest literal that a kind tells from integers in general.
pub(super) const MAX_LITERAL: u8 = 7;

/// The objects with one head and one number of fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Layout {
    pub head: Head,
    pub size: usize,
}

/// The things that primitives make, none of which has a [`Layout`].
#[derive(Clone, Copy)]
pub(crate) enum Sort {
    String,
    Reference,
    Array,
    /// An unboxed float, or a pair of them.
    Number,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Kind {
    /// The immediates lie below this number and are not negative, unless it is the greatest.
    pub(super) immediates: u8,
    /// The numbers of the layouts, from 1, in descending order and padded with zeros.
    pub(super) layouts: [u32; MAX_LAYOUTS],
    /// There may be further objects: strings, references, arrays, or too many layouts.
    pub(super) other_data: bool,
    /// A bit for each [`Sort`] among those objects.
    pub(super) sorts: u8,
    /// There may be further functions: partial applications, or too many layouts.
    pub(super) other_functions: bool,
    pub suspended: bool,
    /// There may be floats, whether or not their layout is listed.
    pub floats: bool,
    /// There may be arrays that were made with a float.
    pub raw_arrays: bool,
    /// The least and the greatest arity, if there are functions.
    pub(super) arities: Option<(u32, u32)>,
}

impl Kind {
    pub(super) fn integer() -> Kind {
        Kind { immediates: u8::MAX, ..Kind::default() }
    }

    pub(super) fn literal(value: i64) -> Kind {
        let small = u8::try_from(value).ok().filter(|&value| value <= MAX_LITERAL);
        small.map_or_else(Kind::integer, |value| Kind { immediates: value + 1, ..Kind::default() })
    }

    pub(super) fn of_sort(sort: Sort) -> Kind {
        Kind { other_data: true, sorts: 1 << sort as u8, ..Kind::default() }
    }

    pub(super) fn suspension() -> Kind {
        Kind { suspended: true, ..Kind::default() }
    }

    pub(super) fn unknown() -> Kind {
        let arities = Some((1, u32::MAX));
        Kind {
            other_data: true,
            other_functions: true,
            suspended: true,
            floats: true,
            arities,
            ..Kind::integer()
        }
    }

    /// Only a closure has an arity other than 0.
    pub(super) fn object(layout: u32, arity: usize) -> Kind {
        let arities = (arity > 0).then_some((arity as u32, arity as u32));
        let mut kind = Kind { arities, ..Kind::default() };
        kind.layouts[0] = layout;
        kind
    }

    pub(super) fn partial_application(arity: usize) -> Kind {
        Kind { other_functions: true, ..Kind::object(0, arity) }
    }

    pub(super) fn join(mut self, other: Kind) -> Kind {
        self.immediates = self.immediates.max(other.immediates);
        self.other_data |= other.other_data;
        self.sorts |= other.sorts;
        self.other_functions |= other.other_functions;
        self.suspended |= other.suspended;
        self.floats |= other.floats;
        self.raw_arrays |= other.raw_arrays;
        self.arities = match (self.arities, other.arities) {
            (Some(left), Some(right)) => Some((left.0.min(right.0), left.1.max(right.1))),
            (left, right) => left.or(right),
        };
        let mut layouts = other.layouts.into_iter().take_while(|&layout| layout > 0);
        if !layouts.all(|layout| self.add_layout(layout)) {
            (self.other_data, self.other_functions) = (true, true);
        }
        // Forgetting the layouts for good bounds how often a kind can change.
        if self.other_data && self.other_functions {
            self.layouts = [0; MAX_LAYOUTS];
        }
        self
    }

    /// Says whether there was room.
    fn add_layout(&mut self, mut layout: u32) -> bool {
        for place in &mut self.layouts {
            if *place == layout {
                return true;
            }
            (*place, layout) = (layout.max(*place), layout.min(*place));
        }
        layout == 0
    }

    pub fn is_immediate(self) -> bool {
        self.immediates > 0 && self == Kind { immediates: self.immediates, ..Kind::default() }
    }

    pub fn is_only(self, sort: Sort) -> bool {
        Kind { raw_arrays: false, ..self } == Kind::of_sort(sort)
    }

    /// The least and the greatest arity of the functions among the values.
    pub fn arities(self) -> Option<(usize, usize)> {
        self.arities.map(|(fewest, most)| (fewest as usize, most as usize))
    }

    /// The least arity, where a program can see it. A function of more than [`MAX_ARITY`]
    /// arguments takes them in several steps, and shows only the first.
    pub fn arity_fact(self) -> Option<Fact> {
        let (fewest, most) = self.arities?;
        (most as usize <= MAX_ARITY).then_some(Fact::WaitsFor(fewest))
    }

    /// Whether every function among the values has one of the kind's layouts.
    pub fn has_all_functions(self) -> bool {
        !self.other_functions
    }

    /// The number that all immediates lie below, if each other value has one of the layouts.
    pub fn literals(self) -> Option<u32> {
        let open = self.other_data || self.other_functions || self.suspended;
        (!open && self.immediates < u8::MAX).then_some(self.immediates.into())
    }
}
