//! From the lifted IR to explicit closures.
//!
//! A lifted function may need code of two sorts: one that takes all its arguments, for direct
//! calls, and one that takes a closure in place of the first few. The second is the whole body
//! again if that is small or has no other use, and otherwise calls the first. The flow analysis
//! says which variables hold only integers, where labels are, and which calls are exact.

mod writer;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::{Block, Callee, Function, Instruction, Op, Program};
use crate::flow::{Flow, Kind};
use crate::lifted::{self, Census, Fact, Slot};
use crate::ssa::{
    Atom, Atoms, BlockId, Constant, ConstantId, Exit, ExitKind, FunctionId, Head, MAX_ARITY,
    Position, Repr, Shape, Var, Variable, atoms,
};
use writer::Writer;

/// No larger body is emitted twice.
const MAX_COPIED: usize = 24;

pub fn convert(source: &lifted::Program) -> Program {
    let census = Census::of(source);
    let mut converter = Converter {
        source,
        flow: Flow::of(source, &census),
        census: &census,
        program: Program::new(source.globals.clone(), source.linkage),
        codes: FxHashMap::default(),
        pending: Vec::new(),
        constants: SecondaryMap::new(),
        shapes: SecondaryMap::new(),
    };
    census.constants.iter().for_each(|constant| converter.constant(constant));
    converter.program.entries = source.entries.iter().map(|&it| converter.code(it, None)).collect();
    while let Some((id, function, captures)) = converter.pending.pop() {
        converter.program.functions[id] = match captures {
            None => converter.body(function),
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
    constants: SecondaryMap<ConstantId, Option<Atom>>,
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

    /// The head of an object with so many fields, in the new program.
    fn head(&mut self, head: Head, size: usize) -> Head {
        match head {
            Head::Record(shape) => {
                let add = || self.program.shapes.push(self.source.shapes[shape].clone());
                Head::Record(*self.shapes[shape].get_or_insert_with(add))
            }
            Head::Closure(function) => Head::Closure(self.code(function, Some(size))),
            Head::Constructor(_) | Head::Float | Head::Floats(_) => head,
        }
    }

    fn constant(&mut self, id: ConstantId) {
        let constant = match &self.source.constants[id] {
            Constant::String(text) => Constant::String(text.clone()),
            Constant::Object(head, fields) => {
                Constant::Object(self.head(*head, fields.len()), self.operands(fields))
            }
        };
        self.constants[id] = Some(self.program.constants.intern(constant));
    }

    fn operands(&self, atoms: &[Atom]) -> Atoms {
        let operand = |&atom| match atom {
            Atom::Constant(id) => self.constants[id].expect("constants come first"),
            Atom::Var(_) | Atom::Int(_) | Atom::Float(_) => atom,
        };
        atoms.iter().map(operand).collect()
    }

    /// The code of the closures of a function that have so many captures.
    fn closure_code(&mut self, id: FunctionId, captures: usize) -> Function {
        let source = &self.source.functions[id];
        let arity = source.parameters().len() - captures;
        let mut function = if arity > MAX_ARITY {
            // It takes some arguments and returns a closure for the rest. The odd ones go first, so
            // that every arity up to the limit is what it seems.
            let count = captures + (arity - 1) % MAX_ARITY + 1;
            let closure = Op::Allocate(self.head(Head::Closure(id), count));
            let function = Function { results: vec![Repr::Value], ..self.header(id) };
            only(function, closure, &source.parameters()[..count], Position::Inner)
        } else if self.census.calls[id] == 0 || source.size() <= MAX_COPIED {
            self.body(id)
        } else {
            let call = Op::Call(Callee::Direct(self.code(id, None)));
            only(self.header(id), call, source.parameters(), Position::Tail)
        };
        let closure = function.new_var(Repr::Value);
        let entry = &mut function.blocks[BlockId::ENTRY];
        let captured = entry.parameters.splice(..captures, [closure]).zip(0..);
        let loads = captured.map(|(var, index)| {
            Instruction::new(&[var], Op::Capture(index), &[Atom::Var(closure)], source.place)
        });
        entry.instructions.splice(..0, loads);
        function
    }

    /// A function with the variables and results of a lifted one, and no blocks.
    fn header(&self, id: FunctionId) -> Function {
        let source = &self.source.functions[id];
        let refine = |repr, kind: Kind| {
            if repr == Repr::Value && kind.is_immediate() { Repr::Int } else { repr }
        };
        let vars = source.vars.iter().map(|(var, variable)| Variable {
            repr: refine(variable.repr, self.flow.kind(id, Atom::Var(var))),
            ..*variable
        });
        let results = source.results.iter().enumerate();
        let results = results.map(|(index, &repr)| refine(repr, self.flow.result(id, index)));
        let (name, place, blocks) = (source.name, source.place, Default::default());
        Function { name, place, vars: vars.collect(), blocks, results: results.collect() }
    }

    fn body(&mut self, id: FunctionId) -> Function {
        let mut function = self.header(id);
        for source in self.source.functions[id].blocks.values() {
            let exit =
                Exit { operands: self.operands(&source.exit.operands), ..source.exit.clone() };
            let parameters = source.parameters.clone();
            let block = function.blocks.push(Block { parameters, instructions: Vec::new(), exit });
            let asserts_facts = self.source.asserts_facts;
            let place = source.exit.place;
            let writer = &mut Writer { function: &mut function, block, place, asserts_facts };
            writer.assert_integers(&source.parameters);
            source.instructions.iter().for_each(|old| self.instruction(id, old, writer));
        }
        function
    }

    fn instruction(&mut self, id: FunctionId, old: &lifted::Instruction, writer: &mut Writer) {
        let mut operands = self.operands(&old.operands);
        writer.place = old.place;
        let op = match old.op {
            lifted::Op::Call(function) => Op::Call(Callee::Direct(self.code(function, None))),
            lifted::Op::Apply => {
                let count = operands.len() - 1;
                let arities = self.flow.kind(id, old.operands[0]).arities();
                while operands.len() > 1 + MAX_ARITY {
                    let first: Atoms = operands.drain(..=MAX_ARITY).collect();
                    operands.insert(0, writer.compute(Op::Call(Callee::Unknown), &first));
                }
                let is_exact = count <= MAX_ARITY && arities == Some((count, count));
                Op::Call(if is_exact { Callee::Exact } else { Callee::Unknown })
            }
            lifted::Op::Force => unreachable!("the optimiser expands every force"),
            lifted::Op::Resume => Op::Call(Callee::Exact),
            lifted::Op::Catch => Op::Call(Callee::Catching),
            lifted::Op::IsNoMessage => Op::IsImmediate,
            lifted::Op::Allocate(head) => Op::Allocate(self.head(head, operands.len())),
            lifted::Op::Reserve(tag, _) => Op::Allocate(Head::Constructor(tag)),
            lifted::Op::Load(Slot::Label(label)) => {
                Op::Project(label, self.flow.offset(id, old.operands[0], label, self.source))
            }
            lifted::Op::Load(Slot::Position(head, index)) => match head {
                Head::Constructor(tag) => Op::Field(tag, index),
                Head::Closure(_) => Op::Capture(index),
                Head::Float => Op::UnboxFloat,
                Head::Floats(_) => Op::FloatField(index),
                Head::Record(_) => unreachable!("the fields of a record go by their labels"),
            },
            lifted::Op::Primitive(primitive) => Op::Primitive(primitive),
            lifted::Op::Unchecked(operation) => Op::Unchecked(operation),
            lifted::Op::Low(low) => Op::Low(low),
            lifted::Op::Arity => Op::Arity,
            lifted::Op::IsSuspension => Op::IsSuspension,
            lifted::Op::IsClosure(function, captures) => {
                Op::HasHead(self.head(Head::Closure(function), captures as usize))
            }
            lifted::Op::Fill(tag, index) => Op::Fill(tag, index),
            lifted::Op::IsTooDeep(words) => Op::IsTooDeep(words),
            lifted::Op::GetPendingLevels => Op::GetPendingLevels,
            lifted::Op::SetPendingLevels => Op::SetPendingLevels,
            lifted::Op::GetGlobal(global) => Op::GetGlobal(global),
            lifted::Op::SetGlobal(global) => Op::SetGlobal(global),
            lifted::Op::Report(number) => Op::Report(number),
            lifted::Op::Assert(Fact::Object(head, size)) => {
                return writer
                    .assert(Fact::Object(self.head(head, size as usize), size), operands[0]);
            }
            lifted::Op::Assert(fact) => return writer.assert(fact, operands[0]),
        };
        writer.assert_premises(op, &operands);
        let (results, position, place) = (old.results.clone(), old.position, old.place);
        writer.push(Instruction { results, op, operands, position, place });
        if !old.is_tail() {
            writer.assert_integers(&old.results);
        }
    }
}

/// Gives a function without blocks a body that returns the result of one operation on its parameters.
fn only(mut function: Function, op: Op, parameters: &[Var], position: Position) -> Function {
    let (result, place) = (function.new_var(Repr::Value), function.place);
    let instruction =
        Instruction { position, ..Instruction::new(&[result], op, &atoms(parameters), place) };
    let exit = Exit { kind: ExitKind::Return, operands: atoms(&[result]), place };
    function.blocks.push(Block {
        parameters: parameters.to_vec(),
        instructions: vec![instruction],
        exit,
    });
    function
}

#[cfg(test)]
mod tests {
    use crate::closures::{convert, print};
    use crate::optimize::{Level, optimize};
    use crate::tests::{assert_has, erase, flatten};

    fn converted(source: &str) -> String {
        let (tables, erased) = erase(source);
        flatten(&print(&convert(&optimize(&erased, Level::None)), &tables.names).text)
    }

    #[test]
    fn captures_are_read_from_the_closure() {
        let listing = converted("let a = n + 1 in lambda b: Nat. {a, b};");
        assert_has(&listing, "function f(v, b); a: Int = v[capture 0]");
    }

    #[test]
    fn a_label_has_an_offset_where_all_shapes_agree() {
        let get = "both = {a = n, b = n}; def get (r: {b: Nat}) : Nat = r.b; get both;";
        assert_has(&converted(get), "r[b at 1]");
        assert_has(&converted(&format!("{get} get {{b = n}};")), "r[b by shape]");
    }

    #[test]
    fn a_call_is_exact_where_all_arities_agree() {
        let call = "def call (f: Nat -> Top) : Top = f 1; call (lambda a. a);";
        assert_has(&converted(call), "tail enter f(1)");
        assert_has(
            &converted(&format!("{call} call (lambda a: Nat. lambda b: Nat. a);")),
            "tail apply f(1)",
        );
    }
}
