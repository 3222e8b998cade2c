//! The stages in order, and their budgets.

use super::automaton::{Automaton, Conflict};
use super::budget::{Budget, Spent};
use super::report::{Cause, Finding, location, written};
use super::rules::{NonterminalId, ProductionId, Role, Rules, Symbol};
use super::search::Search;
use super::sets::Sets;
use super::spelling::Speller;
use super::terms::rules;
use super::tree::{Readings, differences};
use super::walk::Walk;
use super::witness::{Shortest, Witness};
use crate::base::{Diagnostic, Lint, Severity};
use crate::check::{AmbiguityCheck, Checked, Request};
use crate::lexer::Lexer;

/// The steps of the whole check: for a warning, and for `#[unambiguous]`.
const WARNING_STEPS: usize = 3_500_000;
const PROOF_STEPS: usize = 50_000_000;

/// The steps that are left to look for further causes, once the answer is known.
const FURTHER_STEPS: usize = 1_500_000;

/// The most causes that are reported, and the most places that cannot be cleared.
const MAX_CAUSES: usize = 10;
const MAX_DOUBTS: usize = 3;

/// A grammar that has compiled.
pub(crate) struct Subject<'s> {
    pub(crate) checked: &'s Checked,
    pub(crate) lexer: Option<&'s Lexer>,
    /// The recognizer's tables, and the marker of each start in them.
    pub(crate) tables: &'s [u8],
    pub(crate) markers: &'s [Option<u32>],
}

pub(crate) fn check_ambiguity(
    subject: &Subject<'_>,
    request: &Request<'_>,
    faults: &mut Vec<Diagnostic>,
) {
    let (steps, severity) = match request.ambiguity {
        AmbiguityCheck::Prove => (PROOF_STEPS, Severity::Error),
        AmbiguityCheck::WhereItMatters if matters(subject.checked, request) => {
            (WARNING_STEPS, Severity::Warning(Lint::Ambiguity))
        }
        _ => return,
    };
    match check(subject, request, steps, severity) {
        Ok(found) => faults.extend(found),
        Err(Spent) if severity == Severity::Error => {
            let message = "cannot prove that this grammar is unambiguous: its automaton is too \
                large for the check; remove `#[unambiguous]`, or put it on a part of the grammar";
            faults.push(Diagnostic::error(request.location, message));
        }
        Err(Spent) => {}
    }
}

/// Whether the grammar is its user's own, and is there for its trees.
fn matters(checked: &Checked, request: &Request<'_>) -> bool {
    let has_actions = checked.reductions.iter().any(|it| it.action.is_some());
    request.parts.iter().all(|it| it.syntax.origin.notation().is_none())
        && (checked.has_lexer || has_actions)
        && !checked.rules.iter().any(|it| it.is_weighted())
}

fn check(
    subject: &Subject<'_>,
    request: &Request<'_>,
    steps: usize,
    severity: Severity,
) -> Result<Vec<Diagnostic>, Spent> {
    let budget = &mut Budget::new(steps);
    let rules = &rules(subject.checked, request.overlaps, budget)?;
    let sets = &Sets::of(rules, budget)?;
    let automaton = &Automaton::of(rules, sets, budget)?;
    let mut conflicts = automaton.conflicts(budget)?;

    let mut walk = Walk::new(rules, sets, automaton, &|_| false);
    // A warning needs no proof. There the walk only spares the search some work.
    let share = if severity == Severity::Error { steps / 4 } else { steps / 16 };
    budget.lend(share, |budget| {
        conflicts.retain(|it| budget.lend(share / 2, |own| walk.clear(it, own)).is_err())
    });
    if conflicts.is_empty() {
        return Ok(Vec::new());
    }

    let mut checker = Checker {
        checked: subject.checked,
        rules,
        sets,
        automaton,
        speller: Speller::new(subject, rules),
        is_accepted: Vec::new(),
        causes: Vec::new(),
        found: Vec::new(),
        severity,
    };
    checker.is_accepted = budget.lend(share, |budget| checker.accepted(&conflicts, budget));
    if !checker.is_accepted.contains(&false) {
        budget.cap(FURTHER_STEPS);
    }
    // What has been found by the time the budget is spent is the answer.
    let _ = checker.search(&conflicts, budget);
    Ok(if checker.found.is_empty() && severity == Severity::Error {
        checker.doubts(&conflicts)
    } else {
        checker.found
    })
}

struct Checker<'c> {
    checked: &'c Checked,
    rules: &'c Rules,
    sets: &'c Sets,
    automaton: &'c Automaton,
    speller: Speller<'c>,
    /// For each conflict, whether it belongs to a rule that allows ambiguity.
    is_accepted: Vec<bool>,
    causes: Vec<Cause>,
    found: Vec<Diagnostic>,
    severity: Severity,
}

impl Checker<'_> {
    fn allows(&self, production: ProductionId) -> bool {
        let head = self.rules.head(production);
        matches!(head.role, Role::Rule | Role::Rest)
            && self.checked.rule(head.rule).allows_ambiguity
    }

    /// The productions that a conflict's second action can belong to.
    fn rivals(&self, conflict: &Conflict) -> Vec<ProductionId> {
        let kernel = self.automaton.state(conflict.state).kernel.iter();
        let goes_on = kernel.filter(|it| {
            self.sets
                .of_sequence(self.rules, &self.rules.production(it.production).body[it.dot..])
                .0
                .intersects(&conflict.next)
        });
        conflict.other.map_or_else(|| goes_on.map(|it| it.production).collect(), |it| vec![it])
    }

    /// A conflict is accepted if both its actions lie in such rules, or if the two parsers can meet
    /// only there.
    fn accepted(&self, conflicts: &[Conflict], budget: &mut Budget) -> Vec<bool> {
        if !self.checked.rules.iter().any(|it| it.allows_ambiguity) {
            return vec![false; conflicts.len()];
        }
        let allows = |production| self.allows(production);
        let mut walk = Walk::new(self.rules, self.sets, self.automaton, &allows);
        conflicts
            .iter()
            .map(|it| {
                allows(it.reduction) && self.rivals(it).into_iter().all(allows)
                    || walk.clear(it, budget).is_ok()
            })
            .collect()
    }

    fn search(&mut self, conflicts: &[Conflict], budget: &mut Budget) -> Result<(), Spent> {
        let shortest = Shortest::of(self.rules, self.sets, self.speller.spellable());
        let is_usable = shortest.usable_letters(self.rules);
        let mut search = Search::new(self.rules, self.sets, self.automaton, conflicts, &is_usable);
        // With very many conflicts, the first ones have to do.
        let _ = budget.lend(PROOF_STEPS / 8, |it| search.start(it));
        while self.found.len() < MAX_CAUSES
            && let Some((index, readings)) = search.next(budget)?
        {
            if self.judge(index, &readings, &shortest, budget) {
                let actions = |it: &Conflict| {
                    (written(self.rules, it.reduction), it.other.map(|it| written(self.rules, it)))
                };
                let own = &conflicts[index];
                for (other, is_settled) in conflicts.iter().zip(&mut search.is_settled) {
                    *is_settled |= other.reduction == own.reduction
                        && actions(other) == actions(own)
                        && other.next == own.next;
                }
                budget.spend(4 * conflicts.len())?;
                budget.cap(FURTHER_STEPS);
            }
        }
        Ok(())
    }

    /// Returns whether the readings have a cause that has been reported, now or before.
    fn judge(
        &mut self,
        conflict: usize,
        readings: &Readings,
        shortest: &Shortest,
        budget: &mut Budget,
    ) -> bool {
        let differing = differences(readings.trees.each_ref(), self.rules);
        // A part of a rule says too little, and the search goes on to the whole.
        if !readings
            .trees
            .iter()
            .any(|it| matches!(it.role(self.rules), Some(Role::Rule | Role::Sentence)))
        {
            return false;
        }
        let Some(trees) = differing
            .iter()
            .find(|pair| pair.iter().filter_map(|it| it.production).any(|it| !self.allows(it)))
        else {
            self.is_accepted[conflict] |= !differing.is_empty();
            return false;
        };
        let finding = Finding {
            checked: self.checked,
            rules: self.rules,
            speller: &self.speller,
            readings,
            trees,
        };
        let cause = finding.cause();
        if self.causes.contains(&cause) {
            return true;
        }

        let Some(witness) = Witness::of(readings, self.rules, self.sets, shortest, budget) else {
            return false;
        };
        let is_token = |id: NonterminalId| {
            matches!(self.rules.nonterminal(id).role, Role::Rule)
                && self.checked.rule(self.rules.nonterminal(id).rule).is_token
        };
        let whole = readings.trees.each_ref().map(|it| witness.whole(it));
        let differing = differences(whole.each_ref(), self.rules);
        if differing.is_empty()
            || !whole.iter().all(|it| witness.is_derivation(it, self.rules, &is_token))
        {
            return false;
        }
        let sentence = &witness.classes[..witness.classes.len() - 1];
        let Some(input) = self.speller.input(witness.start, sentence, budget) else { return false };

        self.found.push(Diagnostic {
            severity: self.severity,
            location: finding.location(),
            message: finding.message(&witness, &input),
        });
        self.causes.push(cause);
        true
    }

    /// The places that could not be cleared.
    fn doubts(&self, conflicts: &[Conflict]) -> Vec<Diagnostic> {
        let mut doubts: Vec<Diagnostic> = Vec::new();
        for (conflict, _) in conflicts.iter().zip(&self.is_accepted).filter(|it| !it.1) {
            let own = self.owner(conflict, conflict.reduction);
            let location = location(self.checked, own);

            let name = |rule| &self.checked.rule(rule).name.text;
            let rival = self.rivals(conflict).first().map_or(own, |&it| self.owner(conflict, it)).0;
            let action = if conflict.other.is_some() { "end" } else { "go on" };
            let next = self.speller.name(conflict.next.members()[0]);
            let both =
                if rival == own.0 { String::new() } else { format!(" and `{}`", name(rival)) };
            let message = format!(
                "cannot prove that this grammar is unambiguous, though no sentence with two trees \
                 was found: before {next}, this alternative of `{0}` can end, or `{1}` can \
                 {action}. Make the choice depend on less, as with a lookahead, or vouch for it \
                 with `#[allow(ambiguity)]` on `{0}`{both}",
                name(own.0),
                name(rival)
            );
            if doubts.iter().all(|it| it.location != location && it.message != message) {
                doubts.push(Diagnostic::error(location, message));
            }
            if doubts.len() == MAX_DOUBTS {
                break;
            }
        }
        doubts
    }

    /// The alternative to blame for an action. Equal lookaheads share a production.
    fn owner(&self, conflict: &Conflict, production: ProductionId) -> super::report::Written {
        let head = Symbol::Nonterminal(self.rules.production(production).head);
        let kernel = &self.automaton.state(conflict.state).kernel;
        let user = kernel
            .iter()
            .find(|it| self.rules.production(it.production).body.get(it.dot) == Some(&head));
        match (&self.rules.head(production).role, user) {
            (Role::Test(_), Some(user)) => written(self.rules, user.production),
            _ => written(self.rules, production),
        }
    }
}
