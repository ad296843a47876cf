//! The ways to pass a value as several, with the code for each end.

use crate::erased::Tag;
use crate::flow::{Flow, Kind, Layout};
use crate::lifted::{Builder, Fact, Op, Program};
use crate::ssa::{Atom, Atoms, Case, ExitKind, Head, Repr, Var, Variable, atoms};

/// The most constructors with fields in a split value.
const MAX_TAGS: usize = 3;

#[derive(Clone, PartialEq)]
pub(super) enum Split {
    /// Nothing is passed.
    Unused,
    Fields(Layout),
    /// A number that tells the cases apart, then as many fields as the largest has. The numbers
    /// below `literals` stand for themselves, and the next ones for the tags.
    Cases {
        literals: u32,
        tags: Vec<Tag>,
    },
}

impl Split {
    pub fn of(kind: Kind, flow: &Flow) -> Option<Split> {
        if let Some(layout) = flow.only_layout(kind) {
            return Some(Split::Fields(layout));
        }
        let literals = kind.literals()?;
        let tags = flow.layouts(kind).map(|layout| match layout.head {
            Head::Constructor(tag) => Some(tag),
            Head::Record(_) | Head::Closure(_) | Head::Float | Head::Floats(_) => None,
        });
        let tags: Vec<_> = tags.collect::<Option<_>>()?;
        // Values of several types may meet at `Top`, where no branch could tell them apart.
        let family = tags.first()?.family;
        let fits = |(index, tag): (usize, &Tag)| {
            tag.family == family && tags[..index].iter().all(|other| other.number != tag.number)
        };
        let one_type =
            tags.iter().enumerate().all(fits) && literals <= family.map_or(0, |it| it.constants);
        (one_type && tags.len() <= MAX_TAGS).then_some(Split::Cases { literals, tags })
    }

    pub fn reprs(&self) -> Vec<Repr> {
        match self {
            Split::Unused => Vec::new(),
            Split::Fields(layout) => vec![layout.head.field_repr(); layout.size],
            Split::Cases { tags, .. } => {
                vec![Repr::Value; 1 + tags.iter().map(|tag| tag.arity as usize).max().unwrap_or(0)]
            }
        }
    }

    /// New variables for the parts of `whole`.
    pub fn parts(&self, builder: &mut Builder, whole: Var) -> Vec<Var> {
        let vars = &mut builder.function.vars;
        self.reprs().into_iter().map(|repr| vars.push(Variable { repr, ..vars[whole] })).collect()
    }

    pub fn take_apart(&self, builder: &mut Builder, whole: Atom, program: &Program) -> Atoms {
        let (literals, tags) = match self {
            Split::Unused => return Atoms::new(),
            Split::Fields(layout) => {
                return builder.take_apart(whole, layout.head, layout.size, program);
            }
            Split::Cases { literals, tags } => (*literals, tags),
        };
        let cases =
            tags.iter().map(|&tag| Case::Tag(tag)).chain((literals > 0).then_some(Case::Default));
        let (targets, after) = (builder.branch(whole, cases), builder.new_block());
        let parts: Vec<_> =
            self.reprs().iter().map(|_| builder.parameter(after, Variable::VALUE)).collect();
        for (index, target) in targets.into_iter().enumerate() {
            builder.block = target;
            let mut values = Atoms::from_elem(if literals == 1 { Atom::Int(0) } else { whole }, 1);
            if let Some(&tag) = tags.get(index) {
                values[0] = Atom::Int(i64::from(literals) + index as i64);
                values.extend(builder.take_apart(
                    whole,
                    Head::Constructor(tag),
                    tag.arity as usize,
                    program,
                ));
            } else {
                builder.rely_on(whole, Fact::Below(literals), program);
            }
            values.resize(parts.len(), Atom::UNIT);
            builder.exit(ExitKind::Jump(after), &values);
        }
        builder.block = after;
        atoms(&parts)
    }

    /// What a case of a branch on the whole is in a branch on its first part, unless it cannot occur.
    pub fn case_of_number(&self, case: Case) -> Option<Case> {
        let (Split::Cases { literals, tags }, Case::Tag(tag)) = (self, case) else {
            return Some(case);
        };
        let number = match tag.arity {
            0 => Some(tag.number).filter(|number| number < literals)?,
            _ => literals + tags.iter().position(|&each| each == tag)? as u32,
        };
        Some(Case::Int(number.into()))
    }

    /// Makes the whole from its parts.
    pub fn rebuild(&self, builder: &mut Builder, parts: &[Atom]) -> Atom {
        let (literals, tags) = match self {
            Split::Unused => return Atom::UNIT,
            Split::Fields(layout) => return builder.compute(Op::Allocate(layout.head), parts),
            Split::Cases { literals, tags } => (*literals as usize, tags),
        };
        let cases = (0..(literals + tags.len() - 1) as i64).map(Case::Int).chain([Case::Default]);
        let (targets, after) = (builder.branch(parts[0], cases), builder.new_block());
        let whole = builder.parameter(after, Variable::VALUE);
        for (number, target) in targets.into_iter().enumerate() {
            builder.block = target;
            let value = match number.checked_sub(literals).map(|index| tags[index]) {
                Some(tag) => builder
                    .compute(Op::Allocate(Head::Constructor(tag)), &parts[1..=tag.arity as usize]),
                None => Atom::Int(number as i64),
            };
            builder.exit(ExitKind::Jump(after), &[value]);
        }
        builder.block = after;
        Atom::Var(whole)
    }
}
