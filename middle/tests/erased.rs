//! The printer, verifier and interpreter of the erased core, on programs built by hand.

use cranelift_entity::EntityRef;
use fsub_frontend::names::Names;
use fsub_frontend::primitive::{Arithmetic, Builtin, Comparison, INT_MAX, INT_MIN};
use fsub_frontend::source::Span;
use fsub_middle::erased::{
    Expr, ExprKind, Family, Global, Item, Label, Linkage, Primitive, Program, Tag, Var, print,
    verify,
};
use fsub_middle::interpreter::{ErrorKind, Host, Value, interpret};

#[derive(Default)]
struct Builder {
    program: Program,
    names: Names,
}

impl Builder {
    fn var(&mut self, name: &str) -> Var {
        self.program.vars.push(self.names.intern(name))
    }

    fn report(mut self, expr: Expr) -> Self {
        self.program.items.push(Item::Report(0, expr));
        self
    }

    fn run(&self, step_limit: Option<u64>) -> Result<i64, ErrorKind> {
        assert_eq!(verify(&self.program), Ok(()));
        let mut host = LastInteger(None);
        interpret(&self.program, &mut host, step_limit).map_err(|error| error.kind)?;
        Ok(host.0.expect("the program reports an integer"))
    }

    fn complaint(&self) -> String {
        verify(&self.program).expect_err("the program is malformed").message
    }
}

struct LastInteger(Option<i64>);

impl Host for LastInteger {
    fn print(&mut self, _: &str) {}

    fn read_line(&mut self) -> String {
        String::new()
    }

    fn arguments(&self) -> &[String] {
        &[]
    }

    fn report(&mut self, _: u32, value: &Value<'_>) {
        self.0 = value.as_int();
    }
}

fn expr(kind: ExprKind) -> Expr {
    Expr::new(Span::default(), kind)
}

fn int(number: i64) -> Expr {
    expr(ExprKind::Int(number))
}

fn read(var: Var) -> Expr {
    expr(ExprKind::Var(var))
}

fn primitive<const N: usize>(primitive: Primitive, operands: [Expr; N]) -> Expr {
    expr(ExprKind::Primitive(primitive, operands.into()))
}

/// Builds and drops a chain of `length` blocks by recursion that is not in tail position.
fn chain(length: i64) -> Builder {
    let mut builder = Builder::default();
    let (build, n, unused) = (builder.var("build"), builder.var("n"), builder.var("n"));
    let link = Tag { name: builder.names.intern("link"), number: 0, arity: 1, family: None };
    let call = |argument| expr(ExprKind::Apply(read(build), argument));
    let is_zero = primitive(Primitive::CompareInts(Comparison::Equal), [read(n), int(0)]);
    let longer = expr(ExprKind::Construct(link, vec![call(primitive(Primitive::Pred, [read(n)]))]));
    let function = expr(ExprKind::Lambda(n, expr(ExprKind::If(is_zero, int(0), longer))));
    let body =
        Expr::new(Span { start: 1, end: 2 }, ExprKind::Let(unused, call(int(length)), int(7)));
    builder.report(expr(ExprKind::LetRecursive(vec![(build, function)], body)))
}

#[test]
fn printing_tells_namesakes_apart_and_marks_origins() {
    let Builder { program, names } = chain(3);
    let listing = print(&program, &names);
    let expected = "\
report 0:
  letrec build = lambda n. if n == 0 then 0 else <link>(build (@pred(n))) in
  let n#2 = build 3 in
  7;
";
    assert_eq!(listing.text, expected);
    let marked: Vec<_> = listing.marks.iter().map(|m| &listing.text[m.range.clone()]).collect();
    assert_eq!(marked, ["let n#2 = build 3 in\n  7"]);
}

#[test]
fn deep_recursion_and_long_chains_need_no_native_stack() {
    assert_eq!(chain(300_000).run(None), Ok(7));
}

#[test]
fn the_step_limit_stops_a_run() {
    assert_eq!(chain(1000).run(Some(1000)), Err(ErrorKind::StepLimit));
}

#[test]
fn integer_operations_are_exact_or_fail() {
    let cases = [
        (Primitive::Int(Arithmetic::Add), INT_MAX, 1, Err(ErrorKind::Overflow)),
        (Primitive::Int(Arithmetic::Divide), INT_MIN, -1, Err(ErrorKind::Overflow)),
        (Primitive::Int(Arithmetic::Remainder), INT_MIN, -1, Ok(0)),
        (Primitive::Int(Arithmetic::Remainder), -7, 2, Ok(-1)),
        (Primitive::Nat(Arithmetic::Divide), 1, 0, Err(ErrorKind::DivisionByZero)),
        (Primitive::Builtin(Builtin::ShiftLeft), -1, 62, Ok(INT_MIN)),
        (Primitive::Builtin(Builtin::ShiftLeft), 1, 62, Err(ErrorKind::Overflow)),
        (Primitive::Builtin(Builtin::ShiftLeft), 0, 500, Ok(0)),
        (Primitive::Builtin(Builtin::ShiftRight), -5, 500, Ok(-1)),
        (Primitive::Builtin(Builtin::ArrayMake), -1, 0, Err(ErrorKind::NegativeLength)),
        (Primitive::Builtin(Builtin::ArrayMake), INT_MAX, 0, Err(ErrorKind::HeapExhausted)),
    ];
    for (operation, left, right, expected) in cases {
        let program = Builder::default().report(primitive(operation, [int(left), int(right)]));
        assert_eq!(program.run(None), expected, "{operation:?} {left} {right}");
    }
}

/// What the verifier says of an expression over two variables.
fn complaint_about(body: impl FnOnce(Var, Var) -> ExprKind) -> String {
    let mut builder = Builder::default();
    let (x, y) = (builder.var("x"), builder.var("y"));
    builder.report(expr(body(x, y))).complaint()
}

fn lambda(var: Var, body: ExprKind) -> Expr {
    expr(ExprKind::Lambda(var, expr(body)))
}

/// A constructor of a type that has one without fields and two with.
fn tag(number: u32, arity: u32) -> Tag {
    let family = Some(Family { constants: 1, blocks: 2 });
    Tag { name: Names::default().intern("C"), number, arity, family }
}

fn matching(subject: Var, cases: Vec<(Tag, Expr)>, default: Option<Expr>) -> ExprKind {
    ExprKind::Lambda(subject, expr(ExprKind::Match { subject, cases, default }))
}

#[test]
fn variables_are_bound_once() {
    let bodies: [fn(Var, Var) -> ExprKind; 3] = [
        |x, _| ExprKind::Let(x, lambda(x, ExprKind::Int(0)), int(0)),
        |x, _| ExprKind::Lambda(x, lambda(x, ExprKind::Int(0))),
        |x, y| ExprKind::LetRecursive(vec![(x, lambda(y, ExprKind::Int(0))); 2], int(0)),
    ];
    for body in bodies {
        assert_eq!(complaint_about(body), "v0 is bound twice");
    }
    assert_eq!(complaint_about(|_, _| ExprKind::Lambda(Var::new(9), int(0))), "v9 has no name");
}

#[test]
fn variables_are_used_in_scope() {
    fn join(parameters: Vec<Var>, body: Expr) -> ExprKind {
        ExprKind::Join { label: Label::new(0), parameters, target: int(0), body }
    }
    let bodies: [fn(Var, Var) -> ExprKind; 9] = [
        |x, _| ExprKind::Let(x, read(x), int(0)),
        |x, _| ExprKind::Apply(lambda(x, ExprKind::Var(x)), read(x)),
        |x, _| ExprKind::If(int(1), expr(ExprKind::Let(x, int(0), read(x))), read(x)),
        |x, _| ExprKind::Force(expr(ExprKind::Suspend(read(x)))),
        |x, _| ExprKind::Construct(tag(0, 1), vec![read(x)]),
        |x, _| ExprKind::Switch { subject: x, cases: Vec::new(), default: int(0) },
        |x, _| ExprKind::Match {
            subject: x,
            cases: vec![(tag(0, 0), int(0))],
            default: Some(int(0)),
        },
        |x, _| join(vec![x], read(x)),
        |x, y| join(vec![y], expr(ExprKind::Jump(Label::new(0), vec![x]))),
    ];
    for body in bodies {
        assert_eq!(complaint_about(body), "v0 is not in scope");
    }
}

#[test]
fn globals_are_defined_once_and_before_their_use() {
    let global = Global::new(0);
    let used = || expr(ExprKind::Global(global));
    let verdict = |linkage, items| {
        let mut builder = Builder::default();
        builder.program.globals.push(builder.names.intern("g"));
        verify(&Program { items, linkage, ..builder.program }).map_err(|fault| fault.message)
    };
    let too_early = Err("g0 is used before its definition".to_owned());
    assert_eq!(verdict(Linkage::Open, vec![Item::Report(0, used())]), Ok(()));
    assert_eq!(verdict(Linkage::Closed, vec![Item::Report(0, used())]), too_early);
    assert_eq!(verdict(Linkage::Open, vec![Item::Define(global, used())]), too_early);
    for (items, complaint) in [
        (vec![Item::Define(global, int(0)); 2], "g0 is defined twice"),
        (vec![Item::Define(Global::new(1), int(0))], "g1 has no name"),
        (
            vec![Item::DefineRecursive(vec![(global, used())])],
            "a recursive definition is not a function",
        ),
    ] {
        assert_eq!(verdict(Linkage::Closed, items), Err(complaint.to_owned()));
    }
}

#[test]
fn a_field_is_read_under_the_case_that_has_it() {
    fn field(var: Var) -> Expr {
        expr(ExprKind::Field(var, 1))
    }
    let bodies: [fn(Var, Var) -> ExprKind; 4] = [
        |x, _| ExprKind::Lambda(x, field(x)),
        |x, _| matching(x, vec![(tag(0, 1), field(x))], Some(int(0))),
        |x, _| matching(x, vec![(tag(1, 2), int(0))], Some(field(x))),
        |x, y| ExprKind::Lambda(x, expr(matching(y, vec![(tag(1, 2), field(x))], Some(int(0))))),
    ];
    for body in bodies {
        assert_eq!(complaint_about(body), "no enclosing case gives v0 a field 1");
    }
}

#[test]
fn a_match_has_the_tags_of_one_type() {
    let variant = Tag { family: None, ..tag(0, 1) };
    let impossible = "a tag is none of its type's";
    for (tags, has_default, complaint) in [
        (vec![], true, "a match has no cases"),
        (vec![tag(0, 0), tag(0, 1)], false, "a match leaves out a constructor"),
        (vec![tag(0, 0), tag(0, 1), tag(0, 2)], false, "a case appears twice"),
        (vec![tag(0, 0), variant], true, "a match mixes two types"),
        (vec![tag(1, 0)], true, impossible),
        (vec![tag(2, 1)], true, impossible),
        (vec![Tag { arity: 2, ..variant }], true, impossible),
    ] {
        let cases = tags.into_iter().map(|tag| (tag, int(0))).collect();
        assert_eq!(
            complaint_about(|x, _| matching(x, cases, has_default.then(|| int(0)))),
            complaint
        );
    }
}

#[test]
fn expressions_have_the_parts_that_they_need() {
    let switch = |keys: &[i64]| {
        let (subject, cases) = (Var::new(0), keys.iter().map(|&key| (key, int(0))).collect());
        ExprKind::Lambda(subject, expr(ExprKind::Switch { subject, cases, default: int(0) }))
    };
    let too_large = "4611686018427387904 exceeds 63 bits";
    for (body, complaint) in [
        (ExprKind::Int(INT_MAX + 1), too_large),
        (switch(&[INT_MAX + 1]), too_large),
        (switch(&[1, 1]), "a case appears twice"),
        (ExprKind::Record(vec![(tag(0, 0).name, int(0)); 2]), "a label appears twice"),
        (ExprKind::Construct(tag(0, 0), Vec::new()), "a block has no fields"),
        (ExprKind::Construct(tag(2, 1), vec![int(0)]), "a tag is none of its type's"),
        (ExprKind::Construct(tag(0, 2), vec![int(0); 3]), "3 operands stand where 2 belong"),
        (ExprKind::Primitive(Primitive::Pred, vec![int(0); 2]), "2 operands stand where 1 belong"),
        (
            ExprKind::LetRecursive(vec![(Var::new(0), int(0))], int(0)),
            "a recursive definition is not a function",
        ),
    ] {
        assert_eq!(complaint_about(|_, _| body), complaint);
    }
}

#[test]
fn jumps_fit_a_join_point_around_them() {
    let label = Label::new(0);
    let jump = || expr(ExprKind::Jump(label, Vec::new()));
    let join = |parameters, target, body| ExprKind::Join { label, parameters, target, body };
    let complete = || expr(join(Vec::new(), int(0), jump()));
    for (body, complaint) in [
        (*jump().kind, "join0 is not in scope"),
        (join(Vec::new(), jump(), jump()), "join0 is not in scope"),
        (ExprKind::If(int(0), complete(), jump()), "join0 is not in scope"),
        (ExprKind::If(int(0), complete(), complete()), "join0 is bound twice"),
        (join(vec![Var::new(0)], int(0), jump()), "join0 takes 1 arguments, not 0"),
        (
            join(Vec::new(), int(0), expr(ExprKind::Lambda(Var::new(0), jump()))),
            "a jump to join0 is not in tail position",
        ),
    ] {
        assert_eq!(complaint_about(|_, _| body), complaint);
    }
}

#[test]
fn jumps_are_in_tail_position() {
    let label = Label::new(0);
    let jump = || expr(ExprKind::Jump(label, Vec::new()));
    let joined = |body| {
        let join = ExprKind::Join { label, parameters: Vec::new(), target: int(5), body };
        Builder::default().report(expr(join))
    };
    assert_eq!(joined(expr(ExprKind::If(int(1), jump(), int(0)))).run(None), Ok(5));
    for body in [ExprKind::If(jump(), int(1), int(0)), ExprKind::Suspend(jump())] {
        assert_eq!(joined(expr(body)).complaint(), "a jump to join0 is not in tail position");
    }
}
