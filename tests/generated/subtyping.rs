//! Subtyping, joins and minimal types, asked about through judgments.

use fsub_frontend::errors::Code;
use fsub_generator::{
    Annotations, Chain, Seed, Settings, TopQuantifier, chain, top_quantifier, typing,
};

use crate::compiler::{EXPLICIT, Session, interpret};
use crate::property::{Outcome, for_all, require};

const WELL_FORMED: &str = "generated judgments are well formed";

/// The answers to `questions`. Each yes is verified in F∧ on the way.
fn answers(prelude: &str, context: &[String], questions: &[(&str, String)]) -> Outcome<Answers> {
    let context = context.join(", ");
    let judgments =
        questions.iter().map(|(kind, question)| format!("{kind} {context} |- {question};\n"));
    let text = prelude.to_owned() + &judgments.collect::<String>();
    let behaviour = interpret(&text, EXPLICIT, WELL_FORMED)?;
    Ok(Answers {
        text,
        verdicts: behaviour.results.lines().map(String::from).collect(),
        types: behaviour.types,
    })
}

struct Answers {
    text: String,
    verdicts: Vec<String>,
    types: Vec<String>,
}

impl Answers {
    fn are(&self, expected: impl IntoIterator<Item = bool>, claim: &str) -> Outcome<()> {
        let expected: Vec<_> =
            expected.into_iter().map(|holds| if holds { "yes" } else { "no" }).collect();
        let details = || format!("expected {expected:?}, got {:?}", self.verdicts);
        require(self.verdicts == expected, claim, &self.text, details)
    }

    fn are_all_yes(&self, claim: &str) -> Outcome<()> {
        self.are(self.verdicts.iter().map(|_| true), claim)
    }
}

fn below(sub: &str, sup: &str) -> (&'static str, String) {
    ("#sub", format!("{sub} <: {sup}"))
}

/// Mostly the whole language, and sometimes only the paper's.
fn is_core(seed: &Seed) -> bool {
    seed.number % 11 < 4
}

fn some_chain(settings: Settings, seed: &Seed) -> Chain {
    // The family has as many rules as all the rest, so it gets more than its usual share.
    let family = settings.family || seed.number % 23 < 10;
    chain(Settings { core_only: is_core(seed), family, ..settings }, seed)
}

fn pairs() -> impl Iterator<Item = (usize, usize)> {
    (0..3).flat_map(|sub| (0..3).map(move |sup| (sub, sup)))
}

#[test]
fn subtyping_agrees_with_the_model_and_is_a_preorder() {
    let census = for_all(4_000, |settings, seed| {
        let Chain { prelude, context, types, is_below, .. } = some_chain(settings, seed);
        let questions: Vec<_> = pairs().map(|(sub, sup)| below(&types[sub], &types[sup])).collect();
        let found = answers(&prelude, &context, &questions)?;
        found.are(is_below.concat(), "subtyping agrees with the model")?;
        let holds = |claim, holds| require(holds, claim, &found.text, String::new);
        holds("subtyping is reflexive", (0..3).all(|each| is_below[each][each]))?;
        let passes_on = |(sub, sup): (usize, usize)| {
            (0..3).all(|next| !is_below[sup][next] || is_below[sub][next])
        };
        holds(
            "subtyping is transitive",
            pairs().filter(|&(sub, sup)| is_below[sub][sup]).all(passes_on),
        )?;
        Ok(match (is_below[0][1] && is_below[1][2], is_below[1][0] || is_below[2][1]) {
            (true, false) => "strict chains",
            (true, true) => "loose chains",
            (false, _) => "near misses",
        })
    });
    census.assert_share("strict chains", 5);
    census.assert_share("near misses", 10);
}

#[test]
fn subtyping_survives_substitution() {
    let census = for_all(600, |settings, seed| {
        let Chain { prelude, context, types, instances, is_below, replaces_operator } =
            some_chain(settings, seed);
        let related = pairs().filter(|&(sub, sup)| sub != sup && is_below[sub][sup]);
        let questions: Vec<_> =
            related.map(|(sub, sup)| below(&instances[sub], &instances[sup])).collect();
        answers(&prelude, &context, &questions)?.are_all_yes("subtyping survives substitution")?;
        Ok(match (questions.is_empty() || types == instances, replaces_operator) {
            (true, _) => "unchanged",
            (false, false) => "changed by a type",
            (false, true) => "changed by an operator",
        })
    });
    census.assert_share("changed by a type", 20);
    census.assert_share("changed by an operator", 2);
}

/// A top quantifier that is allowed is compared with its kernel form, since it is that yes which
/// would not hold once encoded.
#[test]
fn just_the_quantifiers_without_polarity_are_refused() {
    let census = for_all(600, |settings, seed| {
        let TopQuantifier { prelude, context, types: [lower, upper], is_well_formed } =
            top_quantifier(settings, seed);
        let text = format!("{prelude}#sub {} |- {lower} <: {upper};\n", context.join(", "));
        if is_well_formed {
            let answer =
                interpret(&text, EXPLICIT, "a quantifier with polarity is accepted")?.results;
            let claim = "a top quantifier is related to its kernel form";
            return require(answer == "yes\n", claim, &text, String::new).map(|()| "accepted");
        }
        let errors = Session::check(&text, EXPLICIT)?.errors();
        let claim = "a quantifier without polarity is refused";
        require(errors == [Code::NoPolarity], claim, &text, || format!("{errors:?}"))
            .map(|()| "refused")
    });
    census.assert_share("accepted", 40);
    census.assert_share("refused", 10);
}

/// The join is printed and read again, so this is a test of the printer too.
#[test]
fn a_join_is_above_both_sides() {
    let census = for_all(600, |settings, seed| {
        let Chain { prelude, context, types, instances, .. } = some_chain(settings, seed);
        let sides = [[&types[0], &types[2]], [&types[2], &types[1]], [&types[1], &instances[0]]];
        let choice = |[left, right]: [&String; 2]| {
            ("#type", format!("if true then inert[{left}] else inert[{right}]"))
        };
        let joins = answers(&prelude, &context, &sides.map(choice))?.types;
        let is_above =
            |(sides, join): (&[&String; 2], &String)| sides.map(|side| below(side, join));
        let questions: Vec<_> = sides.iter().zip(&joins).flat_map(is_above).collect();
        answers(&prelude, &context, &questions)?.are_all_yes("a join is above both sides")?;
        Ok(if joins.iter().any(|join| join == "Top") { "with Top" } else { "without Top" })
    });
    census.assert_share("without Top", 50);
}

#[test]
fn minimal_types_agree_with_the_model_and_read_back() {
    let census = for_all(400, |settings, seed| {
        let core_only = is_core(seed);
        let made = typing(Settings { core_only, annotations: Annotations::All, ..settings }, seed);
        let (term, ty, (other, has_other)) = (&made.term, &made.ty, &made.other);
        let ask = |questions: &[_]| answers(&made.prelude, &made.context, questions);
        let found = ask(&[("#type", term.clone()), ("#check", format!("{term} : {other}"))])?;
        // Checking looks into the branches of a choice, so it can know more than the minimal type.
        if *has_other || core_only {
            found.are([*has_other], "a term has the types above its minimal one")?;
        }
        let printed = &found.types[0];
        ask(&[below(printed, ty), below(ty, printed)])?
            .are_all_yes("the minimal type is the model's")?;
        Ok(if *has_other { "supertypes" } else { "near misses" })
    });
    census.assert_share("near misses", 3);
}
