//! Builds random graphs on the heap, and compares them with a model after collections.

use std::collections::HashMap;

use super::*;
use crate::layout::{FLOAT_TAG, Kind, PAIR_TAG, TAG_MASK, TRIPLE_TAG, encode_int, header};
use crate::object::{fields, load};

#[derive(Clone, Copy)]
enum Field {
    Bits(Word),
    Object(usize),
}

struct Graph {
    heap: Heap,
    roots: Vec<Word>,
    model_roots: Vec<Field>,
    objects: Vec<Vec<Field>>,
    seed: u64,
}

impl Graph {
    fn new(limit: u64, stress: bool) -> Graph {
        let heap = Stack::new(1 << 16, 0, stress).and_then(|stack| Heap::new(stack, limit, stress));
        let (roots, model_roots) = (vec![0; 32], vec![Field::Bits(0); 32]);
        Graph { heap: heap.expect("a heap"), roots, model_roots, objects: Vec::new(), seed: 1 }
    }

    fn random(&mut self, below: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.seed >> 33) as usize % below
    }

    /// Puts a new object of any kind in place of a root. Some join a chain from the first root.
    fn grow(&mut self) -> Result<(), Failure> {
        let (tag, count, kind) = match self.random(1000) {
            0..400 => (PAIR_TAG, 2, Kind::Values),
            400..600 => (TRIPLE_TAG, 3, Kind::Values),
            600..700 => (HEADED_TAG, 1 + self.random(80), Kind::Raw),
            700..999 => (HEADED_TAG, 1 + self.random(4), Kind::Values),
            _ => (HEADED_TAG, 1 + self.random(20_000), Kind::Values),
        };
        let room = count as u64 - u64::from(tag != HEADED_TAG);
        // SAFETY: the stack is clear. An object without a header takes the header's place too.
        let headed = unsafe { self.heap.allocate(header(kind, room, 0), room, &mut self.roots)? };
        let first = fields(headed) - (count as u64 - room) * WORD_BYTES;
        let root = if kind == Kind::Raw { 1 } else { self.random(self.roots.len()) };
        let mut model = Vec::new();
        for index in 0..count as u64 {
            let is_link = root == 0 && index == 0;
            let (word, field) =
                if is_link { (self.roots[0], self.model_roots[0]) } else { self.pick(kind) };
            // SAFETY: the field was just allocated.
            unsafe { store(first + index * WORD_BYTES, word) };
            model.push(field);
        }
        (self.roots[root], self.model_roots[root]) =
            (first + tag, Field::Object(self.objects.len()));
        self.objects.push(model);
        Ok(())
    }

    /// Often something that is no pointer, but has the bits of one.
    fn pick(&mut self, kind: Kind) -> (Word, Field) {
        let root = self.random(self.roots.len());
        let bits = match (kind, self.random(8)) {
            (Kind::Raw, _) => self.roots[root],
            (_, 0) => self.roots[root] | FLOAT_TAG,
            (_, 1) => self.roots[root] & !TAG_MASK,
            (_, 2 | 3) => encode_int(root as i64),
            _ => return (self.roots[root], self.model_roots[root]),
        };
        (bits, Field::Bits(bits))
    }

    /// Returns the number of objects that are reachable.
    fn check(&self) -> usize {
        let mut seen = HashMap::new();
        let mut pending: Vec<_> = self.roots.iter().copied().zip(&self.model_roots).collect();
        while let Some((word, field)) = pending.pop() {
            match *field {
                Field::Bits(bits) => assert_eq!(word, bits),
                Field::Object(object) => match seen.insert(object, word) {
                    Some(earlier) => assert_eq!(word, earlier, "sharing is kept"),
                    None => {
                        pending.extend(self.objects[object].iter().zip(0..).map(|(field, at)| {
                            // SAFETY: the object is reachable and has this field.
                            (unsafe { load(fields(word) + at * WORD_BYTES) }, field)
                        }))
                    }
                },
            }
        }
        seen.len()
    }

    fn forget_most(&mut self) {
        self.roots[2..].fill(0);
        self.model_roots[2..].fill(Field::Bits(0));
    }
}

fn churn(stress: bool, rounds: usize, steps: usize) -> Statistics {
    let mut graph = Graph::new(1 << 30, stress);
    for round in 0..rounds {
        (0..steps).try_for_each(|_| graph.grow()).expect("the heap is large enough");
        assert!(graph.check() > 0);
        graph.forget_most();
        if round % 4 == 3 {
            (graph.roots[0], graph.model_roots[0]) = (0, Field::Bits(0));
            (graph.roots[1], graph.model_roots[1]) = (0, Field::Bits(0));
        }
    }
    graph.heap.statistics()
}

#[test]
fn collections_preserve_graphs() {
    let statistics = churn(false, 40, 40_000);
    assert!(statistics.major_collections >= 2, "{statistics:?}");
}

#[test]
fn stressed_collections_preserve_graphs() {
    let statistics = churn(true, 100, 200);
    assert!(statistics.major_collections >= 10, "{statistics:?}");
}

#[test]
fn an_exhausted_heap_is_intact_and_recovers() {
    let mut graph = Graph::new(1 << 20, false);
    let failure = (0..100_000).find_map(|_| graph.grow().err());
    assert!(matches!(failure, Some(Failure::HeapExhausted { limit: 0x10_0000 })));
    assert!(graph.check() > 100);

    graph.roots.fill(0);
    graph.model_roots.fill(Field::Bits(0));
    (0..100).try_for_each(|_| graph.grow()).expect("there is room again");
    graph.check();
}

#[test]
fn globals_are_roots() {
    let mut heap = Graph::new(1 << 20, true).heap;
    let slot = heap.region.start() + GLOBALS_OFFSET + 7 * WORD_BYTES;
    // SAFETY: the stack is clear, and each object's field is set before the next allocation.
    unsafe {
        for number in 0..100 {
            let cell = heap.allocate(header(Kind::Values, 1, 0), 1, &mut []).expect("room");
            store(fields(cell), encode_int(number));
            if number <= 50 {
                heap.set_global(7, cell).expect("room");
            }
        }
        assert_eq!(load(fields(load(slot))), encode_int(50));
    }
}
