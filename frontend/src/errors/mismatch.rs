//! The wording of a failed subtyping: what was expected and found, where inside them the
//! comparison fails, by which rules it got there, and what would make it hold.

use super::report::{INT, Report, SOURCE, explain_names};
use super::{Code, Diagnostic, Reason};
use crate::print::ShownTypes;
use crate::solver::{Failure, Goal, Mismatch, Repair, Role, Rule};
use crate::system::QuantifierRule;
use crate::tables::Tables;
use crate::types::{Node, Quantifier, Type, TypeName, Variance};

/// A longer path is shown by its two ends.
const MAX_STEPS_SHOWN: usize = 8;

/// The types of one message, which are printed together.
#[derive(Default)]
struct Mentions(Vec<Type>);

impl Mentions {
    fn add(&mut self, ty: Type) -> usize {
        self.0.push(ty);
        self.0.len() - 1
    }
}

pub(super) fn diagnose(report: &mut Report, goal: Goal, reason: Reason) -> Diagnostic {
    let rules = report.tables.solver().rules();
    let failure = report.tables.solver().failure(rules, goal);
    let mut mentions = Mentions::default();
    let [found, expected, sub, sup] =
        [goal.sub, goal.sup, failure.innermost.sub, failure.innermost.sup]
            .map(|ty| mentions.add(ty));
    let bounds = match failure.mismatch {
        Mismatch::UnequalBounds(left, right) | Mismatch::UnequalArguments(left, right) => {
            [left, right].map(|ty| mentions.add(ty))
        }
        Mismatch::Shapes
        | Mismatch::Kinds(..)
        | Mismatch::MissingField(_)
        | Mismatch::ExtraCase(_)
        | Mismatch::Access
        | Mismatch::Decorations(_) => [sub, sup],
    };
    let steps = shown_steps(report.tables, &failure, &mut mentions);
    let data_on_path = steps.iter().flatten().filter_map(|step| {
        if let Role::Argument(data, _) = step.role { Some(TypeName::Data(data)) } else { None }
    });
    let shown = report.show_with(&mentions.0, data_on_path);
    let text = |mention: usize| shown.texts[mention].as_str();

    let mut error = headline(report, &shown, reason, [text(found), text(expected)]);
    let because = failure.mismatch.describe(
        report.tables,
        [&format!("`{}`", text(bounds[0])), &format!("`{}`", text(bounds[1]))],
    );
    if failure.path.is_empty() {
        error.notes.extend(because);
    } else {
        let because = because.map_or(String::new(), |because| format!(": {because}"));
        let mut note = format!("`{}` is not a subtype of `{}`{because}", text(sub), text(sup));
        let describe = |step: &Option<ShownStep>| {
            step.as_ref().map_or("...".to_owned(), |step| step.describe(report.tables, &shown))
        };
        let lines: Vec<String> = steps.iter().rev().map(describe).collect();
        for same in lines.chunk_by(|one, next| one == next) {
            let times =
                if same.len() > 1 { format!(", {} times", same.len()) } else { String::new() };
            note += &format!("\n  {}{times}", same[0]);
        }
        error.notes.push(note);
    }
    error.notes.extend(decoration_advice(report, goal, &failure));
    error.notes.extend(other_advice(report.tables, &shown, goal, &failure, reason));
    explain_names(error, shown)
}

fn headline(
    report: &Report,
    shown: &ShownTypes,
    reason: Reason,
    [found, expected]: [&str; 2],
) -> Diagnostic {
    let names = &report.tables.names;
    let (message, source) = match reason {
        Reason::Annotation(span) => {
            ("this term does not have the stated type".to_owned(), Some((span, "stated here")))
        }
        Reason::Result(span) => (
            "this does not have the result type of its `def`".to_owned(),
            Some((span, "stated here")),
        ),
        Reason::Argument(span) => {
            ("this argument has the wrong type".to_owned(), Some((span, "passed to this")))
        }
        Reason::Assignment(span) => {
            ("this value does not fit the reference".to_owned(), Some((span, "assigned to this")))
        }
        Reason::Operand(operator) => {
            (format!("this operand of `{}` has the wrong type", operator.symbol()), None)
        }
        Reason::SecondOperand(operator) => {
            (format!("the operands of `{}` have different types", operator.symbol()), None)
        }
        Reason::Condition => ("the condition of an `if` must be a `Bool`".to_owned(), None),
        Reason::Element(span) => {
            ("this value does not fit the array".to_owned(), Some((span, "stored in this")))
        }
        Reason::Index => ("an index must be an integer".to_owned(), None),
        Reason::Guard => ("a guard must be a `Bool`".to_owned(), None),
        Reason::MissingElse => {
            ("an `if` without `else` must give a `Unit`; add the `else`".to_owned(), None)
        }
        Reason::Sequence => {
            ("each step of a sequence but the last must be a `Unit`".to_owned(), None)
        }
        Reason::Recursion => ("the result of a `fix` must fit its own parameter".to_owned(), None),
        Reason::Bound { variable, is_inferred } => {
            let which = if is_inferred { "the type inferred" } else { "this type" };
            let message = match &names[variable] {
                taken if shown.uses(taken) => {
                    format!("{which} for a parameter is not within its bound")
                }
                variable => format!("{which} for `{variable}` is not within its bound"),
            };
            let error = Diagnostic::error(Code::Bound, message).at(report.span, "");
            return error.note(format!(
                "expected a subtype of `{expected}`\n                found `{found}`"
            ));
        }
    };
    let mut error = Diagnostic::error(Code::Mismatch, message).at(report.span, "");
    if let Some((span, label)) = source {
        error = error.at(span, label);
    }
    error.note(format!("expected `{expected}`\n   found `{found}`"))
}

/// One step of the failing path, with the variable and the bound that it brings in.
struct ShownStep {
    rule: Rule,
    role: Role,
    variable: usize,
    bound: usize,
}

/// `None` stands for the steps left out.
fn shown_steps(
    tables: &mut Tables,
    failure: &Failure,
    mentions: &mut Mentions,
) -> Vec<Option<ShownStep>> {
    let mut show = |&(_, rule, premise): &(Goal, Rule, crate::solver::Premise)| {
        let (mut variable, mut bound) = (0, 0);
        if let Role::Body(var) | Role::Unrolled(var, _) | Role::Promotion(var) = premise.role {
            variable = mentions.add(tables.types.var(var));
            bound = mentions.add(tables.types.var_info(var).bound);
        }
        Some(ShownStep { rule, role: premise.role, variable, bound })
    };
    let (path, half) = (&failure.path, MAX_STEPS_SHOWN / 2);
    if path.len() <= MAX_STEPS_SHOWN + 1 {
        return path.iter().map(show).collect();
    }
    let mut steps: Vec<_> = path[..half].iter().map(&mut show).chain([None]).collect();
    steps.extend(path[path.len() - half..].iter().map(show));
    steps
}

impl ShownStep {
    fn describe(&self, tables: &Tables, shown: &ShownTypes) -> String {
        let texts = &shown.texts;
        let (names, variable, bound) = (&tables.names, &texts[self.variable], &texts[self.bound]);
        let place = match self.role {
            Role::Promotion(_) => format!("as the bound of `{variable}`"),
            Role::Parameter => {
                "in the parameter types, which are compared the other way round".to_owned()
            }
            Role::Result => "in the result types".to_owned(),
            Role::Bound => "in the bounds".to_owned(),
            Role::Body(_) | Role::Unrolled(..) => {
                format!("in the bodies, assuming `{variable} <: {bound}`")
            }
            Role::Conjunct => "in a conjunct".to_owned(),
            Role::Field(label) => format!("in the field `{}`", &names[label]),
            Role::Case(label) => format!("in the case `{}`", &names[label]),
            Role::Read => "in what is read".to_owned(),
            Role::Written => "in what is written, which is compared the other way round".to_owned(),
            Role::Argument(data, position) => {
                let parameter = tables.types.data(data).parameters[position as usize];
                let variance = match parameter.variance {
                    Variance::Invariant | Variance::Fixed => "invariant",
                    Variance::Contravariant => "contravariant",
                    Variance::Covariant | Variance::Unused => "covariant",
                };
                let parameter = match &names[parameter.name] {
                    taken if shown.uses(taken) => (position + 1).to_string(),
                    name => format!("`{name}`"),
                };
                let data = shown.name(TypeName::Data(data));
                format!("in the {variance} parameter {parameter} of `{data}`")
            }
        };
        format!("{place} (rule {})", self.rule.name())
    }
}

/// If only the decorations are at fault, says how, and which ones would do.
fn decoration_advice(report: &mut Report, goal: Goal, failure: &Failure) -> Option<String> {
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
            format!("only the undecidable rule of full F<: derives it,\nbut {way_out}")
        }
    };
    Some(format!("this fails only because of a decoration{why}\n{cure}"))
}

fn other_advice(
    tables: &mut Tables,
    shown: &ShownTypes,
    goal: Goal,
    failure: &Failure,
    reason: Reason,
) -> Option<String> {
    let types = &mut tables.types;
    let (sub, sup) = (types.unfold(failure.innermost.sub), types.unfold(failure.innermost.sup));
    let is_stored = matches!(reason, Reason::Assignment(_) | Reason::Element(_));
    let in_cell = failure.path.iter().any(|&(_, _, premise)| premise.role == Role::Written);
    let is_computed =
        failure.path.iter().all(|step| matches!(step.2.role, Role::Result | Role::Field(_)));
    let (int, source) = (shown.name(INT), shown.name(SOURCE));
    let is_reversed = |step: &(Goal, Rule, crate::solver::Premise)| {
        matches!(step.2.role, Role::Unrolled(own, other)
            if *types.node(sub) == Node::Var(other) && *types.node(sup) == Node::Var(own))
    };
    let is_recursive = |ty| {
        let is_own = |step: &(Goal, Rule, crate::solver::Premise)| matches!(step.2.role, Role::Unrolled(own, other) if [own, other].map(Some).contains(&types.head_var(ty)));
        matches!(types.node(ty), Node::Recursive(..)) || failure.path.iter().any(is_own)
    };
    let is_built =
        |ty| matches!(types.node(ty), Node::Arrow(..) | Node::Record(_) | Node::Variant(_));
    let is_folded_differently =
        (is_recursive(sub) && is_built(sup)) || (is_built(sub) && is_recursive(sup));
    Some(match (sub, sup) {
        _ if failure.path.iter().any(is_reversed) && !in_cell => {
            "a recursive type that takes itself as a parameter, as a binary method does,\n\
             is below another only if the two are equivalent"
                .into()
        }
        _ if is_folded_differently => {
            "a `Rec` is another type than its unfolding, and two are compared body by body;\n\
             `fold` and `unfold` convert between them"
                .into()
        }
        (Type::INT, Type::NAT) if is_stored || in_cell => format!(
            "a reference or an array that starts with a `Nat` holds only those;\n\
             write `ref [{int}] 0` or `arrayMake [{int}] n 0`"
        ),
        _ if is_stored && types.node(sup).as_universal().is_some() => {
            let example = if shown.uses("List") { "[TYPE] t" } else { "[List Nat] Nil" };
            format!(
                "this reference was made for a polymorphic value;\n\
                 give its type, as in `ref {example}`"
            )
        }
        _ if in_cell => {
            let contents = if shown.uses("T") { "" } else { " T" };
            format!(
                "what can be written to is not covariant; \
                 `{source}{contents}` is a read-only view that is"
            )
        }
        _ if types.summary(goal.sub).has_hole || types.summary(goal.sup).has_hole => {
            "`?` stands for a part that inference had not determined".into()
        }
        (Type::INT, Type::NAT) if is_computed => {
            format!("subtraction gives an `{int}`; `pred n` and `toNat n` give a `Nat`")
        }
        (Type::NAT | Type::INT, Type::FLOAT) => {
            "integers are not converted: write `2.0` or `toFloat n`".into()
        }
        (Type::FLOAT, Type::NAT | Type::INT) => {
            "convert one side, with `toFloat` or `truncate`".into()
        }
        (Type::NAT | Type::INT, Type::STRING) => {
            "`showInt n` makes a `String` of an integer".into()
        }
        (Type::TOP, _) => {
            "`Top` is also what branches or arguments with nothing in common are given".into()
        }
        _ => return None,
    })
}
