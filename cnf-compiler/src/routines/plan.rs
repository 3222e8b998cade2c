//! Arranges the rules for a search, and leaves to the forest the routines that no search can run.
//!
//! It builds the routines up to four times, since only the finished code shows what is wrong with
//! it:
//!
//! 1. With all left recursion as loops. That is the last build for most grammars.
//! 2. If one symbol of lookahead cannot apply the levels of some loop, again without that loop. The
//!    rule then calls itself without reading, so its calls are delegated to the forest.
//! 3. If nothing is delegated and some rule has ambiguous infix alternatives, with the levels that
//!    give its preferred tree at once. If that needs step 2 in turn, the first build stands.

use super::bounds::Bounds;
use super::brackets::Brackets;
use super::build::{Purpose, build};
use super::code::{Code, RoutineId, State, StateId};
use super::factoring::factor;
use super::sealing::seal;
use super::{Events, Lookaheads};
use crate::base::{BitSet, RuleId};
use crate::check::{Alternative, Checked, Term, with_preferred_levels};
use cnf_tables::{InputKind, NoPlan};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use std::sync::Arc;

pub(crate) struct Plan {
    pub(crate) code: Code,
    /// The classes that can come next in each state.
    pub(crate) sets: Vec<Rc<BitSet>>,
    /// The entry of the forest's routine that matches just what one of these does.
    pub(crate) twins: FxHashMap<RoutineId, StateId>,
    /// `None` where a symbol can be of several classes.
    pub(crate) brackets: Option<Brackets>,
    /// The surface of each routine, unless no call is sealed.
    pub(crate) surfaces: Option<Vec<Rc<BitSet>>>,
}

pub(crate) fn plan(
    checked: &Checked,
    events: &Events<'_>,
    forest: &Code,
    terminals: &[Rc<BitSet>],
) -> Result<Plan, NoPlan> {
    let exposed = with_exposed_recursion(checked);
    let checked = exposed.as_ref().unwrap_or(checked);
    let draft = |checked: &Checked| Draft::of(checked, events, terminals);
    let plain = draft(checked)?;
    // Only in a grammar with no cycle is the preferred tree sure to stay.
    let with_levels = if plain.is_whole { with_preferred_levels(checked) } else { None };
    let levelled = with_levels.and_then(|it| draft(&it).ok()).filter(|it| it.is_whole);
    let mut plan = levelled.unwrap_or(plain).finish(forest)?;
    // A word or a token can be of several classes at once, so it could be a bracket and not be one.
    if !matches!(checked.vocabulary.kind, InputKind::Words | InputKind::Tokens) {
        let brackets = plan.brackets.insert(Brackets::of(&plan.code, &plan.sets));
        plan.surfaces = seal(&mut plan.code, &plan.sets, brackets);
    }
    Ok(plan)
}

struct Draft {
    code: Code,
    sets: Vec<Rc<BitSet>>,
    /// For each rule, those with which it has become a loop.
    cycles: Vec<Arc<[RuleId]>>,
    /// The routines of rules that a search could run for ever.
    circular: FxHashSet<RoutineId>,
    /// Whether the search can run all of it.
    is_whole: bool,
}

impl Draft {
    /// A rule whose loop would be wrong keeps its left recursion, and so becomes circular.
    fn of(
        checked: &Checked,
        events: &Events<'_>,
        terminals: &[Rc<BitSet>],
    ) -> Result<Self, NoPlan> {
        let mut cycles = checked.left_cycles();
        for is_first in [true, false] {
            let code = build(checked, events, Purpose::Search, cycles.clone())
                .map_err(|_| NoPlan::TooLarge)?;
            let Lookaheads { sets, is_circular } = Lookaheads::of(&code, terminals);
            let sets = sets.ok_or(NoPlan::TooLarge)?;
            let undecided = code
                .must_be_decided
                .iter()
                .filter(|(head, _)| !is_decided(&code.states[head.index()], &sets));
            let bad: Vec<_> =
                undecided.map(|&(_, rule)| rule).chain(code.bad_loops.iter().copied()).collect();
            if bad.is_empty() {
                let owners =
                    code.routine_of.iter().zip(is_circular).filter(|&(_, is_circular)| is_circular);
                let circular: FxHashSet<_> =
                    owners.map(|(&routine, _)| code.routine(routine).owner).collect();
                let is_whole = is_first && circular.is_empty();
                return Ok(Self { code, sets, cycles, circular, is_whole });
            }
            // Without its loops, ANTLR's choice of tree would be another.
            if checked.conventions.loops_choose_the_tree {
                break;
            }
            for rule in bad {
                for member in Arc::clone(&cycles[rule.index()]).iter() {
                    cycles[member.index()] = Arc::from([]);
                }
            }
        }
        Err(NoPlan::UndecidedLoop)
    }

    fn finish(self, forest: &Code) -> Result<Plan, NoPlan> {
        let Self { mut code, mut sets, cycles, circular, .. } = self;
        // The bounds of a loop's operand mean something else than they do in the forest.
        let comparable = code.by_key.iter().filter(|((rule, _, bounds), _)| {
            *bounds == Bounds::default() || cycles[rule.index()].is_empty()
        });
        let twins: FxHashMap<_, _> = comparable
            .filter_map(|(key, &own)| Some((own, forest.routine(*forest.by_key.get(key)?).entry)))
            .collect();
        if circular.iter().any(|it| !twins.contains_key(it)) {
            return Err(NoPlan::CannotDelegate);
        }
        for state in &mut code.states {
            if let State::Call { routine, flags, is_operand, next } = *state
                && circular.contains(&routine)
            {
                if is_operand {
                    return Err(NoPlan::CannotDelegate);
                }
                *state = State::Delegate { routine, flags, next };
            }
        }
        factor(&mut code, &mut sets);
        Ok(Plan { code, sets, twins, brackets: None, surfaces: None })
    }
}

/// Whether lookahead alone tells when to leave a loop, whose last option is its exit.
fn is_decided(head: &State, sets: &[Rc<BitSet>]) -> bool {
    let State::Choice(options) = head else { return true };
    options.split_last().is_none_or(|(exit, iterations)| {
        iterations.iter().all(|it| !sets[it.index()].intersects(&sets[exit.index()]))
    })
}

/// Writes `L -> (L ",")? I` as `L -> L "," I | I`, which can become a loop. The order of
/// derivations stays, and so does each alternative's number.
fn with_exposed_recursion(checked: &Checked) -> Option<Checked> {
    let mut changed = None;
    for id in checked
        .ids()
        .filter(|&id| !checked.conventions.loops_choose_the_tree && !checked.rule(id).has_levels())
    {
        let alternatives = &checked.rule(id).alternatives;
        if alternatives.iter().any(|it| openings(id, &it.term).is_some()) {
            let split = |it: &Alternative| {
                let terms = openings(id, &it.term).unwrap_or_else(|| vec![it.term.clone()]);
                terms.into_iter().map(|term| Alternative { term, ..it.clone() }).collect::<Vec<_>>()
            };
            changed.get_or_insert_with(|| checked.clone()).rules[id.index()].alternatives =
                alternatives.iter().flat_map(split).collect();
        }
    }
    changed
}

/// A sequence once for each way that its first item can go, if one of those begins with `rule`.
fn openings(rule: RuleId, term: &Term) -> Option<Vec<Term>> {
    let Term::Sequence(items) = term else { return None };
    let (first, rest) = items.split_first()?;
    let ways = match first {
        Term::Repeat { item, min: 0, max: Some(1) } => vec![Term::clone(item), Term::EMPTY],
        Term::Choice(options) => options.clone(),
        _ => return None,
    };
    let is_recursive = ways.iter().any(|it| it.left_corner() == Some(rule));
    is_recursive
        .then(|| ways.into_iter().map(|way| Term::Sequence([&[way], rest].concat())).collect())
}
