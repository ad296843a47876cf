//! Effects. A wrong value is found only if something prints it, so programs print a good deal.

use super::terms::Fit;
use super::{Generator, Value};
use crate::Feature;
use crate::model::{Base, Cell, Quantifier, Type};

impl Generator<'_> {
    /// A term of the type `Unit` that writes to a cell or prints.
    pub(super) fn effect(&mut self) -> String {
        self.part(self.choices.fuel() / 2, |this| {
            if this.choices.fuel() > 0 && this.uses_sugar(25) {
                return this.sugary_effect();
            }
            let written = if this.choices.percent(60) { this.assignment() } else { None };
            written.unwrap_or_else(|| match this.some_variable() {
                Some(value) if this.choices.percent(70) => this.observation(&value, 2),
                _ => format!("(print \"{}\")", this.choices.below(10)),
            })
        })
    }

    fn assignment(&mut self) -> Option<String> {
        let writable = self.values.iter().filter_map(|(key, value)| match value.ty.exposed() {
            Type::Cell(cell, contents) if *cell != Cell::Source => {
                Some((*key, value, *cell, contents))
            }
            _ => None,
        });
        let (_, value, cell, contents) = self.choices.pick_stably(writable, |each| each.0)?;
        let (target, contents) = (value.text.clone(), contents.clone());
        Some(self.write(&target, cell, &contents))
    }

    fn write(&mut self, target: &str, cell: Cell, contents: &Type) -> String {
        let stored = self.sized_term(self.choices.fuel(), contents, Fit::Checked);
        self.store(target, cell, contents, &stored)
    }

    pub(super) fn store(
        &mut self,
        target: &str,
        cell: Cell,
        contents: &Type,
        stored: &str,
    ) -> String {
        self.note(Feature::Assignment);
        match cell {
            Cell::Array if self.uses_sugar(70) => self.element_store(target, contents, stored),
            Cell::Array => format!("(arraySet [{contents}] {target} {} {stored})", self.index()),
            _ => format!("({target} := {stored})"),
        }
    }

    /// A term of the type `Unit` that prints what `value` holds or computes, to some depth.
    pub(super) fn observation(&mut self, value: &Value, depth: u32) -> String {
        self.part(self.choices.fuel().min(4), |this| match value.ty.exposed() {
            Type::Base(base) => {
                this.note(Feature::Output);
                printing(&value.text, *base)
            }
            _ if depth == 0 || this.choices.are_simplest() => {
                this.naming(value, |_, _| "unit".to_owned())
            }
            _ => this.look_inside(value, depth - 1),
        })
    }

    fn look_inside(&mut self, value: &Value, depth: u32) -> String {
        match value.ty.exposed() {
            Type::Record(fields) => self.naming(value, |this, name| {
                let field = |(label, ty): &(_, Type)| Value {
                    text: format!("{name}.{label}"),
                    ty: ty.clone(),
                };
                this.observations(&fields.iter().map(field).collect::<Vec<_>>(), depth)
            }),
            Type::Data(..) | Type::Variant(_) => {
                let forms = self.forms(&value.ty);
                let arm = |(index, form)| {
                    self.scoped(|this| {
                        let pattern = this.form_pattern(form, Self::variable_pattern);
                        let inside = this.observations(&pattern.variables, depth / 2);
                        format!("{} => (print \"<{index}>\"; {inside})", pattern.text)
                    })
                };
                let arms: Vec<_> = forms.iter().enumerate().map(arm).collect();
                format!("(case {} of {})", value.text, arms.join(" | "))
            }
            Type::Quantified(Quantifier::Some, _, var, body) => self.scoped(|this| {
                let (binders, contents) = this.open(var, body);
                format!(
                    "(let {binders} = {} in {})",
                    value.text,
                    this.observation(&contents, depth + 1)
                )
            }),
            Type::Rec(_, body) if matches!(body.unfolded(), Type::Record(_) | Type::Variant(_)) => {
                let contents = self.unfolding(value, matches!(body.unfolded(), Type::Variant(_)));
                self.look_inside(&contents, depth)
            }
            Type::Cell(cell, contents) if *cell != Cell::Source && self.choices.percent(50) => self
                .naming(value, |this, name| {
                    let written = this.write(&name.to_string(), *cell, contents);
                    format!(
                        "({written}; print {}; {})",
                        this.new_string(),
                        this.observation(&Value::named(name, &value.ty), depth)
                    )
                }),
            _ => match self.elimination(value, &Type::NAT) {
                Some(inner) => self.observation(&inner, depth),
                None => self.observation(value, 0),
            },
        }
    }

    pub(super) fn observations(&mut self, values: &[Value], depth: u32) -> String {
        let each: Vec<_> = values.iter().map(|value| self.observation(value, depth)).collect();
        if each.is_empty() { "unit".to_owned() } else { format!("({})", each.join("; ")) }
    }
}

fn printing(term: &str, base: Base) -> String {
    match base {
        Base::Nat | Base::Int => format!("(println (showInt {term}))"),
        Base::Float => format!("(println (showFloat {term}))"),
        Base::String => format!("(println {term})"),
        Base::Bool => format!("(println (if {term} then \"yes\" else \"no\"))"),
        Base::Unit => format!("({term}; unit)"),
    }
}
