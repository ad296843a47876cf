//! Substitution, and going under and out of quantifiers.

use rustc_hash::FxHashMap;

use super::{Decoration, Node, Quantified, Quantifier, Type, TypeVar, Types};
use crate::source::Span;
use crate::stack::deep;

/// A type no larger than this is walked faster than it is looked up.
const SMALL: u32 = 12;

/// What one abstraction in a chain of them binds.
#[derive(Clone, Copy, Debug)]
pub enum Binder {
    Type(TypeVar),
    Term(Type),
}

impl Types {
    /// Rebuilds `ty` from the top down. `replace` gets each part with the number of quantifiers
    /// around it, and answers `None` to have the parts of that part visited.
    pub fn rewrite(
        &mut self,
        ty: Type,
        mut replace: impl FnMut(&mut Types, Type, u32) -> Option<Type>,
    ) -> Type {
        self.rewrite_at(ty, 0, &mut 0, &mut replace, &mut FxHashMap::default())
    }

    fn rewrite_at(
        &mut self,
        ty: Type,
        depth: u32,
        visited: &mut u64,
        replace: &mut impl FnMut(&mut Types, Type, u32) -> Option<Type>,
        done: &mut FxHashMap<(Type, u32), Type>,
    ) -> Type {
        *visited += 1;
        if !self.allowance.admits_substitution(*visited) {
            return Type::TOO_LARGE;
        }
        if let Some(&known) = done.get(&(ty, depth)) {
            return known;
        }
        if let Some(replacement) = replace(self, ty, depth) {
            return replacement;
        }
        let rewritten = deep(|| {
            self.map_parts(ty, |types, part| {
                types.rewrite_at(part.ty, depth + part.binders, visited, replace, done)
            })
        });
        if self.summary(ty).size > SMALL {
            done.insert((ty, depth), rewritten);
        }
        rewritten
    }

    /// Replaces each loose index of `ty`, counted from outside `ty`.
    fn replace_loose(
        &mut self,
        ty: Type,
        mut replace: impl FnMut(&mut Types, u32, u32) -> Type,
    ) -> Type {
        self.rewrite(ty, |types, part, depth| {
            if types.summary(part).loose <= depth {
                return Some(part);
            }
            let Node::Bound(index) = *types.node(part) else { return None };
            Some(replace(types, index - depth, depth))
        })
    }

    /// `ty` as it reads under `by` more quantifiers.
    pub fn shift(&mut self, ty: Type, by: u32) -> Type {
        if by == 0 {
            return ty;
        }
        self.replace_loose(ty, |types, index, depth| types.intern(Node::Bound(index + depth + by)))
    }

    /// Puts `arguments` for the variables bound directly around `body`, the outermost first.
    pub fn instantiate(&mut self, body: Type, arguments: &[Type]) -> Type {
        let count = arguments.len() as u32;
        if count == 0 || self.summary(body).loose == 0 {
            return body;
        }
        self.replace_loose(body, |types, index, depth| match count.checked_sub(index + 1) {
            Some(position) => types.shift(arguments[position as usize], depth),
            None => types.intern(Node::Bound(index + depth - count)),
        })
    }

    /// The body of a quantifier, about the variable `var`.
    pub fn open(&mut self, body: Type, var: TypeVar) -> Type {
        let argument = self.intern(Node::Var(var));
        self.instantiate(body, &[argument])
    }

    /// The inverse of [`Types::instantiate`]: turns `vars` into indices. They must be in the order
    /// in which they were declared.
    pub(crate) fn close(&mut self, ty: Type, vars: &[TypeVar]) -> Type {
        self.replace_vars(ty, vars, |types, position, depth| {
            types.intern(Node::Bound((vars.len() - 1 - position) as u32 + depth))
        })
    }

    /// Puts `replacements` for `vars`, which must be in the order in which they were declared.
    pub fn substitute(&mut self, ty: Type, vars: &[TypeVar], replacements: &[Type]) -> Type {
        self.replace_vars(ty, vars, |_, position, _| replacements[position])
    }

    fn replace_vars(
        &mut self,
        ty: Type,
        vars: &[TypeVar],
        mut replace: impl FnMut(&mut Types, usize, u32) -> Type,
    ) -> Type {
        let Some(&oldest) = vars.first() else { return ty };
        self.rewrite(ty, |types, part, depth| {
            if types.summary(part).youngest < Some(oldest) {
                return Some(part);
            }
            let Node::Var(var) = *types.node(part) else { return None };
            Some(vars.binary_search(&var).map_or(part, |at| replace(types, at, depth)))
        })
    }

    /// The type of a chain of abstractions whose body has the type `result`. Closing all their
    /// variables at once keeps a long chain linear.
    pub fn generalize(&mut self, binders: &[Binder], result: Type, decoration: Decoration) -> Type {
        let type_var = |binder: &Binder| match *binder {
            Binder::Type(var) => Some(var),
            Binder::Term(_) => None,
        };
        let mut vars: Vec<TypeVar> = binders.iter().filter_map(type_var).collect();
        let mut body = self.close(result, &vars);
        for &binder in binders.iter().rev() {
            let node = match binder {
                Binder::Term(domain) => Node::Arrow(self.close(domain, &vars), body),
                Binder::Type(var) => {
                    vars.pop();
                    let info = self.var_info(var);
                    let origin = if info.bound == Type::TOP { Span::default() } else { info.span };
                    let (quantifier, name, bound) =
                        (Quantifier::All, info.name, self.close(info.bound, &vars));
                    Node::Quantified(Quantified {
                        quantifier,
                        decoration,
                        name,
                        origin,
                        bound,
                        body,
                    })
                }
            };
            body = self.intern(node);
        }
        body
    }

    /// `ty` without the abbreviations for which `unwanted` holds.
    pub fn unfold_where(&mut self, ty: Type, unwanted: &impl Fn(&Types, Type) -> bool) -> Type {
        self.unfold_within(ty, unwanted, &mut FxHashMap::default())
    }

    fn unfold_within(
        &mut self,
        ty: Type,
        unwanted: &impl Fn(&Types, Type) -> bool,
        done: &mut FxHashMap<Type, Type>,
    ) -> Type {
        if let Some(&known) = done.get(&ty) {
            return known;
        }
        let unfolded = deep(|| {
            if self.node(ty).is_reducible() && unwanted(self, ty) {
                let body = self.reduce_head(ty);
                return self.unfold_within(body, unwanted, done);
            }
            self.map_parts(ty, |types, part| types.unfold_within(part.ty, unwanted, done))
        });
        done.insert(ty, unfolded);
        unfolded
    }
}
