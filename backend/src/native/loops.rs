//! The loops of a control-flow graph whose blocks are numbered with dominators first.

/// An edge that does not lead to a later block closes a loop, and its target is the *header*.
pub struct Loops {
    is_header: Vec<bool>,
    /// For each block, the header of the innermost loop around it, apart from one that it heads.
    enclosing: Vec<Option<usize>>,
}

impl Loops {
    /// Walks back from the end of each loop to its header. Inner loops go first, and are then
    /// stepped over as a whole.
    pub fn find<I: Iterator<Item = usize>>(
        count: usize,
        predecessors: impl Fn(usize) -> I,
    ) -> Loops {
        let mut loops = Loops { is_header: vec![false; count], enclosing: vec![None; count] };
        let mut shortcuts = vec![None; count];
        let mut pending = Vec::new();
        for header in (0..count).rev() {
            pending.extend(predecessors(header).filter(|&block| block >= header));
            loops.is_header[header] = !pending.is_empty();
            while let Some(block) = pending.pop() {
                let block = outermost(&mut shortcuts, block);
                if block > header {
                    (loops.enclosing[block], shortcuts[block]) = (Some(header), Some(header));
                    pending.extend(predecessors(block));
                }
            }
        }
        loops
    }

    pub fn is_header(&self, block: usize) -> bool {
        self.is_header[block]
    }

    pub fn enclosing(&self, block: usize) -> Option<usize> {
        self.enclosing[block]
    }

    /// How many loops each block is in.
    pub fn depths(&self) -> Vec<u32> {
        let mut depths = Vec::with_capacity(self.enclosing.len());
        for (enclosing, &is_header) in self.enclosing.iter().zip(&self.is_header) {
            depths.push(enclosing.map_or(0, |header| depths[header]) + u32::from(is_header));
        }
        depths
    }
}

/// The header of the outermost loop found so far around `block`, or else the block itself.
fn outermost(shortcuts: &mut [Option<usize>], mut block: usize) -> usize {
    while let Some(outer) = shortcuts[block] {
        shortcuts[block] = shortcuts[outer].or(Some(outer));
        block = outer;
    }
    block
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_exit_between_the_blocks_of_a_loop_is_outside_it() {
        let edges = [(0, 1), (1, 2), (1, 3), (3, 4), (4, 4), (4, 5), (5, 1)];
        let into = |block| edges.iter().filter(move |edge| edge.1 == block).map(|edge| edge.0);
        assert_eq!(Loops::find(6, into).depths(), [0, 1, 0, 1, 2, 1]);
    }
}
