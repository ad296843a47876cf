//! The graph along which values flow, and its solution.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::kind::{Kind, MAX_LITERAL};
use crate::erased::Linkage;
use crate::lifted::Slot;
use crate::ssa::Head;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Node(u32);
entity_impl!(Node);

/// The first nodes stand for the small literals, and the last of them for all the others.
const LITERALS: u32 = MAX_LITERAL as u32 + 2;

/// A place inside a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Member {
    Field(Slot),
    /// Of a reference.
    Contents,
    /// Of an array.
    Elements,
    Argument,
    Result,
    /// The result of a suspension.
    Forced,
}

pub(super) struct Graph {
    pub linkage: Linkage,
    kinds: PrimaryMap<Node, Kind>,
    /// Nodes that may hold the same objects.
    classes: Partition,
    /// Nodes that turned out to be the same member of one class.
    aliases: Partition,
    members: FxHashMap<Node, FxHashMap<Member, Node>>,
    edges: Vec<(Node, Node, Passes)>,
}

/// What an edge passes from its source to its target.
#[derive(Clone, Copy)]
enum Passes {
    All,
    NoSuspensions,
    /// Only whether an array that is made with the source may be raw.
    Rawness,
}

impl Graph {
    /// The node of a literal. These nodes join no class.
    pub fn literal(value: i64) -> Node {
        Node(u32::try_from(value).map_or(LITERALS - 1, |value| value.min(LITERALS - 1)))
    }

    pub fn new(linkage: Linkage) -> Graph {
        Graph {
            linkage,
            kinds: (0..LITERALS).map(|value| Kind::literal(value.into())).collect(),
            classes: Partition::default(),
            aliases: Partition::default(),
            members: FxHashMap::default(),
            edges: Vec::new(),
        }
    }

    pub fn add_node(&mut self) -> Node {
        self.kinds.push(Kind::default())
    }

    /// Adds a node that other programs of an open series may put anything into.
    pub fn add_shared_node(&mut self) -> Node {
        self.kinds.push(if self.linkage == Linkage::Open {
            Kind::unknown()
        } else {
            Kind::default()
        })
    }

    /// Adds several nodes, and gives the number of the first.
    pub fn reserve(&mut self, count: usize) -> u32 {
        let first = self.kinds.len() as u32;
        (0..count).for_each(|_| _ = self.add_node());
        first
    }

    pub fn seed(&mut self, node: Node, kind: Kind) {
        self.kinds[node] = self.kinds[node].join(kind);
    }

    pub fn connect(&mut self, source: Node, target: Node) {
        self.edges.push((source, target, Passes::All));
        self.unify(source, target);
    }

    /// Lets everything but suspensions flow.
    pub fn connect_values(&mut self, source: Node, target: Node) {
        self.edges.push((source, target, Passes::NoSuspensions));
        self.unify(source, target);
    }

    pub fn make_array(&mut self, element: Node, array: Node) {
        self.edges.push((element, array, Passes::Rawness));
        self.store(element, array, Member::Elements);
    }

    pub fn store(&mut self, value: Node, owner: Node, member: Member) {
        let member = self.member(owner, member);
        self.connect(value, member);
    }

    pub fn load(&mut self, owner: Node, member: Member, result: Node) {
        let member = self.member(owner, member);
        self.connect(member, result);
    }

    pub fn member(&mut self, owner: Node, member: Member) -> Node {
        self.find_member(owner, member).unwrap_or_else(|| {
            let node = self.add_shared_node();
            self.members.entry(self.classes.find(owner)).or_default().insert(member, node);
            node
        })
    }

    pub fn find_member(&self, owner: Node, member: Member) -> Option<Node> {
        Some(self.canonical(*self.members.get(&self.classes.find(owner))?.get(&member)?))
    }

    pub fn canonical(&self, node: Node) -> Node {
        self.aliases.find(node)
    }

    fn unify(&mut self, source: Node, target: Node) {
        let mut pending = SmallVec::<[_; 4]>::new();
        pending.extend((source.0 >= LITERALS).then_some((source, target)));
        while let Some((a, b)) = pending.pop() {
            let Some((root, absorbed)) = self.classes.unite(a, b) else { continue };
            let Some(mut smaller) = self.members.remove(&absorbed) else { continue };
            let larger = self.members.entry(root).or_default();
            if larger.len() < smaller.len() {
                std::mem::swap(larger, &mut smaller);
            }
            for (member, node) in smaller {
                let other = *larger.entry(member).or_insert(node);
                self.aliases.unite(node, other);
                pending.push((node, other));
            }
        }
    }

    /// Propagates kinds along the edges. A kind can rise only a few times.
    pub fn solve(&mut self) {
        for node in self.kinds.keys() {
            self.seed(self.canonical(node), self.kinds[node]);
        }
        let mut outgoing =
            SecondaryMap::<Node, SmallVec<[(Node, Passes); 2]>>::with_capacity(self.kinds.len());
        for (source, target, passes) in std::mem::take(&mut self.edges) {
            outgoing[self.canonical(source)].push((self.canonical(target), passes));
        }
        let mut pending: Vec<_> =
            self.kinds.keys().filter(|&it| self.kinds[it] != Kind::default()).collect();
        while let Some(source) = pending.pop() {
            let kind = self.kinds[source];
            for &(target, passes) in &outgoing[source] {
                let joined = self.kinds[target].join(match passes {
                    Passes::All => kind,
                    Passes::NoSuspensions => Kind { suspended: false, ..kind },
                    Passes::Rawness => Kind { raw_arrays: kind.floats, ..Kind::default() },
                });
                if std::mem::replace(&mut self.kinds[target], joined) != joined {
                    pending.push(target);
                }
            }
        }
    }

    pub fn kind(&self, node: Node) -> Kind {
        self.kinds[self.canonical(node)]
    }

    /// Tells whether a node's objects can be reached from the roots through fields alone.
    pub fn visible_classes(&self, roots: &[Node]) -> impl Fn(Node) -> bool {
        let mut visible = EntitySet::new();
        let mut pending = roots.to_vec();
        while let Some(node) = pending.pop() {
            let class = self.classes.find(node);
            if visible.insert(class) {
                let members = self.members.get(&class).into_iter().flatten();
                let fields = members.filter(|member| match member.0 {
                    Member::Field(slot) => !matches!(slot, Slot::Position(Head::Closure(_), _)),
                    Member::Forced => true,
                    Member::Contents | Member::Elements => false,
                    Member::Argument | Member::Result => false,
                });
                pending.extend(fields.map(|member| *member.1));
            }
        }
        move |node| visible.contains(self.classes.find(node))
    }

    pub fn class(&self, node: Node) -> Node {
        self.classes.find(node)
    }
}

/// Disjoint sets, united by size.
#[derive(Default)]
struct Partition {
    parents: SecondaryMap<Node, Option<Node>>,
    descendants: SecondaryMap<Node, u32>,
}

impl Partition {
    fn find(&self, mut node: Node) -> Node {
        while let Some(parent) = self.parents[node] {
            node = parent;
        }
        node
    }

    /// Gives the root of the union and the root that it absorbed, unless they were one already.
    fn unite(&mut self, a: Node, b: Node) -> Option<(Node, Node)> {
        let (a, b) = (self.find(a), self.find(b));
        if a == b {
            return None;
        }
        let (root, absorbed) =
            if self.descendants[a] < self.descendants[b] { (b, a) } else { (a, b) };
        self.parents[absorbed] = Some(root);
        self.descendants[root] += self.descendants[absorbed] + 1;
        Some((root, absorbed))
    }
}
