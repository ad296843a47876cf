//! Reading and comparing strings, and making those of one character.
//!
//! Equal strings have the same header and the same words, so they are compared a word at a time.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder, Value};
use fsub_middle::closures::{self, Atom, Comparison, Index};
use fsub_runtime::layout::{HEADER_OFFSET, INFO_OFFSET, Kind, TAG_MASK, WORD_BYTES, encode_int};
use fsub_runtime::string_words;

use super::integers::int_condition;
use super::objects::FIELDS_OFFSET;
use super::{Lowering, MEMORY};
use crate::unit::statics::{Constant, NARROW_CHARACTERS};

/// The bit by which the headers of the two kinds of string differ.
const WIDE_BIT: i64 = Kind::Wide as i64 - Kind::Raw as i64;

/// A longer literal is compared in a loop.
const MAX_UNROLLED_WORDS: usize = 4;

impl Lowering<'_> {
    pub(super) fn code_at(&mut self, string: Atom, index: Atom, check: Index) -> Value {
        if check == Index::Checked {
            self.check_index(string, index, |lowering| lowering.info(string));
        }
        let (string, index) = (self.operand(string), self.plain(index));
        let code = self.character(string, index);
        self.tag(code)
    }

    fn character(&mut self, string: Value, index: Value) -> Value {
        let (narrow, wide) = (self.builder.create_block(), self.cold_block());
        let (join, [code]) = self.block_with_words();
        let header = self.builder.ins().load(I64, MEMORY, string, HEADER_OFFSET);
        let is_wide = self.builder.ins().band_imm_s(header, WIDE_BIT);
        self.builder.ins().brif(is_wide, wide, &[], narrow, &[]);

        self.continue_in(narrow);
        let address = self.builder.ins().iadd(string, index);
        let byte = self.builder.ins().uload8(I64, MEMORY, address, FIELDS_OFFSET);
        self.builder.ins().jump(join, &[byte.into()]);

        self.continue_in(wide);
        let address = self.indexed(string, index, 2);
        let four_bytes = self.builder.ins().uload32(MEMORY, address, FIELDS_OFFSET);
        self.builder.ins().jump(join, &[four_bytes.into()]);
        self.continue_in(join);
        code
    }

    /// The narrow characters are static strings. Only the cold path allocates.
    pub(super) fn string_of_code(&mut self, code: Atom) -> Value {
        let code = self.operand(code);
        let table = self.constant(Constant::Pointer(self.unit.statics.characters));
        let narrow = self.indexed(table, code, 3);
        let is_wide = self.is_at_least(code, NARROW_CHARACTERS);

        let detour = self.start_detour(is_wide, narrow);
        let surrogate = self.builder.ins().iadd_imm_s(code, -(encode_int(0xD800) as i64));
        let is_no_surrogate = self.is_at_least(surrogate, 0x800);
        let is_too_large = self.is_at_least(code, u32::from(char::MAX) + 1);
        let (scalar, replacement) =
            (self.untag(code), self.word(char::REPLACEMENT_CHARACTER.into()));
        let scalar = self.builder.ins().select(is_no_surrogate, scalar, replacement);
        let scalar = self.builder.ins().select(is_too_large, replacement, scalar);
        self.end_detour_with_object(detour, string_words("\u{100}")[0], scalar)
    }

    /// A negative integer counts as beyond every bound.
    fn is_at_least(&mut self, int: Value, bound: u32) -> Value {
        let bound = encode_int(bound.into()) as i64;
        self.builder.ins().icmp_imm_s(IntCC::UnsignedGreaterThanOrEqual, int, bound)
    }

    pub(super) fn compare_strings(&mut self, how: Comparison, left: Atom, right: Atom) -> Value {
        if !matches!(how, Comparison::Equal | Comparison::NotEqual) {
            let (left, right) = (self.operand(left), self.operand(right));
            let [left, right] = self.ordering_keys(left, right);
            return self.builder.ins().icmp(int_condition(how).unsigned(), left, right);
        }
        let difference = match (self.short_literal(left), self.short_literal(right)) {
            (_, Some(words)) => self.difference_from_literal(left, &words),
            (Some(words), _) => self.difference_from_literal(right, &words),
            (None, None) => self.difference(left, right),
        };
        self.builder.ins().icmp_imm_s(int_condition(how), difference, 0)
    }

    fn short_literal(&self, string: Atom) -> Option<Vec<u64>> {
        let Atom::Constant(id) = string else { return None };
        let closures::Constant::String(text) = &self.unit.program.constants[id] else {
            return None;
        };
        Some(string_words(text)).filter(|words| words.len() <= MAX_UNROLLED_WORDS)
    }

    /// Zero if the string has this header and these fields.
    fn difference_from_literal(&mut self, string: Atom, words: &[u64]) -> Value {
        let string = self.operand(string);
        let differences = |this: &mut Self, indices: std::ops::Range<usize>| {
            let mut total = None;
            for index in indices {
                let offset = HEADER_OFFSET + index as i32 * WORD_BYTES as i32;
                let expected = this.word(words[index]);
                let found = this.builder.ins().load(I64, MEMORY, string, offset);
                let bits = this.builder.ins().bxor(expected, found);
                total = Some(total.map_or(bits, |total| this.builder.ins().bor(total, bits)));
            }
            total.expect("there are words to compare")
        };
        // Every string has a header and a first field.
        let first = differences(self, 0..2);
        if words.len() == 2 {
            return first;
        }
        let (rest, (join, [difference])) = (self.builder.create_block(), self.block_with_words());
        self.builder.ins().brif(first, join, &[first.into()], rest, &[]);
        self.continue_in(rest);
        let others = differences(self, 2..words.len());
        self.builder.ins().jump(join, &[others.into()]);
        self.continue_in(join);
        difference
    }

    /// Zero if the strings are equal.
    fn difference(&mut self, left: Atom, right: Atom) -> Value {
        let strings = [left, right].map(|string| self.operand(string));
        let [headers, firsts] = [HEADER_OFFSET, FIELDS_OFFSET].map(|offset| {
            let [left, right] = self.words_at(strings, None, offset);
            self.builder.ins().bxor(left, right)
        });
        let first = self.builder.ins().bor(headers, firsts);
        let (alike, compare) = (self.builder.create_block(), self.builder.create_block());
        let ((next, [end]), (join, [difference])) =
            (self.block_with_words(), self.block_with_words());
        self.builder.ins().brif(first, join, &[first.into()], alike, &[]);

        // The other words are compared from the last to the second.
        self.continue_in(alike);
        let bytes = self.field_bytes(strings[0]);
        let are_distinct = self.builder.ins().isub(strings[0], strings[1]);
        self.builder.ins().brif(are_distinct, next, &[bytes.into()], join, &[first.into()]);
        self.continue_in(next);
        let offset = self.builder.ins().iadd_imm_s(end, -(WORD_BYTES as i64));
        self.builder.ins().brif(offset, compare, &[], join, &[offset.into()]);
        self.continue_in(compare);
        let [left, right] = self.words_at(strings, Some(offset), FIELDS_OFFSET);
        let bits = self.builder.ins().bxor(left, right);
        self.builder.ins().brif(bits, join, &[bits.into()], next, &[offset.into()]);
        self.continue_in(join);
        difference
    }

    /// Two words that compare, without their signs, as the strings do: the first characters that
    /// differ, or else the lengths.
    fn ordering_keys(&mut self, left: Value, right: Value) -> [Value; 2] {
        let (strings, ended) = ([left, right], self.builder.create_block());
        let (join, keys) = self.block_with_words();
        let ((words, [offset]), (characters, [index])) =
            (self.block_with_words(), self.block_with_words());
        self.builder.set_cold_block(characters);
        let [one, other] = self.words_at(strings, None, HEADER_OFFSET);
        let (either, zero) = (self.builder.ins().bor(one, other), self.word(0));
        let is_wide = self.builder.ins().band_imm_s(either, WIDE_BIT);
        self.builder.ins().brif(is_wide, characters, &[zero.into()], words, &[zero.into()]);

        self.continue_in(words);
        let pair = self.words_at(strings, Some(offset), FIELDS_OFFSET);
        let pair = pair.map(|word| self.builder.ins().bswap(word));
        self.leave_if_unequal(pair, join, false);
        let offset = self.builder.ins().iadd_imm_s(offset, WORD_BYTES as i64);
        let ends = strings.map(|string| self.field_bytes(string));
        let has_more = self.is_below_both(offset, ends);
        self.builder.ins().brif(has_more, words, &[offset.into()], ended, &[]);

        self.continue_in(characters);
        let (lengths, read) = (self.lengths(strings), self.cold_block());
        let position = self.tag(index);
        let has_more = self.is_below_both(position, lengths);
        self.builder.ins().brif(has_more, read, &[], ended, &[]);
        self.continue_in(read);
        let pair = strings.map(|string| self.character(string, index));
        self.leave_if_unequal(pair, join, true);
        let index = self.builder.ins().iadd_imm_s(index, 1);
        self.builder.ins().jump(characters, &[index.into()]);

        self.continue_in(ended);
        let lengths = self.lengths(strings);
        self.builder.ins().jump(join, &lengths.map(Into::into));
        self.continue_in(join);
        keys
    }

    fn leave_if_unequal(&mut self, pair: [Value; 2], target: ir::Block, is_cold: bool) {
        let equal = if is_cold { self.cold_block() } else { self.builder.create_block() };
        let differ = self.builder.ins().icmp(IntCC::NotEqual, pair[0], pair[1]);
        self.builder.ins().brif(differ, target, &pair.map(Into::into), equal, &[]);
        self.continue_in(equal);
    }

    fn is_below_both(&mut self, value: Value, [one, other]: [Value; 2]) -> Value {
        let least = self.builder.ins().umin(one, other);
        self.builder.ins().icmp(IntCC::UnsignedLessThan, value, least)
    }

    fn words_at(&mut self, strings: [Value; 2], index: Option<Value>, offset: i32) -> [Value; 2] {
        strings.map(|string| {
            let address = index.map_or(string, |bytes| self.builder.ins().iadd(string, bytes));
            self.builder.ins().load(I64, MEMORY, address, offset)
        })
    }

    fn lengths(&mut self, strings: [Value; 2]) -> [Value; 2] {
        strings.map(|string| self.builder.ins().uload32(MEMORY, string, INFO_OFFSET))
    }

    /// The size in bytes of the fields of an object that has a header and is no closure.
    pub(super) fn field_bytes(&mut self, object: Value) -> Value {
        let low_half = self.builder.ins().uload32(MEMORY, object, HEADER_OFFSET);
        self.builder.ins().band_imm_s(low_half, !(TAG_MASK as i64))
    }

    fn block_with_words<const COUNT: usize>(&mut self) -> (ir::Block, [Value; COUNT]) {
        let block = self.builder.create_block();
        (block, [I64; COUNT].map(|word| self.builder.append_block_param(block, word)))
    }
}
