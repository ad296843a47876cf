//! The ∧-encoding: a variable `X <: S` becomes the meet `X /\ S` of an unbounded variable.
//!
//! Types are translated inside out, and once for each node of their graph. A term changes only in
//! its types, except that a constructor takes an argument twice where a parameter was split.

use fsub_frontend::limits::Limit;
use fsub_frontend::stack::deep;
use fsub_frontend::system::System;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{self, Rewrite, Term, TermKind};
use fsub_frontend::types::{
    Access, AliasId, Constructor, ConstructorId, DataId, Decoration, Node, Quantified, Quantifier,
    Type, TypeParameter, TypeVar, Variance,
};
use rustc_hash::FxHashMap;

use super::polarity::{Polarity, substitute_by_polarity};
use super::{Failure, Program};

/// What has been translated so far. A later program may use the declarations of earlier ones.
#[derive(Clone, Default)]
pub struct Encoder {
    types: FxHashMap<Type, Type>,
    /// Each variable's unbounded counterpart `X`, and the type `X /\ S` that stands for it.
    vars: FxHashMap<TypeVar, (TypeVar, Type)>,
    aliases: FxHashMap<AliasId, AliasId>,
    data: FxHashMap<DataId, DataId>,
}

impl Encoder {
    pub fn encode(
        &mut self,
        tables: &mut Tables,
        mut program: typed::Program,
    ) -> Result<Program, Failure> {
        for command in &mut program.commands {
            command.kind.rewrite(&mut Encoding { known: self, tables });
            if tables.types.renew_allowance() {
                self.types.clear();
                return Err(Failure::Limit(command.span, Limit::Types));
            }
        }
        Ok(Program(typed::Program { system: System::Wedge, ..program }))
    }

    /// The encoding of a type whose data types have been encoded with their program.
    pub fn encode_type(&mut self, tables: &mut Tables, ty: Type) -> Type {
        Encoding { known: self, tables }.ty(ty)
    }
}

struct Encoding<'a> {
    known: &'a mut Encoder,
    tables: &'a mut Tables,
}

impl Encoding<'_> {
    fn translate(&mut self, ty: Type) -> Type {
        let node = self.tables.types.node(ty).clone();
        let parts = self.tables.types.parts(ty);
        let parts: Vec<Type> = parts.iter().map(|part| self.ty(part.ty)).collect();
        let node = match node {
            Node::Var(var) => return self.variable(var).1,
            Node::Quantified(source) => {
                let body = self.bounded_body(source, parts[0], parts[1]);
                Node::Quantified(Quantified {
                    decoration: Decoration::Top,
                    bound: self.tables.types.kind_of(source.bound).top(),
                    body,
                    ..source
                })
            }
            Node::Cell(cell, _) if cell.access == Access::Both => {
                let [read, write] = self.tables.types.halves(cell, parts[0]);
                Node::Meet(read, write)
            }
            Node::Data(data, _) => {
                Node::Data(self.encoded_data(data), self.split_arguments(data, &parts).into())
            }
            Node::Alias(alias, _) => Node::Alias(self.alias(alias), parts.into()),
            Node::Top
            | Node::Bot
            | Node::Recursive(..)
            | Node::Operator(_)
            | Node::Applied(..)
            | Node::Base(_)
            | Node::Bound(_)
            | Node::Arrow(..)
            | Node::Meet(..)
            | Node::Record(_)
            | Node::Variant(_)
            | Node::Cell(..)
            | Node::Hole
            | Node::Error => return self.tables.types.with_parts(ty, &parts),
        };
        self.tables.types.intern(node)
    }

    /// Puts `X /\ bound` for the quantifier's variable in its translated body.
    fn bounded_body(&mut self, source: Quantified, bound: Type, body: Type) -> Type {
        let types = &mut self.tables.types;
        if types.is_top(bound) {
            return body;
        }
        let is_replaced = |polarity| match (source.decoration, source.quantifier) {
            (Decoration::Kernel, _) => true,
            (Decoration::Top, Quantifier::All) => polarity == Polarity::Negative,
            (Decoration::Top, Quantifier::Some) => polarity == Polarity::Positive,
        };
        let kind = types.kind_of(bound);
        let (own, bound) = (types.bound_var(0, kind), types.shift(bound, 1));
        substitute_by_polarity(types, body, |types, index, polarity| {
            if index == 0 && is_replaced(polarity) {
                types.meet(own, bound)
            } else {
                types.intern(Node::Bound(index))
            }
        })
    }

    fn variable(&mut self, var: TypeVar) -> (TypeVar, Type) {
        if let Some(&known) = self.known.vars.get(&var) {
            return known;
        }
        let info = self.tables.types.var_info(var);
        let bound = self.ty(info.bound);
        let types = &mut self.tables.types;
        let top = types.kind_of(bound).top();
        let unbounded = types.declare_var(info.name, top, info.span);
        let (variable, says_nothing) = (types.var(unbounded), types.is_top(bound));
        let meet = if says_nothing { variable } else { types.meet(variable, bound) };
        *self.known.vars.entry(var).or_insert((unbounded, meet))
    }

    fn encoded_data(&self, data: DataId) -> DataId {
        self.known.data.get(&data).copied().unwrap_or(data)
    }

    /// Gives the argument of each invariant parameter twice.
    fn split_arguments(&self, data: DataId, arguments: &[Type]) -> Vec<Type> {
        let parameters = &self.tables.types.data(data).parameters;
        let copies = |(parameter, &argument): (&TypeParameter, &Type)| {
            std::iter::repeat_n(
                argument,
                if parameter.variance == Variance::Invariant { 2 } else { 1 },
            )
        };
        parameters.iter().zip(arguments).flat_map(copies).collect()
    }

    /// An invariant parameter `A` becomes a contravariant `A_in` and a covariant `A_out`.
    fn split_parameters(&mut self, data: DataId) -> Vec<TypeParameter> {
        let Tables { types, names, .. } = &mut *self.tables;
        let mut split = Vec::new();
        for &parameter in &types.data(data).parameters {
            if parameter.variance != Variance::Invariant {
                split.push(parameter);
                continue;
            }
            for (suffix, variance) in
                [("_in", Variance::Contravariant), ("_out", Variance::Covariant)]
            {
                let name = names.intern(&format!("{}{suffix}", &names[parameter.name]));
                split.push(TypeParameter { name, variance, ..parameter });
            }
        }
        split
    }

    fn split_constructors(&mut self, data: DataId) -> Vec<Constructor> {
        let source = self.tables.types.data(data).clone();
        // For each index, what it becomes where it is positive and where it is negative.
        let (mut indices, mut next) = (Vec::new(), 0);
        for parameter in source.parameters.iter().rev() {
            let last = next + u32::from(parameter.variance == Variance::Invariant);
            indices.push((next, last));
            next = last + 1;
        }
        let mut constructors = source.constructors;
        for field in constructors.iter_mut().flat_map(|constructor| &mut constructor.fields) {
            let encoded = self.ty(*field);
            *field = substitute_by_polarity(
                &mut self.tables.types,
                encoded,
                |types, index, polarity| {
                    let (positive, negative) = indices[index as usize];
                    types.intern(Node::Bound(if polarity == Polarity::Positive {
                        positive
                    } else {
                        negative
                    }))
                },
            );
        }
        constructors
    }

    /// The encoding of `term`, if it is a constructor with split parameters and has either all of
    /// its type arguments or none.
    fn split_instance(&mut self, term: &Term) -> Option<Term> {
        let (mut head, mut given) = (term, Vec::new());
        while let TermKind::Instantiate(function, argument) = &*head.kind {
            given.push(*argument);
            head = function;
        }
        let TermKind::Constructor(id) = *head.kind else { return None };
        let parameters = self.tables.types.data(id.data).parameters.clone();
        let is_split = parameters.iter().any(|parameter| parameter.variance == Variance::Invariant);
        if !is_split || (!given.is_empty() && given.len() != parameters.len()) {
            return None;
        }
        let mut arguments: Vec<Type> = given.into_iter().rev().map(|ty| self.ty(ty)).collect();
        let types = &mut self.tables.types;
        let missing = parameters[arguments.len()..].iter();
        let vars: Vec<TypeVar> =
            missing.map(|each| types.declare_var(each.name, each.kind.top(), term.span)).collect();
        arguments.extend(vars.iter().map(|&var| types.var(var)));

        let at = |kind| Term::new(term.span, kind);
        let constructor = at(TermKind::Constructor(self.constructor(id)));
        let arguments = self.split_arguments(id.data, &arguments).into_iter();
        let instance =
            arguments.fold(constructor, |function, ty| at(TermKind::Instantiate(function, ty)));
        Some(vars.into_iter().rfold(instance, |body, var| at(TermKind::TypeLambda(var, body))))
    }
}

impl Rewrite for Encoding<'_> {
    fn ty(&mut self, ty: Type) -> Type {
        if let Some(&known) = self.known.types.get(&ty) {
            return known;
        }
        let encoded = deep(|| self.translate(ty));
        self.known.types.insert(ty, encoded);
        encoded
    }

    fn type_var(&mut self, var: TypeVar) -> TypeVar {
        self.variable(var).0
    }

    fn alias(&mut self, alias: AliasId) -> AliasId {
        if let Some(&known) = self.known.aliases.get(&alias) {
            return known;
        }
        let source = self.tables.types.alias(alias).clone();
        let parameters: Vec<_> = source.parameters.iter().map(|it| (it.name, it.kind)).collect();
        let body = self.ty(source.body);
        let encoded = self.tables.types.declare_alias(source.name, source.span, &parameters, body);
        *self.known.aliases.entry(alias).or_insert(encoded)
    }

    fn data(&mut self, group: &mut [DataId]) {
        for &data in group.iter() {
            let parameters = self.split_parameters(data);
            let source = self.tables.types.data(data);
            let encoded = self.tables.types.declare_data(source.name, source.span, parameters);
            self.known.data.insert(data, encoded);
        }
        for data in group {
            let constructors = self.split_constructors(*data);
            *data = self.encoded_data(*data);
            self.tables.types.define_constructors(*data, constructors);
        }
    }

    fn constructor(&mut self, constructor: ConstructorId) -> ConstructorId {
        ConstructorId { data: self.encoded_data(constructor.data), ..constructor }
    }

    fn replace(&mut self, term: &mut Term) -> bool {
        self.split_instance(term).map(|split| *term = split).is_some()
    }
}
