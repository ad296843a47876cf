//! `case` and patterns. Making a pattern brings its variables into scope.

use super::terms::Fit;
use super::{Generator, Value};
use crate::Feature;
use crate::model::{self, Constructor, Type};
use crate::names::Name;

pub struct Pattern {
    pub text: String,
    pub variables: Vec<Value>,
}

impl Pattern {
    fn around(parts: Vec<Pattern>, text: impl FnOnce(Vec<String>) -> String) -> Pattern {
        let (texts, variables): (_, Vec<_>) =
            parts.into_iter().map(|part| (part.text, part.variables)).unzip();
        Pattern { text: text(texts), variables: variables.concat() }
    }
}

/// One of the forms that the values of a type can have.
pub enum Form {
    Constructor(Constructor),
    Variant(&'static str, Type),
    Any(Type),
}

impl Generator<'_> {
    /// Some arbitrary arms, and then arms that cover everything.
    pub(super) fn case(&mut self, subject: &Value, goal: &Type, fit: Fit) -> String {
        let mut index = 0;
        let mut arm = |this: &mut Self, pattern: Pattern| {
            index += 1;
            format!("{} => {}", pattern.text, this.branch(index - 1, goal, fit))
        };
        let mut forms = self.forms(&subject.ty);
        let arbitrary = self.choices.pick(&[0, 1, 2, 3]) + usize::from(forms.len() == 1);
        if arbitrary > 0 && self.choices.percent(50) {
            forms = vec![Form::Any(subject.ty.clone())];
        }
        let fuel = self.choices.fuel() * 3 / (arbitrary + forms.len()).max(3) as u32;
        let mut arms = self.parts(arbitrary, fuel, |this| {
            this.scoped(|this| {
                let pattern = this.refutable_pattern(&subject.ty, 3);
                arm(this, pattern)
            })
        });
        for form in &forms {
            arms.push(self.part(fuel, |this| {
                this.scoped(|this| {
                    let pattern =
                        this.form_pattern(form, |this, ty| this.irrefutable_pattern(ty, 1));
                    arm(this, pattern)
                })
            }));
        }
        format!("(case {} of {})", subject.text, arms.join(" | "))
    }

    /// Forms that together cover `ty`.
    pub(super) fn forms(&self, ty: &Type) -> Vec<Form> {
        match ty.exposed() {
            Type::Data(name, arguments) => {
                self.constructors(*name, arguments).into_iter().map(Form::Constructor).collect()
            }
            Type::Variant(cases) => {
                cases.iter().map(|(label, ty)| Form::Variant(label, ty.clone())).collect()
            }
            _ => vec![Form::Any(ty.clone())],
        }
    }

    pub(super) fn form_pattern(
        &mut self,
        form: &Form,
        mut part: impl FnMut(&mut Self, &Type) -> Pattern,
    ) -> Pattern {
        let (template, types) = self.form_template(form);
        let parts = types.iter().map(|ty| part(self, ty)).collect();
        Pattern::around(parts, |texts| filled(&template, texts))
    }

    /// The pattern for `form` with a `$` for each part, and the types of those.
    pub(super) fn form_template(&mut self, form: &Form) -> (String, Vec<Type>) {
        match form {
            Form::Constructor(it) => (self.constructor_pattern(it), it.fields.clone()),
            Form::Variant(label, ty) => (format!("(<{label}=$>)"), vec![ty.clone()]),
            Form::Any(ty) => ("$".to_owned(), vec![ty.clone()]),
        }
    }

    pub(super) fn refutable_pattern(&mut self, ty: &Type, depth: u32) -> Pattern {
        let inner = |this: &mut Self, ty: &Type| match depth > 1 && this.choices.percent(60) {
            true => this.refutable_pattern(ty, depth - 1),
            false => this.irrefutable_pattern(ty, 0),
        };
        match ty.exposed() {
            Type::Base(base) => {
                self.note(Feature::LiteralPattern);
                Pattern { text: self.literal(*base).to_owned(), variables: Vec::new() }
            }
            Type::Record(fields) => self.record_pattern(fields, inner),
            Type::Data(..) | Type::Variant(_) => {
                self.note_if(depth < 3, Feature::NestedPattern);
                let mut forms = self.forms(ty);
                let form = forms.swap_remove(self.choices.below(forms.len()));
                self.form_pattern(&form, inner)
            }
            _ => self.irrefutable_pattern(ty, 0),
        }
    }

    pub(super) fn irrefutable_pattern(&mut self, ty: &Type, depth: u32) -> Pattern {
        match ty.exposed() {
            Type::Record(fields) if depth > 0 && self.choices.percent(60) => {
                self.record_pattern(fields, |this, ty| this.irrefutable_pattern(ty, depth - 1))
            }
            _ if self.choices.percent(12) => {
                Pattern { text: "_".to_owned(), variables: Vec::new() }
            }
            _ => self.variable_pattern(ty),
        }
    }

    pub(super) fn variable_pattern(&mut self, ty: &Type) -> Pattern {
        let variable = Value::named(Name::fresh('p'), ty);
        self.provide(variable.clone());
        Pattern { text: variable.text.clone(), variables: vec![variable] }
    }

    pub(super) fn record_pattern(
        &mut self,
        fields: &model::Fields,
        part: impl Fn(&mut Self, &Type) -> Pattern,
    ) -> Pattern {
        let named: Vec<_> = fields.iter().filter(|_| !self.choices.percent(20)).collect();
        Pattern::around(named.iter().map(|field| part(self, &field.1)).collect(), |texts| {
            let labelled: Vec<_> = named.iter().map(|field| field.0).zip(texts).collect();
            format!("{{{}}}", model::fields(&labelled, '='))
        })
    }
}

/// `template` with one of `parts` for each `$`.
pub fn filled(template: &str, parts: impl IntoIterator<Item: AsRef<str>>) -> String {
    let mut pieces = template.split('$');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.zip(parts).fold(first, |text, (piece, part)| text + part.as_ref() + piece)
}
