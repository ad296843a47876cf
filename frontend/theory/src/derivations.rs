//! Completing a recorded derivation with the steps of its subtypings, up to a readable size.

use std::collections::VecDeque;

use fsub_frontend::limits;
use fsub_frontend::solver::{Goal, Role, Rules, Solver, Verdict};
use fsub_frontend::typed::Assumption;
use fsub_frontend::typing::{Derivation, Obstacle, Statement};

/// Below an undecided goal, the steps for finding the premise that is undecided in turn.
const PROBE_STEPS: u64 = 20_000;
/// How much of a search that does not end is shown.
const UNDECIDED_DEPTH: usize = 24;

/// Fills in the subtyping derivations and cuts the whole to about `size` steps. A failing
/// branch is served first, and then the steps nearest the root.
pub fn unfold(root: &mut Derivation, solver: &mut Solver, rules: Rules, mut size: usize) {
    // Each node comes with the number of undecided subtypings on the way to it.
    let mut pending = VecDeque::from([(root, 0)]);
    while let Some((node, depth)) = pending.pop_front() {
        if let Statement::Subtype(goal) = node.statement
            && size > 0
            && depth < UNDECIDED_DEPTH
        {
            take_step(node, solver, rules, goal);
        }
        if node.premises.len() > size {
            // Only the last premise can be one that does not hold.
            let last = node.premises.pop().filter(|last| last.refusal.is_some() && size > 0);
            node.premises.truncate(size.saturating_sub(1).min(3));
            node.premises.extend(last);
            node.is_elided = true;
        }
        size -= node.premises.len();
        let is_undecided =
            node.verdict() == Verdict::Unknown && matches!(node.statement, Statement::Subtype(_));
        for premise in &mut node.premises {
            match premise.refusal {
                None => pending.push_back((premise, 0)),
                Some(_) => pending.push_front((premise, depth + usize::from(is_undecided))),
            }
        }
    }
}

/// Applies the rule that the search applied, and looks up what it found of each premise.
fn take_step(node: &mut Derivation, solver: &mut Solver, rules: Rules, goal: Goal) {
    let steps =
        if node.verdict() == Verdict::Unknown { PROBE_STEPS } else { limits::SUBTYPING_STEPS };
    let Ok(reduced) = solver.step(rules, goal, solver.budget(steps)) else { return };
    node.is_elided = false;
    let step = match reduced {
        Ok(step) => step,
        Err(mismatch) => {
            return node.refusal = Some(Obstacle::Subtyping(mismatch).into());
        }
    };
    node.rule = Some(step.rule.name());
    let is_choice = step.rule.needs_only_one_premise();
    for premise in step.premises {
        let verdict = solver.decide(rules, premise.goal, steps);
        let mut derivation = Derivation::subtyping(premise.goal, verdict);
        if let Role::Body(var) = premise.role {
            derivation.assumes.push(Assumption::Type(var));
        }
        let holds = verdict == Verdict::Yes;
        if is_choice && holds {
            node.premises.clear();
        }
        node.premises.push(derivation);
        if holds == is_choice {
            break;
        }
    }
}
