//! Arranges the rules for a search, and leaves to the forest the routines that no search can run.

use super::bounds::Bounds;
use super::brackets::Brackets;
use super::build::{Purpose, build};
use super::code::{Code, RoutineId, State, StateId};
use super::factoring::factor;
use super::sealing::seal;
use super::{Events, Lookaheads};
use crate::base::{BitSet, RuleId};
use crate::check::{Alternative, Checked, Term, with_preferred_levels};
use cnf_tables::InputKind;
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

/// `None` if the plan would be too large, or if the forest would have to run all of it.
pub(crate) fn plan(
    checked: &Checked,
    events: &Events<'_>,
    forest: &Code,
    terminals: &[Rc<BitSet>],
) -> Option<Plan> {
    let exposed = with_exposed_recursion(checked);
    let checked = exposed.as_ref().unwrap_or(checked);
    let draft = |checked: &Checked| Draft::of(checked, events, terminals);
    let plain = draft(checked)?;
    // Only in a grammar with no cycle is the preferred tree sure to stay.
    let with_levels = if plain.is_whole { with_preferred_levels(checked) } else { None };
    let levelled = with_levels.and_then(|it| draft(&it)).filter(|it| it.is_whole);
    let mut plan = levelled.unwrap_or(plain).finish(forest)?;
    // A word or a token can be of several classes at once, so it could be a bracket and not be one.
    if !matches!(checked.vocabulary.kind, InputKind::Words | InputKind::Tokens) {
        let brackets = plan.brackets.insert(Brackets::of(&plan.code, &plan.sets));
        plan.surfaces = seal(&mut plan.code, &plan.sets, brackets);
    }
    Some(plan)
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
    fn of(checked: &Checked, events: &Events<'_>, terminals: &[Rc<BitSet>]) -> Option<Self> {
        let mut cycles = checked.left_cycles();
        for is_first in [true, false] {
            let code = build(checked, events, Purpose::Search, cycles.clone()).ok()?;
            let Lookaheads { sets, is_circular } = Lookaheads::of(&code, terminals);
            let sets = sets?;
            let undecided = code
                .must_be_decided
                .iter()
                .filter(|it| !is_decided(&code.states[it.0.index()], &sets));
            let bad: Vec<_> =
                undecided.map(|it| it.1).chain(code.bad_loops.iter().copied()).collect();
            if bad.is_empty() {
                let owners = code.routine_of.iter().zip(is_circular).filter(|it| it.1);
                let circular: FxHashSet<_> = owners.map(|it| code.routine(*it.0).owner).collect();
                let is_whole = is_first && circular.is_empty();
                return Some(Self { code, sets, cycles, circular, is_whole });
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
        None
    }

    fn finish(self, forest: &Code) -> Option<Plan> {
        let Self { mut code, mut sets, cycles, circular, .. } = self;
        // The bounds of a loop's operand mean something else than they do in the forest.
        let comparable = code.by_key.iter().filter(|((rule, _, bounds), _)| {
            *bounds == Bounds::default() || cycles[rule.index()].is_empty()
        });
        let twins: FxHashMap<_, _> = comparable
            .filter_map(|(key, &own)| Some((own, forest.routine(*forest.by_key.get(key)?).entry)))
            .collect();
        if circular.iter().any(|it| !twins.contains_key(it)) {
            return None;
        }
        for state in &mut code.states {
            if let State::Call { routine, flags, is_operand, next } = *state
                && circular.contains(&routine)
            {
                if is_operand {
                    return None;
                }
                *state = State::Delegate { routine, flags, next };
            }
        }
        factor(&mut code, &mut sets);
        Some(Plan { code, sets, twins, brackets: None, surfaces: None })
    }
}

/// Whether lookahead alone tells when to leave a loop, whose last option is its exit.
fn is_decided(head: &State, sets: &[Rc<BitSet>]) -> bool {
    let State::Choice(options) = head else { return true };
    options.split_last().is_none_or(|(exit, rounds)| {
        rounds.iter().all(|it| !sets[it.index()].intersects(&sets[exit.index()]))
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
