//! The wording of a failed subtyping: what was expected and found, where inside them the
//! comparison fails, by which rules it got there, and what would make it hold.

use super::hints::{decoration_advice, other_advice};
use super::report::{Report, explain_names};
use super::{Code, Diagnostic, Reason};
use crate::print::ShownTypes;
use crate::solver::{Failure, Goal, Mismatch, Role, Rule};
use crate::tables::Tables;
use crate::types::{Type, TypeName, Variance};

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
    error.notes.extend(other_advice(report, &shown, goal, &failure, reason));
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
