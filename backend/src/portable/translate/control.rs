//! Calls, and the ends of blocks.

use cranelift_entity::EntityRef;
use fsub_middle::closures::{
    self, Atom, Block, BlockId, Case, Comparison, Exit, ExitKind, Instruction, Op, Primitive,
};

use super::Translator;
use crate::image::Fault;
use crate::portable::bytecode::{Callee, Distance, List, Operand, Step, Table, tag_key};
use crate::portable::frame::SCRATCH;
use crate::unit::apply::Role;
use crate::unit::statics::Constant;

/// More arguments of a jump go through the buffer.
const MAX_MOVES: usize = 3;

pub enum Link<'a> {
    Block(BlockId),
    Cases(&'a [(Case, BlockId)]),
}

/// A comparison of two integers.
type Test = (Comparison, Atom, Atom);

impl<'a> Translator<'a> {
    pub(super) fn call(&mut self, callee: closures::Callee, call: &Instruction, dying: &[u32]) {
        let arity = call.operands.len().saturating_sub(1);
        let callee = match (callee, self.unit.adapters.find(Role::Apply(arity))) {
            (closures::Callee::Direct(id), _) => Callee::Known(self.constant(Constant::Code(id))),
            (closures::Callee::Unknown, Some(adapter)) => Callee::ClosureOr {
                arity: arity as u8,
                adapter: self.constant(Constant::Code(adapter)),
            },
            (
                closures::Callee::Unknown | closures::Callee::Exact | closures::Callee::Catching,
                _,
            ) => Callee::Closure,
        };
        let mut arguments = self.list(&call.operands);
        if call.is_tail() {
            return self.emit(Step::TailCall {
                callee,
                arguments,
                frame_bytes: self.frame.bytes(),
            });
        }
        if !dying.is_empty() {
            self.emit(Step::Pass(arguments));
            self.clear_each(dying);
            arguments = List::default();
        }
        let is_catching = call.op == Op::Call(closures::Callee::Catching);
        self.emit(if is_catching {
            Step::Catch(arguments)
        } else {
            Step::Call { callee, arguments }
        });
        let results = self.slots(&call.results);
        self.emit(Step::Receive(results));
    }

    /// The last instruction of a block, if it compares integers only for the branch that follows.
    pub(super) fn deciding_comparison(&self, id: BlockId, block: &Block) -> Option<Test> {
        let (last, exit) = (block.instructions.last()?, &block.exit);
        let Op::Primitive(Primitive::CompareInts(comparison)) = last.op else { return None };
        let result = *last.results.first()?;
        let is_only_tested = matches!(&exit.kind, ExitKind::Branch(cases) if matches!(cases[0].0, Case::Bool(_)))
            && exit.operands[0] == Atom::Var(result)
            && !self.liveness.residents.contains(result)
            && !self.liveness.live_out(block).any(|var| var == result);
        let is_plain = is_only_tested && self.frame.residents.deaths[id].inside.is_empty();
        is_plain.then(|| (comparison, last.operands[0], last.operands[1]))
    }

    pub(super) fn exit(&mut self, id: BlockId, exit: &'a Exit, test: Option<Test>, dying: &[u32]) {
        match &exit.kind {
            ExitKind::Return => {
                let results = self.list(&exit.operands);
                self.emit(Step::Return { results, frame_bytes: self.frame.bytes() });
            }
            ExitKind::Jump(target) => {
                self.hand_on(&exit.operands, *target, dying);
                self.jump(id, *target);
            }
            ExitKind::Branch(cases) => self.branch(id, exit.operands[0], cases, test),
            ExitKind::Unreachable => self.emit(Step::Fail(Fault::Unreachable)),
        }
    }

    fn branch(
        &mut self,
        id: BlockId,
        subject: Atom,
        cases: &'a [(Case, BlockId)],
        test: Option<Test>,
    ) {
        let (subject, distance, table) = (self.operand(subject), 0, 0);
        match cases[0] {
            (Case::Bool(_), then) => {
                let step = test.map_or(
                    Step::JumpUnless { test: subject, distance },
                    |(how, left, right)| {
                        let (left, right) = (self.operand(left), self.operand(right));
                        Step::JumpUnlessInts { orders: how.into(), left, right, distance }
                    },
                );
                self.emit_linked(step, Link::Block(cases[1].1));
                self.jump(id, then);
            }
            (Case::Tag(_), _) => {
                self.emit_linked(Step::Match { subject, table }, Link::Cases(cases))
            }
            (Case::Int(_) | Case::Default, _) => {
                self.emit_linked(Step::Switch { subject, table }, Link::Cases(cases));
            }
        }
    }

    /// Gives a block its parameters.
    fn hand_on(&mut self, arguments: &[Atom], target: BlockId, dying: &[u32]) {
        let parameters = self.function.blocks[target].parameters.iter().copied().map(Atom::Var);
        let moves = self.words(parameters).into_iter().zip(self.words(arguments.iter().copied()));
        // A dying resident may be a parameter that is given itself.
        let is_needed =
            |&(to, from): &(Operand, Operand)| to != SCRATCH && (to != from || !dying.is_empty());
        let (slots, sources): (Vec<_>, Vec<_>) = moves.filter(is_needed).unzip();
        let is_simple = slots.len() <= MAX_MOVES
            && dying.is_empty()
            && sources.iter().enumerate().all(|(index, from)| !slots[..index].contains(from));
        if is_simple {
            return slots
                .into_iter()
                .zip(sources)
                .for_each(|(to, from)| self.emit(Step::Move { to, from }));
        }
        let [slots, sources] = [slots, sources].map(|operands| self.tables.list(&operands));
        self.emit(Step::Pass(sources));
        self.clear_each(dying);
        self.emit(Step::Receive(slots));
    }

    fn jump(&mut self, from: BlockId, to: BlockId) {
        if to <= from {
            self.emit_linked(Step::Repeat(0), Link::Block(to));
        } else if to.index() != from.index() + 1 {
            self.emit_linked(Step::Jump(0), Link::Block(to));
        }
    }

    fn emit_linked(&mut self, step: Step, link: Link<'a>) {
        self.links.push((self.steps.len(), link));
        self.emit(step);
    }

    pub(super) fn resolve_links(&mut self) {
        for (at, link) in std::mem::take(&mut self.links) {
            let distance_to = |block| self.starts[block] as Distance - (at + 1) as Distance;
            match (&mut self.steps[at], link) {
                (
                    Step::Jump(distance)
                    | Step::Repeat(distance)
                    | Step::JumpUnless { distance, .. }
                    | Step::JumpUnlessInts { distance, .. },
                    Link::Block(block),
                ) => *distance = distance_to(block),
                (Step::Switch { table, .. } | Step::Match { table, .. }, Link::Cases(cases)) => {
                    let keyed =
                        cases.iter().filter_map(|&(case, to)| Some((key(case)?, distance_to(to))));
                    *table = self.tables.switches.len() as u32;
                    let last = distance_to(cases[cases.len() - 1].1);
                    self.tables.switches.push(Table::new(keyed.collect(), last));
                }
                _ => unreachable!("each link was noted with its kind of step"),
            }
        }
    }
}

fn key(case: Case) -> Option<i64> {
    match case {
        Case::Int(number) => Some(number),
        Case::Tag(tag) => Some(tag_key(tag.number, tag.arity > 0)),
        Case::Bool(_) | Case::Default => None,
    }
}
