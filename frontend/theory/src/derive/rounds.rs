//! Showing a search that does not end: its first steps, and then the goal that it keeps coming back to.

use fsub_frontend::solver::{Goal, Verdict};
use fsub_frontend::typed::Assumption;
use fsub_frontend::types::{Node, Type, Types};
use fsub_frontend::typing::{Derivation, Statement};
use rustc_hash::{FxHashMap, FxHashSet};

use super::subtyping::Steps;

/// How many steps are shown one by one.
const FIRST_STEPS: usize = 12;
/// The steps for finding the premise that is undecided in turn, among those and after them.
const PROBES: [u64; 2] = [20_000, 400];
/// For each step of a derivation that may be shown, how far the search is followed.
const REACH: usize = 10;
/// How many steps a round counts for.
const STEPS_PER_ROUND: usize = 40;
/// How often a goal must come for its returns to be called rounds.
const MIN_ROUNDS: usize = 4;

/// Gives the undecided `root` premises, of which the last is undecided again.
pub fn follow(steps: &mut Steps, root: &mut Derivation, size: usize) {
    let reach = if size > FIRST_STEPS && !steps.is_strong() {
        size.saturating_mul(REACH).min(20_000)
    } else {
        size.min(FIRST_STEPS)
    };
    // Each step has given up its undecided premise, which is the next.
    let mut path = vec![root.clone()];
    while let length = path.len()
        && length <= reach
        && let Some(last) = path.last_mut()
    {
        steps.take(last, PROBES[usize::from(length > FIRST_STEPS)]);
        let Some(next) = last.premises.pop_if(|premise| premise.verdict() == Verdict::Unknown)
        else {
            break;
        };
        path.push(next);
    }
    let types = &mut *steps.solver.types;
    let starts = round_starts(types, &path);
    let first = starts.iter().copied().rfind(|start| (1..=FIRST_STEPS).contains(start));
    let first = first.unwrap_or(FIRST_STEPS.min(path.len() - 1));
    let later = starts.into_iter().filter(|&start| start > first + 1);
    let shown: Vec<usize> =
        [first].into_iter().chain(later.take(MIN_ROUNDS + size / STEPS_PER_ROUND / 2)).collect();
    let rounds = abridged(types, &path, &shown);
    path.truncate(first);
    path.extend(rounds);
    let whole = path.into_iter().rev().reduce(|premise, mut conclusion| {
        conclusion.premises.push(premise);
        conclusion.is_elided = false;
        conclusion
    });
    whole.into_iter().for_each(|whole| *root = whole);
}

fn goal_of(step: &Derivation) -> Goal {
    if let Statement::Subtype(goal) = step.statement {
        goal
    } else {
        Goal { sub: Type::TOP, sup: Type::TOP }
    }
}

/// The positions of a goal that recurs, but for its variables. One whose returns take ever longer is
/// preferred, and then the rarest.
fn round_starts(types: &mut Types, path: &[Derivation]) -> Vec<usize> {
    let mut positions: FxHashMap<[Type; 2], Vec<usize>> = FxHashMap::default();
    for (position, Goal { sub, sup }) in path.iter().map(goal_of).enumerate() {
        let shape = |ty| {
            types.rewrite(ty, |types, part, _| {
                matches!(types.node(part), Node::Var(_)).then_some(Type::TOP)
            })
        };
        positions.entry([sub, sup].map(shape)).or_default().push(position);
    }
    let grows = |starts: &[usize]| starts[1..].windows(3).all(|it| it[2] - it[1] > it[1] - it[0]);
    let recurring = positions.into_values().filter(|starts| starts.len() >= MIN_ROUNDS);
    recurring
        .min_by_key(|starts| if grows(starts) { (0, starts[0]) } else { (starts.len(), starts[0]) })
        .unwrap_or_default()
}

/// The goals at the positions `shown`, without their rules. Each assumes what the steps since the one
/// before have assumed, as far as any of them needs it.
fn abridged<'d>(types: &Types, path: &[Derivation<'d>], shown: &[usize]) -> Vec<Derivation<'d>> {
    let mut needed = FxHashSet::default();
    let sides = shown
        .iter()
        .map(|&position| goal_of(&path[position]))
        .flat_map(|goal| [goal.sub, goal.sup]);
    types.for_each_reached(sides, |node| {
        needed.extend(if let Node::Var(var) = *node { Some(var) } else { None })
    });
    let bare = |position: usize| Derivation::subtyping(goal_of(&path[position]), Verdict::Unknown);
    let first = Derivation {
        assumes: path[shown[0]].assumes.clone(),
        strong: path[shown[0]].strong,
        ..bare(shown[0])
    };
    let round = |pair: &[usize]| {
        let assumed =
            path[pair[0] + 1..=pair[1]].iter().flat_map(|step| step.assumes.iter().copied());
        let assumes = assumed
            .filter(|it| matches!(it, Assumption::Type(var) if needed.contains(var)))
            .collect();
        Derivation { assumes, skipped: pair[1] - pair[0], ..bare(pair[1]) }
    };
    [first].into_iter().chain(shown.windows(2).map(round)).collect()
}
