//! Decides which parameters and results to split into their fields.
//!
//! Any that only ever holds one layout is a candidate. It is given up if splitting would copy an
//! object that exists anyway, if it would cost a tail call, or if no allocation is saved.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::closures::MAX_RESULTS;
use crate::flow::{Flow, Kind};
use crate::lifted::{Atom, Census, ExitKind, Function, FunctionId, Head, Op, Program, Var};

/// How far splitting may lengthen the parameters of a function, and of a block.
const MAX_PARAMETERS: usize = 10;
const MAX_BLOCK_PARAMETERS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Site {
    Var(FunctionId, Var),
    Result(FunctionId, usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    Fields(Head, usize),
    Unused,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct PlaceId(u32);
entity_impl!(PlaceId);

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Allocation,
    BlockParameter,
    Signature,
}

/// A candidate, or an allocation that may flow to one.
struct Place {
    layout: Layout,
    role: Role,
    split: bool,
    /// It may receive an object that is allocated whatever the plan is.
    stale: bool,
    /// The object is needed whole.
    escapes: bool,
    loaded: bool,
    sources: Vec<PlaceId>,
    targets: Vec<PlaceId>,
    /// The results of the functions that pass this one on by a tail call.
    tail_callers: Vec<PlaceId>,
}

#[derive(Default)]
pub(super) struct Plan {
    places: PrimaryMap<PlaceId, Place>,
    /// The result of a direct call shares the place of the callee's result.
    sites: FxHashMap<Site, PlaceId>,
    /// Places that cannot be split.
    refused: Vec<PlaceId>,
}

impl Plan {
    pub fn new(program: &Program, census: &Census, flow: &Flow) -> Plan {
        let mut plan = Plan::default();
        for &id in &census.functions {
            plan.add_candidates(id, &program.functions[id], census.calls[id] > 0, flow);
        }
        if !plan.places.is_empty() {
            census.functions.iter().for_each(|&id| plan.add_uses(program, id));
            plan.refuse_losses();
            plan.refuse_idle();
        }
        plan
    }

    pub fn is_empty(&self) -> bool {
        !self.places.values().any(|place| place.split && place.role != Role::Allocation)
    }

    pub fn layout(&self, site: Site) -> Option<Layout> {
        let place = &self.places[*self.sites.get(&site)?];
        place.split.then_some(place.layout)
    }

    fn add(&mut self, site: Site, layout: Layout, role: Role) {
        let (sources, targets, tail_callers) = Default::default();
        let (stale, escapes, loaded) = Default::default();
        let place = Place {
            layout,
            role,
            split: true,
            stale,
            escapes,
            loaded,
            sources,
            targets,
            tail_callers,
        };
        self.sites.insert(site, self.places.push(place));
    }

    fn add_candidates(&mut self, id: FunctionId, function: &Function, called: bool, flow: &Flow) {
        let var = |&var| (Site::Var(id, var), flow.kind(id, Atom::Var(var)));
        for block in function.blocks.values().skip(1) {
            self.add_list(
                block.parameters.iter().map(var),
                MAX_BLOCK_PARAMETERS,
                Role::BlockParameter,
            );
        }
        if called {
            let results =
                (0..function.results.len()).map(|it| (Site::Result(id, it), flow.result(id, it)));
            self.add_list(results, MAX_RESULTS, Role::Signature);
            self.add_list(function.parameters().iter().map(var), MAX_PARAMETERS, Role::Signature);
            for unused in unused_parameters(id, function) {
                self.add(Site::Var(id, unused), Layout::Unused, Role::Signature);
            }
        }
    }

    fn add_list(
        &mut self,
        list: impl ExactSizeIterator<Item = (Site, Kind)>,
        limit: usize,
        role: Role,
    ) {
        let mut room = limit.saturating_sub(list.len());
        for (site, kind) in list {
            if let Some((head, size)) = kind.layout().filter(|layout| layout.1 <= room + 1) {
                room = room + 1 - size;
                self.add(site, Layout::Fields(head, size), role);
            }
        }
    }

    fn add_uses(&mut self, program: &Program, id: FunctionId) {
        let function = &program.functions[id];
        for block in function.blocks.values() {
            for instruction in &block.instructions {
                let operands = &instruction.operands;
                match instruction.op {
                    Op::Call(callee) => {
                        let parameters = program.functions[callee].parameters();
                        self.transfer(id, operands, |index| Site::Var(callee, parameters[index]));
                        for (index, &result) in instruction.results.iter().enumerate() {
                            if let Some(&place) = self.sites.get(&Site::Result(callee, index)) {
                                self.sites.insert(Site::Var(id, result), place);
                            }
                        }
                    }
                    Op::Load(_) => self.mark(id, operands, |place| place.loaded = true),
                    _ => self.mark(id, operands, |place| place.escapes = true),
                }
                if let Op::Allocate(head) = instruction.op {
                    let site = Site::Var(id, instruction.results[0]);
                    self.add(site, Layout::Fields(head, operands.len()), Role::Allocation);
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

    fn place(&self, id: FunctionId, atom: Atom) -> Option<PlaceId> {
        self.sites.get(&Site::Var(id, atom.var()?)).copied()
    }

    fn mark(&mut self, id: FunctionId, operands: &[Atom], mark: impl Fn(&mut Place)) {
        for &operand in operands {
            if let Some(place) = self.place(id, operand) {
                mark(&mut self.places[place]);
            }
        }
    }

    fn transfer(&mut self, id: FunctionId, operands: &[Atom], target: impl Fn(usize) -> Site) {
        for (index, &operand) in operands.iter().enumerate() {
            match (self.place(id, operand), self.sites.get(&target(index)).copied()) {
                (_, Some(target)) if self.places[target].layout == Layout::Unused => {}
                (Some(source), Some(target)) => {
                    self.places[source].targets.push(target);
                    self.places[target].sources.push(source);
                }
                (Some(source), None) => self.places[source].escapes = true,
                (None, Some(target)) => self.places[target].stale |= operand.var().is_some(),
                (None, None) => {}
            }
        }
    }

    /// A function can split a result only if those that it tail-calls do. The converse is not
    /// needed: a chain of tail calls then crosses from whole results to split ones at most once.
    fn tie_results(&mut self, id: FunctionId, callee_results: &[Var]) {
        for (index, &result) in callee_results.iter().enumerate() {
            let Some(&own) = self.sites.get(&Site::Result(id, index)) else { continue };
            match self.place(id, Atom::Var(result)) {
                Some(callee) => self.places[callee].tail_callers.push(own),
                None => self.refused.push(own),
            }
        }
    }

    fn refuse_losses(&mut self) {
        let mut pending: Vec<_> = self.places.keys().collect();
        loop {
            while let Some(id) = self.refused.pop() {
                if std::mem::replace(&mut self.places[id].split, false) {
                    let place = &self.places[id];
                    self.refused.extend(&place.tail_callers);
                    for source in place.sources.clone() {
                        self.places[source].escapes = true;
                        pending.push(source);
                    }
                    self.places[id].stale = true;
                    pending.push(id);
                }
            }
            let Some(id) = pending.pop() else { return };
            if self.places[id].is_loss() {
                self.refused.push(id);
            }
            if self.places[id].stale {
                for target in std::mem::take(&mut self.places[id].targets) {
                    self.places[target].stale = true;
                    pending.push(target);
                }
            }
        }
    }

    /// Gives up each connected group of places in which nothing is gained.
    fn refuse_idle(&mut self) {
        let mut neighbours = SecondaryMap::<PlaceId, Vec<PlaceId>>::new();
        for (id, place) in self.places.iter().filter(|place| place.1.split) {
            for &source in place.sources.iter().filter(|&&source| self.places[source].split) {
                neighbours[id].push(source);
                neighbours[source].push(id);
            }
        }
        let mut pending: Vec<_> =
            self.places.keys().filter(|&id| self.places[id].is_gain()).collect();
        let mut gainful = EntitySet::new();
        while let Some(id) = pending.pop() {
            if gainful.insert(id) {
                pending.extend(&neighbours[id]);
            }
        }
        self.places.iter_mut().for_each(|(id, place)| place.split &= gainful.contains(id));
    }
}

impl Place {
    /// Rebuilding the object costs little or nothing.
    fn is_light(&self) -> bool {
        matches!(
            self.layout,
            Layout::Unused | Layout::Fields(Head::Float, _) | Layout::Fields(_, 0)
        )
    }

    fn is_loss(&self) -> bool {
        let worth_rebuilding = match self.role {
            Role::Allocation => false,
            Role::BlockParameter => !self.stale,
            Role::Signature => !self.stale && self.loaded,
        };
        self.escapes && !worth_rebuilding && !self.is_light()
    }

    fn is_gain(&self) -> bool {
        let boxed_float = self.layout == Layout::Fields(Head::Float, 1);
        self.split
            && (self.role == Role::Allocation || (self.is_light() && (self.loaded || !boxed_float)))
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
