//! Making the paths into a block agree on where the variables are.
//!
//! A forward edge is left open until its target's turn, when all such edges are known. The edges
//! that close a loop come later, and conform to what was agreed at its header.

use std::mem;
use std::rc::Rc;

use cranelift_codegen::ir::{self, BlockArg, InstBuilder, Value};
use fsub_middle::closures::{BlockId, ExitKind, Repr, Var};

use super::effects::Effect;
use super::flow::Loop;
use super::objects::InRange;
use super::variables::Held;
use super::{Lowering, Values, type_of};

#[derive(Clone, Default)]
pub struct Arrivals {
    edges: Vec<Edge>,
    agreement: Option<Rc<Agreement>>,
}

#[derive(Clone)]
struct Edge {
    /// An empty block that the edge leads to.
    landing: ir::Block,
    held: Vec<Held>,
    arguments: Values,
    in_range: InRange,
}

struct Agreement {
    block: ir::Block,
    terms: Vec<Term>,
}

/// Where one variable is at the start of a block.
struct Term {
    var: Var,
    register: Register,
    saved: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Register {
    None,
    /// The same on every edge.
    Unchanged(Value),
    Parameter,
}

impl Arrivals {
    pub fn is_reached(&self) -> bool {
        !self.edges.is_empty()
    }
}

impl Lowering<'_> {
    pub(super) fn enter_function(&mut self) {
        let landing = self.builder.create_block();
        self.builder.append_block_params_for_function_params(landing);
        let arguments = self.builder.block_params(landing).into();
        self.arrivals[BlockId::ENTRY].edges.push(Edge {
            landing,
            held: Vec::new(),
            arguments,
            in_range: InRange::new(),
        });
    }

    /// Opens a forward edge, and returns the block to branch to.
    pub(super) fn edge(&mut self, target: BlockId, arguments: Values) -> ir::Block {
        let landing = self.block_for(target);
        let live = &self.liveness.live_in[target];
        let held = self.variables.held.iter().filter(|held| live.contains(&held.var));
        self.arrivals[target].edges.push(Edge {
            landing,
            held: held.copied().collect(),
            in_range: self.in_range.clone(),
            arguments,
        });
        landing
    }

    pub(super) fn jump(&mut self, target: BlockId, arguments: Values) {
        if let Some(agreement) = self.arrivals[target].agreement.clone() {
            let held = mem::take(&mut self.variables.held);
            self.conform(&agreement, &held, &arguments);
        } else {
            let landing = self.edge(target, arguments);
            self.builder.ins().jump(landing, &[]);
        }
    }

    pub(super) fn enter_block(&mut self, id: BlockId) {
        let mut edges = mem::take(&mut self.arrivals[id].edges);
        self.in_range = mem::take(&mut edges[0].in_range);
        self.in_range.retain(|pair| edges[1..].iter().all(|edge| edge.in_range.contains(pair)));
        let arguments = match edges.pop_if(|_| self.flow.loops[id].is_none()) {
            Some(only) if edges.is_empty() => {
                self.continue_in(only.landing);
                self.variables.held = only.held;
                only.arguments
            }
            last => {
                edges.extend(last);
                self.merge(id, &edges)
            }
        };
        if id == BlockId::ENTRY {
            self.clear_residents(0..self.residents.values);
            self.receive(arguments);
        } else {
            self.residents.deaths[id]
                .on_entry
                .iter()
                .for_each(|row| self.clear_residents(row.clone()));
            let parameters = &self.function.blocks[id].parameters;
            parameters.iter().zip(arguments).for_each(|(&var, value)| self.define(var, value));
        }
        self.advance();
    }

    /// Joins the edges in a new block, and returns the values of the block's own parameters.
    fn merge(&mut self, id: BlockId, edges: &[Edge]) -> Values {
        let terms = edges[0].held.iter().map(|held| self.negotiate(held.var, id, edges)).collect();
        let agreement = Agreement { block: self.block_for(id), terms };
        let mut parameter = |var: Var| {
            self.builder.append_block_param(agreement.block, type_of(self.function.vars[var].repr))
        };
        let arguments = self.function.blocks[id].parameters.iter().map(|&v| parameter(v)).collect();
        let held = agreement.terms.iter().map(|&Term { var, register, saved }| {
            let register = match register {
                Register::None => None,
                Register::Unchanged(value) => Some(value),
                Register::Parameter => Some(parameter(var)),
            };
            Held { var, register, saved }
        });
        self.variables.held = held.collect();
        for edge in edges {
            self.continue_in(edge.landing);
            self.conform(&agreement, &edge.held, &edge.arguments);
        }
        self.continue_in(agreement.block);
        self.arrivals[id].agreement = Some(Rc::new(agreement));
        arguments
    }

    fn negotiate(&self, var: Var, id: BlockId, edges: &[Edge]) -> Term {
        let states = || edges.iter().map(|edge| find(&edge.held, var));
        let all_saved = states().all(|held| held.saved);
        let all_in_registers = states().all(|held| held.register.is_some());
        let (in_register, may_move) = match self.flow.loops[id] {
            // Saving it once, ahead of the loop, does for all the calls.
            Some(Loop { effect: Effect::Calls, .. }) => (false, false),
            Some(Loop { effect, last_block }) => (
                !all_saved || self.liveness.is_used_between(var, id, last_block),
                effect == Effect::Allocates && self.function.vars[var].repr == Repr::Value,
            ),
            None => {
                let is_wanted = self.liveness.is_used_between(var, id, id)
                    && self.flow.effects[id] != Effect::Calls;
                let soon_saved = all_saved || !is_wanted && self.flow.last_calls[var] >= Some(id);
                (all_in_registers || !soon_saved, false)
            }
        };
        let first = find(&edges[0].held, var).register;
        let register = match first {
            _ if !in_register => Register::None,
            Some(value) if !may_move && states().all(|held| held.register == first) => {
                Register::Unchanged(value)
            }
            _ => Register::Parameter,
        };
        Term { var, register, saved: all_saved || !in_register }
    }

    /// Ends the present block with the moves that the agreement asks for, and a jump.
    fn conform(&mut self, agreement: &Agreement, held: &[Held], arguments: &[Value]) {
        let mut arguments: Vec<BlockArg> = arguments.iter().map(|&value| value.into()).collect();
        for term in &agreement.terms {
            let held = find(held, term.var);
            if let Some(value) = held.register.filter(|_| term.saved && !held.saved) {
                self.save(term.var, value);
            }
            if term.register == Register::Parameter {
                arguments.push(held.register.unwrap_or_else(|| self.restore(term.var)).into());
            }
        }
        self.builder.ins().jump(agreement.block, &arguments);
    }

    fn block_for(&mut self, id: BlockId) -> ir::Block {
        let is_cold = matches!(self.function.blocks[id].exit.kind, ExitKind::Unreachable);
        if is_cold { self.cold_block() } else { self.builder.create_block() }
    }
}

fn find(held: &[Held], var: Var) -> Held {
    *held.iter().find(|held| held.var == var).expect("a live variable is held on every edge")
}
