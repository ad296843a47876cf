//! The judgment on which the paper's subtyping algorithm never ends.

use fsub::internal::{Compiler, Input};
use fsub_frontend::check::Options;
use fsub_frontend::solver::{Goal, Rules};
use fsub_frontend::typed::{CommandKind, Question};
use fsub_middle::optimize::Level;

use crate::{ENDLESS, records, steps};

const ROUNDS: usize = 300;

/// Takes the steps of Table 7 one by one, and counts those between the returns to the first supertype.
#[test]
fn each_round_is_longer_than_the_last_by_the_same_steps() {
    let mut compiler = Compiler::new(Options::default(), Level::None);
    let (declarations, _) = ENDLESS.split_once("#sub").unwrap();
    let text = format!("{declarations} #sub {{Call (Not Round) (Not Stop), Round}} <: Top;");
    let program =
        compiler.check(&Input::Text { name: "endless.fsub".to_owned(), text }).unwrap().program;
    let CommandKind::Judgment(_, Question::Subtype(pair, ..)) =
        program.commands.last().unwrap().kind
    else {
        panic!()
    };
    let mut solver = compiler.tables.solver();
    let [call, round] = [0, 1].map(|index| solver.types.parts(pair)[index].ty);

    let (mut pending, mut lengths) = (vec![Goal { sub: call, sup: round }], Vec::new());
    while lengths.len() <= ROUNDS {
        let goal = pending.pop().expect("the search goes on");
        if goal.sup == round {
            lengths.push(0);
            solver.types.restore_allowance();
            assert!(!solver.types.renew_allowance());
        }
        *lengths.last_mut().unwrap() += 1;
        let step = solver
            .step(Rules::Unified, goal, solver.budget(1_000))
            .unwrap()
            .expect("no goal fails");
        pending.extend(step.premises.iter().rev().map(|premise| premise.goal));
    }
    let growth: Vec<i32> = lengths[1..ROUNDS].windows(2).map(|pair| pair[1] - pair[0]).collect();
    assert!(growth[0] > 0 && growth.iter().all(|&steps| steps == growth[0]), "{lengths:?}");
}

#[test]
fn explain_shows_the_rounds_growing() {
    for record in records(&["explain"], ENDLESS, "judgment") {
        assert_eq!(record["verdict"], "unknown");
        let rounds: Vec<_> = steps(&record["derivation"])
            .iter()
            .filter_map(|step| step["skipped"].as_i64())
            .collect();
        let growth: Vec<_> = rounds[1..].windows(2).map(|pair| pair[1] - pair[0]).collect();
        assert!(
            growth.len() >= 3 && growth.iter().all(|&steps| steps > 0 && steps == growth[0]),
            "{rounds:?}"
        );
    }
}
