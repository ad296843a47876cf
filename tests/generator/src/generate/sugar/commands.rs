//! Commands that have sugar in them, and the data types that it needs.

use super::super::terms::Fit;
use super::super::{Generator, Value};
use crate::Feature;
use crate::model::{Constructor, Data, Type, Var, Variance, joined};
use crate::names::Name;

impl Generator<'_> {
    pub(in crate::generate) fn declarations_for_sugar(&mut self) -> String {
        let lists = self.uses_sugar(60).then(|| self.list_declaration());
        let nested = self.uses_sugar(35).then(|| self.nested_data());
        lists.into_iter().chain(nested).collect()
    }

    /// A data type that uses itself at a larger argument.
    pub(in crate::generate) fn nested_data(&mut self) -> String {
        let (name, var) =
            (Name::fresh('D'), Var { name: Name::fresh('A'), bound: Type::Top.into() });
        let larger = match self.choices.below(3) {
            0 => Type::tuple(vec![var.ty(), var.ty()]),
            1 => Type::Variant(vec![("a", var.ty()), ("b", Type::NAT)]),
            _ => self.list_of(var.ty()).unwrap_or_else(|| Type::Record(vec![("a", var.ty())])),
        };
        let inner = Type::Data(name, vec![(Variance::COVARIANT, larger)]);
        let constructor = |fields| Constructor { name: Name::fresh('K'), fields };
        let constructors = [vec![var.ty()], vec![var.ty(), inner]].map(constructor).into();
        let parameters = vec![(Variance::COVARIANT, var)];
        let data = Data { key: self.choices.bits(), name, parameters, constructors };
        self.data.push(data.clone());
        data.declaration()
    }

    pub(in crate::generate) fn sugary_command(&mut self) -> String {
        match self.choices.weighted(&[(3, 0), (3, 1), (3, 2), (1, 3)]) {
            0 => self.sugary_effect() + ";\n",
            1 => self.sugary_term(&Type::UNIT, Fit::Exact) + ";\n",
            2 => self.pattern_definition(),
            _ => self.def_of_unit(),
        }
    }

    /// `{a = p, b = q} = t;`
    fn pattern_definition(&mut self) -> String {
        let ty = self.part(3, Self::record_type).expect("a record can always be made");
        let Type::Record(fields) = &ty else { unreachable!("it was made as one") };
        let is_declared = self.choices.percent(30);
        let term = self.main_term(&ty, if is_declared { Fit::Checked } else { Fit::Exact });
        let annotation = if is_declared { format!(" : {ty}") } else { String::new() };
        let rest = format!("{annotation} = {};\n", self.traced(&term));
        let pattern = self.record_pattern(fields, |this, ty| this.irrefutable_pattern(ty, 1));
        let (whole, text) = (Name::fresh('g'), &pattern.text);
        let part = |it: &Value| format!("{0} = (let {text} = {whole} in {0});\n", it.text);
        let expansion = format!("{whole}{rest}{}", joined(pattern.variables.iter().map(part), ""));
        let definition =
            self.sugared(Feature::PatternDefinition, format!("{text}{rest}"), expansion);
        format!("{definition}{};\n", self.observations(&pattern.variables, 2))
    }

    fn def_of_unit(&mut self) -> String {
        let (name, result) = (Name::fresh('f'), self.some_type());
        let (parameter, body) = (self.unit_parameter(), self.main_term(&result, Fit::Checked));
        let text = format!("def {name} {parameter} : {result} = {};\n", self.traced(&body));
        self.define(text, Value::named(name, &Type::arrow(Type::UNIT, result)))
    }
}
