//! The wording of the problems that have no file of their own.

use super::report::{Report, explain_names};
use super::unknown_names::rest_of_sequence;
use super::{Code, Diagnostic, MatchSite, Missing, Problem, Repeated, Severity, mismatch};
use crate::names::Symbol;
use crate::print::Style;
use crate::solver::Goal;
use crate::solver::Rules;
use crate::source::Span;
use crate::system::System;
use crate::tables::Tables;
use crate::types::{Type, Variance};

impl Problem {
    pub(crate) fn diagnose(
        self,
        span: Span,
        command: Span,
        tables: &mut Tables,
        system: System,
    ) -> Diagnostic {
        let mut report = Report { span, command, tables, style: Style { system, unicode: false } };
        let error = |code, message: String| Diagnostic::error(code, message).at(span, "");
        let name = |symbol: Symbol| report.tables.names[symbol].to_owned();
        match self {
            Problem::Syntax(syntax) => report.syntax_error(syntax),
            Problem::Limit(limit) => Diagnostic::limit(span, limit),
            Problem::MisplacedSystem => {
                error(Code::WrongSystem, "`#system` must be the first command of its file".into())
            }
            Problem::Import { path, reason } => {
                error(Code::Import, format!("cannot import \"{path}\": {reason}"))
            }
            Problem::ImportCycle(files) => {
                let cycle = format!("{} imports {}", files.join(" imports "), files[0]);
                error(Code::ImportCycle, "this import closes a cycle".into()).note(cycle)
            }

            Problem::UnknownName { kind, name, advice } => report.unknown_name(kind, name, advice),
            Problem::Repeated { what, name: symbol, first } => {
                repeated(what, &name(symbol), span, first)
            }
            Problem::TypeArity { name: symbol, expected, given, kinds, is_variable } => {
                let (name, expected) = (name(symbol), count(expected, "type argument"));
                error(Code::Arity, format!("`{name}` takes {expected}, but is given {given}"))
                    .note(report.kinds_of_use(&name, kinds, is_variable))
            }
            Problem::Kind { found, expected } => report.wrong_kind(found, expected),
            Problem::NoPolarity(ty) => report.no_polarity(ty),
            Problem::NotRecursive(symbol) => report.not_recursive(&name(symbol)),
            Problem::UnboundInAlternative { name: symbol, bound_at } => error(
                Code::UnknownName,
                format!("this alternative does not bind `{}`", name(symbol)),
            )
            .at(bound_at, "bound here")
            .note("all the alternatives of an arm must bind the same names; `_` binds none"),
            Problem::EndedLet { name: symbol, bound_at } => {
                let name = name(symbol);
                Diagnostic::warning(
                    Code::EndedLet,
                    format!("this is another `{name}` than the one just bound"),
                )
                .at(span, "")
                .at(bound_at, "this one holds only up to the next `;`")
                .note(rest_of_sequence(&name))
            }
            Problem::Trap(trap) => report.trap(trap),
            Problem::Incomparable(why) => report.incomparable(why),
            Problem::Undetermined(missing) => {
                let (message, advice) = match missing {
                    Missing::Recursive(word) => (
                        format!("`{}` needs its recursive type here", name(word)),
                        format!("write the type in brackets, as in `{} [Stream] t`", name(word)),
                    ),
                    Missing::Package => (
                        "nothing here says what type this package has".to_owned(),
                        "state it, as in `{*Nat, t} as {Some X, T}`".to_owned(),
                    ),
                    Missing::Shown => (
                        "nothing here says what type `show` is for".to_owned(),
                        "give it its operand, or the type, as in `show [Nat]`".to_owned(),
                    ),
                };
                error(Code::NeedsAnnotation, message).note(advice)
            }
            Problem::PatternArity { name: symbol, expected, given } => {
                let (name, expected) = (name(symbol), count(expected, "field"));
                error(Code::Arity, format!("`{name}` has {expected}, but the pattern has {given}"))
            }
            Problem::Variance { parameter, declared, found } => {
                let mark =
                    if declared == Variance::Covariant { "covariant" } else { "contravariant" };
                let marked = format!("`{}` is marked {mark}", name(parameter));
                let how = match found {
                    Variance::Fixed => "where it has no polarity, as under an operator variable",
                    Variance::Unused
                    | Variance::Covariant
                    | Variance::Contravariant
                    | Variance::Invariant => "the other way",
                };
                error(Code::Variance, format!("{marked}, but the fields also use it {how}"))
                    .note("without the mark, its variance is inferred")
            }
            Problem::MeetOutsideWedge => error(Code::WrongSystem, "FK-⊤ has no meets".into())
                .note("to write in F∧, start the file with `#system wedge;`"),
            Problem::BoundInWedge(symbol) => error(Code::WrongSystem, "F∧ has no bounds".into())
                .note(format!(
                    "leave `{0}` unbounded, and write `{0} /\\ BOUND` where it is used",
                    name(symbol)
                )),
            Problem::DecorationInWedge => {
                error(Code::WrongSystem, "F∧ has one quantifier, which takes no decoration".into())
            }

            Problem::Mismatch { found, expected, reason } => {
                mismatch::diagnose(&mut report, Goal { sub: found, sup: expected }, reason)
            }
            Problem::Undecided { found, expected } => report.undecided(found, expected),
            Problem::UndecidedInTop => error(
                Code::Undecided,
                "no derivation of this was found in F<:⊤, though FK-⊤ has one".into(),
            )
            .note("F<:⊤ has no minimal types, and is known to be decidable only for β-normal terms")
            .note("an ascription with `as` says which type a part is to have"),
            Problem::WrongShape { wanted, found } => report.wrong_shape(wanted, found),
            Problem::Escape { var, ty } => {
                let var = report.tables.types.var(var);
                report.escape(var, ty)
            }
            Problem::MissingCase { example, site, has_guards } => {
                let error = missing_case(span, &example, site);
                if has_guards { error.note("an arm with a guard covers nothing") } else { error }
            }
            Problem::UnreachableArm => {
                Diagnostic::warning(Code::UnreachableArm, "this arm is unreachable")
                    .at(span, "the arms before it match every value that it does")
            }
            Problem::ImpossiblePattern(ty) => {
                let shown = report.show(&[ty]);
                let warning = Diagnostic::warning(Code::UnreachableArm, "this arm is unreachable")
                    .at(span, format!("no value of the type `{}` matches this", shown.texts[0]));
                explain_names(warning, shown)
            }
            Problem::UncompilableFix { ty, part } => report.uncompilable_fix(ty, part),
            Problem::Deferred(problem) => Diagnostic {
                severity: Severity::Warning,
                ..problem.diagnose(span, command, report.tables, system)
            }
            .note("TAPL's checkers accept this, so the program runs, and fails if it gets there"),

            Problem::UndeterminedParameter(symbol) => {
                needs_parameter_type(span, &name(symbol), "cannot infer the type of")
            }
            Problem::ExplicitParameter(symbol) => {
                needs_parameter_type(span, &name(symbol), "`--explicit` needs the type of")
            }
            Problem::UndeterminedTypeArgument { variables, position } => {
                report.undetermined(&variables, position)
            }
            Problem::ExplicitTypeArgument(ty) => {
                let shown = report.show(&[ty]);
                let message = "`--explicit` needs a type argument here";
                let error = Diagnostic::error(Code::NeedsAnnotation, message)
                    .at(span, format!("this has the type `{}`", shown.texts[0]))
                    .note("write the type argument in brackets, as in `f [Nat] x`");
                explain_names(error, shown)
            }
        }
    }
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn repeated(what: Repeated, name: &str, span: Span, first: Span) -> Diagnostic {
    let (noun, place) = match what {
        Repeated::Label => ("label", ""),
        Repeated::Parameter => ("parameter", ""),
        Repeated::Variable => ("variable", " in one pattern"),
        Repeated::Def => ("definition", " in one run of `def`"),
        Repeated::DataType => ("data type", " in one run of `data`"),
        Repeated::Constructor => ("constructor", " in one run of `data`"),
    };
    Diagnostic::error(Code::Duplicate, format!("duplicate {noun} `{name}`{place}"))
        .at(span, "")
        .at(first, "also here")
}

fn missing_case(span: Span, example: &str, site: MatchSite) -> Diagnostic {
    let (message, advice) = match site {
        MatchSite::Let => (
            "the pattern of a `let` must match every value",
            "use `case`, with an arm for each possibility",
        ),
        MatchSite::Case => ("a case is missing", "add an arm for it, or a last arm `| _ => ...`"),
        MatchSite::AroundCase => (
            "a case is missing",
            "an inner `case` takes all the arms that follow, unless it is in parentheses",
        ),
    };
    Diagnostic::error(Code::MissingCase, format!("{message}: `{example}` is not covered"))
        .at(span, "")
        .note(advice)
}

fn needs_parameter_type(span: Span, name: &str, opening: &str) -> Diagnostic {
    Diagnostic::error(Code::NeedsAnnotation, format!("{opening} the parameter `{name}`"))
        .at(span, "")
        .note(format!("add a type annotation: `lambda {name}:TYPE. ...`"))
}

impl Report<'_> {
    fn undecided(&self, found: Type, expected: Type) -> Diagnostic {
        let shown = self.show(&[found, expected]);
        let message = "cannot decide this subtyping: the answer is unknown";
        let error = Diagnostic::error(Code::Undecided, message)
        .at(self.span, "")
        .note(format!("   is `{}`\nbelow `{}`?", shown.texts[0], shown.texts[1]))
        .note(format!("the search was stopped at its limit of {} steps", Rules::of(self.style.system).steps()))
        .note(match self.style.system == System::FULL {
            true => "huge types can need more, and in full F<: some searches never end",
            false => "huge types can need more, and with both `All^K` and `All^T` written some searches never end",
        });
        explain_names(error, shown)
    }

    fn escape(&self, var: Type, ty: Type) -> Diagnostic {
        let shown = self.show(&[var, ty]);
        let var = &shown.texts[0];
        let message = format!("the abstract type `{var}` would escape its `let`");
        let error = Diagnostic::error(Code::Escape, message)
            .at(self.span, format!("this has the type `{}`", shown.texts[1]))
            .note(format!("`{var}` has a meaning only while the package is open"))
            .note(format!("give the result a type without `{var}`, using `as`, or pack it again"));
        explain_names(error, shown)
    }

    fn uncompilable_fix(&self, ty: Type, part: Type) -> Diagnostic {
        let shown = self.show(&[ty, part]);
        let message = format!("cannot compile this `fix` at the type `{}`", shown.texts[0]);
        let error = Diagnostic::error(Code::UncompilableFix, message)
        .at(self.span, "")
        .note(format!(
            "the function must be handed its own result before that exists;\nfunctions, quantifiers \
                 and records of those can wait until they are used, but `{}` cannot",
            shown.texts[1]
        ))
        .note(format!(
            "rewrite it as `fix (lambda x:TYPE. ...)` with the function's body in place,\n\
                 or use `Unit -> {0}` instead of `{0}`",
            shown.texts[1]
        ));
        explain_names(error, shown)
    }

    fn undetermined(&self, variables: &[Symbol], position: usize) -> Diagnostic {
        if self.is_list_syntax() {
            return Diagnostic::error(Code::NeedsAnnotation, "cannot infer the type of this list")
                .at(self.span, "neither its elements nor an expected type determine it")
                .note("state it, as in `xs : List Nat = [];` or `[None] as List (Option Nat)`");
        }
        let names = &self.tables.names;
        let brackets: Vec<String> =
            variables.iter().take(8).map(|&name| format!("[{}]", &names[name])).collect();
        let callee = self.tables.sources.snippet(self.span);
        let callee = if callee.len() < 40 && !callee.contains('\n') { callee } else { "f" };
        let message = format!("cannot infer the type argument `{}`", &names[variables[position]]);
        Diagnostic::error(Code::NeedsAnnotation, message)
            .at(self.span, "neither the arguments nor an expected type determine it")
            .note(format!(
                "write the type arguments, as in `{callee} {}`, or add a type annotation",
                brackets.join(" ")
            ))
    }
}
