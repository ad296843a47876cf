//! Derivations as trees of text, with one spelling for each variable throughout.

use super::naming::Spellings;
use super::writer::{Annotations, Piece, Writer};
use super::{ELIDED_TYPE, Style, layout};
use crate::names::Names;
use crate::solver::{Mismatch, Verdict};
use crate::stack::deep;
use crate::tables::Tables;
use crate::typed::Assumption;
use crate::types::{Quantifier, Shape};
use crate::typing::{Derivation, Obstacle, Refusal, Statement};

/// How many of the latest assumptions a conclusion shows.
const ASSUMPTIONS_SHOWN: usize = 6;
/// How many subterms a conclusion shows.
const SUBTERMS_SHOWN: usize = 24;

#[derive(Clone, Debug)]
pub struct Proof {
    pub conclusion: String,
    /// `None` where no rule applies, and where it is elided.
    pub rule: Option<&'static str>,
    pub verdict: Verdict,
    /// Why it fails, unless that is a premise.
    pub reason: Option<String>,
    pub premises: Vec<Proof>,
    /// Whether premises are left out.
    pub is_elided: bool,
}

pub fn show_derivation(tables: &Tables, style: Style, derivation: &Derivation) -> Proof {
    let mut writer = Writer::new(tables, style);
    writer.annotations = Annotations::Brief;
    writer.conclusions(derivation, &mut Vec::new());
    let spellings = Spellings::choose(tables, &writer.pieces, 0);
    let parts = writer.pieces.split(|piece| matches!(piece, Piece::Separator));
    proof(tables, derivation, &mut parts.map(|part| layout::one_line(part, &spellings)))
}

impl Writer<'_> {
    /// Writes each conclusion before those of its premises.
    fn conclusions(&mut self, derivation: &Derivation, context: &mut Vec<Assumption>) {
        let outer = context.len();
        context.extend(&derivation.assumes);
        let hidden = context.len().saturating_sub(ASSUMPTIONS_SHOWN);
        self.text(if hidden > 0 { "..., " } else { "" });
        for (index, assumption) in context.iter().enumerate() {
            if index >= hidden {
                self.assumption(assumption, ":");
                self.text(if index + 1 < context.len() { ", " } else { " " });
            }
            self.pieces.extend([Piece::Enter(assumption.into())]);
        }
        self.notation("|- ", "⊢ ");
        match derivation.statement {
            Statement::Subtype(goal) => {
                self.elided_type(goal.sub, ELIDED_TYPE);
                self.text(" <: ");
            }
            Statement::Typing(term, _) => {
                self.subterms_left = SUBTERMS_SHOWN;
                self.term_at(term, super::terms::Place::CHECKED);
                self.text(" : ");
            }
        }
        self.elided_type(derivation.ty(), ELIDED_TYPE);
        self.leave(context.len());
        self.pieces.push(Piece::Separator);
        derivation.premises.iter().for_each(|premise| deep(|| self.conclusions(premise, context)));
        context.truncate(outer);
    }
}

fn proof(
    tables: &Tables,
    derivation: &Derivation,
    conclusions: &mut dyn Iterator<Item = String>,
) -> Proof {
    Proof {
        conclusion: conclusions.next().unwrap_or_default(),
        rule: derivation.rule,
        verdict: derivation.verdict(),
        reason: if let Some(Refusal::Obstacle(obstacle)) = derivation.refusal {
            Some(reason(tables, obstacle))
        } else {
            None
        },
        premises: derivation
            .premises
            .iter()
            .map(|premise| deep(|| proof(tables, premise, conclusions)))
            .collect(),
        is_elided: derivation.is_elided,
    }
}

fn reason(tables: &Tables, obstacle: Obstacle) -> String {
    let names = &tables.names;
    let needs = |what: &str| format!("the rule needs {what}");
    match obstacle {
        Obstacle::Subtyping(Mismatch::UnequalBounds(..)) => "∀-Fun needs equal bounds".to_owned(),
        Obstacle::Subtyping(mismatch) => mismatch
            .describe(names, ["the subtype", "the supertype"])
            .unwrap_or_else(|| "no rule applies".to_owned()),
        Obstacle::Shape(Shape::Function) => needs("a function"),
        Obstacle::Shape(Shape::Polymorphic) => needs("a quantified type"),
        Obstacle::Shape(Shape::Package) => needs("a package type"),
        Obstacle::Shape(Shape::Field(label)) => {
            needs(&format!("a record with the field `{}`", &names[label]))
        }
        Obstacle::Shape(Shape::Readable | Shape::Writable) => needs("a reference that allows this"),
        Obstacle::Shape(_) => "a pattern does not fit the type of the value matched".to_owned(),
        Obstacle::Escape => "the abstract type would escape".to_owned(),
        Obstacle::MissingCase => "a case is missing".to_owned(),
        Obstacle::Untyped => "no type could be inferred for it".to_owned(),
    }
}

impl Mismatch {
    /// Says what is wrong, where there is more to say than that the types differ. `left` and `right`
    /// name the two types, or their bounds if those are unequal.
    pub(crate) fn describe(self, names: &Names, [left, right]: [&str; 2]) -> Option<String> {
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
            Mismatch::UnequalBounds(..) => {
                format!("the kernel rule ∀-Fun needs equal bounds, but they are {left} and {right}")
            }
        })
    }
}
