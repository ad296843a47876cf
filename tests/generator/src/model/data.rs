//! Declarations of data types.

use super::{Type, Var, Variance, joined, parameters};
use crate::names::Name;

#[derive(Clone)]
pub struct Data {
    pub key: u64,
    pub name: Name,
    pub parameters: Vec<(Variance, Var)>,
    /// The first is not recursive.
    pub constructors: Vec<Constructor>,
}

#[derive(Clone)]
pub struct Constructor {
    pub name: Name,
    pub fields: Vec<Type>,
}

impl Data {
    pub fn own_type(&self) -> Type {
        Type::Data(
            self.name,
            self.parameters.iter().map(|(variance, var)| (*variance, var.ty())).collect(),
        )
    }

    /// Whether a field is this type at other arguments.
    pub fn is_nested(&self) -> bool {
        let is_itself = |ty: &&Type| matches!(ty, Type::Data(name, _) if *name == self.name);
        let fields = self.constructors.iter().flat_map(|each| &each.fields);
        fields.filter(is_itself).any(|field| !field.equals(&self.own_type()))
    }

    pub fn declaration(&self) -> String {
        let parameters = parameters(self.parameters.iter().map(|parameter| &parameter.1));
        let constructor =
            |each: &Constructor| format!("{} {}", each.name, joined(&each.fields, " "));
        let constructors = joined(self.constructors.iter().map(constructor), " | ");
        format!("data {} {parameters} = {constructors};\n", self.name)
    }
}
