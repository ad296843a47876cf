//! The paper's propositions.

use fsub::internal::{Compiler, Files, Input, read_in};
use fsub_frontend::check::Options;
use fsub_frontend::errors::Code;
use fsub_frontend::print::{Style, show_term};
use fsub_frontend::solver::Verdict::{self, No, Yes};
use fsub_frontend::system::System as Rules;
use fsub_frontend::typed::{CommandKind, Program, Question};
use fsub_generator::{
    Annotations, Chain, Quantifiers, Seed, Settings, System, Typing, chain, typing,
};
use fsub_middle::optimize::Level;
use fsub_middle::wedge;
use fsub_theory::{Calculus, Judge};

use crate::compiler::{EXPLICIT, Session, interpret};
use crate::property::{Outcome, for_all, require};

const WELL_FORMED: &str = "generated judgments are well formed";

pub fn checked(text: &str) -> Outcome<(Compiler, Program)> {
    checked_with(text, EXPLICIT)
}

pub fn checked_with(text: &str, options: Options) -> Outcome<(Compiler, Program)> {
    Session::check(text, options)?.accepted(WELL_FORMED)?;
    let mut compiler = Compiler::new(options, Level::None);
    let input = Input::Text { name: "generated.fsub".to_owned(), text: text.to_owned() };
    let program = compiler.check(&input).unwrap().program;
    Ok((compiler, program))
}

fn questions(program: &Program) -> impl Iterator<Item = &Question> {
    program.commands.iter().filter_map(|command| match &command.kind {
        CommandKind::Judgment(_, question) => Some(question),
        _ => None,
    })
}

/// Those of `program` as it is.
fn verdicts_in(compiler: &mut Compiler, program: &Program, system: Rules) -> Vec<Option<Verdict>> {
    let (mut judge, mut verdicts) = (Judge::new(system), Vec::new());
    for command in &program.commands {
        judge.admit(&mut compiler.tables, command);
        if let CommandKind::Judgment(..) = command.kind {
            verdicts.push(judge.verdict(&mut compiler.tables, &command.kind));
        }
    }
    verdicts
}

/// The column of `calculus`, for the file that `compiler` has checked.
pub fn verdicts(
    compiler: &mut Compiler,
    program: &Program,
    calculus: Calculus,
) -> Vec<Option<Verdict>> {
    match read_in(compiler, program, calculus, &mut Files) {
        Some(own) => verdicts_in(compiler, &own, calculus.system()),
        None => verdicts_in(compiler, program, program.system),
    }
}

/// With every annotation, and without the family, of which the paper claims nothing.
pub fn explicit(settings: Settings, core_only: bool) -> Settings {
    Settings { annotations: Annotations::All, core_only, family: false, ..settings }
}

/// Six questions about subtyping, and with `typings` two about typing.
pub fn judgments(settings: Settings, seed: &Seed, typings: bool) -> String {
    if typings {
        let Typing { prelude, context, term, ty, other } = typing(settings, seed);
        let context = context.join(", ");
        return format!(
            "{prelude}#check {context} |- {term} : {ty};\n#check {context} |- {term} : {};",
            other.0
        );
    }
    let Chain { prelude, context, types, .. } = chain(settings, seed);
    let question = |(sub, sup): (usize, usize)| {
        format!("#sub {} |- {} <: {};\n", context.join(", "), types[sub], types[sup])
    };
    prelude + &[(0, 1), (1, 2), (0, 2), (1, 0), (2, 1), (2, 0)].map(question).concat()
}

fn any_judgments(settings: Settings, seed: &Seed, family: bool) -> String {
    let settings = Settings { family, ..explicit(settings, seed.number % 11 < 5) };
    judgments(settings, seed, seed.number % 13 < 4)
}

#[test]
fn the_encoding_preserves_subtyping_and_typing() {
    let census = for_all(1_000, |settings, seed| {
        let text = any_judgments(settings, seed, settings.family);
        let (mut compiler, program) = checked(&text)?;
        let source = verdicts(&mut compiler, &program, Calculus::Unified);
        let verified = compiler.elaborate(program);
        require(verified.is_ok(), "what holds verifies in F∧", &text, String::new)?;
        let verified = verified.unwrap();
        let encoded = verdicts(&mut compiler, verified.program(), Calculus::Unified);
        let kept = source
            .iter()
            .zip(&encoded)
            .all(|(&source, &encoded)| source != Some(Yes) || encoded == Some(Yes));
        require(kept, "what holds still holds when encoded", &text, || {
            format!("{source:?} {encoded:?}")
        })?;
        for (question, verdict) in questions(verified.program()).zip(&encoded) {
            if let Question::Subtype(sub, sup, _) = *question {
                let holds = wedge::is_subtype(&mut compiler.tables.types, sub, sup);
                require(
                    holds == (*verdict == Some(Yes)),
                    "both checkers of F∧ agree",
                    &text,
                    String::new,
                )?;
            }
        }
        Ok(if source == encoded { "the same" } else { "more in F∧" })
    });
    census.assert_share("more in F∧", 2);
}

#[test]
fn on_uniform_input_the_unified_system_is_kernel_or_top() {
    let census = for_all(1_000, |settings, seed| {
        let is_kernel = settings.system == System::Kernel;
        let (quantifiers, calculus) = if is_kernel {
            (Quantifiers::Kernel, Calculus::Kernel)
        } else {
            (Quantifiers::Top, Calculus::Top)
        };
        let settings = Settings { quantifiers, ..explicit(settings, seed.number % 11 < 5) };
        let text = judgments(settings, seed, is_kernel && seed.number % 13 < 4);
        let (mut compiler, program) = checked(&text)?;
        let [unified, own] =
            [Calculus::Unified, calculus].map(|each| verdicts(&mut compiler, &program, each));
        require(unified == own, "FK-⊤ is conservative", &text, || {
            format!("{unified:?} {own:?}")
        })?;
        Ok(if unified.contains(&Some(Yes)) && unified.contains(&Some(No)) {
            "with both answers"
        } else {
            "with one answer"
        })
    });
    census.assert_share("with both answers", 20);
}

#[test]
fn full_refuses_nothing_that_another_system_accepts() {
    let census = for_all(1_000, |settings, seed| {
        let text = any_judgments(settings, seed, false);
        let (mut compiler, program) = checked(&text)?;
        let all = Calculus::ALL.map(|calculus| verdicts(&mut compiler, &program, calculus));
        let full = verdicts(&mut compiler, &program, Calculus::Full);
        let is_above =
            |own: &Vec<_>| own.iter().zip(&full).all(|pair| pair != (&Some(Yes), &Some(No)));
        require(all.iter().all(is_above), "full F<: contains the others", &text, || {
            format!("{all:?}")
        })?;
        Ok(if all[..3].iter().all(|own| *own == full) { "agreeing" } else { "differing" })
    });
    census.assert_share("differing", 5);
}

#[test]
fn normalisation_preserves_types_and_top_types_normal_terms_exactly() {
    let census = for_all(600, |settings, seed| {
        let core_only = seed.number % 11 < 7;
        let Typing { prelude, context, term, ty, other } =
            typing(explicit(settings, core_only), seed);
        let context = context.join(", ");
        let text = format!("{prelude}#normalize {context} |- {term};");
        if !core_only && Session::check(&text, EXPLICIT)?.errors() == [Code::Effect] {
            return Ok("with effects");
        }
        let (compiler, program) = checked(&text)?;
        let Some(Question::Normalize(.., Some(normal))) = questions(&program).next() else {
            unreachable!()
        };
        let style = Style { system: program.system, unicode: false };
        let normal = show_term(&compiler.tables, style, normal.term());
        let text = format!(
            "{prelude}#check {context} |- {normal} : {ty};\n#check {context} |- {normal} : {};\n#equal {context} |- {term} = {normal} : {ty};",
            other.0
        );
        let (mut compiler, program) = checked(&text)?;
        let unified = verdicts(&mut compiler, &program, Calculus::Unified);
        require(
            unified[0] == Some(Yes),
            "a normal form has the type of its term",
            &text,
            String::new,
        )?;
        let equation = questions(&program)
            .last()
            .and_then(|last| if let Question::Equal(.., verdict) = last { *verdict } else { None });
        require(
            equation == Some(Yes) || (!core_only && equation != Some(No)),
            "a term equals its normal form",
            &text,
            String::new,
        )?;
        let is_uniform = core_only
            && settings.quantifiers == Quantifiers::Top
            && settings.system == System::Unified;
        let (mut compiler, program) =
            checked(&if is_uniform { text.replace("^K", "") } else { prelude })?;
        let [unified, top] =
            [Calculus::Unified, Calculus::Top].map(|each| verdicts(&mut compiler, &program, each));
        let is_exact = unified == top;
        require(is_exact, "F<:⊤ types the same normal terms", &text, || {
            format!("{unified:?} {top:?}")
        })?;
        Ok(if normal.len() < term.len() { "reduced" } else { "not reduced" })
    });
    census.assert_share("reduced", 30);
}

#[test]
fn beta_eta_and_the_hexagon_hold_before_and_after_encoding() {
    let census = for_all(500, |settings, seed| {
        let Chain { prelude, context, types: [small, large, other], is_below, .. } =
            chain(explicit(settings, true), seed);
        if !is_below[0][1] {
            return Ok("unrelated");
        }
        let last = context[context.len() - 1].split([' ', '<']).next().unwrap();
        let mixed =
            ["Neg -> Pos", "(Pos -> Neg) -> Pos", "Neg -> Family Large", "All^T W<:Neg. W -> Pos"];
        let (domain, result) =
            (mixed[seed.number as usize % 4], mixed[seed.number as usize / 4 % 4]);
        let text = format!(
            "{prelude}{};
             Small = {small}; Large = {large}; Family {last} = {other};
             Domain Neg Pos = {domain}; Result Neg Pos = {result};
             #equal g : All^K Z<:Large. Family Z -> Z |- (lambda Z<:Large. lambda v:Family Z. g [Z] v) [Small]
               = lambda v:Family Small. g [Small] v : Family Small -> Small;
             #equal p : All^T Z<:Large. Z -> Family Z |- (lambda Y<:Large. p [Y]) = p : All^T Z<:Large. Z -> Family Z;
             #equal t : All^T Z<:Large. Domain Z Z -> Result Z Z |- t [Small] = t [Large]
               : Domain Large Small -> Result Small Large;",
            context.join("; ")
        );
        let encoded = Session::check(&text, EXPLICIT)?.accepted(WELL_FORMED)?.verify()?()?;
        for text in [text, encoded] {
            let answers = interpret(&text, EXPLICIT, WELL_FORMED)?.results;
            require(answers == "yes\nyes\nyes\n", "the equations are derivable", &text, || {
                answers.clone()
            })?;
        }
        Ok("related")
    });
    census.assert_share("related", 40);
}
