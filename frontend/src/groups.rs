//! Which members of a run of definitions are recursive together.

use crate::stack::deep;

/// The strongly connected components of `uses`, by Tarjan's algorithm. They keep the order of the
/// source, and with it the order of effects, except that each follows those that it uses.
pub fn recursive_groups(uses: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const PLACED: usize = usize::MAX;

    struct Search<'a> {
        uses: &'a [Vec<usize>],
        /// The lowest position on the stack that each visited member reaches.
        reach: Vec<Option<usize>>,
        stack: Vec<usize>,
        groups: Vec<Vec<usize>>,
    }

    fn visit(search: &mut Search, member: usize) -> usize {
        if let Some(reach) = search.reach[member] {
            return reach;
        }
        let position = search.stack.len();
        search.stack.push(member);
        search.reach[member] = Some(position);
        let used = search.uses[member].iter();
        let reach = used.map(|&used| deep(|| visit(search, used))).fold(position, usize::min);
        search.reach[member] = Some(reach);
        if reach < position {
            return reach;
        }
        let mut group = search.stack.split_off(position);
        group.sort_unstable();
        group.iter().for_each(|&member| search.reach[member] = Some(PLACED));
        search.groups.push(group);
        PLACED
    }

    let reach = vec![None; uses.len()];
    let mut search = Search { uses, reach, stack: Vec::new(), groups: Vec::new() };
    for member in 0..uses.len() {
        visit(&mut search, member);
    }
    search.groups
}

#[cfg(test)]
mod tests {
    use super::recursive_groups;

    #[test]
    fn groups_follow_what_they_use_and_otherwise_keep_their_order() {
        let uses = [vec![], vec![3], vec![], vec![4], vec![0, 3], vec![5]];
        assert_eq!(recursive_groups(&uses), [vec![0], vec![3, 4], vec![1], vec![2], vec![5]]);
    }
}
