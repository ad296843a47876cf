//! A whole-program analysis of which values can reach each variable, in near-linear time.
//!
//! Values flow along directed edges between nodes, which stand for variables, results and the
//! fields of objects. To find which field a load reads, nodes that an edge joins are also put in
//! one class, and all objects of a class share one node for each field. A function's argument and
//! result count as fields, so unknown calls need nothing special. In effect this infers a simple
//! type for each class, and then propagates a [`Kind`] along the edges.
//!
//! What it finds must stay true of the objects that later passes create. The only new objects that
//! a program can tell from the old are closures that replace partial applications, so the analysis
//! treats each partial application as the closure that it may become.

mod graph;
mod heap;
mod kind;

use cranelift_entity::{EntityRef, SecondaryMap};
use fsub_frontend::names::Symbol;
use fsub_frontend::primitive::Builtin;
use rustc_hash::FxHashMap;

use crate::erased::{CellAccess, Global, Linkage, Primitive};
use crate::lifted::{Census, Instruction, Op, Program, Slot};
use crate::ssa::{
    Atom, Constant, ConstantId, ExitKind, FunctionId, Head, Low, Repr, Var, result_repr,
};
use graph::{Graph, Member, Node};
pub(crate) use heap::Field;
pub(crate) use kind::{Kind, Layout, Sort};

pub(crate) struct Flow {
    graph: Graph,
    /// The nodes of each function's first variable and first result. The others follow them.
    functions: SecondaryMap<FunctionId, (u32, u32)>,
    constants: FxHashMap<ConstantId, Node>,
    /// For the node of a record's field, its offset if that is the same in every shape.
    offsets: FxHashMap<Node, Option<u32>>,
    /// A kind knows each layout by its position here, from 1.
    layouts: Vec<Layout>,
    reported: Vec<Node>,
    /// Each field of each record or constructed value that is made.
    made: Vec<(Node, Slot, Layout)>,
}

impl Flow {
    pub fn of(program: &Program, census: &Census) -> Flow {
        let flow = Flow {
            graph: Graph::new(program.linkage),
            functions: SecondaryMap::new(),
            constants: FxHashMap::default(),
            offsets: FxHashMap::default(),
            layouts: Vec::new(),
            reported: Vec::new(),
            made: Vec::new(),
        };
        let mut analysis = Analysis {
            program,
            census,
            flow,
            globals: FxHashMap::default(),
            layouts: FxHashMap::default(),
            offsets: Vec::new(),
        };
        for &id in &census.functions {
            let (function, graph) = (&program.functions[id], &mut analysis.flow.graph);
            let nodes = (graph.reserve(function.vars.len()), graph.reserve(function.results.len()));
            analysis.flow.functions[id] = nodes;
        }
        census.constants.iter().for_each(|id| analysis.constant(id));
        census.functions.iter().for_each(|&id| analysis.function(id));
        analysis.solve()
    }

    pub fn kind(&self, function: FunctionId, atom: Atom) -> Kind {
        self.graph.kind(self.node(function, atom))
    }

    pub fn result(&self, function: FunctionId, index: usize) -> Kind {
        self.graph.kind(self.result_node(function, index))
    }

    /// The layouts that a kind knows of. Its values may have others too.
    pub fn layouts(&self, kind: Kind) -> impl Iterator<Item = Layout> {
        kind.layouts
            .into_iter()
            .map_while(|number| Some(self.layouts[(number as usize).checked_sub(1)?]))
    }

    /// The layout that all values of a kind have, if there is one.
    pub fn only_layout(&self, kind: Kind) -> Option<Layout> {
        self.layouts(kind).next().filter(|_| kind.literals() == Some(0) && kind.layouts[1] == 0)
    }

    /// Where the label is in every record that can reach the atom, if that is one place.
    pub fn offset(
        &self,
        function: FunctionId,
        record: Atom,
        label: Symbol,
        program: &Program,
    ) -> Option<u32> {
        let slot = Slot::Label(label);
        if let Some(Layout { head, .. }) = self.only_layout(self.kind(function, record)) {
            return head.index_of(slot, &program.shapes).map(|index| index as u32);
        }
        *self
            .offsets
            .get(&self.graph.find_member(self.node(function, record), Member::Field(slot))?)?
    }

    fn node(&self, function: FunctionId, atom: Atom) -> Node {
        match atom {
            Atom::Var(var) => self.var_node(function, var),
            Atom::Int(value) => Graph::literal(value),
            Atom::Float(_) => Graph::literal(0),
            Atom::Constant(id) => self.constants[&id],
        }
    }

    fn var_node(&self, function: FunctionId, var: Var) -> Node {
        Node::new(self.functions[function].0 as usize + var.index())
    }

    fn result_node(&self, function: FunctionId, index: usize) -> Node {
        Node::new(self.functions[function].1 as usize + index)
    }
}

/// `sort` is what the result is if it is a value.
fn kind_of_result(repr: Repr, sort: Sort) -> Kind {
    match repr {
        Repr::Int => Kind::integer(),
        Repr::Value => Kind::of_sort(sort),
        Repr::Float | Repr::Pair => Kind::of_sort(Sort::Number),
    }
}

/// Turns a program into a graph.
struct Analysis<'p> {
    program: &'p Program,
    census: &'p Census,
    flow: Flow,
    globals: FxHashMap<Global, Node>,
    layouts: FxHashMap<Layout, u32>,
    /// Each field of each record that is made, with its offset.
    offsets: Vec<(Node, u32)>,
}

impl Analysis<'_> {
    fn solve(mut self) -> Flow {
        self.flow.graph.solve();
        if self.program.linkage == Linkage::Closed {
            for (field, offset) in self.offsets {
                let agreed = self
                    .flow
                    .offsets
                    .entry(self.flow.graph.canonical(field))
                    .or_insert(Some(offset));
                *agreed = agreed.filter(|&other| other == offset);
            }
        }
        self.flow
    }

    fn constant(&mut self, id: ConstantId) {
        let node = self.flow.graph.add_node();
        self.flow.constants.insert(id, node);
        match &self.program.constants[id] {
            Constant::String(_) => self.flow.graph.seed(node, Kind::of_sort(Sort::String)),
            Constant::Object(head, fields) => {
                let any_function = FunctionId::new(0);
                let fields: Vec<_> =
                    fields.iter().map(|&it| self.flow.node(any_function, it)).collect();
                self.object(node, *head, &fields);
            }
        }
    }

    fn function(&mut self, id: FunctionId) {
        let function = &self.program.functions[id];
        for block in function.blocks.values() {
            block.instructions.iter().for_each(|instruction| self.instruction(id, instruction));
            for (index, &operand) in block.exit.operands.iter().enumerate() {
                let target = match block.exit.kind {
                    ExitKind::Return => self.flow.result_node(id, index),
                    ExitKind::Jump(to) => {
                        self.flow.var_node(id, function.blocks[to].parameters[index])
                    }
                    ExitKind::Branch(_) | ExitKind::Unreachable => break,
                };
                self.flow.graph.connect(self.flow.node(id, operand), target);
            }
        }
    }

    fn instruction(&mut self, id: FunctionId, instruction: &Instruction) {
        let operands = instruction.operands.iter().map(|&operand| self.flow.node(id, operand));
        let operands: smallvec::SmallVec<[Node; 4]> = operands.collect();
        let results = instruction.results.iter().map(|&result| self.flow.var_node(id, result));
        let results: smallvec::SmallVec<[Node; 2]> = results.collect();
        let graph = &mut self.flow.graph;
        match instruction.op {
            Op::Call(callee) => {
                self.pass(&operands, callee);
                for (index, &result) in results.iter().enumerate() {
                    self.flow.graph.connect(self.flow.result_node(callee, index), result);
                }
            }
            Op::Apply => {
                let applied = operands[1..].iter().fold(operands[0], |function, &argument| {
                    graph.store(argument, function, Member::Argument);
                    graph.member(function, Member::Result)
                });
                graph.connect(applied, results[0]);
            }
            Op::Resume => graph.load(operands[0], Member::Forced, results[0]),
            Op::Catch => {
                graph.load(operands[0], Member::Forced, results[0]);
                graph.seed(results[1], Kind::of_sort(Sort::String));
                graph.connect(Graph::literal(0), results[1]);
            }
            Op::Force => {
                graph.load(operands[0], Member::Forced, results[0]);
                graph.connect_values(operands[0], results[0]);
            }
            Op::Allocate(head) => self.object(results[0], head, &operands),
            Op::Reserve(tag, _) => self.object(results[0], Head::Constructor(tag), &operands),
            Op::Fill(tag, index) => {
                let field = Member::Field(Slot::Position(Head::Constructor(tag), index));
                graph.store(operands[1], operands[0], field);
            }
            Op::Load(slot) => graph.load(operands[0], Member::Field(slot), results[0]),
            Op::GetGlobal(global) => {
                let global = self.global(global);
                self.flow.graph.connect(global, results[0]);
            }
            Op::SetGlobal(global) => {
                let global = self.global(global);
                self.flow.graph.connect(operands[0], global);
            }
            Op::Primitive(primitive) => self.primitive(primitive, &operands, results[0]),
            Op::Unchecked(_)
            | Op::Arity
            | Op::IsSuspension
            | Op::IsNoMessage
            | Op::IsClosure(..)
            | Op::IsTooDeep(_)
            | Op::GetPendingLevels => {
                graph.seed(results[0], Kind::integer());
            }
            Op::Low(low) => self.low(low, &operands, results[0]),
            Op::Report(_) => self.flow.reported.push(operands[0]),
            Op::SetPendingLevels | Op::Assert(_) => {}
        }
    }

    fn primitive(&mut self, primitive: Primitive, operands: &[Node], result: Node) {
        let graph = &mut self.flow.graph;
        let is_array = matches!(primitive, Primitive::Builtin(_));
        let inside = if is_array { Member::Elements } else { Member::Contents };
        match (primitive.cell_access(), operands) {
            _ if primitive == Primitive::Builtin(Builtin::Fail) => return,
            (Some(CellAccess::Read), &[cell, ..]) => return graph.load(cell, inside, result),
            (Some(CellAccess::Make), &[.., value]) if is_array => graph.make_array(value, result),
            (Some(CellAccess::Make), &[.., value]) => graph.store(value, result, inside),
            (Some(CellAccess::Write), &[cell, .., value]) => graph.store(value, cell, inside),
            _ => {}
        }
        let makes_array =
            matches!(primitive, Primitive::Builtin(Builtin::ArrayMake | Builtin::ArrayEmpty));
        let other = if makes_array { Sort::Array } else { Sort::String };
        let sort = if primitive == Primitive::RefNew { Sort::Reference } else { other };
        graph.seed(result, kind_of_result(result_repr(primitive), sort));
    }

    /// Unboxed floats are not followed.
    fn low(&mut self, low: Low, operands: &[Node], result: Node) {
        let graph = &mut self.flow.graph;
        if let Low::Get(Repr::Value, _) = low {
            return graph.load(operands[0], Member::Elements, result);
        }
        let sort = if low == Low::MakeRaw { Sort::Array } else { Sort::Reference };
        graph.seed(result, kind_of_result(low.result(), sort));
        if let Low::Set(Repr::Value, _) = low {
            graph.store(operands[2], operands[0], Member::Elements);
        } else if low == Low::BoxElements {
            let elements = graph.member(operands[0], Member::Elements);
            self.object(elements, Head::Float, &[Graph::literal(0)]);
        }
    }

    fn object(&mut self, node: Node, head: Head, fields: &[Node]) {
        for (index, &field) in fields.iter().enumerate() {
            let slot = head.slot(index, &self.program.shapes);
            let member = Member::Field(slot);
            if let Head::Record(_) | Head::Constructor(_) = head {
                self.flow.made.push((node, slot, Layout { head, size: fields.len() }));
            }
            self.flow.graph.store(field, node, member);
            if let Head::Record(_) = head {
                self.offsets.push((self.flow.graph.member(node, member), index as u32));
            }
        }
        if let Head::Closure(function) = head {
            return self.closure(node, function, fields);
        }
        self.seed_object(node, Layout { head, size: fields.len() }, 0);
    }

    fn closure(&mut self, node: Node, function: FunctionId, captures: &[Node]) {
        self.pass(captures, function);
        let parameters = &self.program.functions[function].parameters()[captures.len()..];
        let result = self.flow.result_node(function, 0);
        if parameters.is_empty() {
            self.flow.graph.seed(node, Kind::suspension());
            return self.flow.graph.store(result, node, Member::Forced);
        }
        let layout = Layout { head: Head::Closure(function), size: captures.len() };
        self.seed_object(node, layout, parameters.len());
        let (mut applied, mut held) = (node, captures.to_vec());
        for (index, &parameter) in parameters.iter().enumerate() {
            if index > 0 {
                self.flow.graph.seed(applied, Kind::partial_application(parameters.len() - index));
                self.future_closure(applied, function, &held);
            }
            let argument = self.flow.graph.member(applied, Member::Argument);
            self.flow.graph.connect(argument, self.flow.var_node(function, parameter));
            held.push(argument);
            applied = self.flow.graph.member(applied, Member::Result);
        }
        self.flow.graph.connect(result, applied);
    }

    /// The simplifier or closure conversion may make a partial application a closure that captures
    /// its arguments. Code that tests for such a closure then reads them.
    fn future_closure(&mut self, node: Node, function: FunctionId, arguments: &[Node]) {
        if arguments.len() <= self.census.tested[function] as usize {
            for (&argument, index) in arguments.iter().zip(0..) {
                let capture = Member::Field(Slot::Position(Head::Closure(function), index));
                self.flow.graph.store(argument, node, capture);
            }
        }
    }

    fn seed_object(&mut self, node: Node, layout: Layout, arity: usize) {
        let number = *self.layouts.entry(layout).or_insert_with(|| {
            self.flow.layouts.push(layout);
            self.flow.layouts.len() as u32
        });
        let floats = layout.head == Head::Float;
        self.flow.graph.seed(node, Kind { floats, ..Kind::object(number, arity) });
    }

    fn pass(&mut self, arguments: &[Node], callee: FunctionId) {
        for (&argument, &parameter) in
            arguments.iter().zip(self.program.functions[callee].parameters())
        {
            self.flow.graph.connect(argument, self.flow.var_node(callee, parameter));
        }
    }

    fn global(&mut self, global: Global) -> Node {
        *self.globals.entry(global).or_insert_with(|| self.flow.graph.add_shared_node())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::{Level, optimize};
    use crate::ssa::Atom;
    use crate::tests::erase;

    /// What reaches the parameter of `probe`, and how many layouts that has.
    fn probed(source: &str) -> (Kind, usize) {
        let (tables, erased) = erase(&format!("def probe (x: Top) : Nat = 0; {source}"));
        let program = optimize(&erased, Level::None);
        let is_probe = |name: Symbol| &tables.names[name] == "probe";
        let (id, probe) =
            program.functions.iter().find(|it| it.1.name.is_some_and(is_probe)).unwrap();
        let flow = Flow::of(&program, &Census::of(&program));
        let kind = flow.kind(id, Atom::Var(probe.parameters()[0]));
        (kind, flow.layouts(kind).count())
    }

    #[test]
    fn values_flow_through_cells_and_fields() {
        assert!(probed("r = ref {a = n}; probe (!r).a;").0.is_immediate());
        let (kind, layouts) = probed("r = ref [Top] n; r := {a = n}; probe !r;");
        assert_eq!((kind.is_immediate(), layouts), (false, 1));
    }

    #[test]
    fn an_unknown_call_gives_a_partial_application() {
        let (kind, layouts) = probed("r = ref (lambda a: Nat. lambda b: Nat. a); probe (!r 1);");
        assert_eq!((kind.arities(), kind.has_all_functions(), layouts), (Some((1, 1)), false, 0));
    }
}
