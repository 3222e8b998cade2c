//! Runs the stages of the check in order, and shares the budget among them.
//!
//! A proof needs every conflict to be cleared. A warning needs only a witness, so it gets fewer
//! steps, and skips the stage that follows whole stacks.

use super::automaton::{Automaton, Conflict};
use super::budget::{Budget, Spent};
use super::hunt::{Hunt, Standing, Suspect};
use super::parties::Parties;
use super::pushdown::Pushdown;
use super::report::doubts;
use super::rules::{Rules, origin, written};
use super::sets::Sets;
use super::spelling::Speller;
use super::subject::Subject;
use super::terms::rules;
use super::walk::Walk;
use crate::base::{Diagnostic, Lint, Location, Severity};
use crate::check::{AmbiguityCheck, Checked, Request};
use rustc_hash::FxHashMap;

/// The steps of the whole check with `#[unambiguous]`, and the most that a warning may take.
const PROOF_STEPS: usize = 70_000_000;
const WARNING_STEPS: usize = 18_000_000;

/// What a warning may take once the automaton is there: at least, and for each of its states.
const LEAST_SEARCH_STEPS: usize = 3_000_000;
const SEARCH_STEPS_PER_STATE: usize = 4_000;

/// How much less of the search a conflict gets if it lies wholly in rules that allow ambiguity.
const INSIDE_RANK: usize = 4;

/// The answers of the check. Whatever runs out of steps ends in the last.
enum Verdict {
    /// Each conflict is harmless.
    Proved,
    /// Each conflict is harmless, but for some that the user has vouched for.
    Vouched,
    /// There is a witness for each of these, with its place.
    Ambiguous(Vec<(Location, String)>),
    /// The conflicts that are neither cleared nor shown to be ambiguous, in words.
    Unknown(Vec<(Location, String)>),
}

#[derive(Clone, Copy, PartialEq)]
enum Goal {
    /// Only a witness is of use.
    Warning,
    Proof,
}

/// Returns whether it has proved, with nothing vouched for, that no input has two trees.
pub(crate) fn check_ambiguity(
    subject: &Subject<'_>,
    request: &Request<'_>,
    faults: &mut Vec<Diagnostic>,
) -> bool {
    let (goal, severity) = match request.ambiguity {
        AmbiguityCheck::Prove => (Goal::Proof, Severity::Error),
        AmbiguityCheck::WhereItMatters if matters(subject.checked, request) => {
            (Goal::Warning, Severity::Warning(Lint::Ambiguity))
        }
        _ => return false,
    };
    let verdict = check(subject, request, goal).unwrap_or_else(|Spent| {
        let message = "cannot prove that this grammar is unambiguous: its automaton is too large \
            for the check; remove `#[unambiguous]`, or put it on a part of the grammar";
        Verdict::Unknown(vec![(request.location, message.to_owned())])
    });
    let reported = match (verdict, goal) {
        (Verdict::Ambiguous(found), _) | (Verdict::Unknown(found), Goal::Proof) => found,
        (Verdict::Vouched, _) | (Verdict::Unknown(_), Goal::Warning) => Vec::new(),
        (Verdict::Proved, _) => return true,
    };
    faults.extend(reported.into_iter().map(|(location, message)| Diagnostic {
        severity,
        location,
        message,
    }));
    false
}

/// Whether the grammar is its user's own, and is there for its trees.
fn matters(checked: &Checked, request: &Request<'_>) -> bool {
    let has_actions = checked.reductions.iter().any(|it| it.action.is_some());
    request.parts.iter().all(|it| it.syntax.origin.notation().is_none())
        && (checked.has_lexer || has_actions)
        && !checked.rules.iter().any(|it| it.is_weighted())
}

/// Fails if the automaton alone takes all the steps.
fn check(subject: &Subject<'_>, request: &Request<'_>, goal: Goal) -> Result<Verdict, Spent> {
    let budget = &mut Budget::new(if goal == Goal::Proof { PROOF_STEPS } else { WARNING_STEPS });
    let rules = &rules(subject.checked, request.overlaps, budget)?;
    let sets = &Sets::of(rules, budget)?;
    let automaton = &Automaton::of(rules, sets, budget)?;
    let mut conflicts = automaton.conflicts(budget)?;
    if goal == Goal::Warning {
        budget.cap(LEAST_SEARCH_STEPS.max(SEARCH_STEPS_PER_STATE * automaton.states.len()));
    }
    if let Some(steps) = request.conflict_steps {
        budget.cap(steps);
    }
    let stages = Stages { checked: subject.checked, rules, sets, automaton };
    // A warning needs no proof. There the walk only spares the search some work.
    let share = budget.left() / if goal == Goal::Proof { 5 } else { 16 };
    budget.lend(share, |budget| stages.drop_harmless(&mut conflicts, budget));
    let mut suspects = budget.lend(share, |budget| stages.suspects(conflicts, budget));
    if suspects.is_empty() {
        return Ok(Verdict::Proved);
    }

    let speller = Speller::new(subject, rules);
    let mut hunt = Hunt::new(subject.checked, rules, sets, automaton, &speller);
    if goal == Goal::Proof {
        // A short witness is found far sooner than a proof fails.
        budget.lend(LEAST_SEARCH_STEPS, |budget| hunt.run(&mut suspects, budget));
        if hunt.found.is_empty() {
            budget
                .lend(budget.left() / 2, |budget| stages.clear_with_stacks(&mut suspects, budget));
        }
    }
    hunt.run(&mut suspects, budget);
    let open: Vec<_> =
        suspects.iter().filter(|it| it.standing == Standing::Open).map(|it| &it.conflict).collect();
    Ok(match (hunt.found.is_empty(), goal) {
        (false, _) => Verdict::Ambiguous(hunt.found),
        (true, _) if suspects.iter().all(|it| it.standing == Standing::Harmless) => Verdict::Proved,
        (true, _) if open.is_empty() => Verdict::Vouched,
        (true, Goal::Warning) => Verdict::Unknown(Vec::new()),
        (true, Goal::Proof) => {
            let open = open.into_iter().map(|it| (it, stages.parties(it)));
            Verdict::Unknown(doubts(subject.checked, &speller, open))
        }
    })
}

struct Stages<'s> {
    checked: &'s Checked,
    rules: &'s Rules,
    sets: &'s Sets,
    automaton: &'s Automaton,
}

impl Stages<'_> {
    fn parties(&self, conflict: &Conflict) -> Parties {
        Parties::of(conflict, self.rules, self.sets, self.automaton)
    }

    fn drop_harmless(&self, conflicts: &mut Vec<Conflict>, budget: &mut Budget) {
        let mut walk = Walk::new(self.rules, self.sets, self.automaton, &|_| false);
        let most = budget.left() / 2;
        conflicts.retain(|it| {
            budget.left() == 0 || budget.lend(most, |own| walk.clear(it, own)).is_err()
        });
    }

    /// Finds the conflicts that the user has vouched for, and puts all in the order in which they
    /// are to be searched. The instances of a template, and the states of a rule, repeat one
    /// conflict many times. So the first of each alternative comes before the second of any.
    fn suspects(&self, conflicts: Vec<Conflict>, budget: &mut Budget) -> Vec<Suspect> {
        let Self { checked, rules, .. } = *self;
        let has_allowances = checked.rules.iter().any(|it| it.allows_ambiguity);
        let allows = |production| rules.allows_ambiguity(production, checked);
        let mut walk = Walk::new(rules, self.sets, self.automaton, &allows);
        let mut counts = FxHashMap::default();
        let mut ranked = Vec::new();
        for conflict in conflicts {
            let is_vouched = has_allowances
                && (self
                    .parties(&conflict)
                    .all()
                    .all(|(rule, _)| checked.rule(rule).allows_ambiguity)
                    || walk.clear(&conflict, budget).is_ok());
            // An allowed ambiguity spreads where the state also holds a rule that allows none.
            let kernel = &self.automaton.state(conflict.state).kernel;
            let is_inside = is_vouched && kernel.iter().all(|it| allows(it.production));
            let ending = origin(checked, written(rules, conflict.reduction));
            let count: &mut usize = counts.entry((ending, is_inside)).or_default();
            *count += 1;
            let standing = if is_vouched { Standing::Vouched } else { Standing::Open };
            let rank = *count * if is_inside { INSIDE_RANK } else { 1 };
            ranked.push((rank, Suspect::new(conflict, standing, rank)));
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        ranked.into_iter().map(|(_, suspect)| suspect).collect()
    }

    fn clear_with_stacks(&self, suspects: &mut [Suspect], budget: &mut Budget) {
        let mut pushdown = Pushdown::new(self.rules, self.automaton);
        for suspect in suspects.iter_mut().filter(|it| it.standing == Standing::Open) {
            let most = budget.left() / 2;
            if budget.lend(most, |own| pushdown.clear(&suspect.conflict, own)).is_ok() {
                suspect.standing = Standing::Harmless;
            }
        }
    }
}
