//! Missing cases and unreachable arms.

use rustc_hash::FxHashMap;

use super::search::Search;
use super::{Choice, Decision, Head, Matrix, Place};
use crate::limits::Limit;
use crate::stack::deep;
use crate::typed::{Literal, Pattern};
use crate::types::{Type, Types};

pub struct Coverage {
    /// Values that no arm matches, with wildcards for the parts that do not matter.
    pub missing: Option<Pattern>,
    /// The arms that no value reaches, in order.
    pub unreachable: Vec<usize>,
}

/// What some well-typed patterns leave out and what they repeat. Each comes with whether it has a guard.
pub fn coverage<'a>(
    types: &Types,
    heads: impl IntoIterator<Item = (&'a Pattern, bool)>,
) -> Result<Coverage, Limit> {
    let heads: Vec<_> = heads.into_iter().collect();
    // Values that cannot exist count as matched before the first arm.
    let excluded: Vec<_> = heads.iter().flat_map(|it| excluded_values(types, it.0)).collect();
    let matrix = Matrix::new(excluded.iter().map(|it| (it, false)).chain(heads));
    // Some value takes each path of a tree, so its leaves tell all. Backtracking has no such paths.
    let (missing, unreachable): (_, Vec<_>) = match matrix.tree(types) {
        Some(tree) => {
            let leaves = tree.leaves();
            let unreachable = (0..matrix.arms.len()).filter(|arm| !leaves.contains_key(arm));
            (path_to_failure(&matrix, &tree), unreachable.collect())
        }
        None => {
            let mut search = Search::new(&matrix, types);
            let unreachable = search.unreachable_arms()?;
            (search.unmatched_value()?, unreachable)
        }
    };
    let missing = missing.map(|heads| {
        let heads = heads.into_iter().map(|found| (matrix.place(found.0), found)).collect();
        Example { matrix: &matrix, types, heads }.at(Place::WHOLE)
    });
    let unreachable = unreachable.into_iter().filter_map(|arm| arm.checked_sub(excluded.len()));
    Ok(Coverage { missing, unreachable: unreachable.collect() })
}

/// A pattern for each label in `pattern` that a meet of variant types rules out.
fn excluded_values(types: &Types, pattern: &Pattern) -> Vec<Pattern> {
    let inside = |part| deep(|| excluded_values(types, part)).into_iter();
    match *pattern {
        Pattern::Wildcard | Pattern::Var(_) | Pattern::Literal(_) | Pattern::Absurd(_) => {
            Vec::new()
        }
        Pattern::Variant { label, ref payload, among } => {
            let around = |payload| Pattern::Variant { label, payload: Box::new(payload), among };
            match types.node(among).case(label) {
                Some(_) => inside(payload).map(around).collect(),
                None => vec![around(Pattern::Wildcard)],
            }
        }
        Pattern::Record(ref fields) => {
            let around = |label| move |part| Pattern::Record(vec![(label, part)]);
            fields.iter().flat_map(|(label, part)| inside(part).map(around(*label))).collect()
        }
        Pattern::Constructor(id, ref fields) => {
            let around = |index| {
                move |part| {
                    let mut parts = vec![Pattern::Wildcard; fields.len()];
                    parts[index] = part;
                    Pattern::Constructor(id, parts)
                }
            };
            fields
                .iter()
                .zip(0..)
                .flat_map(|(part, index)| inside(part).map(around(index)))
                .collect()
        }
    }
}

fn path_to_failure(matrix: &Matrix, tree: &Decision) -> Option<Vec<(Choice, Head)>> {
    // In a tree, all attempts but the last are arms with guards.
    let tree = if let Decision::FirstOf(attempts) = tree { attempts.last()? } else { tree };
    let Decision::Switch { choice, branches, otherwise } = tree else {
        return matches!(tree, Decision::Fail).then(Vec::new);
    };
    let others = otherwise.iter().map(|(head, then)| (head, &**then));
    let branches = branches.iter().map(|(test, then)| (matrix.head(*test), then));
    others.chain(branches).find_map(|(head, then)| {
        let mut path = deep(|| path_to_failure(matrix, then))?;
        path.push((*choice, head.clone()));
        Some(path)
    })
}

/// Writes as a pattern the values that have these heads.
struct Example<'a> {
    matrix: &'a Matrix,
    types: &'a Types,
    heads: FxHashMap<Place, (Choice, Head)>,
}

impl Example<'_> {
    fn at(&self, place: Place) -> Pattern {
        let Some(found) = self.heads.get(&place) else { return self.record(place) };
        let places = self.matrix.test_for.get(found).map_or(&[][..], |&it| self.matrix.fields(it));
        let field = |index| places.get(index).map_or(Pattern::Wildcard, |&at| deep(|| self.at(at)));
        match &found.1 {
            Head::Constructor(id) => {
                let arity = self.types.constructor(*id).fields.len();
                Pattern::Constructor(*id, (0..arity).map(field).collect())
            }
            Head::Variant(label) => {
                Pattern::Variant { label: *label, payload: Box::new(field(0)), among: Type::TOP }
            }
            Head::Bool(value) => Pattern::Literal(Literal::Bool(*value)),
            Head::Int(value) => Pattern::Literal(Literal::Nat(*value)),
            Head::Float(bits) => Pattern::Literal(Literal::Float(f64::from_bits(*bits))),
            Head::String(value) => Pattern::Literal(Literal::String(value.clone())),
        }
    }

    fn record(&self, place: Place) -> Pattern {
        let fields = self.matrix.places[place].fields.iter();
        let fields: Vec<_> = fields.map(|&(label, at)| (label, deep(|| self.at(at)))).collect();
        let matters = fields.iter().any(|(_, field)| !matches!(field, Pattern::Wildcard));
        if matters { Pattern::Record(fields) } else { Pattern::Wildcard }
    }
}
