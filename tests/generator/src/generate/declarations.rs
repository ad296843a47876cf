//! Abbreviations and data types.

use std::rc::Rc;

use super::Generator;
use super::types::LABELS;
use crate::Feature;
use crate::model::{self, Constructor, Data, Kind, Type, Var, Variance, joined};
use crate::names::Name;

#[derive(Clone)]
pub struct Alias {
    pub key: u64,
    pub name: Name,
    pub parameters: Vec<Var>,
    pub body: Type,
}

impl Alias {
    pub fn applied(&self, arguments: Vec<Type>) -> Type {
        let names = self.parameters.iter().map(|parameter| parameter.name);
        let meaning = self.body.substitute(&names.zip(arguments.clone()).collect::<Vec<_>>());
        Type::Alias(self.name, arguments, Rc::new(meaning))
    }
}

impl Generator<'_> {
    /// The constructors of an instance of a data type, with the fields that they have there.
    pub(super) fn constructors(
        &self,
        name: Name,
        arguments: &[(Variance, Type)],
    ) -> Vec<Constructor> {
        let data = self.data.iter().find(|data| data.name == name).expect("the type is declared");
        let pairs = data.parameters.iter().zip(arguments);
        let replacements: Vec<_> =
            pairs.map(|(own, given)| (own.1.name, given.1.clone())).collect();
        let instance = |each: &Constructor| Constructor {
            name: each.name,
            fields: each.fields.iter().map(|field| field.substitute(&replacements)).collect(),
        };
        data.constructors.iter().map(instance).collect()
    }

    fn type_parameters(&mut self) -> Vec<Var> {
        let count = self.choices.pick(&[0, 1, 1, 1, 2]);
        let parameter = |_| {
            let kind = if self.uses_family(25) { Kind::unary() } else { Kind::Proper };
            self.note_if(kind != Kind::Proper, Feature::OperatorParameter);
            Var { name: Name::fresh('A'), bound: Rc::new(kind.top()) }
        };
        (0..count).map(parameter).collect()
    }

    fn type_over(&mut self, parameters: &[Var], fuel: u32) -> Type {
        self.scoped(|this| {
            this.type_vars.extend_from_slice(parameters);
            this.ty(fuel)
        })
    }

    /// An abbreviation that mentions the labels in any order. A compiler may lay records out in the
    /// order in which it meets their labels, and then a field that is added would always come last.
    pub(super) fn order_of_labels(&mut self) -> String {
        let mut labels = LABELS;
        labels.sort_by_cached_key(|_| self.choices.bits());
        format!("Labels = <{}:Top>;\n", labels.join(":Top, "))
    }

    pub(super) fn abbreviation(&mut self) -> String {
        let (name, parameters) = (Name::fresh('X'), self.type_parameters());
        let body = self.type_over(&parameters, 3);
        self.note_if(!parameters.is_empty(), Feature::AbbreviationWithParameters);
        let text = if self.choices.percent(30) {
            let binders = parameters.iter().map(|parameter| format!("lambda {parameter}. "));
            format!("{name} = {}{body};\n", joined(binders, ""))
        } else {
            format!("{name} {} = {body};\n", model::parameters(&parameters))
        };
        self.aliases.push(Alias { key: self.choices.bits(), name, parameters, body });
        text
    }

    /// One data type, or two that mention each other. They have the same parameters and recur only
    /// positively and at those, so their other fields alone decide the variances.
    pub(super) fn data_group(&mut self) -> String {
        let vars = self.type_parameters();
        let members = 1 + usize::from(self.choices.percent(20));
        self.note_if(members > 1, Feature::MutualData);
        let alternatives: Vec<_> = (0..members).map(|_| self.alternatives(&vars)).collect();
        let fields: Vec<&Type> =
            alternatives.iter().flatten().flat_map(|each| &each.fields).collect();
        let parameters: Vec<_> =
            vars.into_iter().map(|var| (self.variance(&fields, &var), var)).collect();
        let member = |constructors| Data {
            key: self.choices.bits(),
            name: Name::fresh('D'),
            parameters: parameters.clone(),
            constructors,
        };
        let mut group: Vec<Data> = alternatives.into_iter().map(member).collect();
        if members > 1 || self.choices.percent(70) {
            for index in 0..members {
                let next = group[(index + 1) % members].own_type();
                self.add_recursion(&mut group[index].constructors, &next);
            }
        }
        self.data.extend_from_slice(&group);
        joined(group.iter().map(Data::declaration), "")
    }

    fn alternatives(&mut self, parameters: &[Var]) -> Vec<Constructor> {
        let count = self.choices.pick(&[1, 2, 2, 2, 3, 4]);
        let constructor = |index| {
            let arity = if index == 0 && self.choices.percent(60) {
                0
            } else {
                self.choices.pick(&[1, 1, 1, 2, 2, 0, 4])
            };
            let fields = self.parts(arity, 0, |this| this.field(parameters));
            Constructor { name: Name::fresh('K'), fields }
        };
        (0..count).map(constructor).collect()
    }

    fn field(&mut self, parameters: &[Var]) -> Type {
        if parameters.is_empty() || self.choices.percent(45) {
            let fuel = self.choices.pick(&[0, 0, 1, 2]);
            return self.type_over(parameters, fuel);
        }
        let parameter = self.choices.pick(parameters).ty();
        let parameter = self.scoped(|this| {
            this.type_vars.extend_from_slice(parameters);
            this.applied_until(parameter, &Kind::Proper)
        });
        if self.choices.percent(35) {
            Type::arrow(parameter, self.type_over(parameters, 0))
        } else {
            parameter
        }
    }

    fn variance(&mut self, fields: &[&Type], var: &Var) -> Variance {
        let found =
            fields.iter().map(|field| field.variance_in(var)).fold(Variance::UNUSED, Variance::and);
        self.note_if(found.is_invariant(), Feature::InvariantData);
        self.note_if(found == Variance::CONTRAVARIANT, Feature::ContravariantData);
        self.note_if(found == Variance::UNUSED, Feature::PhantomData);
        if found == Variance::UNUSED { Variance::COVARIANT } else { found }
    }

    fn add_recursion(&mut self, constructors: &mut Vec<Constructor>, recursive: &Type) {
        if constructors.len() == 1 {
            constructors.push(Constructor { name: Name::fresh('K'), fields: vec![Type::NAT] });
        }
        let last = constructors.len() - 1;
        for _ in 0..self.choices.pick(&[1, 1, 2]) {
            let is_lazy = self.choices.percent(10);
            let field = if is_lazy {
                Type::arrow(Type::UNIT, recursive.clone())
            } else {
                recursive.clone()
            };
            constructors[last].fields.push(field);
        }
    }
}
