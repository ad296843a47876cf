//! Faults of the encoding itself.

use fsub_frontend::solver::Verdict;
use fsub_frontend::typed::{CommandKind, Question, TermKind};
use fsub_frontend::types::{Node, Quantified, Type, TypeParameter, Variance};

use super::{NO_CONJUNCT, NO_SUBTYPE, check, closed_type, encoded, label, new_type_var};

const FOREIGN: &str = "a type is not one of F∧";

#[test]
fn a_dropped_meet() {
    let keep = |side: usize| {
        encoded("#type lambda X<:{n: Nat}. lambda x:X. {x.n, x};")
            .edit_type("X /\\ {n:Nat}", |tables, ty| tables.types.parts(ty)[side].ty)
    };
    keep(0).assert_refused(NO_CONJUNCT);
    keep(1).assert_refused(NO_SUBTYPE);
}

#[test]
fn a_dropped_half_of_a_reference() {
    for half in ["Source Nat", "Sink Nat"] {
        encoded("lambda r:Ref Nat. r := succ (!r);")
            .with_type("Source Nat /\\ Sink Nat", half)
            .assert_refused(NO_CONJUNCT);
    }
}

#[test]
fn a_wrong_polarity_under_all() {
    encoded("f : All X<:Nat. X -> {X, Nat} = lambda X<:Nat. lambda x:X. {x, succ x};")
        .with_type("All X. X /\\ Nat -> {X, Nat}", "All X. X -> {X /\\ Nat, Nat}")
        .assert_refused(NO_SUBTYPE);
}

#[test]
fn a_wrong_polarity_under_some() {
    encoded("#type p : {Some X<:Nat, {X, X -> Unit}} |- let {X, x} = p in succ x.1;")
        .with_type("{Some X, {X /\\ Nat, X -> Unit}}", "{Some X, {X, X /\\ Nat -> Unit}}")
        .assert_refused(NO_SUBTYPE);
}

#[test]
fn a_kernel_quantifier_encoded_as_top() {
    // The bound keeps the result a number at any type argument.
    let program = encoded("#type f : All^K X<:Nat. Unit -> X |- succ (f [Nat] unit);");
    let program = program.with_type("Nat", "Top");
    assert_eq!(program.clone().complaint(), None);
    program.with_type("All X. Unit -> X /\\ Nat", "All X. Unit -> X").assert_refused(NO_SUBTYPE);
}

#[test]
fn a_subtyping_that_does_not_hold() {
    for (sub, sup) in [
        ("Int", "Nat"),
        ("Top", "{}"),
        ("Nat -> Nat", "Int -> Nat"),
        ("Nat -> Int", "Nat -> Nat"),
        ("{a: Nat}", "{a: Nat, b: Nat}"),
        ("{a: Int}", "{a: Nat}"),
        ("<a: Nat, b: Nat>", "<a: Nat>"),
        ("<a: Int>", "<a: Nat>"),
        ("Source Int", "Source Nat"),
        ("Sink Nat", "Sink Int"),
        ("Source Nat", "Sink Nat"),
        ("Source Nat", "ArraySource Nat"),
        ("Nat", "Nat /\\ Bool"),
        ("All X. All Y. X", "All X. All Y. Y"),
        ("All X. Nat", "{Some X, Nat}"),
        ("(Unit -> Nat) /\\ (Unit -> Bool)", "Unit -> Nat /\\ Bool"),
    ] {
        let mut program = encoded("#sub Top <: Top;");
        let [sub, sup] = [sub, sup].map(|text| closed_type(&mut program.tables, text));
        *program.command(0) =
            CommandKind::Judgment(Vec::new(), Question::Subtype(sub, sup, Verdict::Yes));
        program.assert_refused(NO_SUBTYPE);
    }
}

#[test]
fn a_wrong_yes() {
    for judgment in [
        "#sub Out Int <: Out Nat;",
        "#sub In Nat <: In Int;",
        "#sub Both Nat <: Both Int;",
        "#sub Both Int <: Both Nat;",
        "#sub Out Nat <: In Nat;",
        "#sub A, B |- A <: B;",
        "#check -1 : Nat;",
    ] {
        let data = "data Out A = Out A; data In A = In (A -> Nat); data Both A = Both (Ref A);";
        let mut program = encoded(&format!("{data} {judgment}"));
        if let CommandKind::Judgment(_, Question::Subtype(.., no) | Question::Check(.., no)) =
            program.command(1)
        {
            *no = Verdict::Yes;
        }
        program.assert_refused(NO_SUBTYPE);
    }
}

#[test]
fn what_is_left_of_the_source() {
    let identity = || encoded("(lambda n:Bool. unit) as Top;");
    identity().with_type("Bool", "{Ref Nat}").assert_refused(FOREIGN);
    identity().edit_type("Bool", |_, _| Type::HOLE).assert_refused(FOREIGN);
    identity().edit_type("Bool", |_, _| Type::ERROR).assert_refused(FOREIGN);
    identity()
        .edit_type("Bool", |tables, _| {
            let all = closed_type(tables, "All X. X");
            let all = tables.types.node(all).as_universal().unwrap();
            tables.types.intern(Node::Quantified(Quantified { bound: Type::NAT, ..all }))
        })
        .assert_refused(FOREIGN);
    encoded("lambda X. 1;")
        .edit_term("lambda X", |tables, kind| {
            if let TermKind::TypeLambda(var, _) = kind {
                *var = new_type_var(tables, Type::NAT);
            }
        })
        .assert_refused("a type variable has a bound");
}

#[test]
fn a_parameter_against_its_variance() {
    let against = "a field uses a parameter against its variance";
    let mut unsplit = encoded("unit;");
    unsplit.program = check(&mut unsplit.tables, "data Both A = Both (A -> A);");
    unsplit.assert_refused(against);

    for (variance, field) in
        [(Variance::Covariant, "All A. A -> Nat"), (Variance::Contravariant, "All A. Nat -> A")]
    {
        let mut program = encoded("data D A = C;");
        let CommandKind::Data(group) = program.command(0).clone() else { panic!("no data") };
        let (name, field) =
            (label(&mut program.tables, "A"), closed_type(&mut program.tables, field));
        let types = &mut program.tables.types;
        let mut source = types.data(group[0]).clone();
        source.constructors[0].fields.push(types.node(field).as_universal().unwrap().body);
        let data = types.declare_data(
            source.name,
            source.span,
            vec![TypeParameter { name, variance, ..source.parameters[0] }],
        );
        types.define_constructors(data, source.constructors);
        *program.command(0) = CommandKind::Data(vec![data]);
        program.assert_refused(against);
    }
}

#[test]
fn a_malformed_type() {
    let parameter = |ty| encoded(&format!("data D A = C; P A = A; (lambda x:{ty}. unit) as Top;"));
    let undeclared = "a type's name is not declared with this many parameters";
    for ty in ["D Nat", "P Nat"] {
        parameter(ty)
            .edit_type(ty, |tables, ty| tables.types.with_parts(ty, &[]))
            .assert_refused(undeclared);
    }
    parameter("D Nat").without_command(0).assert_refused(undeclared);
    parameter("P Nat").without_command(1).assert_refused(undeclared);
    parameter("Bool")
        .edit_type("Bool", |tables, _| {
            let name = label(tables, "a");
            tables.types.record([(name, Type::NAT), (name, Type::STRING)])
        })
        .assert_refused("a label appears twice");
}
