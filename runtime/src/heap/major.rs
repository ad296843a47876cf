//! The major collection: marks the old space, then slides the live words together.
//!
//! The marks are a bitmap with a bit for every *word* of a live object. A word's new address is
//! then a matter of counting the bits before it, so objects need no forwarding pointers and the
//! slide need not know where they start. Order is preserved, and with it locality; long-lived
//! data settles at the bottom, where it stays put.

use std::ops::Range;

use super::prefetch::Prefetcher;
use crate::layout::{HEADED_TAG, TAG_MASK, WORD_BYTES, Word};
use crate::object::{Header, bare_field_count, fields, is_pointer, load, store};

/// The words that one element of a bitmap covers.
const BLOCK_WORDS: u64 = u64::BITS as u64;
const BLOCK_BYTES: u64 = BLOCK_WORDS * WORD_BYTES;

/// The bottom of the space stays put as far as at most one word in so many is dead.
const TOLERATED_WASTE: u64 = 16;

/// The most fields of one object that are scanned before its children are.
const SLICE_FIELDS: u64 = 256;

/// So near to an object that has just been read, another is likely to be in the cache.
const NEAR_BYTES: u64 = 512;

pub struct Marks {
    space: Range<Word>,
    live: Bitmap,
    /// The live words that are not values.
    raw: Bitmap,
    /// Objects that have been reached but not examined.
    pending: Vec<Word>,
    /// More of those, which lie too far from what pointed to them to be in the cache.
    distant: Vec<Word>,
    /// The fields of large objects that are yet to be scanned.
    slices: Vec<(Word, u64)>,
    /// A work list could not grow.
    incomplete: bool,
}

impl Marks {
    pub fn new(space: Range<Word>) -> Option<Marks> {
        let blocks = (space.end - space.start).div_ceil(BLOCK_BYTES) as usize;
        Some(Marks {
            space,
            live: Bitmap(zeros(blocks)?),
            raw: Bitmap(zeros(blocks)?),
            pending: Vec::new(),
            distant: Vec::new(),
            slices: Vec::new(),
            incomplete: false,
        })
    }

    /// Marks everything that `slot` leads to.
    ///
    /// # Safety
    /// `slot` holds a value, and the space holds only whole objects that point to no young one.
    #[inline(always)]
    pub unsafe fn trace(&mut self, slot: Word) {
        // SAFETY: the caller's promise.
        unsafe {
            if points_into(&self.space, load(slot)) && self.scan(slot, 1).is_none() {
                self.incomplete = true;
            }
        }
    }

    /// Marks everything that `count` slots from `first` on lead to.
    unsafe fn scan(&mut self, mut first: Word, mut count: u64) -> Option<()> {
        let space = self.space.clone();
        let (mut live, mut fetched) = (BitmapWriter::new(&mut self.live), Prefetcher::default());
        // SAFETY: as for `trace`; only fields that are values are scanned.
        unsafe {
            loop {
                if count > SLICE_FIELDS {
                    let rest = (first + SLICE_FIELDS * WORD_BYTES, count - SLICE_FIELDS);
                    push(&mut self.slices, rest)?;
                    count = SLICE_FIELDS;
                }
                let mut next = None;
                for index in (0..count).rev() {
                    let field = load(first + index * WORD_BYTES);
                    if !points_into(&space, field) {
                        continue;
                    }
                    if field.abs_diff(first) > NEAR_BYTES {
                        push(&mut self.distant, field)?;
                    } else if let Some(later) = next.replace(field) {
                        push(&mut self.pending, later)?;
                    }
                }
                let next =
                    next.or_else(|| self.pending.pop()).or_else(|| fetched.next(&mut self.distant));
                (first, count) = match next {
                    Some(object) => {
                        (fields(object), mark(object, space.start, &mut live, &mut self.raw))
                    }
                    None if self.slices.is_empty() => return Some(()),
                    None => self.slices.pop()?,
                };
            }
        }
    }

    /// Decides where everything goes. Unless `thorough`, a little waste is left at the bottom.
    pub fn plan(self, thorough: bool) -> Option<Compaction> {
        if self.incomplete {
            return None;
        }
        let Marks { space, live, raw, .. } = self;
        let (mut settled, mut dead) = (0, 0);
        for (block, bits) in live.0.iter().enumerate() {
            dead += u64::from(bits.count_zeros());
            let tolerated = if thorough { 0 } else { block as u64 * BLOCK_WORDS / TOLERATED_WASTE };
            if dead <= tolerated && *bits == u64::MAX {
                settled = block + 1;
            }
        }
        let mut targets = zeros(live.0.len() - settled)?;
        let moving = space.start + settled as u64 * BLOCK_BYTES..space.end;
        let (mut top, mut moves) = (moving.start, false);
        for (block, (target, bits)) in targets.iter_mut().zip(&live.0[settled..]).enumerate() {
            let in_place = top == moving.start + block as u64 * BLOCK_BYTES;
            moves |= *bits != 0 && !(in_place && bits & bits.wrapping_add(1) == 0);
            *target = top;
            top += u64::from(bits.count_ones()) * WORD_BYTES;
        }
        Some(Compaction { start: space.start, moving, settled, live, raw, targets, top, moves })
    }
}

/// Marks one object, and returns how many of its fields need scanning.
///
/// # Safety
/// `object` points to an object in the space that begins at `start`.
#[inline(always)]
unsafe fn mark(object: Word, start: Word, live: &mut BitmapWriter<'_>, raw: &mut Bitmap) -> u64 {
    let index = (object - start) / WORD_BYTES;
    if live.contains(index) {
        return 0;
    }
    if object & TAG_MASK != HEADED_TAG {
        live.insert(index, bare_field_count(object));
        return bare_field_count(object);
    }
    // SAFETY: the pointer has the tag of an object with a header.
    let (header, count) = unsafe { (Header::of(object), Header::of(object).field_count()) };
    live.insert(index - 1, count + 1);
    if header.is_raw() {
        BitmapWriter::new(raw).insert(index, count);
        return 0;
    }
    count
}

pub struct Compaction {
    start: Word,
    /// The addresses after the `settled` blocks, which stay where they are.
    moving: Range<Word>,
    settled: usize,
    live: Bitmap,
    raw: Bitmap,
    /// For each moving block, where its first live word goes.
    targets: Vec<Word>,
    top: Word,
    moves: bool,
}

impl Compaction {
    pub fn moves_anything(&self) -> bool {
        self.moves
    }

    /// Points `slot` to where its object is going.
    ///
    /// # Safety
    /// `slot` holds a value that was traced and has not been updated.
    #[inline(always)]
    pub unsafe fn update(&self, slot: Word) {
        // SAFETY: the caller's promise.
        unsafe {
            let value = load(slot);
            if points_into(&self.moving, value) {
                store(slot, self.forward(value));
            }
        }
    }

    /// Updates and moves the live words, and returns the new top of the space.
    ///
    /// # Safety
    /// The space has not changed since it was marked.
    pub unsafe fn slide(self) -> Word {
        if !self.moves {
            return self.top;
        }
        let mut to = self.moving.start;
        for (block, (&live, &raw)) in self.live.0.iter().zip(&self.raw.0).enumerate() {
            let address =
                |bit: u32| self.start + block as u64 * BLOCK_BYTES + u64::from(bit) * WORD_BYTES;
            // SAFETY: live words that are not raw are values or headers, which pass for integers.
            // Words move down, and in order, so none is overwritten before it is read.
            unsafe {
                if block < self.settled {
                    for_each_bit(live & !raw, |bit| self.update(address(bit)));
                    continue;
                }
                for_each_bit(live, |bit| {
                    let word = load(address(bit));
                    let moves = points_into(&self.moving, word) && raw >> bit & 1 == 0;
                    store(to, if moves { self.forward(word) } else { word });
                    to += WORD_BYTES;
                });
            }
        }
        self.top
    }

    #[inline(always)]
    fn forward(&self, pointer: Word) -> Word {
        let index = (pointer - self.moving.start) / WORD_BYTES;
        let block = (index / BLOCK_WORDS) as usize;
        let before = self.live.0[self.settled + block] & ((1 << (index % BLOCK_WORDS)) - 1);
        self.targets[block] + u64::from(before.count_ones()) * WORD_BYTES + (pointer & TAG_MASK)
    }
}

struct Bitmap(Vec<u64>);

/// Works on a bitmap that is not empty. Neighbours are mostly marked one after another, so it
/// keeps the latest block in a register.
struct BitmapWriter<'a> {
    blocks: &'a mut [u64],
    block: usize,
    bits: u64,
}

impl BitmapWriter<'_> {
    #[inline(always)]
    fn new(bitmap: &mut Bitmap) -> BitmapWriter<'_> {
        BitmapWriter { block: 0, bits: bitmap.0[0], blocks: &mut bitmap.0 }
    }

    #[inline(always)]
    fn contains(&mut self, index: u64) -> bool {
        self.move_to(index);
        self.bits >> (index % BLOCK_WORDS) & 1 == 1
    }

    /// Sets `count` bits, at least one, from `index` on.
    #[inline(always)]
    fn insert(&mut self, mut index: u64, mut count: u64) {
        self.move_to(index);
        while index % BLOCK_WORDS + count > BLOCK_WORDS {
            self.bits |= u64::MAX << (index % BLOCK_WORDS);
            let set = BLOCK_WORDS - index % BLOCK_WORDS;
            (index, count) = (index + set, count - set);
            self.move_to(index);
        }
        self.bits |= u64::MAX >> (BLOCK_WORDS - count) << (index % BLOCK_WORDS);
    }

    #[inline(always)]
    fn move_to(&mut self, index: u64) {
        let block = (index / BLOCK_WORDS) as usize;
        if block != self.block {
            self.blocks[self.block] = self.bits;
            (self.block, self.bits) = (block, self.blocks[block]);
        }
    }
}

impl Drop for BitmapWriter<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.blocks[self.block] = self.bits;
    }
}

#[inline(always)]
fn for_each_bit(mut bits: u64, mut visit: impl FnMut(u32)) {
    if bits == u64::MAX {
        return (0..u64::BITS).for_each(visit);
    }
    while bits != 0 {
        visit(bits.trailing_zeros());
        bits &= bits - 1;
    }
}

#[inline(always)]
fn points_into(space: &Range<Word>, word: Word) -> bool {
    word.wrapping_sub(space.start) < space.end.wrapping_sub(space.start) && is_pointer(word)
}

#[inline(always)]
fn push<T>(list: &mut Vec<T>, item: T) -> Option<()> {
    list.try_reserve(1).ok()?;
    list.push(item);
    Some(())
}

fn zeros(count: usize) -> Option<Vec<u64>> {
    let mut words = Vec::new();
    words.try_reserve_exact(count).ok()?;
    words.resize(count, 0);
    Some(words)
}
