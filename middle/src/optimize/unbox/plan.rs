//! Decides which parameters and results to split into their fields.
//!
//! A parameter or result is a candidate if it only ever holds one layout, or a few constructors of one
//! type. Candidates and allocations are the nodes of a graph whose edges are calls, jumps and returns.
//! A candidate is given up if splitting it would copy an object that exists anyway, if it would cost
//! a tail call, or if no allocation is saved.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::split::Split;
use crate::flow::{Flow, Layout};
use crate::lifted::{Census, Function, Op, Program};
use crate::ssa::{Atom, ExitKind, FunctionId, Head, MAX_RESULTS, Var};

/// How far splitting may lengthen the parameters of a function, and of a block.
const MAX_PARAMETERS: usize = 10;
const MAX_BLOCK_PARAMETERS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Site {
    Var(FunctionId, Var),
    Result(FunctionId, usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct NodeId(u32);
entity_impl!(NodeId);

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Allocation,
    BlockParameter,
    LoopParameter,
    Parameter,
    Result,
}

/// A candidate, or an allocation that may flow to one.
struct Node {
    split: Split,
    role: Role,
    chosen: bool,
    /// It may receive an object that is allocated whether or not it is split.
    receives_existing: bool,
    /// It receives an object straight from its allocation.
    receives_new: bool,
    uses: Uses,
    sources: Vec<NodeId>,
    targets: Vec<NodeId>,
    /// The results of the functions that pass this one on by a tail call.
    tail_callers: Vec<NodeId>,
}

#[derive(Default)]
struct Uses {
    loaded: bool,
    /// It is an operand of something other than a load, a direct call or a jump.
    stored: bool,
    /// It goes to a node that is not split.
    passed_whole: bool,
}

#[derive(Default)]
pub(super) struct Plan {
    nodes: PrimaryMap<NodeId, Node>,
    /// The result of a direct call shares the node of the callee's result.
    sites: FxHashMap<Site, NodeId>,
    /// Nodes that cannot be split.
    refused: Vec<NodeId>,
}

impl Plan {
    pub fn new(program: &Program, census: &Census, flow: &Flow) -> Plan {
        let mut plan = Plan::default();
        for &id in &census.functions {
            plan.add_candidates(id, &program.functions[id], census.calls[id] > 0, flow);
        }
        if !plan.nodes.is_empty() {
            census.functions.iter().for_each(|&id| plan.add_uses(program, id));
            plan.refuse_losses();
            plan.refuse_idle();
        }
        plan
    }

    pub fn is_empty(&self) -> bool {
        !self.nodes.values().any(|node| node.chosen && node.role != Role::Allocation)
    }

    pub fn split(&self, site: Site) -> Option<&Split> {
        let node = &self.nodes[*self.sites.get(&site)?];
        node.chosen.then_some(&node.split)
    }

    fn add(&mut self, site: Site, split: Split, role: Role) {
        let (sources, targets, tail_callers) = Default::default();
        let node = Node {
            split,
            role,
            chosen: true,
            receives_existing: false,
            receives_new: false,
            uses: Uses::default(),
            sources,
            targets,
            tail_callers,
        };
        self.sites.insert(site, self.nodes.push(node));
    }

    fn add_candidates(&mut self, id: FunctionId, function: &Function, called: bool, flow: &Flow) {
        let var = |&var| (Site::Var(id, var), Split::of(flow.kind(id, Atom::Var(var)), flow));
        let loop_headers = function.loop_headers();
        for (block_id, block) in function.blocks.iter().skip(1) {
            let role = if loop_headers.contains(block_id) {
                Role::LoopParameter
            } else {
                Role::BlockParameter
            };
            self.add_list(block.parameters.iter().map(var), MAX_BLOCK_PARAMETERS, role);
        }
        if called {
            let result = |index| (Site::Result(id, index), Split::of(flow.result(id, index), flow));
            self.add_list((0..function.results.len()).map(result), MAX_RESULTS, Role::Result);
            self.add_list(function.parameters().iter().map(var), MAX_PARAMETERS, Role::Parameter);
            for unused in unused_parameters(id, function) {
                self.add(Site::Var(id, unused), Split::Unused, Role::Parameter);
            }
        }
    }

    fn add_list(
        &mut self,
        list: impl ExactSizeIterator<Item = (Site, Option<Split>)>,
        limit: usize,
        role: Role,
    ) {
        let mut room = limit.saturating_sub(list.len());
        for (site, split) in list {
            // A sum that is passed down is mostly a list or a tree, which lives in the heap anyway.
            let split =
                split.filter(|split| role != Role::Parameter || matches!(split, Split::Fields(_)));
            if let Some(split) = split
                && let Some(left) = (room + 1).checked_sub(split.reprs().len())
            {
                room = left;
                self.add(site, split, role);
            }
        }
    }

    fn add_uses(&mut self, program: &Program, id: FunctionId) {
        let function = &program.functions[id];
        for block in function.blocks.values() {
            for instruction in &block.instructions {
                let operands = &instruction.operands;
                if let Op::Call(callee) = instruction.op {
                    let parameters = program.functions[callee].parameters();
                    self.transfer(id, operands, |index| Site::Var(callee, parameters[index]));
                    for (index, &result) in instruction.results.iter().enumerate() {
                        if let Some(&node) = self.sites.get(&Site::Result(callee, index)) {
                            self.sites.insert(Site::Var(id, result), node);
                        }
                    }
                } else if let Op::Load(_) = instruction.op {
                    self.mark(id, operands, |node| node.uses.loaded = true);
                } else if !matches!(instruction.op, Op::Assert(_)) {
                    self.mark(id, operands, |node| node.uses.stored = true);
                }
                if let Op::Allocate(head) = instruction.op {
                    let site = Site::Var(id, instruction.results[0]);
                    self.add(
                        site,
                        Split::Fields(Layout { head, size: operands.len() }),
                        Role::Allocation,
                    );
                }
            }
            match block.exit.kind {
                ExitKind::Return => {
                    self.transfer(id, &block.exit.operands, |it| Site::Result(id, it))
                }
                ExitKind::Jump(target) => {
                    let parameters = &function.blocks[target].parameters;
                    self.transfer(id, &block.exit.operands, |index| {
                        Site::Var(id, parameters[index])
                    });
                }
                ExitKind::Branch(_) | ExitKind::Unreachable => {}
            }
            if let Some(call) = block.tail_call() {
                self.tie_results(id, &call.results);
            }
        }
    }

    fn node(&self, id: FunctionId, atom: Atom) -> Option<NodeId> {
        self.sites.get(&Site::Var(id, atom.var()?)).copied()
    }

    fn mark(&mut self, id: FunctionId, operands: &[Atom], mark: impl Fn(&mut Node)) {
        for &operand in operands {
            if let Some(node) = self.node(id, operand) {
                mark(&mut self.nodes[node]);
            }
        }
    }

    fn transfer(&mut self, id: FunctionId, operands: &[Atom], target: impl Fn(usize) -> Site) {
        for (index, &operand) in operands.iter().enumerate() {
            match (self.node(id, operand), self.sites.get(&target(index)).copied()) {
                (_, Some(target)) if self.nodes[target].split == Split::Unused => {}
                (Some(source), Some(target)) => {
                    self.nodes[source].targets.push(target);
                    self.nodes[target].sources.push(source);
                    self.nodes[target].receives_new |= self.nodes[source].role == Role::Allocation;
                }
                (Some(source), None) => self.nodes[source].uses.passed_whole = true,
                (None, Some(target)) => {
                    self.nodes[target].receives_existing |= operand.var().is_some()
                }
                (None, None) => {}
            }
        }
    }

    /// A function can split a result only if those that it tail-calls do. The converse is not
    /// needed: a chain of tail calls then crosses from whole results to split ones at most once.
    fn tie_results(&mut self, id: FunctionId, callee_results: &[Var]) {
        for (index, &result) in callee_results.iter().enumerate() {
            let Some(&own) = self.sites.get(&Site::Result(id, index)) else { continue };
            match self.node(id, Atom::Var(result)) {
                Some(callee) => self.nodes[callee].tail_callers.push(own),
                None => self.refused.push(own),
            }
        }
    }

    fn refuse_losses(&mut self) {
        let mut pending: Vec<_> = self.nodes.keys().collect();
        loop {
            while let Some(id) = self.refused.pop() {
                if std::mem::replace(&mut self.nodes[id].chosen, false) {
                    let node = &self.nodes[id];
                    self.refused.extend(&node.tail_callers);
                    for source in node.sources.clone() {
                        self.nodes[source].uses.passed_whole = true;
                        pending.push(source);
                    }
                    self.nodes[id].receives_existing = true;
                    pending.push(id);
                }
            }
            let Some(id) = pending.pop() else { return };
            if self.nodes[id].is_loss() {
                self.refused.push(id);
            }
            if self.nodes[id].receives_existing {
                for target in std::mem::take(&mut self.nodes[id].targets) {
                    self.nodes[target].receives_existing = true;
                    pending.push(target);
                }
            }
        }
    }

    /// Gives up each connected group of nodes in which nothing is gained.
    fn refuse_idle(&mut self) {
        let mut neighbours = SecondaryMap::<NodeId, Vec<NodeId>>::new();
        for (id, node) in self.nodes.iter().filter(|node| node.1.chosen) {
            for &source in node.sources.iter().filter(|&&source| self.nodes[source].chosen) {
                neighbours[id].push(source);
                neighbours[source].push(id);
            }
        }
        let mut pending: Vec<_> =
            self.nodes.keys().filter(|&id| self.nodes[id].is_gain()).collect();
        let mut gainful = EntitySet::new();
        while let Some(id) = pending.pop() {
            if gainful.insert(id) {
                pending.extend(&neighbours[id]);
            }
        }
        self.nodes.iter_mut().for_each(|(id, node)| node.chosen &= gainful.contains(id));
    }
}

impl Node {
    fn is_float(&self) -> bool {
        matches!(self.split, Split::Fields(Layout { head: Head::Float, .. }))
    }

    /// Rebuilding the object costs little or nothing.
    fn is_light(&self) -> bool {
        self.is_float()
            || matches!(self.split, Split::Unused | Split::Fields(Layout { size: 0, .. }))
    }

    fn is_loss(&self) -> bool {
        let worth_rebuilding = match (self.role, &self.split) {
            (Role::Allocation, _) => false,
            (_, Split::Cases { .. }) => self.uses.loaded && !self.uses.stored,
            (Role::BlockParameter | Role::LoopParameter, _) => true,
            (Role::Parameter | Role::Result, _) => self.uses.loaded,
        };
        let needed_whole = self.uses.stored || self.uses.passed_whole;
        // A loop that makes a new object each time round copies an old one at most once.
        let copies =
            self.receives_existing && !(self.role == Role::LoopParameter && self.receives_new);
        needed_whole && (copies || !worth_rebuilding) && !self.is_light()
    }

    fn is_gain(&self) -> bool {
        let shortens = self.is_light() && (self.uses.loaded || !self.is_float());
        self.chosen && (self.role == Role::Allocation || shortens)
    }
}

/// The parameters that are at most handed on to the same position in a recursive call.
fn unused_parameters(id: FunctionId, function: &Function) -> impl Iterator<Item = Var> {
    let mut uses = function.use_counts();
    for call in function.instructions().filter(|instruction| instruction.op == Op::Call(id)) {
        for (&parameter, &argument) in function.parameters().iter().zip(&call.operands) {
            uses[parameter] -= u32::from(argument == Atom::Var(parameter));
        }
    }
    function.parameters().iter().copied().filter(move |&parameter| uses[parameter] == 0)
}
