//! Lists in brackets and with `::`.

use super::super::patterns::filled;
use super::super::terms::Fit;
use super::super::{Generator, Value};
use crate::model::{Constructor, Data, Type, Var, Variance};
use crate::names::Name;
use crate::{Annotations, Feature};

pub const LIST: Name = Name::Fixed("List");
const NIL: Name = Name::Fixed("Nil");
const CONS: Name = Name::Fixed("Cons");

/// The type of the elements, if `ty` is that of a list.
pub fn element_type(ty: &Type) -> Option<&Type> {
    if let Type::Data(LIST, arguments) = ty.exposed() { Some(&arguments[0].1) } else { None }
}

impl Generator<'_> {
    /// A program's own lists, which the brackets then stand for.
    pub(super) fn list_declaration(&mut self) -> String {
        let element = Var { name: Name::fresh('A'), bound: Type::Top.into() };
        let parameters = vec![(Variance::COVARIANT, element.clone())];
        let mut data =
            Data { key: self.choices.bits(), name: LIST, parameters, constructors: vec![] };
        data.constructors = vec![
            Constructor { name: NIL, fields: Vec::new() },
            Constructor { name: CONS, fields: vec![element.ty(), data.own_type()] },
        ];
        self.data.push(data.clone());
        data.declaration()
    }

    /// The type of lists of `element`, if the program has lists.
    pub(super) fn list_of(&self, element: Type) -> Option<Type> {
        let has_lists = self.data.iter().any(|data| data.name == LIST);
        has_lists.then(|| Type::Data(LIST, vec![(Variance::COVARIANT, element)]))
    }

    pub(super) fn use_of_list(&mut self, goal: &Type, fit: Fit) -> String {
        let element = self.ty(1);
        match self.list_of(element).and_then(|ty| Some(Value { text: self.list(&ty)?, ty })) {
            Some(list) => self.use_of(list, goal, fit),
            None => self.guarded_case(goal, fit),
        }
    }

    /// A list of exactly the type `ty`, if that is one and its type argument may be left out.
    pub(in crate::generate) fn list(&mut self, ty: &Type) -> Option<String> {
        let element = element_type(ty).filter(|it| self.is_inferred_as_it_is(it))?;
        if self.settings.annotations == Annotations::All {
            return None;
        }
        let count = self.choices.below(4);
        let part = |this: &mut Self, ty| {
            let term = this.small_term(ty, Fit::Exact);
            this.traced(&term)
        };
        let mut parts: Vec<_> = (0..count).map(|_| part(self, element)).collect();
        let has_rest = count > 0 && self.choices.percent(40);
        parts.extend(has_rest.then(|| part(self, ty)));
        let feature = if has_rest { Feature::ConsOperator } else { Feature::ListLiteral };
        let template = self.list_template(feature, count, has_rest, &format!("[{element}]"));
        Some(format!("({} as {ty})", filled(&template, parts)))
    }

    /// A pattern with a `$` for each of `count` elements, and then one for the rest if it has that.
    pub(super) fn list_pattern(&mut self, count: usize, has_rest: bool) -> String {
        let feature = if has_rest { Feature::ConsPattern } else { Feature::ListPattern };
        self.list_template(feature, count, has_rest, "")
    }

    /// A pattern with a `$` for each field.
    pub(in crate::generate) fn constructor_pattern(&mut self, constructor: &Constructor) -> String {
        match constructor.name {
            NIL if self.uses_sugar(80) => self.list_pattern(0, false),
            CONS if self.uses_sugar(80) => self.list_pattern(1, true),
            name => format!("({name}{})", " $".repeat(constructor.fields.len())),
        }
    }

    fn list_template(
        &mut self,
        feature: Feature,
        count: usize,
        has_rest: bool,
        type_argument: &str,
    ) -> String {
        let (sugar, end) = match has_rest {
            true => (format!("({}$)", "$ :: ".repeat(count)), "$".to_owned()),
            false => {
                (format!("[{}]", vec!["$"; count].join(", ")), format!("(Nil {type_argument})"))
            }
        };
        let expansion = (0..count).fold(end, |rest, _| format!("(Cons {type_argument} $ {rest})"));
        self.sugared(feature, sugar, expansion)
    }
}
