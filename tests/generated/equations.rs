//! Equations whose answers are known from how they are made.
//!
//! Each is a pair of terms that are equal or not, put into contexts that keep them so.

use fsub_frontend::typed::{CommandKind, Question};
use fsub_generator::Choices;
use fsub_theory::{Evidence, Judge};

use crate::compiler::{EXPLICIT, interpret};
use crate::paper::checked;
use crate::property::{for_all, require};

const PRELUDE: &str = "A; data List X = Nil | Cons X (List X);\n";

/// A type, and two of its values that differ.
const VALUES: [[&str; 3]; 12] = [
    ["Nat", "3", "41"],
    ["Int", "(-7)", "7"],
    ["Bool", "true", "false"],
    ["String", "\"north\"", "\"south\""],
    ["Float", "0.5", "2.25"],
    ["{a: Nat, b: String}", "{a = 1, b = \"x\"}", "{a = 1, b = \"y\"}"],
    ["<l: Nat, r: Nat>", "<l=5>", "<r=5>"],
    ["List Nat", "(Nil [Nat])", "(Cons [Nat] 9 (Nil [Nat]))"],
    ["Nat -> Nat", "(lambda n:Nat. n)", "(lambda n:Nat. n + 1)"],
    ["String -> Bool", "(lambda s:String. s == \"key\")", "(lambda s:String. false)"],
    [
        "All Y. Y -> Y -> Y",
        "(lambda Y. lambda a:Y. lambda b:Y. a)",
        "(lambda Y. lambda a:Y. lambda b:Y. b)",
    ],
    ["{Some Y<:Nat, Y}", "({*Nat, 0} as {Some Y<:Nat, Y})", "({*Nat, 1} as {Some Y<:Nat, Y})"],
];

/// An assumption, two sides and their type. `$S` and `$T` are types with the values `$s` and `$t`, and
/// `$d` is another `$S`. `#` makes a name differ from all others.
type Pair = [&'static str; 4];

const EQUAL: [Pair; 13] = [
    ["", "(lambda x:$S. x) $s", "$s", "$S"],
    ["", "(lambda Z. lambda x:Z. x) [$S] $s", "$s", "$S"],
    ["g#: $S -> $T", "lambda x:$S. g# x", "g#", "$S -> $T"],
    ["g#: All Z<:$S. Z -> Z", "lambda W<:$S. g# [W]", "g#", "All Z<:$S. Z -> Z"],
    ["g#: Top -> $T", "g# $s", "g# $t", "$T"],
    ["g#: $S -> Unit", "g# $s", "unit", "Unit"],
    ["", "{keep = $s, drop = $s}", "{keep = $s, drop = $d}", "{keep: $S}"],
    ["g#: All Z. Z -> Nat", "g# [$S] $s", "g# [$T] $t", "Nat"],
    ["g#: All Z. (Z -> Top) -> A", "g# [$S] (lambda x:$S. x)", "g# [$T] (lambda x:$T. $s)", "A"],
    [
        "g#: All Z. Z -> (Z -> $T) -> $T",
        "g# [$S] $s (lambda x:$S. $t)",
        "g# [$T] $t (lambda x:$T. $t)",
        "$T",
    ],
    ["g#: All Z. Z -> Z", "g# [{a: $S, b: $T}]", "g# [{a: $S}]", "{a: $S, b: $T} -> {a: $S}"],
    ["", "{*$S, $s} as {Some Z, Z}", "{*$T, $t} as {Some Z, Z}", "{Some Z, Z}"],
    [
        "",
        "{*$S, {$s, lambda x:$S. $t}} as {Some Z, {Z, Z -> $T}}",
        "{*$T, {$t, lambda x:$T. $t}} as {Some Z, {Z, Z -> $T}}",
        "{Some Z, {Z, Z -> $T}}",
    ],
];

const DIFFERENT: [Pair; 6] = [
    ["", "$s", "$d", "$S"],
    ["x#: $S", "x#", "$s", "$S"],
    ["x#: A, y#: A", "x#", "y#", "A"],
    ["g#: All Z. Z -> Z", "g# [$S] $s", "g# [$S] $d", "$S"],
    ["g#: $S -> $S", "g# (g# $s)", "g# $s", "$S"],
    [
        "",
        "{*$T, {$t, lambda x:$T. $s}} as {Some Z, {Z, Z -> $S}}",
        "{*$T, {$t, lambda x:$T. $d}} as {Some Z, {Z, Z -> $S}}",
        "{Some Z, {Z, Z -> $S}}",
    ],
];

/// An assumption, a term around `@`, and its type. `%` is the type of `@`.
const CONTEXTS: [[&str; 3]; 11] = [
    ["f#: % -> $S", "f# @", "$S"],
    ["f#: % -> A", "f# @", "A"],
    ["", "{one = @, two = $s}", "{one: %, two: $S}"],
    ["", "lambda unused:$S. @", "$S -> %"],
    ["", "lambda Unused. @", "All Unused. %"],
    ["", "<some=@>", "<some: %, none: Unit>"],
    ["", "Cons [%] @ (Nil [%])", "List %"],
    ["c#: Bool, w#: %", "(if c# then @ else w#) as %", "%"],
    ["v#: <a: $S, b: Nat>, w#: %", "(case v# of <a=y> => @ | <b=y> => w#) as %", "%"],
    ["p#: {Some Z, Z}", "(let {Z#, z} = p# in @) as %", "%"],
    ["", "{*$S, {$s, @}} as {Some Z#, {Z#, %}}", "{Some Z#, {Z#, %}}"],
];

fn equation(choices: &mut Choices, is_equal: bool) -> String {
    let mut count = 0;
    let mut fill = |choices: &mut Choices, parts: &[&str]| {
        let ([s_type, s, d], [t_type, t, _]) = (choices.pick(&VALUES), choices.pick(&VALUES));
        count += 1;
        let part = |part: &&str| {
            let part = part
                .replace('#', &count.to_string())
                .replace("$s", s)
                .replace("$d", d)
                .replace("$t", t);
            part.replace("$S", &format!("({s_type})")).replace("$T", &format!("({t_type})"))
        };
        parts.iter().map(part).collect::<Vec<_>>()
    };
    let pair = choices.pick(if is_equal { &EQUAL[..] } else { &DIFFERENT[..] });
    let [assumed, left, right, mut ty] = fill(choices, &pair).try_into().unwrap();
    let (mut context, mut sides) = (vec![assumed], [left, right]);
    for _ in 0..choices.below(4) {
        let around = choices.pick(&CONTEXTS);
        let parts =
            fill(choices, &around).into_iter().map(|part| part.replace('%', &format!("({ty})")));
        let [assumed, term, outer] = parts.collect::<Vec<_>>().try_into().unwrap();
        (sides, ty) = (sides.map(|side| term.replace('@', &format!("({side})"))), outer);
        context.push(assumed);
    }
    context.retain(|assumed| !assumed.is_empty());
    let context =
        if context.is_empty() { String::new() } else { format!("{} |-", context.join(", ")) };
    format!("{PRELUDE}#equal {context} ({}) = ({}) : {ty};", sides[0], sides[1])
}

#[test]
fn known_equations_get_their_answers_and_their_evidence() {
    let census = for_all(1_000, |_, seed| {
        let is_equal = seed.number.is_multiple_of(2);
        let text = equation(&mut Choices::new(seed), is_equal);
        let (mut compiler, program) = checked(&text)?;
        let mut judge = Judge::new(program.system);
        program.commands.iter().for_each(|command| _ = judge.admit(&mut compiler.tables, command));
        let kind = &program.commands.last().unwrap().kind;
        let CommandKind::Judgment(_, Question::Equal(.., Some(verdict))) = kind else {
            unreachable!()
        };
        let (answer, kind) = match judge.evidence(&mut compiler.tables, kind, 200, false) {
            Some(Evidence::Proof(_)) => ("yes", "settled"),
            Some(Evidence::Counterexample(program)) => {
                let results =
                    interpret(&program.text, EXPLICIT, "a counterexample is well typed")?.results;
                let differ = matches!(results.lines().collect::<Vec<_>>()[..], [left, right] if left != right);
                require(differ, "a counterexample shows a difference", &text, || {
                    program.text + &results
                })?;
                ("no", "settled")
            }
            None => ("unknown", "unknown"),
        };
        require(verdict.to_string() == answer, "an answer has its evidence", &text, String::new)?;
        require(
            answer != if is_equal { "no" } else { "yes" },
            "no answer is wrong",
            &text,
            String::new,
        )?;
        Ok(kind)
    });
    census.assert_share("settled", 90);
}
