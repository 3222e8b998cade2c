//! `A - B`. Context-free languages are not closed under difference, but regular ones are.
//!
//! Where both sides are sets of single symbols, the result is a set. Otherwise both run in one DFA,
//! whose states accept where `A` does and `B` does not. `Name - "if"` so becomes a table that
//! accepts `i` and `iff`, but not `if`. The DFA can be exponentially large, so it has a limit.

use super::{Dfa, NfaBuilder, NfaState, Recursion, determinize, minimize};
use crate::base::{Diagnostic, Graph, RuleId, SymbolSet};
use crate::check::{Checked, Stage, TableState, Term, Written};
use cnf_tables::Class;

const MAX_STATES: usize = 30_000;

/// Replaces each difference in the rules that are `wanted` by a set, or if `allows_tables` by a
/// table.
pub(crate) fn replace_differences(
    checked: &mut Checked<Written>,
    wanted: &[bool],
    allows_tables: bool,
    faults: &mut Vec<Diagnostic>,
) {
    let has_difference = |checked: &Checked<Written>, id: RuleId| {
        wanted[id.index()]
            && checked
                .rule(id)
                .contains(|term| matches!(term, Term::Sugar(Written::Difference { .. })))
    };
    if !checked.ids().any(|id| has_difference(checked, id)) {
        return;
    }
    let recursion = Recursion::of(checked);
    let uses = checked.uses();
    let mut replacer =
        Replacer { recursion, is_recursive: uses.on_cycles(), uses, allows_tables, faults };
    for id in replacer.recursion.order.clone() {
        if has_difference(checked, id) {
            let mut alternatives = checked.rule(id).alternatives.clone();
            for it in &mut alternatives {
                replacer.replace(checked, id, &mut it.term);
            }
            checked.rules[id.index()].alternatives = alternatives;
        }
        replacer.recursion.note_set(checked, id);
    }
}

/// A term of the same language that has one derivation for each text, if the language is regular.
pub(crate) fn without_ambiguity(checked: &mut Checked, term: &Term) -> Option<Term> {
    let recursion = Recursion::of(checked);
    let mut builder = NfaBuilder::new(checked, &recursion, MAX_STATES);
    let start = builder.accepting(&[(term, 0)])?;
    let (alphabet, classes) = builder.nfa.alphabet(checked.vocabulary.last_symbol(), &[]);
    let dfa = determinize(&builder.nfa, start, alphabet.class_count, &classes)?;
    Some(as_term(checked, &minimize(&dfa), &alphabet.symbols()))
}

struct Replacer<'f> {
    recursion: Recursion,
    uses: Graph,
    is_recursive: Vec<bool>,
    allows_tables: bool,
    faults: &'f mut Vec<Diagnostic>,
}

impl Replacer<'_> {
    fn replace(&mut self, checked: &mut Checked<Written>, owner: RuleId, term: &mut Term<Written>) {
        for part in term.parts_mut() {
            self.replace(checked, owner, part);
        }
        if let Term::Sugar(Written::Difference { whole, part, place }) = term {
            let location = place.0;
            *term = self.subtract(checked, owner, [whole, part]).unwrap_or_else(|cause| {
                let message = format!(
                    "`A - B` works only where both are {cause}; spell the rule out without `-`, \
                     here or in a block after the file"
                );
                self.faults.push(Diagnostic::error(location, message));
                Term::EMPTY
            });
        }
    }

    fn subtract(
        &self,
        checked: &mut Checked<Written>,
        owner: RuleId,
        operands: [&Term<Written>; 2],
    ) -> Result<Term<Written>, String> {
        let last_symbol = checked.vocabulary.last_symbol();
        if let [Some(whole), Some(part)] = operands.map(|it| self.recursion.set_of(checked, it)) {
            let set = whole.without(&part, last_symbol);
            return Ok(if set.is_empty() {
                Term::NOTHING
            } else {
                Term::Literal(vec![checked.terminals.intern(set)])
            });
        }
        if !self.allows_tables {
            return Err(
                "sets of single characters, unless `Options::regular_differences` is on".into()
            );
        }
        let mut used = Vec::new();
        for it in &operands {
            it.walk(&mut |term| {
                if let Term::Rule(rule) = term {
                    used.push(rule.0)
                }
            })
        }
        let not_regular = |rule: RuleId, why: &str| {
            format!("regular, and `{}` is not regular: {why}", checked.rule(rule).name.text)
        };
        if self.is_recursive[owner.index()] && self.uses.reachable(used)[owner.index()] {
            return Err(not_regular(owner, "it stands within its own difference"));
        }

        let too_large = || "regular, and small enough for a table of states".to_owned();
        let mut builder = NfaBuilder::new(checked, &self.recursion, MAX_STATES);
        let start =
            builder.accepting(&[(operands[0], 0), (operands[1], 1)]).ok_or_else(too_large)?;
        if let Some(rule) = builder.nested {
            return Err(not_regular(rule, "it embeds itself"));
        }
        let is_test = |state: &NfaState| matches!(state, NfaState::Ahead(..));
        if builder.has_sugar || builder.nfa.states.iter().any(is_test) {
            return Err("regular, and free of `$` and of lookaheads".into());
        }
        let (alphabet, classes) = builder.nfa.alphabet(last_symbol, &[]);
        let dfa = determinize(&builder.nfa, start, alphabet.class_count, &classes)
            .ok_or_else(too_large)?;
        Ok(as_term(checked, &minimize(&dfa), &alphabet.symbols()))
    }
}

/// `symbols` are those of each class.
fn as_term<S: Stage>(checked: &mut Checked<S>, dfa: &Dfa, symbols: &[SymbolSet]) -> Term<S> {
    let accepts = |state: u32| dfa.row(state)[Class::END.0 as usize] != 0;
    let states = 0..dfa.states() as u32;
    let mut sources = Graph::new(dfa.states());
    for from in states.clone() {
        dfa.row(from).iter().for_each(|&to| sources.add(to, from));
    }
    let is_live = sources.reachable(states.filter(|&it| accepts(it)));

    // The start comes first as a copy that does not accept.
    let mut order = vec![dfa.start];
    let mut numbers = vec![None; dfa.states()];
    let mut table = Vec::new();
    while let Some(&state) = order.get(table.len()) {
        let mut targets: Vec<_> = dfa.row(state).iter().copied().zip(symbols).skip(1).collect();
        targets.retain(|(to, set)| is_live[*to as usize] && !set.is_empty());
        targets.sort_by_key(|&(target, _)| target);
        let mut moves = Vec::new();
        for group in targets.chunk_by(|a, b| a.0 == b.0) {
            let number = *numbers[group[0].0 as usize].get_or_insert_with(|| {
                order.push(group[0].0);
                order.len() - 1
            });
            moves.push((
                checked
                    .terminals
                    .intern(SymbolSet::union(group.iter().map(|&(_, symbols)| symbols))),
                number,
            ));
        }
        table.push(TableState { accepts: accepts(state) && !table.is_empty(), moves });
    }
    let filled = if table.len() > 1 { Term::Table(table.into()) } else { Term::NOTHING };
    if accepts(dfa.start) { filled.repeated(0, Some(1)) } else { filled }
}
