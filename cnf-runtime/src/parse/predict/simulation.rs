//! Follows all options of a choice at once, one symbol at a time.
//!
//! A **configuration** is a place that the search could have reached, together with the options
//! that lead there. A step takes each configuration through all choices, calls and returns that the
//! next symbol allows, and keeps those that can then match the symbol.
//!
//! If two options reach the same place on the same symbols, the input is ambiguous from there on,
//! and whatever the later option could still find, the earlier one finds first. So the later one is
//! dropped there. That needs the simulation to be **exact**: the search must really get to each
//! place, and must prefer what it finds first.

use super::options::Options;
use crate::parse::hash::HashMap;
use alloc::rc::Rc;
use alloc::vec::Vec;
use cnf_tables::{Call, CallFlags, Choice, Class, Directive, Move, Plan, PlanState};

/// A step that has more places to visit than this is not taken.
const MAX_VISITS: u64 = 1 << 13;

/// What is known of where the routine with the choice returns to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::parse) enum Caller {
    Unknown,
    /// The search goes on from this state after any match.
    Exactly(PlanState),
    /// The search can do no more than this state allows, but may do less, or in another order.
    AtMost(PlanState),
}

/// A stack of states to return to. Equal stacks have equal ids.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct StackId(u32);

impl StackId {
    /// What lies under it is not known, so an option that returns from here has escaped.
    const EMPTY: Self = Self(u32::MAX);
}

/// A state to go on in, and the stack of the calls around it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    state: PlanState,
    stack: StackId,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Configuration {
    place: Place,
    options: Options,
}

/// Where the options stand after some symbols.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Situation {
    /// Each place comes once, and no option that has escaped is among them.
    pub(super) configurations: Rc<[Configuration]>,
    escaped: Options,
    is_exact: bool,
}

impl Situation {
    /// The options that have not been ruled out.
    pub(super) fn possible(&self) -> Options {
        self.configurations.iter().fold(self.escaped, |all, it| all | it.options)
    }

    /// Whether further symbols could rule out some options and leave others.
    pub(super) fn is_open(&self) -> bool {
        let Some((first, rest)) = self.configurations.split_first() else { return false };
        !self.escaped.is_empty() || rest.iter().any(|it| it.options != first.options)
    }
}

#[derive(Default)]
pub(super) struct Simulation {
    /// For each stack, where a return from it leads.
    returns: Vec<Place>,
    stacks: HashMap<Place, StackId>,
    /// The rest is the state of one step. These configurations have yet to be followed.
    pending: Vec<Configuration>,
    /// The options that have been followed from each place.
    visited: HashMap<Place, Options>,
    /// The configurations that have matched the symbol.
    moved: Vec<Configuration>,
    /// The options that have returned past all known callers before the symbol.
    returned: Options,
    escaped: Options,
    is_exact: bool,
    /// How many places all steps have visited, which is a measure of their cost.
    pub(super) visits: u64,
}

impl Simulation {
    pub(super) fn bytes(&self) -> usize {
        self.returns.capacity() * size_of::<Place>() + self.stacks.allocation_size()
    }

    /// The first step, from a choice.
    pub(super) fn begin(
        &mut self,
        plan: &Plan<'_>,
        choice: Choice,
        caller: Caller,
        class: Class,
    ) -> Option<Situation> {
        let stack = match caller {
            Caller::Unknown => StackId::EMPTY,
            Caller::Exactly(state) | Caller::AtMost(state) => {
                self.push(plan, state, StackId::EMPTY)
            }
        };
        self.is_exact = !plan.reorders && !matches!(caller, Caller::AtMost(_));
        self.escaped = Options::default();
        self.pending.clear();
        for (rank, state) in admitted(plan, choice, class) {
            let place = Place { state, stack };
            self.pending.push(Configuration { place, options: Options::of(rank) });
        }
        self.step(plan, class)
    }

    /// A further step.
    pub(super) fn go_on(
        &mut self,
        plan: &Plan<'_>,
        from: &Situation,
        class: Class,
    ) -> Option<Situation> {
        self.escaped = from.escaped;
        self.is_exact = from.is_exact;
        self.pending.clear();
        self.pending.extend_from_slice(&from.configurations);
        self.step(plan, class)
    }

    fn step(&mut self, plan: &Plan<'_>, class: Class) -> Option<Situation> {
        self.moved.clear();
        self.returned = Options::default();
        self.visited.clear();
        let most_visits = self.visits + MAX_VISITS;
        while let Some(configuration) = self.next_unvisited() {
            if self.visits > most_visits {
                return None;
            }
            self.follow(plan, configuration, class);
        }
        self.escaped |= self.winners(self.returned);
        if plan.routines.sets.contains(plan.brackets.opening, class.0) {
            self.is_exact = false;
            self.skip_to_closers(plan);
        }
        Some(self.situation(plan))
    }

    /// Of options that have reached the same place, those that may still give the preferred tree.
    fn winners(&self, options: Options) -> Options {
        if self.is_exact { options.first() } else { options }
    }

    fn next_unvisited(&mut self) -> Option<Configuration> {
        while let Some(Configuration { place, options }) = self.pending.pop() {
            self.visits += 1;
            let known = self.visited.entry(place).or_default();
            let options = options.without(*known);
            *known |= options;
            if !options.is_empty() {
                return Some(Configuration { place, options });
            }
        }
        None
    }

    /// Takes a configuration one state further. Where it cannot tell whether the search would pass,
    /// as with a call that must not be empty, it lets the configuration pass.
    fn follow(&mut self, plan: &Plan<'_>, from: Configuration, class: Class) {
        let Configuration { place: Place { state, stack }, options } = from;
        let at = |state, stack| Configuration { place: Place { state, stack }, options };
        let is_in = |set| plan.routines.sets.contains(set, class.0);
        match plan.directive(state) {
            Directive::Leaf { set, next, .. }
            | Directive::Extend { set, next }
            | Directive::Skip { set, next } => {
                if is_in(set) {
                    self.moved.push(at(next, stack));
                }
            }
            // A choice may have hundreds of options, and its row often spares testing each.
            Directive::Choice(choice) => match plan.row(choice).map(|row| row.on(class)) {
                Some(Move::NONE) => {}
                Some(only) if only.is_plain() => self.pending.push(at(only.state(), stack)),
                _ => {
                    let states = admitted(plan, choice, class).map(|(_, state)| state);
                    self.pending.extend(states.map(|it| at(it, stack)));
                }
            },
            Directive::Call(call) => self.call(plan, call, from),
            Directive::Share { call, joined, .. } => {
                self.call(plan, Call { next: joined, ..plan.call(call) }, from);
            }
            // Such a routine can call itself without reading, so it cannot be followed.
            Directive::Delegate(_) => self.escaped |= options,
            Directive::Emit { next, .. } => self.pending.push(at(next, stack)),
            Directive::Exit { follow, .. } => match self.pop(stack) {
                Some(place) => self.pending.push(Configuration { place, options }),
                None if is_in(plan.routines.option(follow).1) => self.returned |= options,
                None => {}
            },
            Directive::End { next } => {
                if class == Class::END {
                    self.pending.push(at(next, stack));
                }
            }
            // What a lookahead sees at the end of a token differs from one input to the next.
            Directive::Ahead { set, is_negated, next } => {
                self.is_exact &= class != Class::END;
                if class == Class::END || is_in(set) != is_negated {
                    self.pending.push(at(next, stack));
                }
            }
        }
    }

    fn call(&mut self, plan: &Plan<'_>, call: Call, from: Configuration) {
        self.is_exact &= !call.flags.has(CallFlags::EMPTY | CallFlags::NOT_EMPTY);
        let stack = self.push(plan, call.next, from.place.stack);
        self.pending.push(Configuration { place: Place { state: call.entry, stack }, ..from });
    }

    /// Takes the configurations that have just matched an opener to behind its closer. The two
    /// stand in one routine, and all calls between them are balanced, so those are stepped over.
    fn skip_to_closers(&mut self, plan: &Plan<'_>) {
        let sets = &plan.routines.sets;
        // Within a routine each state has one depth, so it is enough to visit it once.
        let mut inside: Vec<_> = self.moved.drain(..).map(|it| (it, 1)).collect();
        self.visited.clear();
        while let Some((Configuration { place, options }, depth)) = inside.pop() {
            self.visits += 1;
            if depth == 0 {
                self.moved.push(Configuration { place, options });
                continue;
            }
            let known = self.visited.entry(place).or_default();
            if options.without(*known).is_empty() {
                continue;
            }
            *known |= options;
            let mut go_to = |state, depth| {
                inside.push((Configuration { place: Place { state, ..place }, options }, depth));
            };
            match plan.directive(place.state) {
                Directive::Leaf { set, next, .. }
                | Directive::Extend { set, next }
                | Directive::Skip { set, next } => {
                    let opens = sets.overlap(set, plan.brackets.opening);
                    let closes = sets.overlap(set, plan.brackets.closing);
                    go_to(next, depth + u32::from(opens) - u32::from(closes));
                }
                Directive::Choice(choice) => {
                    (0..choice.count).for_each(|rank| go_to(plan.option(choice, rank).0, depth));
                }
                Directive::Call(call) | Directive::Delegate(call) => go_to(call.next, depth),
                Directive::Share { joined: next, .. }
                | Directive::Emit { next, .. }
                | Directive::End { next }
                | Directive::Ahead { next, .. } => go_to(next, depth),
                Directive::Exit { .. } => unreachable!("a routine closes what it opens"),
            }
        }
    }

    /// Sums up the configurations that have moved. Those that are about to return do so now, which
    /// lets equal ones meet a symbol sooner.
    fn situation(&mut self, plan: &Plan<'_>) -> Situation {
        let mut configurations = Vec::<Configuration>::new();
        while let Some(Configuration { place, options }) = self.moved.pop() {
            let after_events = Place { state: skip_events(plan, place.state), ..place };
            let returned = self.pop(place.stack).filter(|_| is_exit(plan, after_events.state));
            let place = returned.unwrap_or(after_events);
            // The list is kept in order, so that equal situations have equal lists.
            let key = |place: Place| (place.state, place.stack.0);
            match configurations.binary_search_by_key(&key(place), |it| key(it.place)) {
                Ok(index) => configurations[index].options |= options,
                Err(index) => configurations.insert(index, Configuration { place, options }),
            }
        }
        configurations.retain_mut(|it| {
            it.options = self.winners(it.options).without(self.escaped);
            !it.options.is_empty()
        });
        Situation {
            configurations: configurations.into(),
            escaped: self.escaped,
            is_exact: self.is_exact,
        }
    }

    /// The stack within a call that returns to `state`. A tail call needs no entry, so right
    /// recursion does not make ever new stacks. Only the lowest entry stays, for what can follow
    /// it.
    fn push(&mut self, plan: &Plan<'_>, state: PlanState, stack: StackId) -> StackId {
        let state = skip_events(plan, state);
        if stack != StackId::EMPTY && is_exit(plan, state) {
            return stack;
        }
        *self.stacks.entry(Place { state, stack }).or_insert_with_key(|&place| {
            self.returns.push(place);
            StackId(self.returns.len() as u32 - 1)
        })
    }

    fn pop(&self, stack: StackId) -> Option<Place> {
        self.returns.get(stack.0 as usize).copied()
    }
}

/// The rank and the state of each option whose lookahead has this class.
fn admitted(
    plan: &Plan<'_>,
    choice: Choice,
    class: Class,
) -> impl Iterator<Item = (u32, PlanState)> {
    (0..choice.count).filter_map(move |rank| {
        let (state, lookahead) = plan.option(choice, rank);
        plan.routines.sets.contains(lookahead, class.0).then_some((rank, state))
    })
}

/// The first state from this one on that does more than log an event.
fn skip_events(plan: &Plan<'_>, mut state: PlanState) -> PlanState {
    while let Directive::Emit { next, .. } = plan.directive(state) {
        state = next;
    }
    state
}

fn is_exit(plan: &Plan<'_>, state: PlanState) -> bool {
    matches!(plan.directive(state), Directive::Exit { .. })
}
