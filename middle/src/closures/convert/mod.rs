//! From the lifted IR to explicit closures.
//!
//! A lifted function may need code of two sorts: one that takes all its arguments, for direct
//! calls, and one that takes a closure in place of the first few. The second is the whole body
//! again if that is small or has no other use, and otherwise calls the first. The flow analysis
//! says which variables hold only integers, where labels are, and which calls are exact.

mod assertions;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::{
    Block, Call, Callee, Closure, Function, FunctionId, Instruction, MAX_ARITY, Op, Operand,
    Program, Repr, Shape, Static, StaticId, Terminator, Var, Variable,
};
use crate::flow::{Flow, Kind};
use crate::lifted::{self, Atom, Case, Census, Constant, ConstantId, ExitKind, Head, Slot};

/// No larger body is emitted twice.
const MAX_COPIED: usize = 24;

pub fn convert(source: &lifted::Program) -> Program {
    let census = Census::of(source);
    let globals = source.globals.values().copied().map(Some).collect();
    let mut converter = Converter {
        source,
        flow: Flow::of(source, &census),
        census: &census,
        program: Program { globals, linkage: source.linkage, ..Program::default() },
        codes: FxHashMap::default(),
        pending: Vec::new(),
        statics: SecondaryMap::new(),
        shapes: SecondaryMap::new(),
    };
    census.constants.iter().for_each(|constant| converter.constant(constant));
    converter.program.entries = source.entries.iter().map(|&it| converter.code(it, None)).collect();
    while let Some((id, function, captures)) = converter.pending.pop() {
        converter.program.functions[id] = match captures {
            None => converter.body(function, &source.functions[function]),
            Some(captures) => converter.closure_code(function, captures),
        };
    }
    debug_assert_eq!(super::verify(&converter.program), Ok(()));
    converter.program
}

struct Converter<'s> {
    source: &'s lifted::Program,
    census: &'s Census,
    flow: Flow,
    program: Program,
    /// The code for a lifted function: direct, or for closures with a number of captures.
    codes: FxHashMap<(FunctionId, Option<usize>), FunctionId>,
    pending: Vec<(FunctionId, FunctionId, Option<usize>)>,
    statics: SecondaryMap<ConstantId, Option<StaticId>>,
    shapes: SecondaryMap<Shape, Option<Shape>>,
}

impl Converter<'_> {
    fn code(&mut self, function: FunctionId, captures: Option<usize>) -> FunctionId {
        *self.codes.entry((function, captures)).or_insert_with(|| {
            let id = self.program.functions.push(Function::default());
            self.pending.push((id, function, captures));
            id
        })
    }

    fn closure(&mut self, function: FunctionId, captures: Vec<Operand>) -> Closure {
        Closure { function: self.code(function, Some(captures.len())), captures }
    }

    fn shape(&mut self, shape: Shape) -> Shape {
        *self.shapes[shape]
            .get_or_insert_with(|| self.program.shapes.push(self.source.shapes[shape].clone()))
    }

    fn constant(&mut self, id: ConstantId) {
        let value = match &self.source.constants[id] {
            Constant::String(text) => Static::String(text.clone()),
            Constant::Object(head, fields) => match (*head, self.operands(fields)) {
                (Head::Record(shape), fields) => Static::Record(self.shape(shape), fields),
                (Head::Constructor(tag), fields) => Static::Construct(tag, fields),
                (Head::Closure(function), fields) => {
                    Static::Closure(self.closure(function, fields))
                }
                (Head::Float, fields) => match fields[0] {
                    Operand::Float(value) => Static::Float(value),
                    _ => unreachable!("a constant float holds a literal"),
                },
            },
        };
        self.statics[id] = Some(self.program.statics.push(value));
    }

    fn operand(&self, atom: Atom) -> Operand {
        match atom {
            Atom::Var(var) => Operand::Var(var),
            Atom::Int(value) => Operand::Int(value),
            Atom::Float(bits) => Operand::Float(f64::from_bits(bits)),
            Atom::Constant(id) => Operand::Static(self.statics[id].expect("constants come first")),
        }
    }

    fn operands(&self, atoms: &[Atom]) -> Vec<Operand> {
        atoms.iter().map(|&atom| self.operand(atom)).collect()
    }

    /// The code of the closures of a function that have so many captures.
    fn closure_code(&mut self, id: FunctionId, captures: usize) -> Function {
        let source = &self.source.functions[id];
        let arity = source.parameters().len() - captures;
        let mut function = if arity > MAX_ARITY {
            // The odd arguments go first, so that every arity up to the limit is what it seems.
            self.partial_code(id, captures + (arity - 1) % MAX_ARITY + 1)
        } else if self.census.calls[id] == 0 || source.size() <= MAX_COPIED {
            self.body(id, source)
        } else {
            let mut function = self.header(id, source.parameters());
            let arguments = self.operands(&lifted::atoms(source.parameters()));
            let call = Call { callee: Callee::Direct(self.code(id, None)), arguments };
            function.blocks[Function::ENTRY].terminator = Terminator::TailCall(call);
            function
        };
        let closure = function.vars.push(Variable::VALUE);
        let entry = &mut function.blocks[Function::ENTRY];
        let captured = entry.parameters.splice(..captures, [closure]).zip(0..);
        let loads = captured
            .map(|(var, index)| single(var, Op::Capture(Operand::Var(closure), index), source));
        entry.instructions.splice(..0, loads);
        function
    }

    /// Takes the first `count` arguments of a function, and returns its closure.
    fn partial_code(&mut self, id: FunctionId, count: usize) -> Function {
        let source = &self.source.functions[id];
        let parameters = &source.parameters()[..count];
        let mut function = Function { results: vec![Repr::Value], ..self.header(id, parameters) };
        let result = function.vars.push(Variable::VALUE);
        let closure = self.closure(id, self.operands(&lifted::atoms(parameters)));
        let entry = &mut function.blocks[Function::ENTRY];
        entry.instructions.push(single(result, Op::Closure(closure), source));
        entry.terminator = Terminator::Return(vec![Operand::Var(result)]);
        function
    }

    /// A function with the variables and results of a lifted one, and an empty entry block.
    fn header(&self, id: FunctionId, parameters: &[Var]) -> Function {
        let source = &self.source.functions[id];
        let refine = |repr, kind: Kind| {
            if repr == Repr::Value && kind.is_immediate() { Repr::Int } else { repr }
        };
        let vars = source.vars.iter().map(|(var, variable)| Variable {
            repr: refine(variable.repr, self.flow.kind(id, Atom::Var(var))),
            ..*variable
        });
        let results = source.results.iter().enumerate();
        let (instructions, terminator) = (Vec::new(), Terminator::Unreachable);
        let entry = Block {
            parameters: parameters.to_vec(),
            instructions,
            terminator,
            place: source.place,
        };
        Function {
            name: source.name,
            place: source.place,
            vars: vars.collect(),
            blocks: [entry].into_iter().collect(),
            results: results
                .map(|(index, &repr)| refine(repr, self.flow.result(id, index)))
                .collect(),
        }
    }

    fn body(&mut self, id: FunctionId, source: &lifted::Function) -> Function {
        let mut function = self.header(id, &[]);
        function.blocks =
            source.blocks.values().map(|it| self.block(id, it, &mut function)).collect();
        function
    }

    fn block(&mut self, id: FunctionId, source: &lifted::Block, function: &mut Function) -> Block {
        let mut instructions = Vec::with_capacity(source.instructions.len());
        self.assert_integers(&source.parameters, source.exit.place, function, &mut instructions);
        for old in &source.instructions {
            if let lifted::Op::Assert(fact) = old.op {
                self.assert_fact(fact, old, function, &mut instructions);
                continue;
            }
            let mut operands = self.operands(&old.operands);
            while old.op == lifted::Op::Apply && operands.len() > MAX_ARITY + 1 {
                let result = function.vars.push(Variable::VALUE);
                let mut first =
                    operands.splice(..=MAX_ARITY, [Operand::Var(result)]).collect::<Vec<_>>();
                let call = Call { callee: Callee::Unknown(first.remove(0)), arguments: first };
                instructions.push(Instruction {
                    results: [result][..].into(),
                    op: Op::Call(call),
                    place: old.place,
                });
            }
            let op = self.op(id, old, operands);
            self.assert_premises(&op, old.place, function, &mut instructions);
            match op {
                Op::Call(call) if old.is_tail() => {
                    let (parameters, terminator) =
                        (source.parameters.clone(), Terminator::TailCall(call));
                    return Block { parameters, instructions, terminator, place: old.place };
                }
                op => instructions.push(Instruction {
                    results: old.results.clone(),
                    op,
                    place: old.place,
                }),
            }
            self.assert_integers(&old.results, old.place, function, &mut instructions);
        }
        let terminator = self.terminator(&source.exit);
        Block {
            parameters: source.parameters.clone(),
            instructions,
            terminator,
            place: source.exit.place,
        }
    }

    fn op(
        &mut self,
        id: FunctionId,
        source: &lifted::Instruction,
        mut operands: Vec<Operand>,
    ) -> Op {
        let call = |callee, arguments| Op::Call(Call { callee, arguments });
        match source.op {
            lifted::Op::Call(function) => call(Callee::Direct(self.code(function, None)), operands),
            lifted::Op::Apply => {
                let count = source.operands.len() - 1;
                let exact = count <= MAX_ARITY
                    && self.flow.kind(id, source.operands[0]).arities() == Some((count, count));
                let function = operands.remove(0);
                call(
                    if exact { Callee::Exact(function) } else { Callee::Unknown(function) },
                    operands,
                )
            }
            lifted::Op::Force => unreachable!("the optimiser expands every force"),
            lifted::Op::Assert(_) => unreachable!("an assertion takes several instructions"),
            lifted::Op::Resume => call(Callee::Exact(operands[0]), Vec::new()),
            lifted::Op::Allocate(Head::Record(shape)) => Op::Record(self.shape(shape), operands),
            lifted::Op::Allocate(Head::Constructor(tag)) | lifted::Op::Reserve(tag, _) => {
                Op::Construct(tag, operands)
            }
            lifted::Op::Allocate(Head::Closure(function)) => {
                Op::Closure(self.closure(function, operands))
            }
            lifted::Op::Allocate(Head::Float) => Op::BoxFloat(operands[0]),
            lifted::Op::Load(Slot::Label(label)) => {
                let offset = self.flow.offset(id, source.operands[0], label, self.source);
                Op::Project { record: operands[0], label, offset }
            }
            lifted::Op::Load(Slot::Position(head, index)) => match head {
                Head::Constructor(tag) => Op::Field(operands[0], tag, index),
                Head::Closure(_) => Op::Capture(operands[0], index),
                Head::Float => Op::UnboxFloat(operands[0]),
                Head::Record(_) => unreachable!("the fields of a record go by their labels"),
            },
            lifted::Op::Primitive(primitive) => Op::Primitive(primitive, operands),
            lifted::Op::Unchecked(operation) => Op::Unchecked(operation, operands[0], operands[1]),
            lifted::Op::Arity => Op::Arity(operands[0]),
            lifted::Op::IsSuspension => Op::IsSuspension(operands[0]),
            lifted::Op::IsClosure(function, captures) => {
                Op::HasCode(operands[0], self.code(function, Some(captures as usize)))
            }
            lifted::Op::Fill(tag, index) => Op::SetField(operands[0], tag, index, operands[1]),
            lifted::Op::IsTooDeep(words) => Op::IsTooDeep(operands[0], words),
            lifted::Op::GetGlobal(global) => Op::GetGlobal(global),
            lifted::Op::SetGlobal(global) => Op::SetGlobal(global, operands[0]),
            lifted::Op::Report(number) => Op::Report(number, operands[0]),
        }
    }

    fn terminator(&self, exit: &lifted::Exit) -> Terminator {
        let operands = self.operands(&exit.operands);
        let cases = match &exit.kind {
            ExitKind::Return => return Terminator::Return(operands),
            ExitKind::Jump(target) => return Terminator::Jump(*target, operands),
            ExitKind::Unreachable => return Terminator::Unreachable,
            ExitKind::Branch(cases) => cases,
        };
        let (subject, last) = (operands[0], cases[cases.len() - 1]);
        let (mut values, mut tags) = (Vec::new(), Vec::new());
        for &(case, target) in cases {
            match case {
                Case::Bool(_) => {
                    return Terminator::If { condition: subject, then: target, otherwise: last.1 };
                }
                Case::Int(value) => values.push((value, target)),
                Case::Tag(tag) => tags.push((tag, target)),
                Case::Default => {}
            }
        }
        if tags.is_empty() {
            return Terminator::Switch { subject, cases: values, default: last.1 };
        }
        Terminator::Match {
            subject,
            cases: tags,
            default: (last.0 == Case::Default).then_some(last.1),
        }
    }
}

fn single(result: Var, op: Op, source: &lifted::Function) -> Instruction {
    Instruction { results: [result][..].into(), op, place: source.place }
}
