//! The printer, verifier and interpreter of the erased core, on programs built by hand.

use cranelift_entity::EntityRef;
use fsub_frontend::names::Names;
use fsub_frontend::primitive::{Arithmetic, Builtin, Comparison, INT_MAX, INT_MIN};
use fsub_frontend::source::Span;
use fsub_middle::erased::{
    Expr, ExprKind, Item, Label, Primitive, Program, Tag, Var, print, verify,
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

#[test]
fn variables_are_bound_once_and_used_in_scope() {
    let complaint = |body: fn(Var) -> ExprKind| {
        let mut builder = Builder::default();
        let x = builder.var("x");
        builder.report(expr(body(x))).complaint()
    };
    assert_eq!(complaint(|x| ExprKind::Let(x, read(x), int(0))), "v0 is not in scope");
    assert_eq!(
        complaint(|x| ExprKind::Let(x, expr(ExprKind::Lambda(x, read(x))), int(0))),
        "v0 is bound twice"
    );
    assert_eq!(
        complaint(|x| ExprKind::Lambda(x, expr(ExprKind::Field(x, 0)))),
        "no enclosing case gives v0 a field 0"
    );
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
