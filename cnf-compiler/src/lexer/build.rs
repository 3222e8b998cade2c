//! Builds the lexer.

use super::actions::Actions;
use super::modes::Modes;
use super::states::{MAX_CELLS, MAX_STATES, states};
use super::steering::Steering;
use super::tokens::{Token, TokenId, TokenNfa, Tokens};
use super::unusable::warn_of_unusable;
use super::wide_classes::warn_of_wide_classes;
use crate::base::{Diagnostic, Location, RuleId, SymbolSet};
use crate::check::{Checked, Written};
use crate::regular::{Alphabet, NfaState};
use crate::source::ScanId;
use cnf_tables::{InputKind, Kind, TokenStyle};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// All that the lexer's table is laid out from.
pub(crate) struct Lexer {
    pub(crate) is_text: bool,
    pub(crate) alphabet: Alphabet,
    /// The classes of each terminal of the automaton.
    pub(crate) classes_of: Vec<Vec<u32>>,
    pub(crate) automaton: TokenNfa,
    pub(crate) rows: Vec<Vec<u16>>,
    pub(crate) states: Vec<LexerState>,
    pub(crate) first_later: usize,
    pub(crate) modes: Modes,
    /// Where each mode begins.
    pub(crate) starts: Vec<Start>,
    pub(crate) actions: Actions,
    /// Each automaton state's token, if that needs a stack.
    pub(crate) nested_owners: Vec<Option<u16>>,
    /// What is known of each token, by its [`TokenId`].
    pub(crate) tokens: Vec<TokenFacts>,

    /// Each kind's rule, if it has one.
    pub(crate) rules: Vec<Option<RuleId>>,
    /// For each token that is a rule, those that lose a tie with it.
    pub(crate) beaten: Vec<BTreeSet<u32>>,
    pub(crate) steering: Option<Steering>,
}

pub(crate) struct TokenFacts {
    /// What messages call it.
    pub(crate) name: String,
    pub(crate) style: TokenStyle,
    pub(crate) kinds: Vec<u32>,
    /// Where it is first written.
    pub(crate) location: Location,
}

impl Lexer {
    pub(crate) fn keywords(&self) -> Vec<String> {
        let literals = self.tokens.iter().filter(|it| !matches!(it.style, TokenStyle::Name));
        literals.map(|it| it.name.clone()).collect()
    }

    /// The kinds that the matches of each token have. ANTLR's `type` can make those another
    /// token's.
    pub(crate) fn produced_kinds(&self) -> Vec<BTreeSet<u32>> {
        let mut kinds = vec![BTreeSet::new(); self.tokens.len()];
        for (&(token, _), number) in self.automaton.matches.iter().zip(0..) {
            match self.actions.of_match(number) {
                0 => kinds[token.index()].extend(&self.tokens[token.index()].kinds),
                action => kinds[token.index()]
                    .extend([self.actions.all[usize::from(action)].0.kind.symbol()]),
            }
        }
        kinds
    }

    /// The functions of `#[scan]`, in the order of the numbers that the table gives them.
    pub(crate) fn scans(&self) -> Vec<ScanId> {
        let all: BTreeSet<_> = self.modes.candidates.iter().filter_map(|it| it.scan).collect();
        all.into_iter().collect()
    }

    /// At least the classes that these states can consume first.
    pub(crate) fn first_classes(&self, entries: &[u32]) -> Vec<u32> {
        let states = &self.automaton.nfa.states;
        let mut pending = entries.to_vec();
        let mut seen = FxHashSet::default();
        let mut classes = Vec::new();
        while let Some(state) = pending.pop() {
            match states[state as usize] {
                _ if !seen.insert(state) => {}
                NfaState::Fork(ref targets) => pending.extend_from_slice(targets),
                NfaState::Lazy(next) | NfaState::Ahead(_, next) => pending.push(next),
                NfaState::Call { entry, next } => pending.extend([entry, next]),
                NfaState::Symbol(terminal, _) => {
                    classes.extend_from_slice(&self.classes_of[terminal.0 as usize])
                }
                NfaState::Accept(_) | NfaState::Return => {}
            }
        }
        classes
    }
}

pub(crate) struct LexerState {
    /// The one of ANTLR's modes that the lexer is in when it gets here.
    pub(crate) mode: usize,
    pub(crate) action: u16,
    /// If a lookahead is pending: for each class, the action that it brings about, or 0.
    pub(crate) actions_before: Vec<u16>,
    /// The token to name if the text stops here and is none.
    pub(crate) unfinished: u16,
}

/// Where an attempt in a mode begins.
pub(crate) struct Start {
    pub(crate) state: u16,
    /// The first states of the tokens that need a stack.
    pub(crate) nested: Vec<u32>,
}

pub(super) fn build(
    checked: &Checked<Written>,
    tokens: &Tokens,
    faults: &mut Vec<Diagnostic>,
) -> Result<Lexer, Diagnostic> {
    let automaton = TokenNfa::of(checked, tokens)?;
    // A space is a class of its own, so that generated sentences can have just that between tokens.
    let space = SymbolSet::single(' '.into());
    let (alphabet, classes_of) =
        automaton.nfa.alphabet(checked.vocabulary.last_symbol(), &[&space]);
    let modes = Modes::of(checked, tokens)?;
    let mut actions = Actions::new(checked, tokens, &automaton, &modes, faults);
    let is_nested = |token: &TokenId| automaton.entries[token.index()].1;
    let (nested, finite): (Vec<Vec<_>>, Vec<_>) =
        modes.tokens.iter().map(|it| it.iter().copied().partition(is_nested)).unzip();
    let too_large = |id: TokenId| {
        let token = &tokens.all[id.index()];
        let message = format!(
            "at the token `{}` the lexer grows past its limits of {MAX_STATES} states, {} MiB \
             and {} tokens; lower repetition counts, or move some of this into ordinary rules",
            token.name(checked),
            MAX_CELLS >> 19,
            Kind::SKIPPED - 1,
        );
        Diagnostic::error(token.location(checked), message)
    };
    let table =
        states(&automaton, &finite, alphabet.class_count, &classes_of).map_err(too_large)?;

    let mut states = Vec::new();
    for info in &table.info {
        let mut actions_before = Vec::new();
        for accepts in &info.accepts_before {
            let mut accepts = accepts.clone();
            // In ANTLR a match of the end of the input beats one of the same text without it.
            accepts.sort_by_key(|number| {
                (checked.conventions.end_is_a_symbol && info.accepts.contains(number), *number)
            });
            actions_before.push(actions.of_state(&accepts, &automaton));
        }
        let rule = info.alive.iter().find(|it| tokens.all[it.index()].rule().is_some());
        states.push(LexerState {
            mode: modes.home_of(info.mode),
            action: actions.of_state(&info.accepts, &automaton),
            actions_before,
            unfinished: rule.or(info.alive.first()).map_or(0, |token| token.0 as u16),
        });
    }
    if actions.kinds.len().max(tokens.all.len()).max(actions.all.len() / 2)
        >= usize::from(Kind::SKIPPED)
    {
        return Err(too_large(TokenId(tokens.all.len() as u32 - 1)));
    }
    warn_of_unusable(checked, tokens, &automaton, &table, faults);
    warn_of_wide_classes(checked, tokens, faults);

    let mut kinds = vec![Vec::new(); tokens.all.len()];
    for ((tied, _), kind) in actions.kinds.iter().zip(0..) {
        for token in tied {
            kinds[token.index()].push(kind);
        }
    }
    // A literal that can never be produced still needs a symbol.
    for (id, _) in tokens.each().filter(|(id, _)| kinds[id.index()].is_empty()).collect::<Vec<_>>()
    {
        kinds[id.index()].push(actions.kind(vec![id], 0).into());
    }
    let mut beaten = vec![BTreeSet::new(); tokens.all.len()];
    for info in &table.info {
        let mut tied = info.accepts.iter().map(|&it| automaton.matches[it as usize].0);
        if let Some(winner) = tied.next()
            && tokens.all[winner.index()].rule().is_some()
        {
            beaten[winner.index()].extend(tied.filter(|&it| it != winner).map(|loser| loser.0));
        }
    }
    let entries = |tokens: &Vec<TokenId>| {
        tokens.iter().map(|it| automaton.entries[it.index()].0).collect::<Vec<_>>()
    };
    Ok(Lexer {
        is_text: checked.vocabulary.kind == InputKind::Text,
        modes,
        starts: table
            .starts
            .iter()
            .zip(&nested)
            .map(|(&state, nested)| Start { state, nested: entries(nested) })
            .collect(),
        nested_owners: automaton
            .owners
            .iter()
            .map(|token| is_nested(token).then_some(token.0 as u16))
            .collect(),
        tokens: tokens
            .all
            .iter()
            .zip(kinds)
            .map(|(token, kinds)| facts(checked, token, kinds))
            .collect(),
        rules: actions.kinds.iter().map(|(tied, _)| tokens.all[tied[0].index()].rule()).collect(),
        beaten,
        steering: None,

        rows: table.rows,
        first_later: table.first_later,
        alphabet,
        classes_of,
        automaton,
        states,
        actions,
    })
}

fn facts(checked: &Checked<Written>, token: &Token, kinds: Vec<u32>) -> TokenFacts {
    let label = token.rule().and_then(|it| checked.rule(it).label.clone());
    let (name, style) = match (label, token.as_shown(checked).spelling(checked)) {
        (Some(label), _) => (label, TokenStyle::Name),
        (None, Some(it)) if it.any_case => (it.text, TokenStyle::AnyCase),
        (None, Some(it)) => (it.text, TokenStyle::Literal),
        (None, None) => (token.name(checked), TokenStyle::Name),
    };
    TokenFacts { name, style, kinds, location: token.location(checked) }
}
