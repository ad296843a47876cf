//! Record shapes, and the tables that find a field from a shape and a label.
//!
//! The offsets form a sparse matrix with a *column* for each label that is looked up at run time.
//! Types guarantee that only fields that exist are asked for, so the columns need no checks and
//! can be slid over one another until their entries fall into each other's gaps.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::layout::WORD_BYTES;

#[derive(Default)]
pub struct Shapes {
    /// The sorted label numbers of each shape.
    labels: Vec<Box<[u32]>>,
    numbers: FxHashMap<Box<[u32]>, u32>,
    columns: FxHashMap<u32, u32>,
    table: Vec<u32>,
    /// How many shapes and columns the table was built for.
    packed: (usize, usize),
}

const VACANT: u32 = u32::MAX;

/// A shape, and the offset in bytes of some label's field in it.
type Entry = (usize, u32);

impl Shapes {
    /// The number of the shape with these sorted labels.
    pub fn intern(&mut self, labels: Box<[u32]>) -> u32 {
        *self.numbers.entry(labels).or_insert_with_key(|labels| {
            self.labels.push(labels.clone());
            self.labels.len() as u32 - 1
        })
    }

    /// The number of a label's column.
    pub fn column(&mut self, label: u32) -> u32 {
        let next = self.columns.len() as u32;
        *self.columns.entry(label).or_insert(next)
    }

    pub(crate) fn position(&self, shape: u32, label: u32) -> Option<u32> {
        let position = self.labels.get(shape as usize)?.binary_search(&label).ok()?;
        Some(position as u32)
    }

    /// Whether the table lacks a shape or a column.
    pub(crate) fn is_stale(&self) -> bool {
        !self.columns.is_empty() && self.packed != (self.labels.len(), self.columns.len())
    }

    /// Builds the table anew, and returns the address at which each column's shape 0 would lie.
    pub(crate) fn pack(&mut self) -> Vec<*const u32> {
        self.packed = (self.labels.len(), self.columns.len());
        let mut columns: Vec<Vec<Entry>> = vec![Vec::new(); self.columns.len()];
        for (shape, labels) in self.labels.iter().enumerate() {
            for (position, label) in labels.iter().enumerate() {
                if let Some(&column) = self.columns.get(label) {
                    columns[column as usize].push((shape, position as u32 * WORD_BYTES as u32));
                }
            }
        }
        let mut order: Vec<usize> = (0..columns.len()).collect();
        order.sort_by_key(|&column| Reverse(columns[column].len()));

        self.table.clear();
        let mut origins = vec![0; columns.len()];
        let mut cursor = 0;
        for column in order {
            origins[column] = self.place(&columns[column], &mut cursor);
        }
        origins.into_iter().map(|origin| self.table.as_ptr().wrapping_offset(origin)).collect()
    }

    /// Puts a column's first entry at or after `cursor`, and returns the index of its shape 0.
    /// The cursor never goes back, so all columns together try no more places than the table has.
    fn place(&mut self, entries: &[Entry], cursor: &mut usize) -> isize {
        let (Some(&(first, _)), Some(&(last, _))) = (entries.first(), entries.last()) else {
            return 0;
        };
        let is_vacant = |index: usize| self.table.get(index).is_none_or(|&entry| entry == VACANT);
        while !entries.iter().all(|&(shape, _)| is_vacant(*cursor + shape - first)) {
            *cursor += 1;
        }
        let start = *cursor;
        self.table.resize(self.table.len().max(start + last - first + 1), VACANT);
        for &(shape, offset) in entries {
            self.table[start + shape - first] = offset;
        }
        start as isize - first as isize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checks every lookup, and returns the size of the table over the number of fields.
    fn overhead(all: impl Iterator<Item = Vec<u32>>) -> f64 {
        let mut shapes = Shapes::default();
        let mut fields = Vec::new();
        for mut labels in all {
            labels.sort_unstable();
            labels.dedup();
            let shape = shapes.intern(labels.as_slice().into());
            fields.extend(labels.iter().map(|&label| (shape, label, shapes.column(label))));
        }
        let columns = shapes.pack();
        for &(shape, label, column) in &fields {
            let entry = columns[column as usize].wrapping_add(shape as usize);
            let index = (entry as usize - shapes.table.as_ptr() as usize) / size_of::<u32>();
            assert_eq!(Some(shapes.table[index] / 8), shapes.position(shape, label));
        }
        shapes.table.len() as f64 / fields.len() as f64
    }

    #[test]
    fn many_shapes_make_a_small_table() {
        assert!(overhead((1..100_000).map(|n| vec![0, n])) < 1.1);
        assert!(overhead((0..100_000).map(|n| vec![n % 5000, 5000 + n / 7])) < 2.0);
    }

    #[test]
    fn wide_shapes_make_a_small_table() {
        assert!(overhead((0..20).map(|n| (n..5000).collect())) < 1.1);
    }

    #[test]
    fn scattered_labels_make_a_small_table() {
        let scatter = |n: u32| n.wrapping_mul(2_654_435_761).rotate_left(13).wrapping_mul(40_503);
        let shape = |n: u32| (0..4).map(|k| (scatter(4 * n + k) >> 8) % 20_000).collect();
        assert!(overhead((0..100_000).map(shape)) < 8.0);
    }
}
