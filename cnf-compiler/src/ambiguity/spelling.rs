//! Writes a witness down as an input.
//!
//! Behind a lexer that can fail: two tokens may run into one another, or one may not exist in its
//! place. So the text goes through the very lexer and recognizer that the program will run.

use super::budget::Budget;
use super::classes::Classes;
use super::rules::Rules;
use super::subject::Subject;
use crate::lexer::{Lexer, Samples, quoted, readable};
use cnf_runtime::internal::{Input, recognized_symbols};
use cnf_tables::{Class, InputKind, Tables, TokenStyle, symbol_char};

/// The words in which the recognizer may work, beyond one for each nonterminal of its own.
const BUFFER_WORDS: usize = 1 << 16;

pub(super) struct Speller<'s> {
    subject: &'s Subject<'s>,
    rules: &'s Rules,
    lexed: Option<(&'s Lexer, Samples<'s>)>,
    /// For each class, the symbol that stands for it, if there is any.
    symbols: Vec<Option<u32>>,
}

/// A token of a witness: the texts that may stand before it, and its own. The first of each is in
/// use.
struct Word {
    trivia: Vec<Vec<u8>>,
    texts: Vec<Vec<u8>>,
}

impl<'s> Speller<'s> {
    pub(super) fn new(subject: &'s Subject<'s>, rules: &'s Rules) -> Self {
        let lexed = subject.lexer.map(|lexer| (lexer, Samples::of(lexer)));
        let mut speller = Self { subject, rules, lexed, symbols: Vec::new() };
        let kind = subject.checked.vocabulary.kind;
        speller.symbols = rules
            .classes
            .iter()
            .map(|set| match kind {
                InputKind::Text | InputKind::Bytes => readable(set),
                InputKind::Lexed => set.members().find(|&it| !speller.texts(it).is_empty()),
                InputKind::Words | InputKind::Tokens => set.members().next(),
            })
            .collect();
        speller
    }

    pub(super) fn spellable(&self) -> Classes {
        let has_symbol =
            |&class: &usize| self.symbols[class].is_some() && !self.rules.doubtful.contains(class);
        let classes = (0..self.symbols.len()).filter(has_symbol);
        Classes::of(self.symbols.len(), classes.chain([Class::END.0 as usize]))
    }

    fn kind(&self, symbol: u32) -> u32 {
        self.subject
            .lexer
            .and_then(|it| it.steering.as_ref())
            .map_or(symbol, |it| symbol % it.kind_count())
    }

    /// The classes that are the same token as this one, but for what is skipped before it.
    pub(super) fn alike(&self, class: usize) -> Classes {
        let kind =
            |class: usize| self.rules.classes[class].members().next().map(|it| self.kind(it));
        let count = self.rules.classes.len();
        Classes::of(
            count,
            (0..count).filter(|&it| it == class || kind(it).is_some() && kind(it) == kind(class)),
        )
    }

    fn layout(&self) -> Option<[u32; 3]> {
        self.subject.lexer?.steering.as_ref()?.layout
    }

    fn texts(&self, symbol: u32) -> Vec<Vec<u8>> {
        let Some((lexer, samples)) = &self.lexed else { return Vec::new() };
        let kind = self.kind(symbol);
        let is_trailing =
            lexer.steering.is_some() && kind as usize == samples.of_kind.len() && symbol != kind;
        if is_trailing || self.layout().is_some_and(|it| it[1..].contains(&kind)) {
            return vec![Vec::new()];
        }
        samples
            .of_kind
            .get(kind as usize)
            .into_iter()
            .flatten()
            .map(|it| samples.bytes(it))
            .collect()
    }

    /// The character or byte that a class stands for, in a grammar without a lexer.
    pub(super) fn character(&self, class: usize) -> Option<char> {
        let is_plain =
            matches!(self.subject.checked.vocabulary.kind, InputKind::Text | InputKind::Bytes);
        if is_plain { self.symbols[class].map(symbol_char) } else { None }
    }

    /// A class as it is written in a rule.
    pub(super) fn name(&self, class: usize) -> String {
        let vocabulary = &self.subject.checked.vocabulary;
        let Some(symbol) = self.symbols[class].or(self.rules.classes[class].members().next())
        else {
            return "$".to_owned();
        };
        let Some(lexer) = self.subject.lexer else {
            let one = crate::base::SymbolSet::single(symbol);
            return vocabulary.print(if vocabulary.kind == InputKind::Tokens {
                &self.rules.classes[class]
            } else {
                &one
            });
        };
        let kind = self.kind(symbol) as usize;
        let Some((tied, _)) = lexer.actions.kinds.get(kind) else { return "$".to_owned() };
        let token = &lexer.tokens[tied[0].index()];
        match (token.style, lexer.rules[kind]) {
            (TokenStyle::Literal | TokenStyle::AnyCase, _) => format!("{:?}", token.name),
            (_, Some(rule)) => self.subject.checked.rule(rule).name.text.clone(),
            (_, None) => token.name.clone(),
        }
    }

    /// The input, for a message. `classes` does not hold the end.
    pub(super) fn input(
        &self,
        start: usize,
        classes: &[usize],
        budget: &mut Budget,
    ) -> Option<String> {
        match self.subject.checked.vocabulary.kind {
            InputKind::Lexed => {
                Some(quoted(&self.lexed_text(start, classes, budget)?, self.subject.lexer?.is_text))
            }
            InputKind::Text => {
                let text: String = classes.iter().filter_map(|&it| self.character(it)).collect();
                Some(quoted(text.as_bytes(), true))
            }
            InputKind::Bytes => {
                let bytes: Vec<u8> =
                    classes.iter().filter_map(|&it| Some(self.symbols[it]? as u8)).collect();
                Some(quoted(&bytes, false))
            }
            _ if classes.is_empty() => Some("()".to_owned()),
            InputKind::Words | InputKind::Tokens => {
                Some(classes.iter().map(|&it| self.name(it)).collect::<Vec<_>>().join(" "))
            }
        }
    }

    fn words(&self, classes: &[usize]) -> Option<Vec<Word>> {
        let (_, samples) = self.lexed.as_ref()?;
        let skipped = samples.skipped.iter().flat_map(|&kind| &samples.of_kind[kind as usize]);
        let mut trivia: Vec<_> = skipped.map(|it| samples.bytes(it)).chain([Vec::new()]).collect();
        trivia.sort_by_key(|trivia| (trivia != b" ", trivia.len()));
        let mut words: Vec<Word> = Vec::new();
        let mut depth = 0;
        let mut begins_line = true;
        for &class in classes {
            let symbol = self.symbols[class]?;
            let mut word = Word { trivia: trivia.clone(), texts: self.texts(symbol) };
            if words.is_empty() {
                word.trivia.sort_by_key(Vec::len);
            }
            if let Some([line_end, indent, dedent]) = self.layout() {
                let kind = self.kind(symbol);
                depth =
                    (depth + usize::from(kind == indent)).saturating_sub((kind == dedent).into());
                if kind == indent || kind == dedent {
                    word.trivia = vec![Vec::new()];
                } else if std::mem::replace(&mut begins_line, kind == line_end) {
                    word.trivia = vec![vec![b' '; depth]];
                }
            }
            words.push(word);
        }
        Some(words)
    }

    /// Tries other texts at the first token that comes out wrong, for as long as that helps.
    fn lexed_text(&self, start: usize, classes: &[usize], budget: &mut Budget) -> Option<Vec<u8>> {
        let mut buffer = vec![0; BUFFER_WORDS + 2 * self.subject.tables.len() / 40];
        let mut score = |words: &[Word]| {
            budget.spend(2000 + 600 * words.len()).ok()?;
            self.score(start, classes, &joined(words), &mut buffer)
        };
        let mut words = self.words(classes)?;
        let mut best = score(&words)?;
        'improve: while !best.is_perfect {
            // A token comes out wrong because of what stands before it, after it, or in it.
            let wrong = best.right_tokens;
            let suspects = [(wrong, Part::Trivia), (wrong + 1, Part::Trivia), (wrong, Part::Text)];
            for (index, part) in suspects.into_iter().filter(|&(index, _)| index < classes.len()) {
                for _ in 0..words[index].choices(part).len() {
                    words[index].choices(part).rotate_left(1);
                    let tried = score(&words)?;
                    if tried > best {
                        best = tried;
                        continue 'improve;
                    }
                }
            }
            return None;
        }
        Some(joined(&words))
    }

    /// Runs the grammar's own lexer and recognizer on a text that is meant to give these classes.
    fn score(
        &self,
        start: usize,
        classes: &[usize],
        text: &[u8],
        buffer: &mut [u64],
    ) -> Option<Score> {
        let tables = Tables::new(self.subject.checked.vocabulary.view(), self.subject.tables);
        let input = match str::from_utf8(text) {
            Ok(text) if self.subject.lexer?.is_text => Input::Text(text),
            _ => Input::Bytes(text),
        };
        let mut symbols = Vec::new();
        let marker = self.subject.markers[start];
        let is_accepted =
            recognized_symbols(&tables, marker, input, buffer, &mut |it| symbols.push(it));
        let is_right =
            |&(&symbol, &class): &(&u16, &usize)| self.rules.classes[class].contains(symbol.into());
        let right_tokens = symbols.iter().zip(classes).take_while(is_right).count();
        let is_perfect =
            is_accepted && right_tokens == classes.len() && right_tokens == symbols.len();
        Some(Score { right_tokens, is_perfect })
    }
}

/// How well a text spells the tokens that it is meant to. A higher one is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// How many come out right before the first that does not.
    right_tokens: usize,
    /// Whether it gives just those tokens, and the grammar accepts it.
    is_perfect: bool,
}

/// What can be spelled in another way.
#[derive(Clone, Copy)]
enum Part {
    Trivia,
    Text,
}

impl Word {
    fn choices(&mut self, part: Part) -> &mut Vec<Vec<u8>> {
        match part {
            Part::Trivia => &mut self.trivia,
            Part::Text => &mut self.texts,
        }
    }
}

/// The text of the first choice for each part of each word.
fn joined(words: &[Word]) -> Vec<u8> {
    words.iter().flat_map(|it| it.trivia[0].iter().chain(&it.texts[0])).copied().collect()
}
