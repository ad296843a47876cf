//! Abbreviations and data types.

use super::{
    AliasId, Base, Binder, Cell, DataId, Decoration, Kind, Node, Type, TypeVar, Types, Variance,
};
use crate::groups::recursive_groups;
use crate::names::Symbol;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ConstructorId {
    pub data: DataId,
    pub index: u32,
}

/// What a capitalised name in a type can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TypeName {
    Var(TypeVar),
    Alias(AliasId),
    Data(DataId),
    Bot,
    Base(Base),
    Cell(Cell),
}

#[derive(Clone, Copy, Debug)]
pub struct TypeParameter {
    pub name: Symbol,
    pub kind: Kind,
    pub variance: Variance,
}

#[derive(Clone, Debug)]
pub struct Alias {
    pub name: Symbol,
    pub span: Span,
    pub parameters: Vec<TypeParameter>,
    /// The parameters are its loose indices.
    pub body: Type,
}

#[derive(Clone, Debug)]
pub struct Data {
    pub name: Symbol,
    pub span: Span,
    pub parameters: Vec<TypeParameter>,
    pub constructors: Vec<Constructor>,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Symbol,
    pub span: Span,
    /// The parameters of the data type are their loose indices.
    pub fields: Vec<Type>,
}

impl Types {
    pub fn declare_alias(
        &mut self,
        name: Symbol,
        span: Span,
        parameters: &[(Symbol, Kind)],
        body: Type,
    ) -> AliasId {
        let mut variances = vec![Variance::Unused; parameters.len()];
        self.add_parameter_variances(body, &mut variances);
        let parameter = |(&(name, kind), variance)| TypeParameter { name, kind, variance };
        let parameters = parameters.iter().zip(variances).map(parameter).collect();
        self.aliases.push(Alias { name, span, parameters, body })
    }

    pub fn alias(&self, alias: AliasId) -> &Alias {
        &self.aliases[alias]
    }

    /// Declares a data type. Its constructors come later, since their fields may mention it.
    pub fn declare_data(
        &mut self,
        name: Symbol,
        span: Span,
        parameters: Vec<TypeParameter>,
    ) -> DataId {
        self.data.push(Data { name, span, parameters, constructors: Vec::new() })
    }

    pub fn define_constructors(&mut self, data: DataId, constructors: Vec<Constructor>) {
        self.data[data].constructors = constructors;
    }

    pub fn data(&self, data: DataId) -> &Data {
        &self.data[data]
    }

    pub fn constructors(&self, data: DataId) -> impl Iterator<Item = ConstructorId> + use<> {
        (0..self.data[data].constructors.len() as u32)
            .map(move |index| ConstructorId { data, index })
    }

    pub(crate) fn has_constructor_named(&self, name: Symbol) -> bool {
        self.data.values().flat_map(|data| &data.constructors).any(|each| each.name == name)
    }

    pub fn constructor(&self, constructor: ConstructorId) -> &Constructor {
        &self.data[constructor.data].constructors[constructor.index as usize]
    }

    /// New variables for the parameters of a data type, and the same as types.
    pub(crate) fn open_data(&mut self, data: DataId) -> (Vec<TypeVar>, Vec<Type>) {
        let parameters = self.data[data].parameters.clone();
        let open = |parameter: TypeParameter| {
            let var = self.declare_var(parameter.name, parameter.kind.top(), Span::default());
            (var, self.var(var))
        };
        parameters.into_iter().map(open).unzip()
    }

    /// The types of the fields of a constructor whose data type has these arguments.
    pub fn field_types(&mut self, constructor: ConstructorId, arguments: &[Type]) -> Vec<Type> {
        let fields = self.constructor(constructor).fields.clone();
        fields.into_iter().map(|field| self.instantiate(field, arguments)).collect()
    }

    /// The types of the fields of a value that belongs to several instances of its data type.
    pub fn common_field_types(
        &mut self,
        constructor: ConstructorId,
        instances: &[std::sync::Arc<[Type]>],
    ) -> Vec<Type> {
        let mut common = vec![Type::TOP; self.constructor(constructor).fields.len()];
        for arguments in instances {
            for (known, field) in common.iter_mut().zip(self.field_types(constructor, arguments)) {
                *known = self.meet(*known, field);
            }
        }
        common
    }

    /// The type of a constructor as a curried polymorphic function.
    pub fn constructor_type(&mut self, constructor: ConstructorId, decoration: Decoration) -> Type {
        let mut arguments = Vec::new();
        let mut binders = Vec::new();
        for parameter in self.data[constructor.data].parameters.clone() {
            let previous = arguments.last().copied().unwrap_or(Type::TOP);
            let var: TypeVar = self.scratch_var(parameter.name, parameter.kind.top(), &[previous]);
            binders.push(Binder::Type(var));
            arguments.push(self.var(var));
        }
        binders.extend(self.field_types(constructor, &arguments).into_iter().map(Binder::Term));
        let result = self.intern(Node::Data(constructor.data, arguments.into()));
        self.generalize(&binders, result, decoration)
    }

    /// The variance that the fields of a data type demand of each of its parameters.
    pub fn demanded_variances(&self, data: DataId) -> Vec<Variance> {
        let Data { parameters, constructors, .. } = &self.data[data];
        let mut variances = vec![Variance::Unused; parameters.len()];
        for &field in constructors.iter().flat_map(|constructor| &constructor.fields) {
            self.add_parameter_variances(field, &mut variances);
        }
        variances
    }

    /// Raises the variances of a run of data types to the least that their fields allow. A
    /// parameter that turns out unused is covariant, which may demand more of its users.
    pub(crate) fn infer_variances(&mut self, run: &[DataId]) {
        let users = self.users_within(run);
        for members in recursive_groups(&users).into_iter().rev() {
            self.raise_variances(run, &users, &members);
            for &member in &members {
                for parameter in &mut self.data[run[member]].parameters {
                    if parameter.variance == Variance::Unused {
                        parameter.variance = Variance::Covariant;
                    }
                }
            }
            self.rigid.get_mut().clear();
            self.raise_variances(run, &users, &members);
        }
    }

    /// `members` are mutually recursive, and in order.
    fn raise_variances(&mut self, group: &[DataId], users: &[Vec<usize>], members: &[usize]) {
        let mut pending = members.to_vec();
        while let Some(member) = pending.pop() {
            let demanded = self.demanded_variances(group[member]);
            let mut raised = false;
            for (parameter, demand) in self.data[group[member]].parameters.iter_mut().zip(demanded)
            {
                let variance = parameter.variance.and(demand);
                raised |= variance != std::mem::replace(&mut parameter.variance, variance);
            }
            if raised {
                self.rigid.get_mut().clear();
                pending.extend(
                    users[member].iter().filter(|user| members.binary_search(user).is_ok()),
                );
            }
        }
    }

    /// For each member of a group, the members whose fields mention it.
    fn users_within(&self, group: &[DataId]) -> Vec<Vec<usize>> {
        let mut users = vec![Vec::new(); group.len()];
        for (user, &data) in group.iter().enumerate() {
            let fields = self.data[data].constructors.iter().flat_map(|each| &each.fields);
            self.for_each_distinct(fields.copied(), |_, node| {
                if let Node::Data(used, _) = node
                    && let Ok(member) = group.binary_search(used)
                {
                    users[member].push(user);
                }
            });
        }
        users
    }

    /// Visits each distinct part of `roots` once, and of the abbreviations and bounds that they reach.
    pub fn for_each_reached(
        &self,
        roots: impl IntoIterator<Item = Type>,
        mut visit: impl FnMut(&Node),
    ) {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut pending: Vec<Type> = roots.into_iter().collect();
        while let Some(ty) = pending.pop() {
            if !seen.insert(ty) {
                continue;
            }
            let node = self.node(ty);
            visit(node);
            self.for_each_part(node, |part| pending.push(part.ty));
            if let Node::Alias(alias, _) = *node {
                pending.push(self.alias(alias).body);
            } else if let Node::Var(var) = *node {
                pending.push(self.var_info(var).bound);
            }
        }
    }

    /// Visits each distinct part of `roots` once, with abbreviations folded.
    pub fn for_each_distinct(
        &self,
        roots: impl IntoIterator<Item = Type>,
        mut visit: impl FnMut(Type, &Node),
    ) {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut pending: Vec<Type> = roots.into_iter().collect();
        while let Some(ty) = pending.pop() {
            if seen.insert(ty) {
                visit(ty, self.node(ty));
                self.for_each_part(self.node(ty), |part| pending.push(part.ty));
            }
        }
    }
}
