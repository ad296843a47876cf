//! Clearing the slots of residents that have died.

use std::ops::Range;

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use fsub_runtime::layout::WORD_BYTES;

use super::{Lowering, MEMORY};

/// A longer row of slots is cleared by a loop.
const MAX_STORES: usize = 8;

impl Lowering<'_> {
    pub(super) fn clear_residents(&mut self, row: Range<u32>) {
        if row.is_empty() {
            return;
        }
        let (area, zero) = (self.variables.resident_values, self.word(0));
        let offset = |slot: u32| slot as i32 * WORD_BYTES as i32;
        if row.len() <= MAX_STORES {
            return row.for_each(|slot| {
                _ = self.builder.ins().stack_store(I64, zero, area, offset(slot))
            });
        }
        let [start, end] = [row.start, row.end - 1]
            .map(|slot| self.builder.ins().stack_addr(I64, area, offset(slot)));
        let (body, after) = (self.builder.create_block(), self.builder.create_block());
        let address = self.builder.append_block_param(body, I64);
        self.builder.ins().jump(body, &[start.into()]);
        self.continue_in(body);
        self.builder.ins().store(MEMORY, zero, address, 0);
        let next = self.builder.ins().iadd_imm_s(address, WORD_BYTES as i64);
        let is_done = self.builder.ins().icmp(IntCC::Equal, address, end);
        self.builder.ins().brif(is_done, after, &[], body, &[next.into()]);
        self.continue_in(after);
    }
}
