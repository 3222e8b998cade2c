//! Finds the tokens of a grammar, and builds the automaton that matches them.

use crate::base::{Clauses, Diagnostic, Graph, Location, RuleId, SymbolSet, TerminalId};
use crate::check::{Alternative, Checked, Selector, Spelling, Stage, Term};
use crate::regular::{Nfa, NfaBuilder, NfaState, Recursion};
use crate::source::AntlrRule;
use cnf_tables::{InputKind, symbol_char};
use rustc_hash::FxHashMap;

const MAX_NFA_STATES: usize = 500_000;

/// Tokens are numbered by priority: the literals and classes, and then the rules in their order.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TokenId(pub(crate) u32);

impl TokenId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Token {
    Literal(Vec<TerminalId>),
    Rule(RuleId),
}

pub(super) struct Tokens {
    pub(super) all: Vec<Token>,
    pub(super) ids: FxHashMap<Token, TokenId>,
    /// Whether each rule is one of those that run on tokens.
    pub(super) is_ordinary: Vec<bool>,
    /// Whether each rule is a token that an ordinary rule names.
    pub(super) is_used: Vec<bool>,
}

impl Tokens {
    pub(super) fn of(checked: &Checked<impl Stage>, has_lexer: bool) -> Self {
        let is_whole =
            |id: RuleId| checked.rule(id).is_token || has_lexer && checked.skip.contains(&id);
        let uses = checked.uses();
        let mut open = Graph::new(checked.rules.len());
        for id in checked.ids().filter(|&id| !is_whole(id)) {
            for &used in uses.successors(id.0) {
                open.add(id.0, used);
            }
        }
        let reached = open.reachable(checked.starts().map(|start| start.0));
        let is_ordinary: Vec<_> =
            checked.ids().map(|id| reached[id.index()] && !is_whole(id)).collect();
        let is_used: Vec<_> = checked.ids().map(|id| reached[id.index()] && is_whole(id)).collect();

        let mut tokens = Self { all: Vec::new(), ids: FxHashMap::default(), is_ordinary, is_used };
        for id in checked.ids() {
            // ANTLR makes a token of every literal, even in a rule that the start does not reach.
            if tokens.is_ordinary[id.index()]
                || matches!(checked.rule(id).antlr, Some(AntlrRule::Parser))
            {
                checked.rule(id).walk(&mut |term| match term {
                    Term::Literal(terminals) if !is_any(checked, terminals) => {
                        tokens.add(Token::Literal(terminals.clone()))
                    }
                    _ => {}
                });
            }
        }
        for id in checked.ids() {
            if tokens.is_used[id.index()]
                || checked.skip.contains(&id)
                || checked.rule(id).lexing().is_some()
                || checked.context.layout_rules().any(|it| it == id)
            {
                tokens.add(Token::Rule(id));
            }
        }
        tokens
    }

    fn add(&mut self, token: Token) {
        self.ids.entry(token).or_insert_with_key(|token| {
            self.all.push(token.clone());
            TokenId(self.all.len() as u32 - 1)
        });
    }

    /// The tokens that an attribute means. In ANTLR a literal also names the rule that spells it.
    pub(super) fn select(
        &self,
        checked: &Checked<impl Stage>,
        selector: &Selector,
    ) -> Result<Vec<TokenId>, Diagnostic> {
        let name = match selector {
            Selector::Rule(rule) => {
                return Ok(Vec::from_iter(self.ids.get(&Token::Rule(*rule)).copied()));
            }
            Selector::Literal(name) => name,
        };
        let is_meant = |token: &Token| {
            token.as_shown(checked).spelling(checked).is_some_and(|it| {
                it.text == name.text || it.any_case && it.text.eq_ignore_ascii_case(&name.text)
            })
        };
        let found: Vec<_> =
            self.each().filter(|(_, token)| is_meant(token)).map(|(id, _)| id).collect();
        if found.is_empty() {
            let message = format!(
                "no ordinary rule has the literal {:?}; name one that does, or a rule",
                name.text
            );
            return Err(Diagnostic::error(name.location, message));
        }
        Ok(found)
    }

    pub(super) fn each(&self) -> impl Iterator<Item = (TokenId, &Token)> {
        (0..).map(TokenId).zip(&self.all)
    }
}

/// Whether a literal is `_`, which among tokens stands for any one of them.
pub(super) fn is_any(checked: &Checked<impl Stage>, terminals: &[TerminalId]) -> bool {
    let everything = [(0, checked.vocabulary.last_symbol())];
    matches!(terminals, [only] if checked.terminals.get(*only).ranges() == everything)
}

impl Token {
    pub(super) fn rule(&self) -> Option<RuleId> {
        match self {
            Self::Rule(rule) => Some(*rule),
            Self::Literal(_) => None,
        }
    }

    pub(super) fn location(&self, checked: &Checked<impl Stage>) -> Location {
        match self {
            Self::Literal(terminals) => checked
                .spellings
                .get(terminals)
                .map_or(checked.rule(checked.start).name.location, |&(_, location)| location),
            Self::Rule(rule) => checked.rule(*rule).name.location,
        }
    }

    /// ANTLR's grammars name their keywords and marks, but people know them by their text.
    pub(super) fn as_shown(&self, checked: &Checked<impl Stage>) -> Self {
        if let Self::Rule(rule) = self
            && checked.conventions.literals_name_tokens
            && let [Alternative { term: Term::Literal(terminals), .. }] =
                &checked.rule(*rule).alternatives[..]
        {
            return Self::Literal(terminals.clone());
        }
        self.clone()
    }

    /// The text of a literal, or `None` for a class or a rule.
    pub(super) fn spelling(&self, checked: &Checked<impl Stage>) -> Option<Spelling> {
        let Self::Literal(terminals) = self else { return None };
        let single = |id: &TerminalId| match checked.terminals.get(*id).ranges() {
            &[(first, last)] if first == last => Some(symbol_char(first)),
            _ => None,
        };
        let written = checked.spellings.get(terminals).and_then(|(spelling, _)| spelling.clone());
        let text = terminals.iter().map(single).collect::<Option<String>>();
        let is_plain =
            |text: &String| text.is_ascii() || checked.vocabulary.kind == InputKind::Text;
        let any_case = text.is_none();
        written
            .map(|it| Spelling { any_case, ..it })
            .or(text.filter(is_plain).map(|text| Spelling { text, any_case }))
    }

    /// As it would be written in a rule.
    pub(super) fn name(&self, checked: &Checked<impl Stage>) -> String {
        let class = |set: &SymbolSet| checked.vocabulary.print(set);
        match (self, self.spelling(checked)) {
            (_, Some(Spelling { text, any_case })) => {
                format!("{text:?}{}", if any_case { "i" } else { "" })
            }
            (Self::Rule(rule), _) => checked.rule(*rule).name.text.clone(),
            (Self::Literal(terminals), _) => terminals
                .iter()
                .map(|&it| class(checked.terminals.get(it)))
                .collect::<Vec<_>>()
                .join(" "),
        }
    }
}

/// The automaton of all tokens.
pub(crate) struct TokenNfa {
    pub(crate) nfa: Nfa,
    /// Each token's first state, and whether it needs a stack.
    pub(crate) entries: Vec<(u32, bool)>,
    /// Each state's token.
    pub(super) owners: Vec<TokenId>,
    /// What each accepting number stands for: a token and its alternative.
    pub(super) matches: Vec<(TokenId, u32)>,
}

impl TokenNfa {
    pub(super) fn of(checked: &Checked<impl Stage>, tokens: &Tokens) -> Result<Self, Diagnostic> {
        let recursion = Recursion::of(checked);
        let mut builder = NfaBuilder::new(checked, &recursion, MAX_NFA_STATES);
        let mut entries = Vec::new();
        let mut owners = Vec::new();
        let mut matches = Vec::new();
        for (id, token) in tokens.each() {
            let literal;
            let alternatives: Vec<(&Term<_>, u32)> = match token {
                Token::Literal(terminals) => {
                    literal = Term::Literal(terminals.clone());
                    vec![(&literal, 0)]
                }
                Token::Rule(rule) => checked
                    .rule(*rule)
                    .alternatives
                    .iter()
                    .map(|it| (&it.term, it.index))
                    .collect::<Vec<_>>(),
            };
            let numbered: Vec<_> = alternatives
                .iter()
                .zip(matches.len() as u32..)
                .map(|(&(term, _), number)| (term, number))
                .collect();
            matches.extend(alternatives.iter().map(|&(_, index)| (id, index)));
            let fault = |cause: &str| {
                Diagnostic::error(
                    token.location(checked),
                    format!("the token `{}` {cause}", token.name(checked)),
                )
            };
            let entry = builder.accepting(&numbered).ok_or_else(|| {
                fault(&format!(
                    "takes the lexer past the limit of {MAX_NFA_STATES} states before \
                    they are merged; lower its repetition counts"
                ))
            })?;
            if builder.nested.is_some() && calls_itself_in_place(&builder.nfa, owners.len()) {
                return Err(fault(
                    "can use itself before it has matched anything; begin the inner use with a \
                     terminal",
                ));
            }
            entries.push((entry, builder.nested.is_some()));
            owners.resize(builder.nfa.states.len(), id);
        }
        Ok(Self { nfa: builder.nfa, entries, owners, matches })
    }
}

/// Whether, among the states from `first` on, calls can pile up without a symbol being consumed.
fn calls_itself_in_place(nfa: &Nfa, first: usize) -> bool {
    let states = &nfa.states[first..];
    let local = |state: u32| state - first as u32;
    let mut clauses = Clauses::new(states.len());
    for (state, index) in states.iter().zip(0..) {
        match *state {
            NfaState::Return => clauses.add(index, []),
            NfaState::Fork(ref targets) => {
                for &it in targets {
                    clauses.add(index, [local(it)]);
                }
            }
            NfaState::Lazy(next) | NfaState::Ahead(_, next) => clauses.add(index, [local(next)]),
            NfaState::Call { entry, next } => clauses.add(index, [local(entry), local(next)]),
            NfaState::Symbol(..) | NfaState::Accept(_) => {}
        }
    }
    let returns_at_once = clauses.solve();
    let mut moves = Graph::new(states.len());
    let mut calls = Vec::new();
    for (state, index) in states.iter().zip(0..) {
        match *state {
            NfaState::Fork(ref targets) => {
                for &it in targets {
                    moves.add(index, local(it));
                }
            }
            NfaState::Lazy(next) | NfaState::Ahead(_, next) => moves.add(index, local(next)),
            NfaState::Call { entry, next } => {
                calls.push((index, local(entry)));
                moves.add(index, local(entry));
                if returns_at_once[local(entry) as usize] {
                    moves.add(index, local(next));
                }
            }
            NfaState::Return | NfaState::Symbol(..) | NfaState::Accept(_) => {}
        }
    }
    let components = moves.components().of;
    calls.iter().any(|&(call, entry)| components[call as usize] == components[entry as usize])
}
