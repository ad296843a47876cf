//! Digests: integers that depend on what a value holds or computes.

use super::{Generator, Value};
use crate::model::{Base, Type, joined};

impl Generator<'_> {
    /// An `Int` that depends on each of `values` and on their order.
    pub(super) fn digest_of_all(&mut self, values: &[Value], depth: u32) -> String {
        let weighted = |(value, weight)| format!(" + {weight} * {}", self.digest(value, depth));
        let terms = joined(values.iter().zip(2..).map(weighted), "");
        format!("({}{terms})", self.choices.below(100))
    }

    /// An `Int` that is small enough to add to others.
    pub(super) fn digest(&mut self, value: &Value, depth: u32) -> String {
        let text = &value.text;
        self.part(0, |this| match value.ty.exposed() {
            Type::Base(Base::Nat | Base::Int) => format!("({text} % 10007)"),
            Type::Base(Base::Bool) => format!("(if {text} then 1 else 2)"),
            Type::Base(Base::String) => format!("(stringLength {text})"),
            Type::Base(Base::Float) => this.naming(value, |_, x| {
                format!("(if {x} * {x} < 1e12 then truncate ({x} * 8.0) else 3)")
            }),
            Type::Record(fields) if depth > 0 => this.naming(value, |this, name| {
                let field = |(label, ty): &(_, Type)| Value {
                    text: format!("{name}.{label}"),
                    ty: ty.clone(),
                };
                this.digest_of_all(&fields.iter().map(field).collect::<Vec<_>>(), depth - 1)
            }),
            Type::Data(..) | Type::Variant(_) if depth > 0 => {
                let forms = this.forms(&value.ty);
                let arm = |form| {
                    this.scoped(|this| {
                        let pattern = this.form_pattern(form, Self::variable_pattern);
                        let inside = this.digest_of_all(&pattern.variables, depth / 2);
                        format!("{} => {inside}", pattern.text)
                    })
                };
                format!("(case {text} of {})", joined(forms.iter().map(arm), " | "))
            }
            _ => match (depth > 0).then(|| this.elimination(value, &Type::NAT)).flatten() {
                Some(inner) => this.digest(&inner, depth - 1),
                None => this.naming(value, |_, _| "0".to_owned()),
            },
        })
    }
}
