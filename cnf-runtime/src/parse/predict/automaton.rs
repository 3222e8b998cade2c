//! The deterministic automaton of all predictions for one plan. It is built on demand: a node is a
//! [`Situation`], and an edge is one step of the simulation that has been needed.

use super::options::Options;
use super::simulation::{Caller, Simulation, Situation};
use crate::parse::hash::HashMap;
use alloc::vec::Vec;
use cnf_tables::{Class, Plan, PlanState};

/// A situation with more configurations than this is not followed further.
const MAX_CONFIGURATIONS: usize = 1024;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NodeId(u32);

/// Where an edge begins.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Source {
    /// At the choice in this state.
    Choice {
        state: PlanState,
        caller: Caller,
    },
    Node(NodeId),
}

/// Where an edge leads.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Answer(Options),
    /// To a node that reads the next symbol.
    Read(NodeId),
    /// The symbol was an opener, and the node reads the symbol behind its closer.
    Jump(NodeId),
}

#[derive(Default)]
pub(super) struct Automaton {
    edges: HashMap<(Source, u32), Target>,
    nodes: Vec<Situation>,
    ids: HashMap<Situation, NodeId>,
    /// The bytes that the configurations of all nodes take.
    configuration_bytes: usize,
    simulation: Simulation,
}

impl Automaton {
    #[inline(always)]
    pub(super) fn edge(&self, source: Source, class: Class) -> Option<Target> {
        self.edges.get(&(source, class.0)).copied()
    }

    /// The answer for a prediction that gives up here.
    pub(super) fn possible(&self, source: Source) -> Options {
        match source {
            Source::Choice { .. } => Options::ALL,
            Source::Node(node) => self.nodes[node.0 as usize].possible(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.edges.allocation_size()
            + self.nodes.capacity() * size_of::<Situation>()
            + self.ids.allocation_size()
            + self.configuration_bytes
            + self.simulation.bytes()
    }

    /// Returns the new edge's target, and the places that were visited to find it.
    pub(super) fn add_edge(
        &mut self,
        plan: &Plan<'_>,
        source: Source,
        class: Class,
    ) -> (Target, u64) {
        let visits = self.simulation.visits;
        let situation = match source {
            Source::Choice { state, caller } => {
                self.simulation.begin(plan, plan.choice(state), caller, class)
            }
            Source::Node(node) => self.simulation.go_on(plan, &self.nodes[node.0 as usize], class),
        };
        let target = match situation {
            None => Target::Answer(self.possible(source)),
            Some(end) if !end.is_open() || end.configurations.len() > MAX_CONFIGURATIONS => {
                Target::Answer(end.possible())
            }
            Some(inside) if plan.routines.sets.contains(plan.brackets.opening, class.0) => {
                Target::Jump(self.node(inside))
            }
            Some(next) => Target::Read(self.node(next)),
        };
        self.edges.insert((source, class.0), target);
        (target, 1 + self.simulation.visits - visits)
    }

    fn node(&mut self, situation: Situation) -> NodeId {
        *self.ids.entry(situation).or_insert_with_key(|new| {
            self.configuration_bytes += size_of_val(&*new.configurations);
            self.nodes.push(new.clone());
            NodeId(self.nodes.len() as u32 - 1)
        })
    }
}
