//! Greibach normal form by the left-corner construction, which is of cubic size at most.
//!
//! The invented nonterminal `A_after_B` derives what is left of an `A` that begins with a `B`. An
//! `A` is then a terminal of one of its left corners `X`, followed by `A_after_X`.

use crate::base::{Error, Growth, TooLarge};
use crate::grammar::{Atom, Body, Cnf, Grammar, Id, Size};
use crate::passes::{Notes, Pass};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

impl Cnf {
    /// The same language in Greibach normal form: every right side is a terminal followed by at
    /// most two nonterminals, or ε at a start that stands on no right side.
    ///
    /// # Errors
    ///
    /// If the result would be past the size limit.
    pub fn to_greibach(&self) -> Result<Grammar, Error> {
        let mut builder = Builder {
            cnf: self,
            grammar: self.grammar().clone(),
            openings: FxHashMap::default(),
            pending: Vec::new(),
            size: Size::new(Growth::LeftCorners),
        };
        builder.build().map_err(|cause| self.grammar().error(cause))?;
        Ok(builder.grammar)
    }
}

/// A nonterminal `A`, and `A_after_X` for each `X` strictly below it on its left edge.
struct Goal {
    head: Id,
    after: Vec<(Id, Id)>,
}

impl Goal {
    /// Each left corner, `A` itself included, and what may follow it to finish the `A`.
    fn corners(&self) -> impl Iterator<Item = (Id, Option<Atom>)> {
        let below =
            self.after.iter().map(|&(corner, rest)| (corner, Some(Atom::Nonterminal(rest))));
        [(self.head, None)].into_iter().chain(below)
    }
}

struct Builder<'c> {
    cnf: &'c Cnf,
    grammar: Grammar,
    /// The Greibach alternatives of the start and of each right child.
    openings: FxHashMap<Id, Rc<[Body]>>,
    pending: Vec<Goal>,
    size: Size,
}

impl Builder<'_> {
    fn build(&mut self) -> Result<(), TooLarge> {
        self.grammar.bodies.iter_mut().for_each(Vec::clear);
        let start = self.grammar.start;
        let mut bodies = self.openings(start)?.to_vec();
        bodies.extend(self.cnf.accepts_empty().then(Vec::new));
        self.grammar.bodies[start.index()] = bodies;

        while let Some(goal) = self.pending.pop() {
            let after: FxHashMap<Id, Id> = goal.after.iter().copied().collect();
            for (corner, rest) in goal.corners() {
                for (left, right) in self.cnf.pairs(corner) {
                    let openings = self.openings(right)?;
                    self.size.add(4 * openings.len(), self.grammar.owner(goal.head))?;
                    let bodies =
                        openings.iter().map(|body| body.iter().copied().chain(rest).collect());
                    self.grammar.bodies[after[&left].index()].extend(bodies);
                }
            }
        }
        Pass::RemoveUselessSymbols.run(&mut self.grammar, &mut Notes::default())?;
        self.grammar.bodies.iter_mut().for_each(crate::grammar::remove_repeats);
        Ok(())
    }

    fn openings(&mut self, head: Id) -> Result<Rc<[Body]>, TooLarge> {
        if let Some(known) = self.openings.get(&head) {
            return Ok(Rc::clone(known));
        }
        let goal = self.goal(head)?;
        let bodies = goal.corners().flat_map(|(corner, rest)| {
            let terminals = self.cnf.terminals(corner).map(Atom::Terminal);
            terminals.map(move |terminal| [terminal].into_iter().chain(rest).collect())
        });
        let bodies: Rc<[Body]> = bodies.collect();
        self.pending.push(goal);
        self.openings.insert(head, Rc::clone(&bodies));
        Ok(bodies)
    }

    fn goal(&mut self, head: Id) -> Result<Goal, TooLarge> {
        let mut goal = Goal { head, after: Vec::new() };
        let mut seen = FxHashSet::default();
        let mut parents = vec![head];
        while let Some(parent) = parents.pop() {
            for (left, _) in self.cnf.pairs(parent).filter(|&(left, _)| seen.insert(left)) {
                let name = format!("{}_after_{}", self.grammar.name(head), self.grammar.name(left));
                goal.after.push((left, self.grammar.add_named(&name, self.grammar.owner(head))?));
                parents.push(left);
            }
        }
        Ok(goal)
    }
}
