//! Missing type arguments that are operators.
//!
//! Each is chosen before the other unknowns of its call, and then counts as written. It is read off the
//! first place where it meets a type: an argument's, or else the one that is expected. Where `M A`
//! meets `Pair Nat Bool`, it is taken to be `Pair Nat`, unless another place leaves no choice.

use rustc_hash::FxHashSet;

use super::Inference;
use super::functions::lacks_annotation;
use super::hints::Hint;
use super::rounds::FRESH_STARTS;
use crate::syntax::ast::Argument;
use crate::types::{Node, Quantified, Type, TypeVar, Types};

/// What one place says of an operator.
#[derive(Clone, Copy)]
enum Reading {
    Exact(Type),
    Guess(Type),
}

impl Inference<'_> {
    /// The operator for the variable of `all`, whose body is applied to `arguments`.
    pub(super) fn operator_argument(
        &mut self,
        all: Quantified,
        arguments: &[Argument],
        hint: Hint,
    ) -> Option<Type> {
        let [Argument::Term(first), ..] = arguments else {
            return self.read_operator(all, arguments, hint);
        };
        // Reading types the arguments once more, which would double the work at each level of calls.
        let key = (first.span, all.name);
        let (times, last) = self.pass.operators.get(&key).copied().unwrap_or_default();
        if times >= FRESH_STARTS {
            let last = last.map(|ty| self.in_present_scope(ty));
            return last.filter(|&ty| self.tables.types.summary(ty).is_complete());
        }
        let operator = self.read_operator(all, arguments, hint);
        self.pass.operators.insert(key, (times + 1, operator));
        operator
    }

    fn read_operator(
        &mut self,
        all: Quantified,
        mut arguments: &[Argument],
        hint: Hint,
    ) -> Option<Type> {
        let unknown = self.tables.types.scratch_var(all.name, all.bound, &[all.body]);
        let (mut ty, mut guess) = (self.tables.types.open(all.body, unknown), None);
        loop {
            let types = &mut self.tables.types;
            let shape = types.view(ty);
            let (pattern, actual) = match (shape.as_universal(), shape.as_arrow(), arguments) {
                (Some(inner), _, [] | [Argument::Term(_), ..]) => {
                    let var = types.scratch_var(inner.name, inner.bound, &[ty]);
                    ty = types.open(inner.body, var);
                    continue;
                }
                (_, Some((parameter, result)), [Argument::Term(term), rest @ ..]) => {
                    (ty, arguments) = (result, rest);
                    let can_tell = types.mentions(parameter, unknown) && !lacks_annotation(term);
                    if !can_tell || !self.pass.allowance.may_revisit(term.span) {
                        continue;
                    }
                    (parameter, self.attempt(term, Hint::Like(Type::HOLE)).ty())
                }
                (.., []) => {
                    let expected = hint.ty().and_then(|wanted| read(types, unknown, ty, wanted));
                    return guess.or(expected.map(|(Reading::Exact(it) | Reading::Guess(it))| it));
                }
                _ => return guess,
            };
            match read(&mut self.tables.types, unknown, pattern, actual) {
                Some(Reading::Exact(operator)) => return Some(operator),
                Some(Reading::Guess(operator)) => guess = guess.or(Some(operator)),
                None => {}
            }
        }
    }
}

fn read(types: &mut Types, unknown: TypeVar, pattern: Type, actual: Type) -> Option<Reading> {
    let (mut pending, mut seen, mut guess) = (vec![(pattern, actual)], FxHashSet::default(), None);
    let (head, whole) = (types.intern(Node::Var(unknown)), types.var(unknown));
    let kind = types.kind_of(whole);
    while let Some((pattern, actual)) = pending.pop() {
        if types.summary(pattern).youngest < Some(unknown) || !seen.insert((pattern, actual)) {
            continue;
        }
        if let Node::Applied(own, arguments) = types.node(pattern).clone()
            && own == head
        {
            let fits = |types: &mut Types, it: &Type| {
                let summary = types.summary(*it);
                summary.loose == 0 && summary.is_complete() && types.kind_of(*it) == kind
            };
            if let Some(operator) =
                abstracted(types, whole, &arguments, actual).filter(|it| fits(types, it))
            {
                return Some(Reading::Exact(operator));
            }
            guess = guess.or_else(|| {
                without_last(types, arguments.len(), actual).filter(|it| fits(types, it))
            });
            continue;
        }
        let aligned = types.align(pattern, actual).or_else(|| {
            let (pattern, actual) = (types.unfold(pattern), types.expose(actual).pop()?);
            types.align(pattern, actual)
        });
        if aligned.is_none() && types.node(pattern).is_reducible() {
            pending.push((types.reduce_head(pattern), actual));
        }
        let pairs = aligned.into_iter().flatten().rev();
        pending.extend(pairs.filter_map(|(part, other)| Some((part.ty, other?))));
    }
    guess.map(Reading::Guess)
}

/// The one operator, like `whole`, that gives `actual` for `arguments`, if those are distinct bound variables.
fn abstracted(types: &mut Types, whole: Type, arguments: &[Type], actual: Type) -> Option<Type> {
    let index = |&argument: &Type| {
        if let Node::Bound(index) = *types.node(argument) { Some(index) } else { None }
    };
    let indices: Vec<u32> = arguments.iter().map(index).collect::<Option<_>>()?;
    (indices.iter().collect::<FxHashSet<_>>().len() == indices.len()).then_some(())?;
    let loose = (0..types.summary(actual).loose).rev();
    let parameter = |index| match indices.iter().rev().position(|&own| own == index) {
        Some(position) => types.intern(Node::Bound(position as u32)),
        None => Type::ERROR,
    };
    let renamed: Vec<Type> = loose.map(parameter).collect();
    let (signature, body) = (types.peel(whole).0, types.instantiate(actual, &renamed));
    Some(types.operator(&signature, body))
}

/// `actual` without the last `count` of its arguments.
fn without_last(types: &mut Types, count: usize, actual: Type) -> Option<Type> {
    let (name, arguments) = types.as_named(actual)?;
    Some(types.named(name, &arguments[..arguments.len().checked_sub(count)?]))
}
