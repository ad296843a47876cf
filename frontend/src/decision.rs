//! Compiles the patterns of a `case` to a decision tree, after Maranget.
//!
//! One tree serves twice: the checker reads missing cases and unreachable arms from it, and
//! erasure turns it into code.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::limits::{self, Limit};
use crate::names::Symbol;
use crate::stack::deep;
use crate::typed::{Literal, Pattern, TermVar};
use crate::types::{ConstructorId, Node, Type, Types};

/// How much copying of rows counts as one test against the limit.
const COPIES_PER_TEST: usize = 250;

/// A part of the value being matched. Place 0 is the whole.
pub type Place = u32;

#[derive(Debug)]
pub enum Decision {
    /// Take this arm, with its variables at these places.
    Arm(usize, Vec<(TermVar, Place)>),
    /// No arm matches.
    Missing,
    /// Give places to the fields of a record.
    Project {
        place: Place,
        fields: Vec<(Symbol, Place)>,
        then: Box<Decision>,
    },
    Test {
        place: Place,
        branches: Vec<Branch>,
        otherwise: Option<Otherwise>,
    },
}

#[derive(Debug)]
pub struct Branch {
    pub head: Head,
    pub fields: Vec<Place>,
    pub then: Decision,
}

#[derive(Debug)]
pub struct Otherwise {
    /// One value that no branch takes.
    pub example: Head,
    pub then: Box<Decision>,
}

/// What a test can find.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Constructor(ConstructorId),
    Variant(Symbol),
    Bool(bool),
    Int(i64),
    /// The number's bits.
    Float(u64),
    String(Arc<str>),
}

/// The tree that finds the first of `patterns`, which must be well typed, to match a value.
pub fn decide<'a>(
    types: &Types,
    patterns: impl IntoIterator<Item = &'a Pattern>,
) -> Result<Decision, Limit> {
    let row = |(arm, pattern)| {
        let mut row = Row { arm, tests: Vec::new(), bindings: Vec::new() };
        row.add([(0, pattern)]);
        row
    };
    let rows = patterns.into_iter().enumerate().map(row).collect();
    Builder { types, places: 1, nodes: 0, copied: 0 }.build(rows)
}

/// What one arm still needs of the value.
#[derive(Clone)]
struct Row<'a> {
    arm: usize,
    /// The next to be made is last.
    tests: Vec<(Place, &'a Pattern)>,
    bindings: Vec<(TermVar, Place)>,
}

impl<'a> Row<'a> {
    fn add(
        &mut self,
        parts: impl IntoIterator<Item = (Place, &'a Pattern), IntoIter: DoubleEndedIterator>,
    ) {
        for (place, pattern) in parts.into_iter().rev() {
            match pattern {
                Pattern::Wildcard | Pattern::Literal(Literal::Unit | Literal::Top) => {}
                Pattern::Var(var) => self.bindings.push((*var, place)),
                _ => self.tests.push((place, pattern)),
            }
        }
    }

    fn position(&self, place: Place) -> Option<usize> {
        self.tests.iter().rposition(|test| test.0 == place)
    }

    fn peek(&self, place: Place) -> Option<&'a Pattern> {
        self.position(place).map(|position| self.tests[position].1)
    }

    fn take(&mut self, place: Place) -> Option<&'a Pattern> {
        self.position(place).map(|position| self.tests.remove(position).1)
    }
}

fn split(pattern: &Pattern) -> Option<(Head, &[Pattern])> {
    let head = match pattern {
        Pattern::Constructor(id, fields) => return Some((Head::Constructor(*id), fields)),
        Pattern::Variant { label, payload, .. } => {
            return Some((Head::Variant(*label), std::slice::from_ref(payload)));
        }
        Pattern::Literal(Literal::Bool(value)) => Head::Bool(*value),
        Pattern::Literal(Literal::Nat(value) | Literal::Int(value)) => Head::Int(*value),
        // Adding zero makes -0.0 and 0.0 one case.
        Pattern::Literal(Literal::Float(value)) => Head::Float((value + 0.0).to_bits()),
        Pattern::Literal(Literal::String(value)) => Head::String(value.clone()),
        _ => return None,
    };
    Some((head, &[]))
}

struct Builder<'t> {
    types: &'t Types,
    places: Place,
    nodes: usize,
    copied: usize,
}

impl Builder<'_> {
    fn build(&mut self, mut rows: Vec<Row>) -> Result<Decision, Limit> {
        self.nodes += 1;
        self.copied += rows.len();
        self.within_limit()?;
        let Some(first) = rows.first_mut() else { return Ok(Decision::Missing) };
        match first.tests.last() {
            None => Ok(Decision::Arm(first.arm, std::mem::take(&mut first.bindings))),
            Some(&(place, Pattern::Record(_))) => deep(|| self.project(place, rows)),
            Some(&(place, pattern)) => deep(|| self.test(place, pattern, rows)),
        }
    }

    fn within_limit(&self) -> Result<(), Limit> {
        let tests = self.nodes + self.copied / COPIES_PER_TEST;
        if tests > limits::DECISIONS { Err(Limit::Decisions) } else { Ok(()) }
    }

    fn fresh_place(&mut self) -> Place {
        self.places += 1;
        self.places - 1
    }

    fn project(&mut self, place: Place, mut rows: Vec<Row>) -> Result<Decision, Limit> {
        let mut places = FxHashMap::default();
        let mut fields = Vec::new();
        for row in &mut rows {
            let Some(Pattern::Record(parts)) = row.take(place) else { continue };
            for (label, _) in parts {
                places.entry(*label).or_insert_with(|| {
                    fields.push((*label, self.fresh_place()));
                    self.places - 1
                });
            }
            row.add(parts.iter().map(|(label, part)| (places[label], part)));
        }
        Ok(Decision::Project { place, fields, then: Box::new(self.build(rows)?) })
    }

    fn test(&mut self, place: Place, first: &Pattern, rows: Vec<Row>) -> Result<Decision, Limit> {
        let mut positions = FxHashMap::default();
        let mut groups: Vec<(Head, Vec<Place>, Vec<Row>)> = Vec::new();
        for (head, parts) in rows.iter().filter_map(|row| split(row.peek(place)?)) {
            positions.entry(head.clone()).or_insert_with(|| {
                groups.push((head, parts.iter().map(|_| self.fresh_place()).collect(), Vec::new()));
                groups.len() - 1
            });
        }
        let mut others = Vec::new();
        for mut row in rows {
            if let Some((head, parts)) = row.take(place).and_then(split) {
                let (_, fields, group) = &mut groups[positions[&head]];
                row.add(fields.iter().copied().zip(parts));
                group.push(row);
            } else {
                self.copied += groups.len() * (1 + row.tests.len() + row.bindings.len());
                self.within_limit()?;
                groups.iter_mut().for_each(|(_, _, group)| group.push(row.clone()));
                others.push(row);
            }
        }
        let branch = |(head, fields, rows)| Ok(Branch { head, fields, then: self.build(rows)? });
        let branches = groups.into_iter().map(branch).collect::<Result<_, _>>()?;
        let otherwise = match self.untested(first, |head| positions.contains_key(head)) {
            Some(example) => Some(Otherwise { example, then: Box::new(self.build(others)?) }),
            None => None,
        };
        Ok(Decision::Test { place, branches, otherwise })
    }

    /// A head of the same type as `like` that is not `tested`.
    fn untested(&self, like: &Pattern, tested: impl Fn(&Head) -> bool) -> Option<Head> {
        let missing = |head: &Head| !tested(head);
        if let Pattern::Variant { among, .. } = like {
            return self.labels(*among).map(Head::Variant).find(missing);
        }
        match split(like)?.0 {
            Head::Constructor(id) => {
                self.types.constructors(id.data).map(Head::Constructor).find(missing)
            }
            Head::Bool(_) => [false, true].map(Head::Bool).into_iter().find(missing),
            Head::Int(_) => (0..).map(Head::Int).find(missing),
            Head::Float(_) => (0u32..).map(|n| Head::Float(f64::from(n).to_bits())).find(missing),
            Head::String(_) => (0..).map(|n| Head::String("a".repeat(n).into())).find(missing),
            Head::Variant(_) => None,
        }
    }

    fn labels(&self, variant: Type) -> impl Iterator<Item = Symbol> {
        let cases =
            if let Node::Variant(cases) = self.types.node(variant) { &**cases } else { &[] };
        cases.iter().map(|case| case.0)
    }
}

/// What the tests on the way to a leaf have found at a place.
#[derive(Clone, Copy, Debug)]
pub enum Found<'a> {
    Record(&'a [(Symbol, Place)]),
    /// The fields are missing if they were never looked at.
    Head(&'a Head, &'a [Place]),
}

impl Decision {
    /// The arms that some value reaches, each with the number of leaves that lead to it.
    pub fn arms_reached(&self) -> FxHashMap<usize, usize> {
        let (mut counts, mut pending) = (FxHashMap::default(), vec![self]);
        while let Some(decision) = pending.pop() {
            match decision {
                Decision::Arm(arm, _) => *counts.entry(*arm).or_insert(0) += 1,
                Decision::Missing => {}
                Decision::Project { then, .. } => pending.push(then),
                Decision::Test { branches, otherwise, .. } => {
                    pending.extend(branches.iter().map(|branch| &branch.then));
                    pending.extend(otherwise.iter().map(|otherwise| &*otherwise.then));
                }
            }
        }
        counts
    }

    /// Describes, place by place, a value that no arm matches.
    pub fn uncovered(&self) -> Option<FxHashMap<Place, Found<'_>>> {
        let (place, found, mut rest) = match self {
            Decision::Arm(..) => return None,
            Decision::Missing => return Some(FxHashMap::default()),
            Decision::Project { place, fields, then } => {
                (*place, Found::Record(fields), deep(|| then.uncovered())?)
            }
            Decision::Test { place, branches, otherwise } => {
                let others = otherwise.iter().map(|other| (&other.example, &[][..], &*other.then));
                let branches = branches.iter().map(|each| (&each.head, &*each.fields, &each.then));
                others.chain(branches).find_map(|(head, fields, then)| {
                    Some((*place, Found::Head(head, fields), deep(|| then.uncovered())?))
                })?
            }
        };
        rest.insert(place, found);
        Some(rest)
    }
}
