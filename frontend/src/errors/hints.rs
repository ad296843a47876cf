//! What would mend a failed subtyping. A hint is offered only where its cause is there to see.

use super::Reason;
use super::report::{INT, Report, SOURCE};
use crate::print::ShownTypes;
use crate::solver::{Failure, Goal, Mismatch, Premise, Repair, Role, Rule};
use crate::source::Span;
use crate::syntax::{Dialect, TokenKind, tokenize};
use crate::system::QuantifierRule;
use crate::typed::Operator;
use crate::types::{Base, Cell, Node, Quantifier, Type, Types, Variance};

/// If only the decorations are at fault, says how, and which ones would do.
pub(super) fn decoration_advice(
    report: &mut Report,
    goal: Goal,
    failure: &Failure,
) -> Option<String> {
    let quantifier_in = |&(_, rule, _): &(Goal, Rule, _)| {
        if let Rule::Quantified(quantifier, _) = rule { Some(quantifier) } else { None }
    };
    let quantifier = match (failure.mismatch, report.tables.types.view(failure.innermost.sub)) {
        (Mismatch::Decorations(_) | Mismatch::UnequalBounds(..), Node::Quantified(own)) => {
            own.quantifier
        }
        _ => failure.path.iter().rev().find_map(quantifier_in)?,
    };
    let repair =
        report.tables.solver().repair(goal).filter(|_| report.style.system.has_decorations())?;
    let ignores_bound =
        failure.path.iter().find_map(|&(_, rule, premise)| match (rule, premise.role) {
            (Rule::Quantified(_, QuantifierRule::Top), Role::Body(_)) => Some(rule.name()),
            _ => None,
        });
    let word = quantifier.name();
    let why = match (failure.mismatch, ignores_bound) {
        (Mismatch::Decorations(_) | Mismatch::UnequalBounds(..), _) | (_, None) => String::new(),
        (_, Some(rule)) => {
            format!(": under `{word}^T`, {rule} ignores the bound when it compares the bodies")
        }
    };
    let (lower, upper) = if quantifier == Quantifier::All { ("K", "T") } else { ("T", "K") };
    let cure = match repair {
        Repair::AllKernel => {
            format!("it holds if the quantifiers on both sides are written `{word}^K`")
        }
        Repair::AllTop => {
            format!("it holds if the quantifiers on both sides are written `{word}^T`")
        }
        Repair::KernelBelowTop => format!(
            "it holds with `{word}^{lower}` on the smaller side of each comparison \
             and `{word}^{upper}` on the larger"
        ),
        Repair::OnlyFull => {
            let way_out = match quantifier {
                Quantifier::All => "`lambda X<:BOUND. t [X]`, with the expected bound, may fit",
                Quantifier::Some => "the package can be opened and packed again",
            };
            return Some(format!(
                "no choice of decorations helps: only the undecidable rule of full F<: derives this,\nbut {way_out}"
            ));
        }
    };
    Some(format!("this fails only because of a decoration{why}\n{cure}"))
}

pub(super) fn other_advice(
    report: &mut Report,
    shown: &ShownTypes,
    goal: Goal,
    failure: &Failure,
    reason: Reason,
) -> Option<String> {
    // The other hints are about values, and a written type argument is none.
    if let Reason::Bound { is_inferred: false, .. } = reason {
        return None;
    }
    let types = &mut report.tables.types;
    let innermost =
        Goal { sub: types.unfold(failure.innermost.sub), sup: types.unfold(failure.innermost.sup) };
    let roles: Vec<Role> = failure.path.iter().map(|(_, _, Premise { role, .. })| *role).collect();
    about_recursion(types, innermost, &roles)
        .map(str::to_owned)
        .or_else(|| about_cells(types, shown, innermost, &roles, reason))
        .or_else(|| about_numbers(report, shown, innermost, &roles, reason))
        .or_else(|| about_forms(report, innermost, &roles, reason).map(str::to_owned))
        .or_else(|| {
            let has_hole =
                [goal.sub, goal.sup].iter().any(|&ty| report.tables.types.summary(ty).has_hole);
            has_hole.then(|| "`?` stands for a part that inference had not determined".to_owned())
        })
}

fn about_recursion(types: &Types, Goal { sub, sup }: Goal, roles: &[Role]) -> Option<&'static str> {
    let pairs = || {
        roles.iter().filter_map(|role| {
            if let Role::Unrolled(own, other) = *role { Some([own, other].map(Some)) } else { None }
        })
    };
    let is_recursive = |ty| {
        matches!(types.node(ty), Node::Recursive(..))
            || pairs().any(|it| it.contains(&types.head_var(ty)))
    };
    let is_built =
        |ty| matches!(types.node(ty), Node::Arrow(..) | Node::Record(_) | Node::Variant(_));
    if pairs().any(|it| it == [sup, sub].map(|ty| types.head_var(ty)))
        && !roles.contains(&Role::Written)
    {
        return Some(
            "a recursive type that takes itself as a parameter, as a binary method does,\n\
             is below another only if the two are equivalent",
        );
    }
    ((is_recursive(sub) && is_built(sup)) || (is_built(sub) && is_recursive(sup))).then_some(
        "a `Rec` is another type than its unfolding, and two are compared body by body;\n\
         `fold` and `unfold` convert between them",
    )
}

fn about_cells(
    types: &Types,
    shown: &ShownTypes,
    Goal { sub, sup }: Goal,
    roles: &[Role],
    reason: Reason,
) -> Option<String> {
    let (int, source) = (shown.name(INT), shown.name(SOURCE));
    let (is_stored, in_cell) = (
        matches!(reason, Reason::Assignment(_) | Reason::Element(_)),
        roles.contains(&Role::Written),
    );
    let is_invariant = |role: &Role| matches!(*role, Role::Argument(data, at) if types.data(data).parameters[at as usize].variance == Variance::Invariant);
    Some(match (sub, sup) {
        (Type::INT, Type::NAT) if is_stored || in_cell => format!(
            "a reference or an array that starts with a `Nat` holds only those;\n\
             write `ref [{int}] 0` or `arrayMake [{int}] n 0`"
        ),
        (Type::INT, Type::NAT) if roles.iter().any(is_invariant) => format!(
            "an invariant parameter stays as it was inferred where the value was made;\n\
             state the type there, or give the type argument `[{int}]`"
        ),
        _ if is_stored && types.node(sup).as_universal().is_some() => {
            let example = if shown.uses("List") { "[TYPE] t" } else { "[List Nat] Nil" };
            format!(
                "this reference was made for a polymorphic value;\ngive its type, as in `ref {example}`"
            )
        }
        _ if in_cell => {
            let contents = if shown.uses("T") { "" } else { " T" };
            format!(
                "what can be written to is not covariant; `{source}{contents}` is a read-only view that is"
            )
        }
        _ => return None,
    })
}

fn about_numbers(
    report: &Report,
    shown: &ShownTypes,
    Goal { sub, sup }: Goal,
    roles: &[Role],
    reason: Reason,
) -> Option<String> {
    let (int, is_passed) = (shown.name(INT), roles.contains(&Role::Parameter));
    Some(match (sub, sup) {
        (Type::INT, Type::NAT) if is_passed => format!(
            "this function would be given an `{int}`, which may be negative:\n\
             have it take one, or convert with `toNat`, as in `lambda n. f (toNat n)`"
        ),
        (Type::INT, Type::NAT) if has_subtraction(report) => {
            format!("subtraction gives an `{int}`; `pred n` and `toNat n` give a `Nat`")
        }
        (Type::INT, Type::NAT) => {
            format!("an `{int}` may be negative; `toNat n` makes a `Nat` of one")
        }
        _ if is_passed => return None,
        (Type::NAT | Type::INT, Type::BOOL)
            if matches!(reason, Reason::Condition | Reason::Guard) =>
        {
            "a number is no truth value: write `n != 0`".into()
        }
        (Type::NAT | Type::INT, Type::FLOAT) => {
            "integers are not converted: write `2.0` or `toFloat n`".into()
        }
        (Type::FLOAT, Type::NAT | Type::INT) => {
            "convert one side, with `toFloat` or `truncate`".into()
        }
        (Type::STRING, Type::NAT | Type::INT) if matches!(reason, Reason::SecondOperand(_)) => {
            "convert one side: `show n` makes a `String` of a number".into()
        }
        _ => return None,
    })
}

/// Whether the term at fault has a `-` after an operand.
fn has_subtraction(report: &Report) -> bool {
    let tokens = tokenize(report.tables.sources.snippet(report.span), 0, Dialect::Fsub);
    tokens.array_windows().any(|[before, sign]| {
        let ends_operand =
            before.kind.is_name() || before.kind.nesting() < 0 || before.kind == TokenKind::Integer;
        ends_operand && sign.kind == TokenKind::Minus
    })
}

fn about_forms(
    report: &mut Report,
    Goal { sub, sup }: Goal,
    roles: &[Role],
    reason: Reason,
) -> Option<&'static str> {
    let (sources, is_whole) = (&report.tables.sources, roles.is_empty());
    let text = sources.snippet(report.span).trim_start_matches('(');
    let is_own_argument =
        matches!(reason, Reason::Argument(callee) if sources.snippet(callee) == text);
    let (is_lambda, is_braced) =
        (["lambda", "λ", "\\"].iter().any(|it| text.starts_with(it)), text.starts_with('{'));
    let is_update = is_braced && text.contains(" with ");
    let is_last_of_def = matches!(reason, Reason::Result(_))
        && sources.snippet(Span { start: report.span.end, ..report.command }).trim().len() <= 1;
    let is_joined = matches!(reason, Reason::Operand(Operator::Concat));
    let is_passed = roles.iter().filter(|&&role| role == Role::Parameter).count() % 2 == 1;
    let list = report.tables.library_list;
    let mut solver = report.tables.solver();
    Some(match (solver.types.node(sub).clone(), solver.types.node(sup).clone()) {
        _ if is_passed => {
            "a function fits only if it takes everything that the expected type would give it"
        }
        _ if is_own_argument => {
            "a function can take itself only at a polymorphic type, or at a recursive one such as `Rec F. F -> T`"
        }
        (Node::Arrow(..), Node::Quantified(all))
            if is_lambda && all.quantifier == Quantifier::All =>
        {
            "a polymorphic function first takes the type: `lambda X. lambda x:X. ...`"
        }
        (Node::Record(fields), _)
            if is_braced
                && is_whole
                && fields.len() == 1
                && solver.is_subtype(fields[0].1, sup) =>
        {
            "braces make a record or a tuple; a term is grouped by parentheses"
        }
        (Node::Cell(cell, contents), _)
            if cell == Cell::REF && solver.is_subtype(contents, sup) =>
        {
            "read the reference first: `(!r)`"
        }
        (Node::Arrow(_, result), _) if is_whole && solver.is_subtype(result, sup) => {
            "this is a function that still needs an argument"
        }
        (Node::Top, _) => {
            "`Top` is also what branches or arguments with nothing in common are given"
        }
        (Node::Data(data, _), _) if is_joined && Some(data) == list => {
            "`++` joins strings; lists are joined by `append xs ys`"
        }
        (Node::Base(_) | Node::Data(..) | Node::Record(_) | Node::Variant(_), _)
            if is_whole && sup == Type::STRING =>
        {
            "`show t` makes a `String` of a value"
        }
        (Node::Data(_, arguments), _)
            if is_whole
                && arguments.iter().any(|&it| !it.is_unknown() && solver.is_subtype(it, sup)) =>
        {
            "take the value apart with `case`, to get at what it holds"
        }
        (Node::Record(_), Node::Var(_)) if is_whole && is_update => {
            "an update makes a new record with only the fields that are known here, so it has the bound's type at best"
        }
        (_, Node::Var(_)) if is_whole => {
            "a type variable may stand for any type below its bound, so only a value that already has that type fits"
        }
        (Node::Var(_), _) if is_whole => {
            "a value of a type variable can be used only as its bound allows, and without a bound only passed on"
        }
        (Node::Base(Base::Unit), _) if is_whole && is_last_of_def => {
            "a `def` ends at the first `;`: several steps go in parentheses, `(s; t)`"
        }
        _ if matches!(reason, Reason::Sequence) => "to drop a value, write `let _ = t; ...`",
        _ => return None,
    })
}
