//! Derivations as trees of text, with one spelling for each variable throughout.

use rustc_hash::FxHashMap;

use super::contexts::{Context, Contexts};
use super::formula::Formula;
use super::naming::Spellings;
use super::terms::Place;
use super::writer::{Entity, Manner, Piece, Writer};
use super::{ELIDED_TYPE, Style};
use crate::solver::{Goal, Mismatch, Verdict};
use crate::stack::deep;
use crate::system::{QuantifierRule, System};
use crate::tables::Tables;
use crate::typed::{Assumption, Term};
use crate::types::{Quantifier, Shape, Type, TypeName, TypeVar};
use crate::typing::{Derivation, Form, Obstacle, Refusal, Statement};

/// How many subterms a conclusion shows of a term.
const SUBTERMS_SHOWN: usize = 32;

/// A derivation as it is shown.
pub struct Figure {
    pub proof: Proof,
    /// What each name of a context stands for.
    pub contexts: Vec<Formula>,
    /// How the variables and the names of types are spelled in it.
    pub spellings: FxHashMap<TypeName, String>,
}

pub struct Proof {
    pub conclusion: Formula,
    /// The types to the right of the turnstile, each with a word for its place.
    pub types: Vec<(&'static str, Type)>,
    /// What it assumes beyond the conclusion that it serves, each with its spelling.
    pub assumes: Vec<(String, Assumption)>,
    /// `None` where no rule applies, where it is elided, and for a side condition.
    pub rule: Option<&'static str>,
    /// The type arguments at which the rule is used, if it needs any.
    pub instance: Formula,
    pub verdict: Verdict,
    /// Why it fails, unless that is a premise.
    pub reason: Option<String>,
    pub premises: Vec<Proof>,
    /// Whether premises are left out.
    pub is_elided: bool,
    /// How many steps are left out between the conclusion that it serves and itself.
    pub skipped: usize,
}

impl Proof {
    /// Where among the premises some are left out. One that does not hold is always the last.
    pub fn gap(&self) -> Option<usize> {
        let ends_in_failure = self.premises.last().is_some_and(|last| last.verdict != Verdict::Yes);
        self.is_elided.then(|| self.premises.len() - usize::from(ends_in_failure))
    }
}

pub fn show_derivation(
    tables: &Tables,
    style: Style,
    manner: Manner,
    form: Form,
    derivation: &Derivation,
) -> Figure {
    let mut printer = Printer {
        writer: Writer::for_derivation(tables, style, manner),
        form,
        contexts: Contexts::default(),
        twins: FxHashMap::default(),
    };
    // A context may get its name only because of a later step.
    let mut placed = Vec::new();
    printer.place(derivation, [None; 2], &mut placed);
    placed.into_iter().for_each(|(step, contexts)| printer.step(step, contexts));
    let Printer { mut writer, contexts, twins, .. } = printer;
    contexts.write_names(&mut writer);
    // A variable of the strong system is one, whichever context it is in.
    for piece in &mut writer.pieces {
        if let Piece::Name(entity)
        | Piece::Binder(entity)
        | Piece::Hidden(entity)
        | Piece::Enter(entity) = piece
            && let Entity::Type(TypeName::Var(var)) = entity
        {
            *var = *twins.get(var).unwrap_or(var);
        }
    }
    let spellings = Spellings::choose(tables, &writer.pieces, 0);
    let parts = writer.pieces.split_inclusive(|piece| matches!(piece, Piece::Separator));
    let mut formulas = parts.map(|part| Formula::new(part, &spellings));
    let proof = proof(tables, &spellings, derivation, &mut formulas);
    let spelled = |name, like| (name, spellings.of(Entity::Type(like)).to_owned());
    let names = writer.pieces.iter().filter_map(|piece| piece.used()?.type_name());
    let twins = twins.iter().map(|(&twin, &var)| spelled(TypeName::Var(twin), TypeName::Var(var)));
    let spellings = names.map(|name| spelled(name, name)).chain(twins).collect();
    Figure { proof, contexts: formulas.collect(), spellings }
}

struct Printer<'a> {
    writer: Writer<'a>,
    form: Form,
    contexts: Contexts,
    twins: FxHashMap<TypeVar, TypeVar>,
}

impl Printer<'_> {
    /// Lists each step with its contexts, before its premises. Only the strong system has one on the right.
    fn place<'d>(
        &mut self,
        step: &'d Derivation<'d>,
        [mut left, mut right]: [Context; 2],
        placed: &mut Vec<(&'d Derivation<'d>, [Context; 2])>,
    ) {
        if step.strong.swaps {
            (left, right) = (right, left);
        }
        left = self.contexts.extend(&self.writer, left, &step.assumes);
        if let (Some(twin), &[Assumption::Type(var)]) = (step.strong.twin, &step.assumes[..]) {
            self.twins.insert(twin, var);
            right = self.contexts.extend(&self.writer, right, &[Assumption::Type(twin)]);
        } else if !step.assumes.is_empty() {
            right = left;
        }
        placed.push((step, [left, right]));
        step.premises
            .iter()
            .for_each(|premise| deep(|| self.place(premise, [left, right], placed)));
    }

    /// Writes the conclusion, and then the instance.
    fn step(&mut self, step: &Derivation, [left, right]: [Context; 2]) {
        if self.writer.style.system == System::Plain(QuantifierRule::Strong) {
            self.between_contexts(step, left, right);
        } else {
            self.in_context(step, left);
        }
        self.writer.pieces.push(Piece::Separator);
        self.instance(&step.instance);
        self.writer.pieces.push(Piece::Separator);
    }

    fn in_context(&mut self, step: &Derivation, context: Context) {
        let start = self.writer.pieces.len();
        let scopes = self.contexts.write(&mut self.writer, context);
        if let Statement::Exposure(..) = step.statement {
            // A side condition needs only the scopes.
            let pieces = self.writer.pieces.split_off(start).into_iter();
            let scopes = pieces.filter(|piece| matches!(piece, Piece::Enter(_)));
            self.writer.pieces.extend(scopes);
        } else {
            self.writer.text(if scopes > 0 { " " } else { "" });
            self.turnstile(&step.statement);
        }
        self.statement(&step.statement);
        self.writer.leave(scopes);
    }

    /// `Θ ⊢ S <: T ⊣ Θ'`
    fn between_contexts(&mut self, step: &Derivation, left: Context, right: Context) {
        self.in_context(step, left);
        self.writer.space();
        self.writer.notation("-|", "⊣");
        self.writer.text(if right.is_some() { " " } else { "" });
        let scopes = self.contexts.write(&mut self.writer, right);
        self.writer.leave(scopes);
    }

    fn turnstile(&mut self, statement: &Statement) {
        let is_subscripted = self.writer.manner == Manner::Paper && self.form == Form::Algorithmic;
        match statement {
            Statement::Subtype(_) if is_subscripted => self.writer.text("⊢ₐ"),
            Statement::Minimal(..) if is_subscripted => self.writer.text("⊢ₘ"),
            Statement::Subtype(_)
            | Statement::Minimal(..)
            | Statement::Typing(..)
            | Statement::Exposure(..)
            | Statement::Equal(..) => {
                self.writer.notation("|-", "⊢");
            }
        }
        self.writer.space();
    }

    fn statement(&mut self, statement: &Statement) {
        let (relation, ty) = match *statement {
            Statement::Subtype(Goal { sub, sup }) => {
                self.writer.elided_type(sub, ELIDED_TYPE);
                ("<: ", sup)
            }
            Statement::Typing(term, ty) | Statement::Minimal(term, ty) => {
                self.term(term, Place::CHECKED);
                (": ", ty)
            }
            Statement::Exposure(own, exposed) => {
                self.writer.text("Θ*(");
                self.writer.elided_type(own, ELIDED_TYPE);
                self.writer.text(")");
                ("= ", exposed)
            }
            Statement::Equal([ref left, ref right], ty) => {
                self.term(left.term(), Place::BEFORE_EQUALS);
                self.writer.space();
                self.writer.text("= ");
                self.term(right.term(), Place::BEFORE_EQUALS);
                (": ", ty)
            }
        };
        self.writer.space();
        self.writer.text(relation);
        self.writer.elided_type(ty, ELIDED_TYPE);
    }

    fn term(&mut self, term: &Term, place: Place) {
        self.writer.subterms_left = SUBTERMS_SHOWN;
        self.writer.term_at(term, place);
    }

    fn instance(&mut self, instance: &[(TypeVar, Type)]) {
        for (index, &(var, ty)) in instance.iter().enumerate() {
            self.writer.text(if index > 0 { ", " } else { "" });
            self.writer.symbol(self.writer.tables.types.var_info(var).name);
            self.writer.text(" := ");
            self.writer.elided_type(ty, ELIDED_TYPE);
        }
    }
}

fn proof(
    tables: &Tables,
    spellings: &Spellings,
    step: &Derivation,
    formulas: &mut dyn Iterator<Item = Formula>,
) -> Proof {
    let spelled =
        |assumption: &Assumption| (spellings.of(assumption.into()).to_owned(), *assumption);
    Proof {
        conclusion: formulas.next().unwrap_or_default(),
        instance: formulas.next().unwrap_or_default(),
        types: step.statement.types(),
        assumes: step.assumes.iter().map(spelled).collect(),
        rule: step.rule,
        verdict: step.verdict(),
        reason: if let Some(Refusal::Obstacle(obstacle)) = step.refusal {
            Some(reason(tables, obstacle))
        } else {
            None
        },
        premises: step
            .premises
            .iter()
            .map(|premise| deep(|| proof(tables, spellings, premise, formulas)))
            .collect(),
        is_elided: step.is_elided,
        skipped: step.skipped,
    }
}

fn reason(tables: &Tables, obstacle: Obstacle) -> String {
    let names = &tables.names;
    let needs = |what: &str| format!("the rule needs {what}");
    match obstacle {
        Obstacle::Subtyping(Mismatch::UnequalBounds(..)) => "∀-Fun needs equal bounds".to_owned(),
        Obstacle::Subtyping(Mismatch::UnequalArguments(..)) => {
            "App needs equal arguments".to_owned()
        }
        Obstacle::Subtyping(mismatch) => mismatch
            .describe(tables, ["the subtype", "the supertype"])
            .unwrap_or_else(|| "no rule applies".to_owned()),
        Obstacle::Shape(Shape::Function) => needs("a function"),
        Obstacle::Shape(Shape::Polymorphic(_)) => needs("a quantified type"),
        Obstacle::Shape(Shape::Recursive) => needs("a recursive type"),
        Obstacle::Shape(Shape::Package) => needs("a package type"),
        Obstacle::Shape(Shape::Field(label)) => {
            needs(&format!("a record with the field `{}`", &names[label]))
        }
        Obstacle::Shape(Shape::Readable | Shape::Writable) => needs("a reference that allows this"),
        Obstacle::Shape(_) => "a pattern does not fit the type of the value matched".to_owned(),
        Obstacle::Escape => "the abstract type would escape".to_owned(),
        Obstacle::MissingCase => "a case is missing".to_owned(),
        Obstacle::Undefined => "its definition was not derived in this system".to_owned(),
        Obstacle::Untyped => "no type could be inferred for it".to_owned(),
    }
}

impl Mismatch {
    /// Says what is wrong, where there is more to say than that the types differ. `left` and `right`
    /// name the two types, or their bounds if those are unequal.
    pub(crate) fn describe(self, tables: &Tables, [left, right]: [&str; 2]) -> Option<String> {
        let names = &tables.names;
        Some(match self {
            Mismatch::Shapes => return None,
            Mismatch::MissingField(label) => format!("the field `{}` is missing", &names[label]),
            Mismatch::ExtraCase(label) => {
                format!("the case `{}` is not provided for", &names[label])
            }
            Mismatch::Access => format!("{left} does not allow all the uses of {right}"),
            Mismatch::Decorations(Quantifier::All) => {
                "no rule puts `All^T` below `All^K`".to_owned()
            }
            Mismatch::Decorations(Quantifier::Some) => {
                "no rule puts `Some^K` below `Some^T`".to_owned()
            }
            Mismatch::UnequalArguments(..) => {
                format!(
                    "the arguments of an operator variable must be equal, but they are {left} and {right}"
                )
            }
            Mismatch::Kinds(own, other) => {
                let [own, other] = [own, other].map(|kind| super::show_kind(tables, kind));
                format!("the kinds `{own}` and `{other}` differ")
            }
            Mismatch::UnequalBounds(..) => {
                format!("the kernel rule ∀-Fun needs equal bounds, but they are {left} and {right}")
            }
        })
    }
}
