//! The ends of blocks.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{self, InstBuilder, JumpTableData, Value};
use fsub_middle::closures::{Atom, BlockId, Case, Exit, ExitKind, Family, Repr};
use fsub_runtime::layout::{INFO_OFFSET, encode_int};

use super::{Lowering, MEMORY, Transfer, UNREACHABLE, Values};

/// Up to so many cases are tested one after another.
const MAX_CHAIN: usize = 4;

const MAX_SELECTIONS: usize = 2;

/// A jump table has at least one case in so many entries.
const MAX_TABLE_SPARSITY: i128 = 4;

/// A choice by number. Without a default, the subject is among the cases.
struct Choice {
    subject: Value,
    /// The subject is its number shifted left by so many bits.
    shift: u32,
    default: Option<ir::Block>,
}

type Arm = (i64, ir::Block);

impl Lowering<'_> {
    pub(super) fn exit(&mut self, Exit { kind, operands, .. }: &Exit) {
        match kind {
            ExitKind::Return => {
                let results = self.operands(operands);
                self.builder.ins().return_(&results);
            }
            ExitKind::Jump(target) => {
                let arguments = self.operands(operands);
                self.drop_dead();
                self.jump(*target, arguments);
            }
            ExitKind::Branch(cases) => match cases[0] {
                (Case::Bool(_), then) => self.test(operands[0], then, cases[1].1),
                (Case::Tag(tag), _) => self.match_tag(operands[0], tag.family, cases),
                (Case::Int(_) | Case::Default, _) => self.switch(operands[0], cases),
            },
            ExitKind::Unreachable => {
                self.builder.ins().trap(UNREACHABLE);
            }
        }
    }

    fn test(&mut self, condition: Atom, then: BlockId, otherwise: BlockId) {
        let fused = self.conditions.iter().find(|(var, _)| Atom::Var(*var) == condition);
        let condition = fused.map(|fused| fused.1).unwrap_or_else(|| self.operand(condition));
        if let Some((target, pairs)) = self.as_selection(then, otherwise) {
            let arguments = pairs.into_iter().map(|pair| self.select(condition, pair)).collect();
            return self.jump(target, arguments);
        }
        let (then, otherwise) = (self.branch(then), self.branch(otherwise));
        self.builder.ins().brif(condition, then, &[], otherwise, &[]);
    }

    fn switch(&mut self, subject: Atom, cases: &[(Case, BlockId)]) {
        let subject = self.operand(subject);
        let (mut arms, mut default) = (Vec::new(), None);
        for &(case, target) in cases {
            match (case, self.branch(target)) {
                (Case::Int(number), block) => arms.push((number, block)),
                (_, block) => default = Some(block),
            }
        }
        self.choose(&Choice { subject, shift: 1, default }, arms);
    }

    /// If two blocks do nothing but pass a few different words to one block: that block, and
    /// the two choices for each argument. A conditional move cannot be mispredicted.
    fn as_selection(&self, then: BlockId, otherwise: BlockId) -> Option<(BlockId, Vec<[Atom; 2]>)> {
        let jump = |id: BlockId| {
            let block = &self.function.blocks[id];
            let ExitKind::Jump(target) = block.exit.kind else { return None };
            let is_empty = block.instructions.is_empty() && self.residents.deaths[id].is_empty();
            is_empty.then_some((target, &block.exit.operands))
        };
        let ((target, these), (other_target, those)) = (jump(then)?, jump(otherwise)?);
        let pairs: Vec<_> = these.iter().zip(those).map(|(&this, &that)| [this, that]).collect();
        let mut choices = pairs.iter().filter(|[this, that]| this != that);
        let is_cheap = choices.clone().count() <= MAX_SELECTIONS
            && choices.all(|&[this, _]| self.function.repr(this) != Repr::Float);
        (target == other_target && is_cheap).then_some((target, pairs))
    }

    fn select(&mut self, condition: Value, [this, that]: [Atom; 2]) -> Value {
        if this == that {
            return self.operand(this);
        }
        let (this, that) = (self.operand(this), self.operand(that));
        self.builder.ins().select(condition, this, that)
    }

    fn branch(&mut self, target: BlockId) -> ir::Block {
        self.edge(target, Values::new())
    }

    /// Constructors without fields are integers, and the others keep their tag in the header.
    fn match_tag(&mut self, subject: Atom, family: Option<Family>, cases: &[(Case, BlockId)]) {
        let subject = self.operand(subject);
        let default = cases.last().filter(|last| last.0 == Case::Default);
        let default = default.map(|default| self.branch(default.1));
        let (mut constants, mut blocks) = (Vec::new(), Vec::new());
        for &(case, target) in cases {
            if let Case::Tag(tag) = case {
                let list = if tag.arity == 0 { &mut constants } else { &mut blocks };
                list.push((i64::from(tag.number), self.branch(target)));
            }
        }
        // Variants always have a field, and there is no end to their tags.
        let (constant_count, block_count) =
            family.map_or((0, u32::MAX), |f| (f.constants, f.blocks));
        let default_of =
            |cases: &[Arm], count: u32| default.filter(|_| cases.len() < count as usize);
        let constant_default = default_of(&constants, constant_count);
        let block_default = default_of(&blocks, block_count);

        let on_constant = self.destination(&constants, constant_default);
        let on_block = self.destination(&blocks, block_default);
        match (on_constant, on_block) {
            (Some((constant, _)), Some((block, _))) => {
                let is_block = match constant_count {
                    1 => subject,
                    _ => self.builder.ins().band_imm_s(subject, 1),
                };
                self.builder.ins().brif(is_block, block, &[], constant, &[]);
            }
            (Some((only, _)), None) | (None, Some((only, _))) => {
                self.builder.ins().jump(only, &[]);
            }
            (None, None) => self.exit(&Exit::default()),
        }
        if let Some((block, true)) = on_constant {
            self.continue_in(block);
            self.choose(&Choice { subject, shift: 1, default: constant_default }, constants);
        }
        if let Some((block, true)) = on_block {
            self.continue_in(block);
            let subject = self.builder.ins().load(I32, MEMORY, subject, INFO_OFFSET);
            self.choose(&Choice { subject, shift: 0, default: block_default }, blocks);
        }
    }

    /// Where to go for some cases, and whether that is a new block which has yet to choose.
    fn destination(
        &mut self,
        cases: &[Arm],
        default: Option<ir::Block>,
    ) -> Option<(ir::Block, bool)> {
        match (cases, default) {
            ([], None) => None,
            ([], Some(only)) | (&[(_, only)], None) => Some((only, false)),
            _ => Some((self.builder.create_block(), true)),
        }
    }

    fn choose(&mut self, choice: &Choice, mut cases: Vec<Arm>) {
        cases.sort_unstable_by_key(|case| case.0);
        self.choose_among(choice, &cases);
    }

    fn choose_among(&mut self, choice: &Choice, cases: &[Arm]) {
        if cases.len() <= MAX_CHAIN {
            return self.chain(choice, cases);
        }
        let width = i128::from(cases[cases.len() - 1].0) - i128::from(cases[0].0);
        if width < cases.len() as i128 * MAX_TABLE_SPARSITY {
            return self.table(choice, cases);
        }
        let (low, high) = cases.split_at(cases.len() / 2);
        let halves = [low, high].map(|half| (self.builder.create_block(), half));
        let is_low = self.compare_subject(choice, IntCC::SignedLessThan, high[0].0);
        self.builder.ins().brif(is_low, halves[0].0, &[], halves[1].0, &[]);
        for (block, half) in halves {
            self.continue_in(block);
            self.choose_among(choice, half);
        }
    }

    fn chain(&mut self, choice: &Choice, cases: &[Arm]) {
        let (tested, last) = match (choice.default, cases) {
            (Some(default), _) => (cases, default),
            (None, [tested @ .., (_, last)]) => (tested, *last),
            (None, []) => unreachable!("a choice has somewhere to go"),
        };
        if tested.is_empty() {
            self.builder.ins().jump(last, &[]);
        }
        for (index, &(number, target)) in tested.iter().enumerate() {
            let next = (index + 1 < tested.len()).then(|| self.builder.create_block());
            let is_equal = self.compare_subject(choice, IntCC::Equal, number);
            self.builder.ins().brif(is_equal, target, &[], next.unwrap_or(last), &[]);
            next.into_iter().for_each(|next| self.continue_in(next));
        }
    }

    fn table(&mut self, choice: &Choice, cases: &[Arm]) {
        let ((lowest, _), (highest, last)) = (cases[0], cases[cases.len() - 1]);
        let default = choice.default.unwrap_or(last);
        let mut targets = vec![default; (highest - lowest) as usize + 1];
        cases.iter().for_each(|&(number, target)| targets[(number - lowest) as usize] = target);

        let mut index = if choice.shift == 0 { choice.subject } else { self.untag(choice.subject) };
        if lowest != 0 {
            index = self.builder.ins().iadd_imm_s(index, -lowest);
        }
        if let Some(default) = choice.default {
            let within = self.builder.create_block();
            let count = targets.len() as i64;
            let is_within = self.builder.ins().icmp_imm_s(IntCC::UnsignedLessThan, index, count);
            self.builder.ins().brif(is_within, within, &[], default, &[]);
            self.continue_in(within);
        }
        if choice.shift != 0 {
            index = self.builder.ins().ireduce(I32, index);
        }
        self.note_transfer(Transfer::Table(targets.len()));
        let mut call = |block| self.builder.func.dfg.block_call(block, &[]);
        let (default, targets): (_, Vec<_>) =
            (call(default), targets.into_iter().map(call).collect());
        let table = self.builder.create_jump_table(JumpTableData::new(default, &targets));
        self.builder.ins().br_table(index, table);
    }

    fn compare_subject(&mut self, choice: &Choice, condition: IntCC, number: i64) -> Value {
        let number = if choice.shift == 0 { number } else { encode_int(number) as i64 };
        self.builder.ins().icmp_imm_s(condition, choice.subject, number)
    }
}
