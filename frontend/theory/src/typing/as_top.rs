//! Reading every written quantifier as `All^T`, which is how FK-⊤ types the terms of F<:⊤.

use fsub_frontend::stack::deep;
use fsub_frontend::types::{Decoration, Node, Quantified, Type, TypeVar};

use super::Typing;

impl Typing<'_> {
    pub(super) fn read_var(&mut self, var: TypeVar) -> TypeVar {
        let ty = self.tables.types.var(var);
        let read = self.read(ty);
        if let Node::Var(read) = *self.tables.types.node(read) { read } else { var }
    }

    /// A type of the program, as this system reads it.
    pub(super) fn read(&mut self, ty: Type) -> Type {
        let Some(done) = &self.as_top else { return ty };
        if let Some(&known) = done.get(&ty) {
            return known;
        }
        let open = self.tables.types.unfold(ty);
        let parts: Vec<Type> =
            self.tables.types.parts(open).iter().map(|part| deep(|| self.read(part.ty))).collect();
        let mut read = self.tables.types.with_parts(open, &parts);
        match *self.tables.types.node(read) {
            Node::Quantified(quantified) => {
                read = self.tables.types.intern(Node::Quantified(Quantified {
                    decoration: Decoration::Top,
                    ..quantified
                }));
            }
            Node::Var(_) if open != ty => read = self.read(open),
            Node::Var(var) => {
                let info = self.tables.types.var_info(var);
                let bound = deep(|| self.read(info.bound));
                let var = self.tables.types.declare_var(info.name, bound, info.span);
                read = self.tables.types.var(var);
            }
            _ => {}
        }
        self.as_top.iter_mut().for_each(|done| done.extend([(ty, read), (read, read)]));
        read
    }
}
