//! Values and environments.
//!
//! Everything that can hold another value is an [`Object`], the links of an environment included,
//! so one loop frees a chain of any length without recursion.

use std::cell::RefCell;
use std::rc::Rc;

use fsub_frontend::names::Symbol;

use crate::erased::{Expr, ExprKind, Tag, Var};

/// A value of the program that lives for `'p`. Each view is `None` on a value of another kind.
#[derive(Clone)]
pub struct Value<'p>(Contents<'p>);

#[derive(Clone)]
enum Contents<'p> {
    Int(i64),
    Float(f64),
    String(Rc<[char]>),
    Object(Rc<Object<'p>>),
}

struct Object<'p> {
    shape: Shape<'p>,
    slots: RefCell<Vec<Value<'p>>>,
}

/// What the slots of an object mean.
#[derive(Clone, Copy)]
pub(super) enum Shape<'p> {
    /// One slot for each of these fields.
    Record(&'p [(Symbol, Expr)]),
    Constructed(&'p Tag),
    /// An array, or a reference as an array of one.
    Mutable,
    /// Slot 0 is the environment.
    Function(Var, &'p Expr),
    /// Slot 0 is the environment.
    Suspension(&'p Expr),
    /// Slot 0 is the outer environment and slot 1 the variable's value.
    Binding(Var),
    /// Slot 0 is the outer environment. The functions are closed on look-up, to avoid a cycle.
    RecursiveBindings(&'p [(Var, Expr)]),
}

impl<'p> Value<'p> {
    /// An integer, which also stands for a Boolean, `unit` or a constructor without fields.
    pub fn as_int(&self) -> Option<i64> {
        if let Contents::Int(number) = self.0 { Some(number) } else { None }
    }

    pub fn as_float(&self) -> Option<f64> {
        if let Contents::Float(number) = self.0 { Some(number) } else { None }
    }

    pub fn as_string(&self) -> Option<String> {
        self.characters().map(String::from_iter)
    }

    /// A field of a record.
    pub fn project(&self, label: Symbol) -> Option<Value<'p>> {
        let Shape::Record(fields) = self.shape()? else { return None };
        self.slot(fields.iter().position(|field| field.0 == label)?)
    }

    /// The tag of a variant, or of a constructor with fields.
    pub fn tag(&self) -> Option<Tag> {
        if let Shape::Constructed(tag) = self.shape()? { Some(*tag) } else { None }
    }

    /// A field of a value that has a [`Value::tag`], counted from 0.
    pub fn field(&self, index: u32) -> Option<Value<'p>> {
        self.tag().and_then(|_| self.slot(index as usize))
    }

    pub(super) const UNIT: Self = Value(Contents::Int(0));

    pub(super) fn int(number: i64) -> Self {
        Value(Contents::Int(number))
    }

    pub(super) fn float(number: f64) -> Self {
        Value(Contents::Float(number))
    }

    pub(super) fn string(characters: impl IntoIterator<Item = char>) -> Self {
        Value(Contents::String(characters.into_iter().collect()))
    }

    pub(super) fn object(shape: Shape<'p>, slots: Vec<Value<'p>>) -> Self {
        Value(Contents::Object(Rc::new(Object { shape, slots: RefCell::new(slots) })))
    }

    pub(super) fn characters(&self) -> Option<&[char]> {
        if let Contents::String(characters) = &self.0 { Some(characters) } else { None }
    }

    /// The elements of an array or a reference.
    pub(super) fn cells(&self) -> Option<&RefCell<Vec<Value<'p>>>> {
        self.as_object().filter(|object| matches!(object.shape, Shape::Mutable)).map(|o| &o.slots)
    }

    pub(super) fn shape(&self) -> Option<Shape<'p>> {
        self.as_object().map(|object| object.shape)
    }

    /// What a function or a suspension has captured, or what lies outside a binding.
    pub(super) fn environment(&self) -> Option<Environment<'p>> {
        self.slot(0).map(Environment)
    }

    fn slot(&self, index: usize) -> Option<Value<'p>> {
        self.as_object()?.slots.borrow().get(index).cloned()
    }

    fn as_object(&self) -> Option<&Object<'p>> {
        if let Contents::Object(object) = &self.0 { Some(object) } else { None }
    }
}

impl Drop for Object<'_> {
    fn drop(&mut self) {
        let pending = self.slots.get_mut();
        while let Some(value) = pending.pop() {
            if let Contents::Object(shared) = value.0
                && let Some(mut object) = Rc::into_inner(shared)
            {
                pending.append(object.slots.get_mut());
            }
        }
    }
}

/// The values of the local variables, innermost first.
#[derive(Clone)]
pub(super) struct Environment<'p>(Value<'p>);

impl<'p> Environment<'p> {
    pub const EMPTY: Self = Environment(Value::UNIT);

    pub fn bind(self, var: Var, value: Value<'p>) -> Self {
        Environment(Value::object(Shape::Binding(var), vec![self.0, value]))
    }

    pub fn bind_recursively(self, group: &'p [(Var, Expr)]) -> Self {
        Environment(self.close(Shape::RecursiveBindings(group)))
    }

    /// An object that captures this environment.
    pub fn close(self, shape: Shape<'p>) -> Value<'p> {
        Value::object(shape, vec![self.0])
    }

    pub fn look_up(&self, wanted: Var) -> Option<Value<'p>> {
        let mut scope = self.clone();
        loop {
            match scope.0.shape()? {
                Shape::Binding(var) if var == wanted => return scope.0.slot(1),
                Shape::RecursiveBindings(group) => {
                    if let Some((_, function)) = group.iter().find(|(var, _)| *var == wanted)
                        && let ExprKind::Lambda(parameter, body) = &*function.kind
                    {
                        return Some(scope.close(Shape::Function(*parameter, body)));
                    }
                }
                Shape::Binding(_) => {}
                Shape::Record(_) | Shape::Constructed(_) | Shape::Mutable => return None,
                Shape::Function(..) | Shape::Suspension(_) => return None,
            }
            scope = scope.0.environment()?;
        }
    }
}
