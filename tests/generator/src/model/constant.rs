//! Values that the generator knows, and what `==` and `show` make of them.

use super::{fields, joined};

/// What can be seen of a value at its static type.
#[derive(Clone, PartialEq)]
pub enum Constant {
    Integer(i64),
    Float(f64),
    /// A value that is equal to just those that are shown alike.
    Shown(&'static str),
    Record(Vec<(&'static str, Constant)>),
    Variant(&'static str, Box<Constant>),
    Constructor(String, Vec<Constant>),
    /// A `Nil` or a `Cons` of the library, with its fields.
    LibraryList(Vec<Constant>),
}

impl Constant {
    pub fn parts(&self) -> Vec<&Constant> {
        match self {
            Constant::Integer(_) | Constant::Float(_) | Constant::Shown(_) => Vec::new(),
            Constant::Record(labelled) => labelled.iter().map(|field| &field.1).collect(),
            Constant::Variant(_, payload) => vec![payload],
            Constant::Constructor(_, parts) | Constant::LibraryList(parts) => {
                parts.iter().collect()
            }
        }
    }

    pub fn shown(&self) -> String {
        match self {
            Constant::Integer(number) => number.to_string(),
            Constant::Float(number) => format!("{number:?}"),
            Constant::Shown(text) => (*text).to_owned(),
            Constant::Record(labelled) => {
                let shown: Vec<_> = labelled.iter().map(|it| (it.0, it.1.shown())).collect();
                format!("{{{}}}", fields(&shown, '='))
            }
            Constant::Variant(label, payload) => format!("<{label}={}>", payload.shown()),
            Constant::Constructor(name, parts) => {
                parts.iter().fold(name.clone(), |text, part| text + " " + &part.shown_as_argument())
            }
            Constant::LibraryList(_) => {
                let cells = std::iter::successors(Some(self), |cell| cell.parts().get(1).copied());
                let elements = cells.filter_map(|cell| Some(cell.parts().first()?.shown()));
                format!("[{}]", joined(elements, ", "))
            }
        }
    }

    fn shown_as_argument(&self) -> String {
        let text = self.shown();
        let is_applied = matches!(self, Constant::Constructor(_, parts) if !parts.is_empty());
        if is_applied || text.starts_with('-') { format!("({text})") } else { text }
    }
}
