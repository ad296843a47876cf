//! A program with everything settled that its functions share, so that they compile separately.

pub mod apply;
pub mod helpers;
pub mod layout;
pub mod statics;

use cranelift_entity::{EntityRef, PrimaryMap};
use fsub_middle::closures::{
    Builtin, Callee, Constant, Function, FunctionId, Head, Linkage, Low, MAX_ARITY, Op, Primitive,
    Program, Shape, Symbol,
};
use fsub_runtime::abi::{MAX_ALLOCATION_BYTES, MAX_ARGUMENTS, MAX_COLUMNS, MAX_GLOBALS, Shapes};
use fsub_runtime::layout::{BOXED_FLOAT_HEADER, WORD_BYTES};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::Error;
use crate::profile::Counters;
use apply::{Adapters, Counts};
use layout::{Header, Layout};
use statics::Statics;

const MAX_OBJECT_FIELDS: u64 = MAX_ALLOCATION_BYTES / WORD_BYTES - 1;

/// A return address and one slot.
const MIN_FRAME_BYTES: u64 = 16;

/// A loop may fill one part in so many of the heap earlier than the recursion that it stands for.
const EARLY_HEAP_SHARE: u64 = 4;

pub struct Unit<'a> {
    pub program: &'a Program,
    pub adapters: Adapters,
    pub statics: Statics,
    pub limits: Limits,
    /// If there are any, the code counts what it allocates.
    pub counters: Option<Counters>,
    pub entries: FxHashSet<FunctionId>,
    /// The runtime's numbers, which hold across the programs of a series.
    shapes: PrimaryMap<Shape, u32>,
    columns: FxHashMap<Symbol, u32>,
    /// The number of fields in the closures of each function that has any.
    closure_fields: FxHashMap<FunctionId, usize>,
}

/// The most memory that the program will have when it runs.
#[derive(Clone, Copy)]
pub struct Limits {
    pub stack_bytes: u64,
    pub heap_bytes: u64,
}

impl Limits {
    /// How many levels of a recursion a loop may stand for, if each allocates so many words.
    pub fn most_levels(self, words: u32) -> i64 {
        let in_heap =
            (self.heap_bytes / EARLY_HEAP_SHARE).checked_div(u64::from(words) * WORD_BYTES);
        (self.stack_bytes / MIN_FRAME_BYTES).min(in_heap.unwrap_or(u64::MAX)) as i64
    }
}

impl<'a> Unit<'a> {
    pub fn new(
        program: &'a Program,
        shapes: &mut Shapes,
        limits: Limits,
    ) -> Result<Unit<'a>, Error> {
        let numbers = |labels: &Vec<Symbol>| labels.iter().map(|label| label.number()).collect();
        let mut unit = Unit {
            program,
            limits,
            counters: None,
            entries: program.entries.iter().copied().collect(),
            adapters: Adapters::default(),
            statics: Statics::default(),
            shapes: program.shapes.values().map(|labels| shapes.intern(numbers(labels))).collect(),
            columns: FxHashMap::default(),
            closure_fields: FxHashMap::default(),
        };
        let calls = unit.survey(shapes);
        unit.adapters = Adapters::new(program.functions.len(), calls, unit.arities());
        unit.closure_fields.extend(unit.adapters.closure_fields());
        unit.statics = Statics::new(program, |head| unit.layout(head));
        unit.check_limits()?;
        Ok(unit)
    }

    pub fn function_ids(&self) -> impl ExactSizeIterator<Item = FunctionId> + use<> {
        (0..self.program.functions.len() + self.adapters.functions.len()).map(FunctionId::new)
    }

    pub fn function(&self, id: FunctionId) -> &Function {
        let own = &self.program.functions;
        own.get(id).unwrap_or_else(|| &self.adapters.functions[id.index() - own.len()])
    }

    pub fn layout(&self, head: Head) -> Layout {
        match head {
            Head::Record(shape) => {
                Layout::values(self.program.shapes[shape].len(), self.shapes[shape])
            }
            Head::Constructor(tag) => Layout::constructed(tag),
            // A program may test for a closure that it never makes.
            Head::Closure(code) => {
                Layout::headed(Header::Code(code), *self.closure_fields.get(&code).unwrap_or(&0))
            }
            Head::Float => Layout::headed(Header::Word(BOXED_FLOAT_HEADER), 1),
            Head::Floats(count) => Layout::floats(count as usize),
        }
    }

    /// The layout of the object that an operation is sure to allocate without a helper.
    pub fn layout_of(&self, op: Op) -> Option<Layout> {
        if let Op::Allocate(head) = op {
            (head != Head::Float).then(|| self.layout(head))
        } else if op == Op::Low(Low::NewFloatRef) {
            Some(Layout::floats(1))
        } else {
            // A reference has one field, and an empty array its length.
            let makers = [Primitive::RefNew, Primitive::Builtin(Builtin::ArrayEmpty)];
            makers.map(Op::Primitive).contains(&op).then(|| Layout::values(1, 0))
        }
    }

    /// The number of fields and the arity of a function's closures, if it has any.
    pub fn closure_info(&self, function: FunctionId) -> Option<(usize, usize)> {
        let fields = *self.closure_fields.get(&function)?;
        Some((fields, self.function(function).parameters().len() - 1))
    }

    pub fn column(&self, label: Symbol) -> u32 {
        self.columns[&label]
    }

    /// Notes the closures and the field lookups, and returns the sizes of the unknown calls.
    fn survey(&mut self, shapes: &mut Shapes) -> Counts {
        let mut calls = Counts::default();
        for instruction in self.program.functions.values().flat_map(Function::instructions) {
            let count = instruction.operands.len();
            if let Op::Allocate(head) = instruction.op {
                self.note_object(head, count);
            } else if let Op::Project(label, None) = instruction.op {
                self.columns.insert(label, shapes.column(label.number()));
            } else if instruction.op == Op::Call(Callee::Unknown) {
                calls[count - 1] = true;
            }
        }
        for (_, constant) in self.program.constants.iter() {
            if let Constant::Object(head, fields) = constant {
                self.note_object(*head, fields.len());
            }
        }
        calls
    }

    fn note_object(&mut self, head: Head, size: usize) {
        if let Head::Closure(code) = head {
            let fields = self.closure_fields.entry(code).or_insert(1);
            *fields = size.max(*fields);
        }
    }

    /// The arities of the closures that the program can meet, before any partial application.
    fn arities(&self) -> Counts {
        let mut arities = [self.program.linkage == Linkage::Open; MAX_ARITY + 1];
        for &function in self.closure_fields.keys() {
            arities[self.function(function).parameters().len() - 1] = true;
        }
        arities
    }

    fn check_limits(&self) -> Result<(), Error> {
        let program = self.program;
        let parameters = program.functions.values().map(|function| function.parameters().len());
        let columns = self.columns.values().map(|&column| column as usize + 1);
        let fields = program.shapes.values().map(Vec::len);
        let fields = fields.chain(self.closure_fields.values().copied());
        Error::check_limit(program.globals.len(), MAX_GLOBALS, "definitions")?;
        Error::check_limit(parameters.max().unwrap_or(0), MAX_ARGUMENTS, "parameters")?;
        Error::check_limit(columns.max().unwrap_or(0), MAX_COLUMNS, "labels")?;
        Error::check_limit(fields.max().unwrap_or(0), MAX_OBJECT_FIELDS, "fields in one object")
    }
}
