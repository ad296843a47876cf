//! Checks a derivation in the core calculus against the paper's declarative rules.
//!
//! It has types and substitution of its own, and decides nothing: it only matches each step against
//! its rule. The step Var is the declarative Var followed by Trans.

use fsub_frontend::typed::{Assumption, Literal, Term, TermKind, TermVar};
use fsub_frontend::types::{self, Decoration, Node, TypeVar, Types};
use fsub_frontend::typing::{Derivation, Statement};
use fsub_theory::{Calculus, Judge};

#[derive(Clone, Debug, PartialEq)]
enum Type {
    Top,
    Var(TypeVar),
    Index(u32),
    Arrow(Box<Type>, Box<Type>),
    All(Decoration, Box<Type>, Box<Type>),
}

use Type::{All, Arrow, Top, Var};

impl Type {
    /// The body of a quantifier with `argument`, which has no loose index, for its variable.
    fn at(&self, argument: &Type, depth: u32) -> Type {
        let inside = |part: &Type, more| Box::new(part.at(argument, depth + more));
        match self {
            Type::Index(index) if *index == depth => argument.clone(),
            Arrow(domain, result) => Arrow(inside(domain, 0), inside(result, 0)),
            All(decoration, bound, body) => All(*decoration, inside(bound, 0), inside(body, 1)),
            other => other.clone(),
        }
    }
}

#[derive(Clone, PartialEq)]
enum Entry {
    Bound(TypeVar, Type),
    Has(TermVar, Type),
}

enum Judgment<'a> {
    Below(Type, Type),
    Has(&'a Term, Type),
}

use Judgment::{Below, Has};

pub fn validate(types: &mut Types, derivation: &Derivation) -> bool {
    let mut validator = Validator { types };
    let (context, _) = validator.read(derivation);
    validator.is_valid(derivation, &context)
}

struct Validator<'t> {
    types: &'t mut Types,
}

impl Validator<'_> {
    fn ty(&mut self, ty: types::Type) -> Type {
        match self.types.view(ty) {
            Node::Var(var) => Var(var),
            Node::Bound(index) => Type::Index(index),
            Node::Arrow(domain, result) => Arrow(self.ty(domain).into(), self.ty(result).into()),
            Node::Quantified(all) => {
                All(all.decoration, self.ty(all.bound).into(), self.ty(all.body).into())
            }
            Node::Top => Top,
            // What a failed search leaves for a type. No rule concludes it.
            _ => Type::Index(u32::MAX),
        }
    }

    fn bound(&mut self, var: TypeVar) -> Type {
        self.ty(self.types.var_info(var).bound)
    }

    /// What a step assumes beyond its parent, and what it concludes.
    fn read<'a>(&mut self, step: &Derivation<'a>) -> (Vec<Entry>, Judgment<'a>) {
        let entry = |assumption: &Assumption| match *assumption {
            Assumption::Type(var) => Entry::Bound(var, self.bound(var)),
            Assumption::Term(var, ty) => Entry::Has(var, self.ty(ty)),
        };
        let entries = step.assumes.iter().map(entry).collect();
        match step.statement {
            Statement::Subtype(goal) => (entries, Below(self.ty(goal.sub), self.ty(goal.sup))),
            Statement::Typing(term, ty) => (entries, Has(term, self.ty(ty))),
        }
    }

    fn is_valid(&mut self, step: &Derivation, context: &[Entry]) -> bool {
        let (added, premises): (Vec<_>, Vec<_>) =
            step.premises.iter().map(|premise| self.read(premise)).unzip();
        let binds = matches!(step.rule, Some("→-i" | "∀-i" | "∀-Fun" | "∀-Loc" | "∀-Top"));
        let assumed = added.last().and_then(|entries| entries.first());
        let fits = match self.read(step).1 {
            Below(sub, sup) => subtyping_fits(step.rule, context, (&sub, &sup), &premises, assumed),
            Has(term, ty) => self.typing_fits(step.rule, context, (term, &ty), &premises, assumed),
        };
        fits && added.concat().len() == usize::from(binds)
            && step
                .premises
                .iter()
                .zip(&added)
                .all(|(premise, added)| self.is_valid(premise, &[context, added].concat()))
    }

    fn typing_fits(
        &mut self,
        rule: Option<&str>,
        context: &[Entry],
        (term, ty): (&Term, &Type),
        premises: &[Judgment],
        assumed: Option<&Entry>,
    ) -> bool {
        let same = |one: &Term, other: &Term| std::ptr::eq(one, other);
        match (rule, &*term.kind, ty, premises) {
            (Some("top"), TermKind::Literal(Literal::Top), Top, []) => true,
            (Some("var"), TermKind::Var(var), _, []) => {
                context.contains(&Entry::Has(*var, ty.clone()))
            }
            (Some("sub"), _, _, [Has(t, own), Below(sub, sup)]) => {
                same(t, term) && own == sub && sup == ty
            }
            (
                Some("→-i"),
                TermKind::Lambda(var, written, body),
                Arrow(domain, result),
                [Has(t, found)],
            ) => {
                let domain = (**domain).clone();
                self.ty(*written) == domain
                    && assumed == Some(&Entry::Has(*var, domain))
                    && same(t, body)
                    && *found == **result
            }
            (
                Some("→-e"),
                TermKind::Apply(function, argument),
                _,
                [Has(f, Arrow(domain, result)), Has(a, given)],
            ) => same(f, function) && same(a, argument) && *given == **domain && **result == *ty,
            (
                Some("∀-i"),
                TermKind::TypeLambda(var, body),
                All(Decoration::Kernel, bound, result),
                [Has(t, found)],
            ) => {
                assumed == Some(&Entry::Bound(*var, (**bound).clone()))
                    && same(t, body)
                    && *found == result.at(&Var(*var), 0)
            }
            (
                Some("∀-e"),
                TermKind::Instantiate(function, written),
                _,
                [Has(f, All(_, bound, body)), Below(argument, limit)],
            ) => {
                same(f, function)
                    && self.ty(*written) == *argument
                    && *limit == **bound
                    && body.at(argument, 0) == *ty
            }
            _ => false,
        }
    }
}

fn subtyping_fits(
    rule: Option<&str>,
    context: &[Entry],
    (sub, sup): (&Type, &Type),
    premises: &[Judgment],
    assumed: Option<&Entry>,
) -> bool {
    use Decoration::{Kernel, Top as Topmost};
    let is = |premise: &Judgment, sub: &Type, sup: &Type| matches!(premise, Below(s, t) if s == sub && t == sup);
    let bodies = |premise, bound: &Type, s: &Type, t: &Type| match assumed {
        Some(Entry::Bound(var, own)) => {
            let is_fresh =
                !context.iter().any(|entry| matches!(entry, Entry::Bound(old, _) if old == var));
            // A variable that nothing in the conclusion can reach may be taken again.
            let is_unused = || {
                ![sub, sup].iter().any(|ty| format!("{ty:?}").contains(&format!("{:?}", Var(*var))))
            };
            (is_fresh || is_unused())
                && own == bound
                && is(premise, &s.at(&Var(*var), 0), &t.at(&Var(*var), 0))
        }
        _ => false,
    };
    match (rule, sub, sup, premises) {
        (Some("Refl"), _, _, []) => sub == sup,
        (Some("Top"), _, Top, []) => true,
        (Some("Var"), Var(var), _, [Below(bound, above)]) => {
            context.contains(&Entry::Bound(*var, bound.clone())) && above == sup
        }
        (Some("→"), Arrow(s0, s1), Arrow(t0, t1), [first, second]) => {
            is(first, t0, s0) && is(second, s1, t1)
        }
        (Some("∀-Fun"), All(Kernel, s0, s1), All(Kernel, t0, t1), [only]) => {
            s0 == t0 && bodies(only, s0, s1, t1)
        }
        (Some("∀-Loc"), All(Kernel, s0, s1), All(Topmost, t0, t1), [first, second]) => {
            is(first, t0, s0) && bodies(second, s0, s1, t1)
        }
        (Some("∀-Top"), All(Topmost, s0, s1), All(Topmost, t0, t1), [first, second]) => {
            is(first, t0, s0) && bodies(second, &Top, s1, t1)
        }
        _ => false,
    }
}

#[test]
fn a_derivation_of_full_subtyping_is_not_one_of_the_unified_system() {
    let text = "#sub A |- All^K X. X <: All^T X<:A. A;";
    let (mut compiler, program) = crate::paper::checked(text).ok().unwrap();
    let (judge, kind) = (Judge::new(program.system), &program.commands[0].kind);
    let mut derivation =
        judge.derivations(&mut compiler.tables, Calculus::Full, kind, 100).remove(0);
    assert_eq!(derivation.rule, Some("∀-Orig"));
    for rule in ["∀-Orig", "∀-Fun", "∀-Loc", "∀-Top"] {
        derivation.rule = Some(rule);
        assert!(!validate(&mut compiler.tables.types, &derivation), "{rule}");
    }
}
