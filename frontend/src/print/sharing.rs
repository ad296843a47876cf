//! Names the large parts that types repeat, so that a program prints in the size of its graph.
//!
//! A part may mention variables that are bound inside the command. Its abbreviation is declared
//! before the command, and takes those variables as parameters.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::names::Symbol;
use crate::source::Span;
use crate::stack::deep;
use crate::tables::Tables;
use crate::types::{AliasId, DataId, Kind, Node, Type, TypeVar, Types};

/// A command whose types are no larger than this is printed as it is.
const LARGE_TYPE: u32 = 200;
/// A part no larger than this is clearer in its place.
const SMALL_PART: u32 = 12;

#[derive(Default)]
pub struct Sharing {
    /// The variables declared by earlier commands, which need not be parameters.
    pub global_vars: FxHashSet<TypeVar>,
    by_body: FxHashMap<(Type, usize), AliasId>,
    next_number: usize,
}

/// How the types of one command are abbreviated.
#[derive(Default)]
pub struct Abbreviations {
    /// To be declared before the command, in this order.
    pub declared: Vec<AliasId>,
    pub replacements: FxHashMap<Type, Type>,
}

impl Sharing {
    /// `roots` are the command's types, each with the variables bound around it. A part that
    /// mentions one of `own_data`, which the command declares, cannot be named before it.
    pub fn abbreviate(
        &mut self,
        tables: &mut Tables,
        roots: &[(Type, Vec<Symbol>)],
        own_data: &[DataId],
    ) -> Abbreviations {
        if roots.iter().all(|root| tables.types.summary(root.0).size <= LARGE_TYPE) {
            return Abbreviations::default();
        }
        let mut uses = FxHashMap::<Type, usize>::default();
        roots.iter().for_each(|root| *uses.entry(root.0).or_default() += 1);
        tables.types.for_each_distinct(roots.iter().map(|root| root.0), |ty, _| {
            tables.types.parts(ty).iter().for_each(|part| *uses.entry(part.ty).or_default() += 1);
        });
        let (result, done) = (Abbreviations::default(), FxHashMap::default());
        let mut walk = Walk { sharing: self, tables, uses, own_data, done, result };
        for (root, names) in roots {
            let shared = walk.share(*root, &mut names.clone()).0;
            walk.result.replacements.insert(*root, shared);
        }
        walk.result
    }
}

struct Walk<'a> {
    sharing: &'a mut Sharing,
    tables: &'a mut Tables,
    uses: FxHashMap<Type, usize>,
    own_data: &'a [DataId],
    done: FxHashMap<Type, (Type, bool)>,
    result: Abbreviations,
}

impl Walk<'_> {
    /// `ty` with its repeated parts abbreviated, and whether it can be named itself.
    /// `names` are those of the quantifiers around it.
    fn share(&mut self, ty: Type, names: &mut Vec<Symbol>) -> (Type, bool) {
        if let Some(&known) = self.done.get(&ty) {
            return known;
        }
        let node = self.tables.types.node(ty).clone();
        let mut can_name = !matches!(node, Node::Data(data, _) if self.own_data.contains(&data));
        let mut parts = Vec::new();
        for part in self.tables.types.parts(ty) {
            let outer = names.len();
            names.extend(node.bound_name().filter(|_| part.binders == 1));
            let (shared, nameable) = deep(|| self.share(part.ty, names));
            names.truncate(outer);
            can_name &= nameable;
            parts.push(shared);
        }
        let mut shared = self.tables.types.with_parts(ty, &parts);
        let is_large = self.tables.types.summary(shared).size > SMALL_PART;
        if can_name
            && is_large
            && self.uses[&ty] > 1
            && !matches!(node, Node::Alias(..) | Node::Operator(_))
        {
            shared = self.name(shared, names);
        }
        *self.done.entry(ty).or_insert((shared, can_name))
    }

    /// An application of a new abbreviation that stands for `ty`.
    fn name(&mut self, ty: Type, names: &[Symbol]) -> Type {
        let (types, global_vars) = (&mut self.tables.types, &self.sharing.global_vars);
        // The variable as it is written outside `ty`, if `part` is one that must be a parameter.
        let outside = |types: &mut Types, part, depth| {
            if let Node::Bound(index) = *types.node(part) {
                return Some(types.intern(Node::Bound(index.checked_sub(depth)?)));
            }
            matches!(types.node(part), Node::Var(var) if !global_vars.contains(var)).then_some(part)
        };
        let (mut variables, mut positions) = (Vec::new(), FxHashMap::default());
        types.rewrite(ty, |types, part, depth| {
            // An operator variable always has its arguments, which show its kind.
            let (head, arguments) = if let Node::Applied(head, arguments) = types.node(part) {
                (*head, arguments.to_vec())
            } else {
                (part, Vec::new())
            };
            let variable = outside(types, head, depth)?;
            let kinds: Vec<Kind> = arguments.iter().map(|&it| types.kind_of(it)).collect();
            positions.entry(variable).or_insert_with(|| {
                variables.push((variable, types.arrow_kind(&kinds, Kind::STAR)));
                variables.len() as u32
            });
            None
        });
        let count = variables.len() as u32;
        let body = types.rewrite(ty, |types, part, depth| {
            let position = positions[&outside(types, part, depth)?];
            Some(types.intern(Node::Bound(depth + count - position)))
        });
        let arguments = variables.iter().map(|&(head, kind)| types.written_out(head, kind.top()));
        let arguments = arguments.collect();
        let alias = match self.sharing.by_body.get(&(body, variables.len())) {
            Some(&alias) => alias,
            None => self.declare(body, &variables, names),
        };
        self.tables.types.intern(Node::Alias(alias, arguments))
    }

    fn declare(&mut self, body: Type, variables: &[(Type, Kind)], names: &[Symbol]) -> AliasId {
        let Tables { types, names: spellings, .. } = &mut *self.tables;
        let name = loop {
            self.sharing.next_number += 1;
            let candidate = format!("T{}", self.sharing.next_number);
            if spellings.get(&candidate).is_none() {
                break spellings.intern(&candidate);
            }
        };
        let parameter = |argument: Type| {
            if let Node::Var(var) = *types.node(argument) {
                return types.var_info(var).name;
            }
            let Node::Bound(index) = *types.node(argument) else { return name };
            names.iter().rev().nth(index as usize).copied().unwrap_or(name)
        };
        let parameters: Vec<_> = variables.iter().map(|it| (parameter(it.0), it.1)).collect();
        let alias = types.declare_alias(name, Span::default(), &parameters, body);
        self.sharing.by_body.insert((body, variables.len()), alias);
        self.result.declared.push(alias);
        alias
    }
}
