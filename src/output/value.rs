//! Values as text. A value carries no type, so it is read by the type of its expression.

use std::fmt::Write;

use fsub_frontend::names::Symbol;
use fsub_frontend::print::{is_position, placeholder, quote};
use fsub_frontend::stack::deep;
use fsub_frontend::tables::Tables;
use fsub_frontend::types::{Base, ConstructorId, DataId, Fields, Node, Type};
use rustc_hash::FxHashSet;

/// A value is printed whole if it has at most this many parts and bytes.
const WHOLE: Allowance = Allowance { parts: 1_000_000, bytes: 32 << 20 };
/// How much is printed of a larger one, such as one that is exponential as a tree.
const ELIDED: Allowance = Allowance { parts: 200, bytes: 4 << 10 };

/// A view of a run-time value. Each question is asked only if the value's type promises an answer.
pub trait Observe: Sized {
    /// An integer, a Boolean, or the number of a constructor without fields.
    fn int(&self) -> Option<i64>;
    fn float(&self) -> Option<f64>;
    fn string(&self) -> Option<String>;
    fn field(&self, label: Symbol) -> Option<Self>;
    /// The number of a constructor with fields, or of a variant's label.
    fn tag(&self) -> Option<u32>;
    fn argument(&self, index: u32) -> Option<Self>;
}

/// `None` if the value does not have the type, which would be a fault of the compiler.
pub fn show_value<Value: Observe>(tables: &mut Tables, value: &Value, ty: Type) -> Option<String> {
    let mut show = |allowance| {
        let mut printer = Printer { tables, text: String::new(), allowance, is_cut: false };
        printer.value(value, ty, Place::Alone).map(|()| (printer.text, printer.is_cut))
    };
    let shown = match show(WHOLE) {
        Some((_, true)) => show(ELIDED),
        whole => whole,
    };
    let overflowed = tables.types.renew_allowance();
    shown.map(|(text, _)| text).or(overflowed.then(|| "...".to_owned()))
}

#[derive(Clone, Copy)]
struct Allowance {
    parts: usize,
    bytes: usize,
}

/// Where a value is written. The argument of a constructor may need parentheses.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Alone,
    Argument,
}

struct Printer<'a> {
    tables: &'a mut Tables,
    text: String,
    allowance: Allowance,
    is_cut: bool,
}

impl Printer<'_> {
    fn push(&mut self, text: &str) -> Option<()> {
        self.text.push_str(text);
        Some(())
    }

    fn value<Value: Observe>(&mut self, value: &Value, ty: Type, place: Place) -> Option<()> {
        if self.allowance.parts == 0 || self.text.len() > self.allowance.bytes {
            self.is_cut = true;
            return self.push("...");
        }
        self.allowance.parts -= 1;
        // In F∧ there can be several, and each may show more of the value.
        let ty = self.tables.types.contents(ty);
        let shapes = self.tables.types.shapes(ty);
        deep(|| match shapes.first() {
            Some(Node::Data(data, _)) if self.tables.opaque.contains_key(data) => {
                self.placeholder(ty)
            }
            None | Some(Node::Arrow(..) | Node::Quantified(_) | Node::Cell(..)) => {
                self.placeholder(ty)
            }
            Some(Node::Base(base)) => self.base(value, *base, place),
            Some(Node::Record(_)) => self.record(value, &shapes),
            Some(Node::Variant(_)) => self.variant(value, &shapes),
            Some(Node::Data(data, _)) => self.constructed(value, *data, &shapes, place),
            Some(Node::Top | Node::Var(_) | Node::Bound(_) | Node::Meet(..)) => None,
            Some(Node::Bot | Node::Recursive(..) | Node::Operator(_) | Node::Applied(..)) => None,
            Some(Node::Alias(..) | Node::Hole | Node::Error) => None,
        })
    }

    fn placeholder(&mut self, ty: Type) -> Option<()> {
        let text = placeholder(self.tables, ty);
        self.push(text)
    }

    fn base(&mut self, value: &impl Observe, base: Base, place: Place) -> Option<()> {
        let text = match base {
            Base::Unit => "unit".to_owned(),
            Base::Bool => (value.int()? != 0).to_string(),
            Base::Nat | Base::Int => value.int()?.to_string(),
            Base::Float => fsub_runtime::format_float(value.float()?),
            Base::String => quote(&value.string()?),
        };
        if place == Place::Argument && text.starts_with('-') {
            write!(self.text, "({text})").ok()
        } else {
            self.push(&text)
        }
    }

    /// The meet of the types that `shapes` have under `label`.
    fn labelled(&mut self, shapes: &[Node], label: Symbol) -> Option<Type> {
        self.tables.types.meet_all(shapes.iter().filter_map(|shape| fields(shape)?.get(label)))
    }

    fn record(&mut self, value: &impl Observe, shapes: &[Node]) -> Option<()> {
        let mut seen = FxHashSet::default();
        self.push("{");
        for (index, label) in
            labels(shapes).filter(|&label| shapes.len() == 1 || seen.insert(label)).enumerate()
        {
            self.push(if index > 0 { ", " } else { "" });
            if self.is_cut {
                return self.push("...}");
            } else if !is_position(&self.tables.names[label], index) {
                write!(self.text, "{}=", &self.tables.names[label]).ok()?;
            }
            let ty = self.labelled(shapes, label)?;
            self.value(&value.field(label)?, ty, Place::Alone)?;
        }
        self.push("}")
    }

    fn variant(&mut self, value: &impl Observe, shapes: &[Node]) -> Option<()> {
        let label = labels(shapes).find(|label| Some(label.number()) == value.tag())?;
        write!(self.text, "<{}=", &self.tables.names[label]).ok()?;
        let ty = self.labelled(shapes, label)?;
        self.value(&value.argument(0)?, ty, Place::Alone)?;
        self.push(">")
    }

    fn constructed(
        &mut self,
        value: &impl Observe,
        data: DataId,
        shapes: &[Node],
        place: Place,
    ) -> Option<()> {
        let id = self.constructor_of(value, data)?;
        let instances: Vec<_> = shapes.iter().filter_map(|shape| shape.instance_of(data)).collect();
        let fields = self.tables.types.common_field_types(id, &instances);
        let (open, close) =
            if place == Place::Argument && !fields.is_empty() { ("(", ")") } else { ("", "") };
        write!(self.text, "{open}{}", &self.tables.names[self.tables.types.constructor(id).name])
            .ok()?;
        for (index, ty) in fields.into_iter().enumerate() {
            self.push(" ");
            self.value(&value.argument(index as u32)?, ty, Place::Argument)?;
        }
        self.push(close)
    }

    /// Constructors with fields and those without are numbered apart.
    fn constructor_of(&self, value: &impl Observe, data: DataId) -> Option<ConstructorId> {
        let types = &self.tables.types;
        let (is_constant, number) = match value.int() {
            Some(number) => (true, usize::try_from(number).ok()?),
            None => (false, value.tag()? as usize),
        };
        types
            .constructors(data)
            .filter(|&id| types.constructor(id).fields.is_empty() == is_constant)
            .nth(number)
    }
}

fn fields(shape: &Node) -> Option<&Fields> {
    if let Node::Record(fields) | Node::Variant(fields) = shape { Some(fields) } else { None }
}

fn labels(shapes: &[Node]) -> impl Iterator<Item = Symbol> {
    shapes.iter().filter_map(fields).flat_map(|fields| fields.iter().map(|field| field.0))
}
