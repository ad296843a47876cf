//! The checks on the optimiser refuse what a faulty pass might make.

use std::io;

use fsub::internal::{Compiler, Input};
use fsub_backend::{Engine, Mode};
use fsub_frontend::check::Options;
use fsub_middle::closures::{self, Callee};
use fsub_middle::lifted::{self, Fact, Function, Op};
use fsub_middle::optimize::Level;
use fsub_middle::ssa::{Atom, BlockId, Case, Exit, ExitKind, Head, Position, Repr};
use fsub_runtime::{Failure, Host, Settings, Value};

/// `sample` has a branch, a join, a loop, floats, a record, a closure and calls of each sort.
const SAMPLE: &str = "
    def other (k: Int) (x: Float) : Float = x;
    def sample (k: Int) (x: Float) (f: Int -> Int) : Top =
      let y = if k < 3 then other k x else x * x in
      if k == 0 then sample (f k) y f else {k, y, lambda j: Int. j + k};
    sample 1 2.0 (lambda j. j);";

fn lifted(source: &str) -> lifted::Program {
    let mut compiler = Compiler::new(Options::default(), Level::None);
    let input = Input::Text { name: "sample.fsub".to_owned(), text: source.to_owned() };
    let checked = compiler.check(&input).unwrap();
    assert!(!checked.has_errors(), "{source}");
    let verified = compiler.elaborate(checked.program).unwrap();
    let erased = compiler.erase(&verified, &[]).unwrap();
    compiler.optimize(&erased)
}

fn instruction(function: &mut Function, is_wanted: fn(Op) -> bool) -> &mut lifted::Instruction {
    let mut all = function.blocks.values_mut().flat_map(|block| &mut block.instructions);
    all.find(|instruction| is_wanted(instruction.op)).unwrap()
}

fn call(function: &mut Function) -> &mut lifted::Instruction {
    instruction(function, |op| matches!(op, Op::Call(_)))
}

fn exit(function: &mut Function, is_wanted: fn(&ExitKind) -> bool) -> &mut Exit {
    let mut all = function.blocks.values_mut().map(|block| &mut block.exit);
    all.find(|exit| is_wanted(&exit.kind)).unwrap()
}

fn cases(function: &mut Function) -> &mut Vec<(Case, BlockId)> {
    match &mut exit(function, |kind| matches!(kind, ExitKind::Branch(_))).kind {
        ExitKind::Branch(cases) => cases,
        _ => unreachable!(),
    }
}

type Damage<F> = (&'static str, fn(&mut F));

#[test]
fn the_verifier_of_the_lifted_ir_refuses_damage() {
    let damages: [Damage<Function>; 12] = [
        ("not in scope", |it| call(it).operands[0] = Atom::Var(call(it).results[0])),
        ("not in scope", |it| {
            let of_one_arm = Atom::Var(call(it).results[0]);
            exit(it, |kind| matches!(kind, ExitKind::Return)).operands[0] = of_one_arm;
        }),
        ("defined twice", |it| call(it).results[0] = it.parameters()[0]),
        ("wrong operands", |it| _ = call(it).operands.pop()),
        ("wrong operands", |it| call(it).operands[1] = Atom::Float(0)),
        ("wrong results", |it| call(it).results.clear()),
        ("misplaced tail call", |it| call(it).position = Position::Tail),
        ("wrong operands", |it| {
            instruction(it, |op| matches!(op, Op::Allocate(Head::Record(_)))).operands.pop();
        }),
        ("wrong operands", |it| {
            exit(it, |kind| matches!(kind, ExitKind::Jump(_))).operands.push(Atom::UNIT);
        }),
        ("malformed case", |it| cases(it).reverse()),
        ("not reached", |it| cases(it)[1].1 = cases(it)[0].1),
        ("leads back", |it| {
            exit(it, |kind| matches!(kind, ExitKind::Return)).kind = ExitKind::Jump(BlockId::ENTRY);
        }),
    ];
    let sound = lifted(SAMPLE);
    assert_eq!(lifted::verify(&sound), Ok(()));
    for (complaint, damage) in damages {
        let mut program = sound.clone();
        damage(program.functions.values_mut().max_by_key(|it| it.blocks.len()).unwrap());
        let message = lifted::verify(&program).expect_err(complaint).message;
        assert!(message.contains(complaint), "{complaint}: {message}");
    }
}

fn largest(program: &mut closures::Program) -> &mut closures::Function {
    program.functions.values_mut().max_by_key(|function| function.blocks.len()).unwrap()
}

fn first(
    program: &mut closures::Program,
    is_wanted: fn(closures::Op) -> bool,
) -> &mut closures::Instruction {
    let mut all = largest(program).blocks.values_mut().flat_map(|block| &mut block.instructions);
    all.find(|instruction| is_wanted(instruction.op)).unwrap()
}

fn direct_call(program: &mut closures::Program) -> &mut closures::Instruction {
    first(program, |op| matches!(op, closures::Op::Call(Callee::Direct(_))))
}

#[test]
fn the_verifier_of_closures_refuses_damage() {
    let damages: [Damage<closures::Program>; 9] = [
        ("wrong operands", |it| _ = direct_call(it).operands.pop()),
        ("wrong operands", |it| direct_call(it).operands[0] = Atom::Float(0)),
        ("wrong operands", |it| {
            let indirect = first(it, |op| matches!(op, closures::Op::Call(Callee::Exact)));
            indirect.operands.resize(7, Atom::UNIT);
        }),
        ("not in scope", |it| {
            direct_call(it).operands[0] = Atom::Var(largest(it).new_var(Repr::Value))
        }),
        ("cannot be a closure's code", |it| {
            let wrong = closures::Op::Allocate(Head::Closure(it.entries[0]));
            first(it, |op| matches!(op, closures::Op::Allocate(Head::Closure(_)))).op = wrong;
        }),
        ("wrong operands", |it| it.shapes.values_mut().for_each(|labels| _ = labels.pop())),
        ("too many results", |it| it.functions[it.entries[0]].results = vec![Repr::Value; 7]),
        ("misplaced tail call", |it| direct_call(it).position = Position::Tail),
        ("not constant", |it| {
            let shape = it.shapes.keys().next().unwrap();
            it.constants.object(Head::Record(shape), &[Atom::Float(0)]);
        }),
    ];
    let sound = closures::convert(&lifted(SAMPLE));
    assert_eq!(closures::verify(&sound), Ok(()));
    for (complaint, damage) in damages {
        let mut program = sound.clone();
        damage(&mut program);
        let message = closures::verify(&program).expect_err(complaint).message;
        assert!(message.contains(complaint), "{complaint}: {message}");
    }
}

struct Mute;

impl Host for Mute {
    fn write(&mut self, _: &str) -> io::Result<()> {
        Ok(())
    }

    fn read_line(&mut self) -> io::Result<String> {
        Ok(String::new())
    }

    fn read_all(&mut self) -> io::Result<String> {
        Ok(String::new())
    }

    fn arguments(&self) -> &[String] {
        &[]
    }

    fn report(&mut self, _: u32, _: Value<'_>) -> io::Result<()> {
        Ok(())
    }
}

/// Whether the value of `subject` passes an assertion. `fact` is given the head of `model`.
fn passes(subject: &str, model: &str, fact: fn(Head, u32) -> Fact) -> bool {
    let mut program = lifted(&format!(
        "data D = Y Nat | Z Nat | A Nat | B Nat; data P = P Nat Nat; n = argumentCount unit;
         let m = n + 1 in {model}; let m = n + 1 in {subject};"
    ));
    let entry = &mut program.functions[program.entries[0]];
    let block = &mut entry.blocks[BlockId::ENTRY].instructions;
    let object = block.iter().find_map(|instruction| match instruction.op {
        Op::Allocate(head) => Some(fact(head, instruction.operands.len() as u32)),
        _ => None,
    });
    let mut assertion = block.last().unwrap().clone();
    assertion.op = Op::Assert(object.unwrap());
    block.push(assertion);
    let mut engine = Engine::new(Mode::default(), Settings::default()).unwrap();
    let compiled = engine.compile(&closures::convert(&program)).unwrap();
    match engine.run(compiled, &mut Mute) {
        Ok(()) => true,
        Err(error) if matches!(error.failure, Failure::Internal(_)) => false,
        Err(error) => panic!("{error}"),
    }
}

#[test]
fn a_false_fact_stops_the_program() {
    let objects = ["{a = m}", "{b = m}", "A m", "B m", "P m m", "toFloat m"];
    for model in objects {
        for subject in objects.iter().chain(&["m", "showInt m"]) {
            assert_eq!(
                passes(subject, model, Fact::Object),
                *subject == model,
                "{subject}, {model}"
            );
        }
    }
    let holds = |subject, fact| passes(subject, "A m", fact);
    assert!(holds("m", |_, _| Fact::Below(2)));
    assert!(!holds("m + 1", |_, _| Fact::Below(2)) && !holds("n - 1", |_, _| Fact::Below(2)));
    assert!(holds("lambda X. lambda x: X. m", |_, _| Fact::NoSuspension));
    assert!(!holds("lambda X. m + 1", |_, _| Fact::NoSuspension));
    assert!(holds("lambda x: Nat. lambda y: Nat. m", |_, _| Fact::WaitsFor(2)));
    assert!(!holds("lambda x: Nat. m", |_, _| Fact::WaitsFor(2)));
    assert!(!passes("lambda x: Nat. m", "lambda x: Nat. m + x", Fact::Object));
}
