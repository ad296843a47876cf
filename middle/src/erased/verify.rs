//! Checks the invariants of the erased core that later passes rely on.

use std::fmt;

use cranelift_entity::{EntitySet, SecondaryMap};
use fsub_frontend::primitive::{INT_MAX, INT_MIN};
use fsub_frontend::source::Span;
use fsub_frontend::stack::deep;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Expr, ExprKind, Global, Item, Label, Linkage, Primitive, Program, Tag, Var};

/// Checks scoping, single binding, the number of operands, the range of integers and tags, that
/// jumps are in tail position, and that a field is read only under the case that has it.
pub fn verify(program: &Program) -> Result<(), Malformed> {
    let mut verifier = Verifier::new(program);
    program.items.iter().try_for_each(|item| verifier.item(item))
}

/// A broken invariant, which is a fault of the compiler.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Malformed {
    pub span: Span,
    pub message: String,
}

impl fmt::Display for Malformed {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Malformed {}

pub(crate) type Verdict = Result<(), Malformed>;

pub(crate) fn require(holds: bool, span: Span, message: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(Malformed { span, message: message() }) }
}

/// A join point in scope.
#[derive(Clone, Copy)]
struct JoinPoint {
    parameters: usize,
    depth: usize,
}

struct Verifier<'p> {
    program: &'p Program,
    globals: EntitySet<Global>,
    ever_bound: EntitySet<Var>,
    in_scope: EntitySet<Var>,
    /// The number of fields of each variable that an enclosing case has matched.
    settled: SecondaryMap<Var, u32>,
    /// `None` once a label has left scope.
    labels: FxHashMap<Label, Option<JoinPoint>>,
    /// How many positions other than tail positions enclose the expression. A jump is in tail
    /// position exactly when its depth is that of its join point.
    depth: usize,
}

impl<'p> Verifier<'p> {
    fn new(program: &'p Program) -> Self {
        let mut globals = EntitySet::new();
        if program.linkage == Linkage::Open {
            globals.extend(program.globals.keys());
            for item in &program.items {
                match item {
                    Item::Define(global, _) => _ = globals.remove(*global),
                    Item::DefineRecursive(group) => {
                        group.iter().for_each(|(global, _)| _ = globals.remove(*global));
                    }
                    Item::Report(..) => {}
                }
            }
        }
        Verifier {
            program,
            globals,
            ever_bound: EntitySet::new(),
            in_scope: EntitySet::new(),
            settled: SecondaryMap::new(),
            labels: FxHashMap::default(),
            depth: 0,
        }
    }

    fn item(&mut self, item: &Item) -> Verdict {
        match item {
            Item::Define(global, value) => {
                self.operand(value)?;
                self.define(*global, value.span)
            }
            Item::DefineRecursive(group) => {
                group.iter().try_for_each(|(global, value)| self.define(*global, value.span))?;
                group.iter().try_for_each(|(_, value)| self.recursive_function(value))
            }
            Item::Report(_, value) => self.operand(value),
        }
    }

    fn tail(&mut self, expr: &Expr) -> Verdict {
        deep(|| self.expr(&expr.kind, expr.span))
    }

    fn operand(&mut self, expr: &Expr) -> Verdict {
        self.depth += 1;
        self.tail(expr)?;
        self.depth -= 1;
        Ok(())
    }

    fn expr(&mut self, kind: &ExprKind, span: Span) -> Verdict {
        match kind {
            ExprKind::Int(value) => integer(*value, span),
            ExprKind::Nullary(_) | ExprKind::Float(_) | ExprKind::String(_) => Ok(()),
            ExprKind::Var(var) => self.mention(*var, span),
            ExprKind::Global(global) => require(self.globals.contains(*global), span, || {
                format!("{global} is used before its definition")
            }),
            ExprKind::Lambda(var, body) => self.binding(&[*var], span, |this| this.operand(body)),
            ExprKind::Apply(function, argument) => {
                self.operand(function)?;
                self.operand(argument)
            }
            ExprKind::Suspend(inner) | ExprKind::Force(inner) | ExprKind::Project(inner, _) => {
                self.operand(inner)
            }
            ExprKind::Let(var, value, body) => {
                self.operand(value)?;
                self.binding(&[*var], span, |this| this.tail(body))
            }
            ExprKind::LetRecursive(group, body) => {
                let vars: Vec<Var> = group.iter().map(|(var, _)| *var).collect();
                self.binding(&vars, span, |this| {
                    group.iter().try_for_each(|(_, value)| this.recursive_function(value))?;
                    this.tail(body)
                })
            }
            ExprKind::Record(fields) => {
                distinct(fields.iter().map(|(label, _)| *label), "label", span)?;
                fields.iter().try_for_each(|(_, value)| self.operand(value))
            }
            ExprKind::Construct(tag, fields) => {
                require(tag.arity > 0, span, || "a block has no fields".to_owned())?;
                possible_tag(*tag, span)?;
                self.operands(fields, tag.arity as usize, span)
            }
            ExprKind::Field(var, index) => require(*index < self.settled[*var], span, || {
                format!("no enclosing case gives {var} a field {index}")
            }),
            ExprKind::If(condition, yes, no) => {
                self.operand(condition)?;
                self.tail(yes)?;
                self.tail(no)
            }
            ExprKind::Switch { subject, cases, default } => {
                self.mention(*subject, span)?;
                distinct(cases.iter().map(|(key, _)| *key), "case", span)?;
                cases.iter().try_for_each(|(key, _)| integer(*key, span))?;
                cases.iter().try_for_each(|(_, arm)| self.tail(arm))?;
                self.tail(default)
            }
            ExprKind::Match { subject, cases, default } => {
                one_family(cases, default.is_some(), span)?;
                self.cases(*subject, cases, span)?;
                default.iter().try_for_each(|arm| self.tail(arm))
            }
            ExprKind::Join { label, parameters, target, body } => {
                self.binding(parameters, span, |this| this.tail(target))?;
                self.join(*label, parameters.len(), body, span)
            }
            ExprKind::Try { body, message, handler } => {
                self.operand(body)?;
                self.binding(&[*message], span, |this| this.tail(handler))
            }
            ExprKind::Jump(label, arguments) => self.jump(*label, arguments, span),
            ExprKind::Primitive(primitive, operands) => {
                self.operands(operands, operand_count(*primitive), span)
            }
        }
    }

    fn operands(&mut self, operands: &[Expr], expected: usize, span: Span) -> Verdict {
        require(operands.len() == expected, span, || {
            format!("{} operands stand where {expected} belong", operands.len())
        })?;
        operands.iter().try_for_each(|operand| self.operand(operand))
    }

    fn recursive_function(&mut self, value: &Expr) -> Verdict {
        require(matches!(*value.kind, ExprKind::Lambda(..)), value.span, || {
            "a recursive definition is not a function".to_owned()
        })?;
        self.operand(value)
    }

    fn cases(&mut self, subject: Var, cases: &[(Tag, Expr)], span: Span) -> Verdict {
        self.mention(subject, span)?;
        distinct(cases.iter().map(|(tag, _)| (tag.arity == 0, tag.number)), "case", span)?;
        let outside = self.settled[subject];
        for (tag, arm) in cases {
            self.settled[subject] = tag.arity;
            self.tail(arm)?;
        }
        self.settled[subject] = outside;
        Ok(())
    }

    fn join(&mut self, label: Label, parameters: usize, body: &Expr, span: Span) -> Verdict {
        let earlier = self.labels.insert(label, Some(JoinPoint { parameters, depth: self.depth }));
        require(earlier.is_none(), span, || format!("{label} is bound twice"))?;
        self.tail(body)?;
        self.labels.insert(label, None);
        Ok(())
    }

    fn jump(&self, label: Label, arguments: &[Var], span: Span) -> Verdict {
        let Some(&Some(point)) = self.labels.get(&label) else {
            return Err(Malformed { span, message: format!("{label} is not in scope") });
        };
        require(point.depth == self.depth, span, || {
            format!("a jump to {label} is not in tail position")
        })?;
        require(point.parameters == arguments.len(), span, || {
            format!("{label} takes {} arguments, not {}", point.parameters, arguments.len())
        })?;
        arguments.iter().try_for_each(|argument| self.mention(*argument, span))
    }

    fn binding(
        &mut self,
        vars: &[Var],
        span: Span,
        scope: impl FnOnce(&mut Self) -> Verdict,
    ) -> Verdict {
        for &var in vars {
            require(self.program.vars.is_valid(var), span, || format!("{var} has no name"))?;
            require(self.ever_bound.insert(var), span, || format!("{var} is bound twice"))?;
            self.in_scope.insert(var);
        }
        scope(self)?;
        vars.iter().for_each(|&var| _ = self.in_scope.remove(var));
        Ok(())
    }

    fn mention(&self, var: Var, span: Span) -> Verdict {
        require(self.in_scope.contains(var), span, || format!("{var} is not in scope"))
    }

    fn define(&mut self, global: Global, span: Span) -> Verdict {
        require(self.program.globals.is_valid(global), span, || format!("{global} has no name"))?;
        require(self.globals.insert(global), span, || format!("{global} is defined twice"))
    }
}

fn integer(value: i64, span: Span) -> Verdict {
    require((INT_MIN..=INT_MAX).contains(&value), span, || format!("{value} exceeds 63 bits"))
}

fn possible_tag(tag: Tag, span: Span) -> Verdict {
    let is_possible = match tag.family {
        None => tag.arity == 1,
        Some(family) => tag.number < if tag.arity == 0 { family.constants } else { family.blocks },
    };
    require(is_possible, span, || "a tag is none of its type's".to_owned())
}

/// Which labels of a variant can arrive is known only from types, but a family knows its size.
fn one_family(cases: &[(Tag, Expr)], has_default: bool, span: Span) -> Verdict {
    require(!cases.is_empty(), span, || "a match has no cases".to_owned())?;
    let family = cases[0].0.family;
    for (tag, _) in cases {
        possible_tag(*tag, span)?;
        require(tag.family == family, span, || "a match mixes two types".to_owned())?;
    }
    let is_whole = family.is_none_or(|it| (it.constants + it.blocks) as usize <= cases.len());
    require(has_default || is_whole, span, || "a match leaves out a constructor".to_owned())
}

fn distinct<Key: Eq + std::hash::Hash>(
    mut keys: impl Iterator<Item = Key>,
    noun: &str,
    span: Span,
) -> Verdict {
    let mut seen = FxHashSet::default();
    require(keys.all(|key| seen.insert(key)), span, || format!("a {noun} appears twice"))
}

fn operand_count(primitive: Primitive) -> usize {
    match primitive {
        Primitive::FloatNegate | Primitive::Pred | Primitive::RefNew | Primitive::RefGet => 1,
        Primitive::Int(_)
        | Primitive::Nat(_)
        | Primitive::Float(_)
        | Primitive::CompareInts(_)
        | Primitive::CompareFloats(_)
        | Primitive::CompareStrings(_)
        | Primitive::Concat
        | Primitive::RefSet => 2,
        Primitive::Builtin(builtin) => builtin.parameters().len(),
    }
}
