//! Reading every written quantifier as `All^T`, which is how FK-⊤ types the terms of F<:⊤.

use fsub_frontend::stack::deep;
use fsub_frontend::typed::{Rewrite, Term, TermKind};
use fsub_frontend::types::{
    ConstructorId, DataId, Decoration, Node, Quantified, Type, TypeVar, Types,
};
use fsub_frontend::typing::Context;
use rustc_hash::FxHashMap;

/// The judgment that `term` has the type `ty` in `context`, with all three so read.
pub fn read_as_top(
    types: &mut Types,
    context: &Context,
    term: &Term,
    ty: Type,
) -> (Context, Term, Type) {
    let mut reading = Reading { types, done: FxHashMap::default(), data: FxHashMap::default() };
    let (mut read_context, mut read_term) = (Context::default(), term.clone());
    term.for_each_subterm(|part| {
        if let TermKind::Var(var) = *part.kind
            && let Some(ty) = context.type_of(var)
        {
            read_context.assume(var, reading.ty(ty));
        }
    });
    read_term.rewrite(&mut reading);
    (read_context, read_term, reading.ty(ty))
}

/// Bounds and the fields of constructors are read too, so variables and data types get copies.
struct Reading<'a> {
    types: &'a mut Types,
    done: FxHashMap<Type, Type>,
    data: FxHashMap<DataId, DataId>,
}

impl Reading<'_> {
    fn copy_of_data(&mut self, data: DataId) -> DataId {
        if let Some(&copy) = self.data.get(&data) {
            return copy;
        }
        let mut source = self.types.data(data).clone();
        let copy = self.types.declare_data(source.name, source.span, source.parameters);
        self.data.insert(data, copy);
        for field in source.constructors.iter_mut().flat_map(|each| &mut each.fields) {
            *field = self.ty(*field);
        }
        self.types.define_constructors(copy, source.constructors);
        copy
    }

    fn read_unfolded(&mut self, ty: Type) -> Type {
        let parts: Vec<Type> = self.types.parts(ty).iter().map(|part| self.ty(part.ty)).collect();
        let read = self.types.with_parts(ty, &parts);
        let mut node = self.types.node(read).clone();
        if let Node::Quantified(Quantified { decoration, .. }) = &mut node {
            *decoration = Decoration::Top;
        } else if let Node::Data(data, _) = &mut node {
            *data = self.copy_of_data(*data);
        } else if let Node::Var(var) = &mut node {
            let info = self.types.var_info(*var);
            let bound = self.ty(info.bound);
            *var = self.types.declare_var(info.name, bound, info.span);
        }
        self.types.intern(node)
    }
}

impl Rewrite for Reading<'_> {
    fn ty(&mut self, ty: Type) -> Type {
        let ty = self.types.unfold(ty);
        if let Some(&known) = self.done.get(&ty) {
            return known;
        }
        let read = deep(|| self.read_unfolded(ty));
        *self.done.entry(ty).or_insert(read)
    }

    fn type_var(&mut self, var: TypeVar) -> TypeVar {
        let ty = self.types.var(var);
        let read = self.ty(ty);
        if let Node::Var(read) = *self.types.node(read) { read } else { var }
    }

    fn constructor(&mut self, constructor: ConstructorId) -> ConstructorId {
        ConstructorId { data: self.copy_of_data(constructor.data), ..constructor }
    }
}
