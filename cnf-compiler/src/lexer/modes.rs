//! Sorts the tokens into modes: the sets that the lexer looks for at one time.
//!
//! ANTLR's modes come first. After them, each contextual or scanned token has a mode of its own,
//! in which the lexer can try it by itself. `cnf_tables::Candidate` explains those.

use super::tokens::{Token, TokenId, Tokens};
use crate::base::{Diagnostic, RuleId};
use crate::check::{Checked, Written};
use crate::source::{Command, ScanId};
use std::collections::BTreeSet;

/// The name of the first mode, as ANTLR has it.
const FIRST_MODE: &str = "DEFAULT_MODE";

pub(crate) struct Modes {
    /// The names of ANTLR's modes. Those of contextual and scanned tokens have none.
    pub(super) names: Vec<String>,
    /// The tokens of each mode.
    pub(super) tokens: Vec<Vec<TokenId>>,
    /// For each token, the one of ANTLR's modes that it is defined in.
    pub(crate) homes: Vec<usize>,
    /// The contextual ones come first.
    pub(crate) candidates: Vec<Candidate>,
}

#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub(crate) token: TokenId,
    pub(crate) mode: usize,
    pub(crate) is_contextual: bool,
    pub(crate) scan: Option<ScanId>,
}

impl Modes {
    pub(super) fn of(checked: &Checked<Written>, tokens: &Tokens) -> Result<Self, Diagnostic> {
        let mut contextual = BTreeSet::new();
        for selector in &checked.context.contextual {
            contextual.extend(tokens.select(checked, selector)?);
        }
        let mut modes = Self {
            names: vec![FIRST_MODE.to_owned()],
            tokens: vec![Vec::new()],
            homes: Vec::new(),
            candidates: Vec::new(),
        };
        let scan_of = |token: &Token| checked.rule(token.rule()?).scan;
        // The text of a contextual literal that a class covers is a token anyway. That token must
        // count as the literal too, or a lookahead would miss it.
        let stands_anywhere = |id: TokenId, token: &Token| {
            let mut ordinary = tokens.each().filter(|(id, _)| !contextual.contains(id));
            !contextual.contains(&id)
                || token.rule().is_some_and(|it| is_skipped(checked, it))
                || ordinary.any(|(_, other)| covers(checked, other, token))
        };
        for (id, token) in tokens.each() {
            let lexing = token.rule().and_then(|rule| checked.rule(rule).lexing());
            let home = modes.named(lexing.and_then(|it| it.mode.as_deref()).unwrap_or(FIRST_MODE));
            modes.homes.push(home);
            if stands_anywhere(id, token) && scan_of(token).is_none() {
                modes.tokens[home].push(id);
            }
        }
        for (id, token) in tokens.each() {
            let scan = scan_of(token);
            let candidate = |is_contextual| Candidate {
                token: id,
                mode: modes.tokens.len(),
                is_contextual,
                scan,
            };
            let own = [
                contextual.contains(&id).then(|| candidate(true)),
                (scan.is_some() && stands_anywhere(id, token)).then(|| candidate(false)),
            ];
            if own.iter().any(Option::is_some) {
                refuse_more(checked, token)?;
                modes.candidates.extend(own.into_iter().flatten());
                modes.tokens.push(with_ties(checked, tokens, id));
            }
        }
        modes.candidates.sort_by_key(|it| !it.is_contextual);
        Ok(modes)
    }

    fn named(&mut self, name: &str) -> usize {
        self.names.iter().position(|it| it == name).unwrap_or_else(|| {
            self.names.push(name.to_owned());
            self.tokens.push(Vec::new());
            self.names.len() - 1
        })
    }

    pub(crate) fn contextual(&self) -> impl Iterator<Item = &Candidate> {
        self.candidates.iter().filter(|it| it.is_contextual)
    }

    pub(super) fn is_scanned(&self, token: TokenId) -> bool {
        self.candidates.iter().any(|it| it.token == token && it.scan.is_some())
    }

    /// For the mode of a contextual or scanned token, the one that it is defined in. Each of
    /// ANTLR's modes is its own home.
    pub(super) fn home_of(&self, mode: usize) -> usize {
        let candidate = self.candidates.iter().find(|it| it.mode == mode);
        candidate.map_or(mode, |it| self.homes[it.token.index()])
    }

    /// The tokens of ANTLR's modes, which the table decides on.
    pub(crate) fn ordinary(&self) -> impl Iterator<Item = TokenId> {
        self.tokens[..self.names.len()].iter().flatten().copied()
    }
}

/// Whether `#[skip]` or one of ANTLR's commands keeps some match of a rule from the other rules.
pub(super) fn is_skipped(checked: &Checked<Written>, rule: RuleId) -> bool {
    checked.skip.contains(&rule)
        || commands(checked, rule).any(|it| matches!(it, Command::Skip | Command::Hide))
}

fn commands(checked: &Checked<Written>, rule: RuleId) -> impl Iterator<Item = &Command> {
    checked.rule(rule).lexing().into_iter().flat_map(|it| &it.commands).flatten()
}

fn refuse_more(checked: &Checked<Written>, token: &Token) -> Result<(), Diagnostic> {
    if token.rule().is_some_and(|it| commands(checked, it).any(|it| matches!(it, Command::More))) {
        let message = format!(
            "`{}` has the command `more`, so it is only a part of a token, and can be neither \
             contextual nor scanned; write the whole token as a new rule",
            token.name(checked)
        );
        return Err(Diagnostic::error(token.location(checked), message));
    }
    Ok(())
}

/// Whether both are literals or classes, and the first matches all that the second does.
fn covers(checked: &Checked<Written>, wide: &Token, narrow: &Token) -> bool {
    let (Token::Literal(wide), Token::Literal(narrow)) = (wide, narrow) else { return false };
    let sets = &checked.terminals;
    let holds = |(&a, &b)| sets.get(a).intersection(sets.get(b)) == *sets.get(b);
    wide.len() == narrow.len() && wide.iter().zip(narrow).all(holds)
}

/// A token, and if it is a literal, the literals and classes that can match the same text. Those
/// all match together, so they must be in one mode.
fn with_ties(checked: &Checked<Written>, tokens: &Tokens, id: TokenId) -> Vec<TokenId> {
    let Token::Literal(own) = &tokens.all[id.index()] else { return vec![id] };
    let sets = &checked.terminals;
    let ties = |token: &Token| match token {
        Token::Literal(other) => {
            own.len() == other.len()
                && own.iter().zip(other).all(|(&a, &b)| sets.get(a).intersects(sets.get(b)))
        }
        Token::Rule(_) => false,
    };
    tokens.each().filter(|(_, token)| ties(token)).map(|(id, _)| id).collect()
}
