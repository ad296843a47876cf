//! What is in scope, and which types are well formed there.

use fsub_frontend::names::Symbol;
use fsub_frontend::stack::deep;
use fsub_frontend::typed::TermVar;
use fsub_frontend::types::{Access, Kind, Node, Type, TypeParameter, TypeVar};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Failure, Judged, Typing};

/// One binding of a type variable. Scopes nest, so while it lasts, so do all those around it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Scope {
    /// How many variables are bound around this one.
    depth: usize,
    serial: usize,
}

/// The type variables in scope.
#[derive(Clone, Default)]
pub struct TypeScopes {
    /// The innermost last.
    stack: Vec<(TypeVar, Scope)>,
    by_var: FxHashMap<TypeVar, Scope>,
    opened: usize,
    /// The types found well formed, each with the innermost scope that it depends on.
    well_formed: FxHashMap<Type, Option<Scope>>,
}

impl TypeScopes {
    pub fn depth(&self) -> usize {
        self.stack.len()
    }

    /// Ends all but the outermost `depth` scopes.
    pub fn truncate(&mut self, depth: usize) {
        self.stack.drain(depth..).for_each(|(var, _)| _ = self.by_var.remove(&var));
    }

    fn lasts(&self, scope: Scope) -> bool {
        self.stack.get(scope.depth).is_some_and(|open| open.1 == scope)
    }
}

impl Typing<'_> {
    /// Runs `inside`, and then ends the scopes of the type variables that it bound.
    pub(super) fn scoped<R>(&mut self, inside: impl FnOnce(&mut Self) -> R) -> R {
        let depth = self.context.type_vars.depth();
        let result = inside(self);
        self.context.type_vars.truncate(depth);
        result
    }

    pub(super) fn bind_type(&mut self, var: TypeVar) -> Judged {
        let bound = self.types.var_info(var).bound;
        self.require(self.types.peel(bound).1 == Type::TOP, "a type variable has a bound")?;
        let is_new = !self.context.type_vars.by_var.contains_key(&var);
        self.require(is_new, "a type variable is bound inside its own scope")?;
        let scopes = &mut self.context.type_vars;
        let scope = Scope { depth: scopes.depth(), serial: scopes.opened };
        scopes.opened += 1;
        scopes.stack.push((var, scope));
        scopes.by_var.insert(var, scope);
        Ok(())
    }

    pub(super) fn bind(&mut self, var: TermVar, ty: Type) -> Judged {
        self.well_formed(ty)?;
        let is_new = self.context.vars[var].replace(ty).is_none();
        self.require(is_new, "a variable is bound inside its own scope")
    }

    pub(super) fn unbind(&mut self, var: TermVar) {
        self.context.vars[var] = None;
    }

    /// Checks that `ty` is a type of F∧, and that all its names are in scope.
    pub(super) fn well_formed(&mut self, ty: Type) -> Judged {
        self.well_formed_under(&[], ty, Kind::STAR)
    }

    /// As [`Typing::well_formed`], inside a declaration with these parameters, and at any kind.
    pub(super) fn well_formed_under(
        &mut self,
        parameters: &[TypeParameter],
        ty: Type,
        kind: Kind,
    ) -> Judged {
        let is_closed = self.types.summary(ty).loose as usize <= parameters.len();
        self.require(is_closed, "a type variable has no quantifier")?;
        self.innermost_scope(ty)?;
        let mut bound = parameters.iter().map(|parameter| parameter.kind).collect();
        let has_kind = self.context.kinds.has_kind(self.types, &mut bound, ty, kind);
        self.require(has_kind, "a type has the wrong kind")
    }

    fn innermost_scope(&mut self, ty: Type) -> Judged<Option<Scope>> {
        let scopes = &self.context.type_vars;
        if let Some(&known) = scopes.well_formed.get(&ty)
            && known.is_none_or(|scope| scopes.lasts(scope))
        {
            return Ok(known);
        }
        let mut innermost = self.outer_layer(ty)?;
        for part in self.types.parts(ty) {
            innermost = innermost.max(deep(|| self.innermost_scope(part.ty))?);
        }
        self.context.type_vars.well_formed.insert(ty, innermost);
        Ok(innermost)
    }

    /// Checks `ty` without its parts, and gives its scope if it is a variable.
    fn outer_layer(&self, ty: Type) -> Judged<Option<Scope>> {
        let (context, types) = (&*self.context, &*self.types);
        let foreign = "a type is not one of F∧";
        let undeclared = "a type's name is not declared with this many parameters";
        match types.node(ty) {
            Node::Var(var) => {
                let unbound = Failure::IllTyped(self.span, "a type variable is not in scope");
                return context.type_vars.by_var.get(var).copied().map(Some).ok_or(unbound);
            }
            Node::Quantified(quantified) => {
                self.require(types.peel(quantified.bound).1 == Type::TOP, foreign)?
            }
            Node::Cell(cell, _) => self.require(cell.access != Access::Both, foreign)?,
            Node::Hole | Node::Error => self.require(false, foreign)?,
            Node::Record(fields) | Node::Variant(fields) => self.distinct_labels(fields)?,
            Node::Data(data, arguments) => {
                let fits = types.data(*data).parameters.len() == arguments.len();
                self.require(fits && context.data.contains(data), undeclared)?;
            }
            Node::Alias(alias, arguments) => {
                let fits = types.alias(*alias).parameters.len() == arguments.len();
                self.require(fits && context.aliases.contains(alias), undeclared)?;
            }
            Node::Top
            | Node::Base(_)
            | Node::Bound(_)
            | Node::Arrow(..)
            | Node::Meet(..)
            | Node::Bot
            | Node::Recursive(..)
            | Node::Operator(_)
            | Node::Applied(..) => {}
        }
        Ok(None)
    }

    pub(super) fn distinct_labels<Field>(&self, fields: &[(Symbol, Field)]) -> Judged {
        let mut seen = FxHashSet::default();
        self.require(fields.iter().all(|field| seen.insert(field.0)), "a label appears twice")
    }
}
