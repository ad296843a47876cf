//! Dominator trees that can grow a leaf at a time.
//!
//! Each block also points to one far ancestor, at distances that form a skew-binary number
//! system, so every question takes logarithmic time however deep the tree is.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use smallvec::SmallVec;

use super::BlockId;

pub(crate) struct Dominators(PrimaryMap<BlockId, Node>);

#[derive(Clone, Copy)]
struct Node {
    parent: BlockId,
    far: BlockId,
    depth: u32,
}

impl Default for Dominators {
    /// The tree of an entry block alone.
    fn default() -> Self {
        let root = Node { parent: BlockId::ENTRY, far: BlockId::ENTRY, depth: 0 };
        Dominators([root].into_iter().collect())
    }
}

impl Dominators {
    /// The tree of a graph whose edges all lead to later blocks, except those that close loops.
    pub fn of<Successors>(blocks: usize, successors: impl Fn(BlockId) -> Successors) -> Dominators
    where
        Successors: IntoIterator<Item = BlockId>,
    {
        let mut tree = Dominators::default();
        let mut predecessors = SecondaryMap::<BlockId, SmallVec<[BlockId; 2]>>::new();
        for block in (0..blocks).map(BlockId::new) {
            if block != BlockId::ENTRY {
                tree.push(predecessors[block].iter().copied());
            }
            successors(block).into_iter().for_each(|next| predecessors[next].push(block));
        }
        tree
    }

    /// Adds the next block, given the earlier ones that lead to it.
    pub fn push(&mut self, predecessors: impl Iterator<Item = BlockId>) {
        let parent = predecessors.reduce(|a, b| self.common(a, b)).unwrap_or(BlockId::ENTRY);
        let above = self.0[parent];
        let far = self.0[above.far];
        let doubles = above.depth - far.depth == far.depth - self.0[far.far].depth;
        let far = if doubles { far.far } else { parent };
        self.0.push(Node { parent, far, depth: above.depth + 1 });
    }

    pub fn parent(&self, block: BlockId) -> BlockId {
        self.0[block].parent
    }

    pub fn dominates(&self, above: BlockId, below: BlockId) -> bool {
        self.ancestor(below, self.0[above].depth) == above
    }

    fn common(&self, a: BlockId, b: BlockId) -> BlockId {
        let (mut a, mut b) = (self.ancestor(a, self.0[b].depth), self.ancestor(b, self.0[a].depth));
        while a != b {
            let (left, right) = (self.0[a], self.0[b]);
            (a, b) = if left.far == right.far {
                (left.parent, right.parent)
            } else {
                (left.far, right.far)
            };
        }
        a
    }

    /// The ancestor at `depth`, or the block itself if it is no deeper.
    fn ancestor(&self, mut block: BlockId, depth: u32) -> BlockId {
        while self.0[block].depth > depth {
            let node = self.0[block];
            block = if self.0[node.far].depth >= depth { node.far } else { node.parent };
        }
        block
    }
}
