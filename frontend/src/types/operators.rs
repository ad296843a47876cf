//! Type operators.
//!
//! Types are kept in one normal form. An operator is always written out as `lambda A. ...`, so the
//! variable `M` is `lambda A. M A`, and only a variable is ever left applied to arguments. A type's
//! kind can then be read from its outermost layers, and equal operators have equal parts.

use smallvec::SmallVec;

use super::{Kind, Node, Operator, Signature, Type, TypeName, TypeVar, Types};
use crate::names::Symbol;
use crate::stack::deep;

impl Types {
    /// Whether the program has any type of another kind than `*`.
    pub fn has_operators(&self) -> bool {
        self.has_operators
    }

    /// `K1 => K2 => ... => result`
    pub(crate) fn arrow_kind(&mut self, parameters: &[Kind], result: Kind) -> Kind {
        let signature: Signature = parameters.iter().map(|&it| (Symbol::unnamed(), it)).collect();
        Kind(self.operator(&signature, result.top()))
    }

    pub fn kind_of(&mut self, ty: Type) -> Kind {
        let kinds: SmallVec<[Kind; 2]> = self.peel(ty).0.iter().map(|it| it.1).collect();
        self.arrow_kind(&kinds, Kind::STAR)
    }

    /// The parameters of `ty`, and its body, in which they are loose indices.
    pub fn peel(&self, mut ty: Type) -> (Signature, Type) {
        let mut signature = Signature::new();
        while let Node::Operator(Operator { name, kind, body }) = *self.node(ty) {
            signature.push((name, kind));
            ty = body;
        }
        (signature, ty)
    }

    /// The inverse of [`Types::peel`].
    pub fn operator(&mut self, signature: &[(Symbol, Kind)], body: Type) -> Type {
        signature.iter().rfold(body, |body, &(name, kind)| {
            self.intern(Node::Operator(Operator { name, kind, body }))
        })
    }

    /// Whether `bound` says no more than its kind.
    pub fn is_top(&mut self, bound: Type) -> bool {
        self.unfold(self.peel(bound).1) == Type::TOP
    }

    /// The kind, if `bound` is how `M :: K` is kept.
    pub(crate) fn as_kind(&self, bound: Type) -> Option<Kind> {
        let (signature, body) = self.peel(bound);
        let is_unnamed = signature.iter().all(|it| it.0 == Symbol::unnamed());
        (body == Type::TOP && is_unnamed).then_some(Kind(bound))
    }

    /// The variable as a type.
    pub fn var(&mut self, var: TypeVar) -> Type {
        let head = self.intern(Node::Var(var));
        self.written_out(head, self.vars[var].bound)
    }

    /// The variable with this index as a type.
    pub fn bound_var(&mut self, index: u32, kind: Kind) -> Type {
        let head = self.intern(Node::Bound(index));
        self.written_out(head, kind.top())
    }

    /// `lambda A. head A`, with the parameters that `like` has.
    pub(crate) fn written_out(&mut self, head: Type, like: Type) -> Type {
        let signature = self.peel(like).0;
        if signature.is_empty() {
            return head;
        }
        let (head, arguments) = (self.shift(head, signature.len() as u32), self.own(&signature));
        let body = self.intern(Node::Applied(head, arguments.into()));
        self.operator(&signature, body)
    }

    /// The parameters as types, directly under their binders.
    fn own(&mut self, signature: &[(Symbol, Kind)]) -> Vec<Type> {
        let indices = (0..signature.len() as u32).rev();
        indices.zip(signature).map(|(index, it)| deep(|| self.bound_var(index, it.1))).collect()
    }

    pub(crate) fn signature(&self, name: TypeName) -> Signature {
        let declared = match name {
            TypeName::Var(var) => return self.peel(self.vars[var].bound).0,
            TypeName::Cell(_) => return [(Symbol::unnamed(), Kind::STAR)].into_iter().collect(),
            TypeName::Base(_) | TypeName::Bot => return Signature::new(),
            TypeName::Alias(alias) => &self.aliases[alias].parameters,
            TypeName::Data(data) => &self.data[data].parameters,
        };
        declared.iter().map(|parameter| (parameter.name, parameter.kind)).collect()
    }

    /// `name` with the first of its arguments, or all of them. They must have the right kinds.
    pub(crate) fn named(&mut self, name: TypeName, arguments: &[Type]) -> Type {
        let missing = &self.signature(name)[arguments.len()..];
        let mut all: Vec<Type> =
            arguments.iter().map(|&ty| self.shift(ty, missing.len() as u32)).collect();
        all.extend(self.own(missing));
        let node = match name {
            TypeName::Var(var) if all.is_empty() => Node::Var(var),
            TypeName::Var(var) => Node::Applied(self.intern(Node::Var(var)), all.into()),
            TypeName::Bot => Node::Bot,
            TypeName::Base(base) => Node::Base(base),
            TypeName::Cell(cell) => Node::Cell(cell, all[0]),
            TypeName::Alias(alias) => Node::Alias(alias, all.into()),
            TypeName::Data(data) => Node::Data(data, all.into()),
        };
        let body = self.intern(node);
        self.operator(missing, body)
    }

    /// The inverse of [`Types::named`], for a type that has arguments.
    pub(crate) fn as_named(&self, ty: Type) -> Option<(TypeName, Vec<Type>)> {
        let mut parts: Vec<Type> = self.parts(ty).iter().map(|part| part.ty).collect();
        let name = if let Node::Applied(head, _) = *self.node(ty) {
            let Node::Var(var) = *self.node(head) else { return None };
            parts.remove(0);
            TypeName::Var(var)
        } else if let Node::Alias(alias, _) = *self.node(ty) {
            TypeName::Alias(alias)
        } else if let Node::Data(data, _) = *self.node(ty) {
            TypeName::Data(data)
        } else {
            let Node::Cell(cell, _) = *self.node(ty) else { return None };
            TypeName::Cell(cell)
        };
        Some((name, parts))
    }

    /// β-reduction. `operator` may also be a bare variable, if it gets all its arguments.
    pub fn apply(&mut self, operator: Type, arguments: &[Type]) -> Type {
        if arguments.is_empty() || operator.is_unknown() || operator == Type::TOO_LARGE {
            return operator;
        } else if let Node::Var(_) | Node::Bound(_) = self.node(operator) {
            return self.intern(Node::Applied(operator, arguments.into()));
        }
        let mut body = operator;
        for _ in arguments {
            let Node::Operator(inner) = self.node(body) else { return Type::ERROR };
            body = inner.body;
        }
        let key = (operator, SmallVec::from(arguments));
        if let Some(&known) = self.applied.get(&key) {
            return known;
        }
        // Operators can compute towers of exponentials, so each step counts as an unfolding.
        self.allowance.count_unfolding(1);
        let reduced = deep(|| self.instantiate(body, arguments));
        *self.applied.entry(key).or_insert(reduced)
    }

    /// The variable that `ty` is, or that it applies.
    pub fn head_var(&self, ty: Type) -> Option<TypeVar> {
        let body = self.peel(ty).1;
        let head = if let Node::Applied(head, _) = *self.node(body) { head } else { body };
        if let Node::Var(var) = *self.node(head) { Some(var) } else { None }
    }

    /// If `ty` is a variable, perhaps with arguments: that variable, and `ty` with its bound for it.
    pub fn promote(&mut self, ty: Type) -> Option<(TypeVar, Type)> {
        let (head, arguments) = if let Node::Applied(head, arguments) = self.node(ty) {
            (*head, Some(arguments.clone()))
        } else {
            (ty, None)
        };
        let Node::Var(var) = *self.node(head) else { return None };
        Some((var, self.apply(self.vars[var].bound, arguments.as_deref().unwrap_or_default())))
    }
}
