//! From the erased core to the lifted IR.
//!
//! Nested lambdas become one function of several parameters, and the variables that it captures
//! become its first parameters. A member of a recursive group also captures what the members that
//! it uses need, and rebuilds their closures from that, so no closure is ever cyclic.
//!
//! Each item becomes an
//! entry of its own, except that a global function is a constant, lifted when it is first used.

mod bundles;
mod expressions;

use cranelift_entity::SecondaryMap;
use fsub_frontend::names::Symbol;
use fsub_frontend::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::erased::{self, Expr, ExprKind, Global, Item, Label, Linkage, Tag};
use crate::lifted::{Builder, Function, Instruction, Op, Program};
use crate::place::Place;
use crate::ssa::{Atom, Atoms, BlockId, ExitKind, FunctionId, Head, Repr, Shape, Var, Variable};
use bundles::{Bundle, MAX_FLAT};
use expressions::Destination;

/// The most lambdas that merge into one function.
const MAX_PARAMETERS: usize = 32;

pub(super) fn lift(source: &erased::Program) -> Program {
    let program = Program::new(source.globals.clone(), source.linkage);
    let mut lifter = Lifter {
        source,
        program,
        scope: Scope::new(0, None, Place::default(), Vec::new()),
        scopes: 0,
        bindings: SecondaryMap::new(),
        bundles: Vec::new(),
        global_functions: FxHashMap::default(),
        requested: Vec::new(),
        labels: FxHashMap::default(),
        settled: FxHashMap::default(),
        shapes: FxHashMap::default(),
    };
    source.items.iter().for_each(|item| lifter.item(item));
    lifter.program
}

struct Lifter<'s> {
    source: &'s erased::Program,
    program: Program,
    scope: Scope,
    /// How many scopes have been opened.
    scopes: u32,
    /// The atom for each variable, and the scope in which it is meaningful.
    bindings: SecondaryMap<erased::Var, Option<(u32, Atom)>>,
    bundles: Vec<Bundle>,
    global_functions: FxHashMap<Global, (&'s Expr, Option<FunctionId>)>,
    /// Global functions that are in use but not yet lifted.
    requested: Vec<(FunctionId, Global, &'s Expr)>,
    labels: FxHashMap<Label, BlockId>,
    /// The tag of each variable that an enclosing case has matched.
    settled: FxHashMap<erased::Var, Tag>,
    shapes: FxHashMap<Vec<Symbol>, Shape>,
}

/// The function and the captures of each member of a recursive group.
type Members<'c> = FxHashMap<erased::Var, (FunctionId, &'c [erased::Var])>;

/// A function under construction.
struct Scope {
    number: u32,
    builder: Builder,
    /// The outer variables that it uses, in order of first use.
    free: Vec<erased::Var>,
    captures: FxHashMap<erased::Var, Var>,
}

impl Scope {
    fn new(number: u32, name: Option<Symbol>, place: Place, results: Vec<Repr>) -> Scope {
        let builder = Builder::new(name, place, results);
        Scope { number, builder, free: Vec::new(), captures: FxHashMap::default() }
    }

    fn capture(&mut self, var: erased::Var, name: Symbol) -> Var {
        *self.captures.entry(var).or_insert_with(|| {
            self.free.push(var);
            self.builder.function.vars.push(Variable { name: Some(name), repr: Repr::Value })
        })
    }
}

impl<'s> Lifter<'s> {
    fn item(&mut self, item: &'s Item) {
        match item {
            Item::Define(global, expr) if is_lambda(expr) => {
                self.functions([(*global, expr)].iter().copied())
            }
            Item::DefineRecursive(group) => self.functions(group.iter().map(|it| (it.0, &it.1))),
            Item::Define(global, expr) => self.entry(Op::SetGlobal(*global), expr),
            Item::Report(number, expr) => self.entry(Op::Report(*number), expr),
        }
        while let Some((id, global, lambda)) = self.requested.pop() {
            let scope = self.function(lambda, Some(self.source.globals[global]));
            self.program.functions[id] = scope.builder.finish();
        }
    }

    fn functions(&mut self, group: impl Iterator<Item = (Global, &'s Expr)> + Clone) {
        self.global_functions.extend(group.clone().map(|(global, expr)| (global, (expr, None))));
        if self.source.linkage == Linkage::Open {
            for (global, lambda) in group {
                let reference = Expr::new(lambda.span, ExprKind::Global(global));
                self.entry(Op::SetGlobal(global), &reference);
            }
        }
    }

    fn entry(&mut self, last: Op, expr: &Expr) {
        self.open(None, expr.span, Vec::new());
        let value = self.value(expr);
        self.at(expr.span).compute(last, &[value]);
        self.scope.builder.exit(ExitKind::Return, &[]);
        let scope = self.open(None, expr.span, Vec::new());
        self.program.entries.push(self.program.functions.push(scope.builder.finish()));
    }

    /// Starts a new function, and gives back the one that was under construction.
    fn open(&mut self, name: Option<Symbol>, span: Span, results: Vec<Repr>) -> Scope {
        self.scopes += 1;
        let scope = Scope::new(self.scopes, name, self.source.place(span), results);
        std::mem::replace(&mut self.scope, scope)
    }

    /// Lifts a lambda or a suspension, as yet without parameters for its captures.
    fn function(&mut self, mut expr: &Expr, name: Option<Symbol>) -> Scope {
        let outer = self.open(name, expr.span, vec![Repr::Value]);
        if let ExprKind::Suspend(body) = &*expr.kind {
            expr = body;
        } else {
            for _ in 0..MAX_PARAMETERS {
                let ExprKind::Lambda(parameter, body) = &*expr.kind else { break };
                self.parameter(BlockId::ENTRY, *parameter);
                expr = body;
            }
        }
        self.deliver(expr, Destination::Return);
        std::mem::replace(&mut self.scope, outer)
    }

    fn closure(&mut self, expr: &Expr, name: Option<Symbol>) -> Atom {
        let scope = self.function(expr, name);
        self.enclose(scope, expr.span)
    }

    /// A suspension of `body`.
    fn suspension(&mut self, body: &Expr) -> Atom {
        let outer = self.open(None, body.span, vec![Repr::Value]);
        self.deliver(body, Destination::Return);
        let scope = std::mem::replace(&mut self.scope, outer);
        self.enclose(scope, body.span)
    }

    fn enclose(&mut self, scope: Scope, span: Span) -> Atom {
        let first_bundle = self.bundles.len();
        let free = self.bundle(scope.free.clone());
        let id = self.program.functions.push(Function::default());
        self.close(id, scope, &free, first_bundle, &FxHashMap::default());
        self.allocate_closure(id, &free, span)
    }

    fn recursive_group(&mut self, group: &[(erased::Var, Expr)]) {
        let ids = group.iter().map(|it| (it.0, self.program.functions.push(Function::default())));
        let ids: FxHashMap<_, _> = ids.collect();
        let names = &self.source.vars;
        let scopes: Vec<_> =
            group.iter().map(|it| self.function(&it.1, Some(names[it.0]))).collect();
        let mut seen = FxHashSet::default();
        let free = scopes.iter().flat_map(|scope| &scope.free).copied();
        let free: Vec<_> = free.filter(|var| !ids.contains_key(var) && seen.insert(*var)).collect();
        let first_bundle = self.bundles.len();
        let captures = if free.len() <= MAX_FLAT {
            needed_captures(group, &scopes, &free)
        } else {
            vec![self.bundle(free); group.len()]
        };
        let members =
            group.iter().zip(&captures).map(|((var, _), free)| (*var, (ids[var], &free[..])));
        let members: Members = members.collect();
        for ((var, lambda), scope) in group.iter().zip(scopes) {
            let (id, free) = members[var];
            self.close(id, scope, free, first_bundle, &members);
            let closure = self.allocate_closure(id, free, lambda.span);
            self.bind(*var, closure);
        }
    }

    /// Gives a function its first parameters, the contents of its bundles, and the closures of the
    /// `group` that it uses.
    fn close(
        &mut self,
        id: FunctionId,
        mut scope: Scope,
        free: &[erased::Var],
        first_bundle: usize,
        group: &Members,
    ) {
        let captures: Vec<_> = free.iter().map(|&it| scope.capture(it, self.name(it))).collect();
        let loads = self.unbundle(&mut scope, first_bundle);
        let mut function = scope.builder.finish();
        let siblings = scope.free.iter().filter_map(|var| {
            let &(sibling, free) = group.get(var)?;
            let captures: Atoms = free.iter().map(|var| Atom::Var(scope.captures[var])).collect();
            let op = Op::Allocate(Head::Closure(sibling));
            Some(Instruction::new(&[scope.captures[var]], op, &captures, function.place))
        });
        let entry = &mut function.blocks[BlockId::ENTRY];
        entry.instructions.splice(0..0, siblings.chain(loads));
        entry.parameters.splice(0..0, captures);
        self.program.functions[id] = function;
    }

    fn allocate_closure(&mut self, id: FunctionId, free: &[erased::Var], span: Span) -> Atom {
        let captures: Atoms = free.iter().map(|&var| self.variable(var)).collect();
        self.allocate(Head::Closure(id), &captures, span)
    }

    fn allocate(&mut self, head: Head, fields: &[Atom], span: Span) -> Atom {
        if fields.iter().all(|field| field.var().is_none()) {
            return self.program.constants.object(head, fields);
        }
        self.at(span).compute(Op::Allocate(head), fields)
    }

    fn at(&mut self, span: Span) -> &mut Builder {
        self.scope.builder.place = self.source.place(span);
        &mut self.scope.builder
    }

    fn parameter(&mut self, block: BlockId, var: erased::Var) {
        let parameter = self.scope.builder.parameter(block, Variable::VALUE);
        self.bind(var, Atom::Var(parameter));
    }

    fn bind(&mut self, var: erased::Var, value: Atom) {
        if let Atom::Var(local) = value {
            self.scope.builder.function.vars[local].name.get_or_insert(self.source.vars[var]);
        }
        self.bindings[var] = Some((self.scope.number, value));
    }

    fn variable(&mut self, var: erased::Var) -> Atom {
        match self.bindings[var] {
            Some((scope, atom)) if scope == self.scope.number || atom.var().is_none() => atom,
            _ => self.allocate_bundle(var).unwrap_or_else(|| {
                let name = self.name(var);
                Atom::Var(self.scope.capture(var, name))
            }),
        }
    }

    fn global(&mut self, global: Global, span: Span) -> Atom {
        let Some((lambda, id)) = self.global_functions.get_mut(&global) else {
            return self.at(span).compute(Op::GetGlobal(global), &[]);
        };
        let id = *id.get_or_insert_with(|| {
            let id = self.program.functions.push(Function::default());
            self.requested.push((id, global, *lambda));
            id
        });
        self.program.constants.object(Head::Closure(id), &[])
    }
}

/// For each member of a recursive group, those of the group's `free` variables that it uses, itself
/// or through other members.
fn needed_captures(
    group: &[(erased::Var, Expr)],
    scopes: &[Scope],
    free: &[erased::Var],
) -> Vec<Vec<erased::Var>> {
    let mut users = FxHashMap::<erased::Var, Vec<usize>>::default();
    for (member, scope) in scopes.iter().enumerate() {
        scope.free.iter().for_each(|&var| users.entry(var).or_default().push(member));
    }
    let mut captures = vec![Vec::new(); group.len()];
    for &var in free {
        let mut pending = users[&var].clone();
        while let Some(member) = pending.pop() {
            if captures[member].last() != Some(&var) {
                captures[member].push(var);
                pending.extend(users.get(&group[member].0).into_iter().flatten());
            }
        }
    }
    captures
}

fn is_lambda(expr: &Expr) -> bool {
    matches!(*expr.kind, ExprKind::Lambda(..))
}

#[cfg(test)]
mod tests {
    use crate::optimize::tests::Trial;
    use crate::tests::assert_has;

    #[test]
    fn captures_become_the_first_parameters() {
        let source = "def add (a: Int) : Int -> Int = let b = a * a in lambda c. b + c; add;";
        let listing = Trial::lifted(source).listing();
        assert_has(&listing, "v = closure f(b); return v; function f(b, c)");
    }

    #[test]
    fn nested_lambdas_become_one_function() {
        let source = "add = lambda a: Int. lambda b: Int. a + b; add;";
        assert_has(&Trial::lifted(source).listing(), "function add(a, b); v = a + b");
    }
}
