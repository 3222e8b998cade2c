//! Sets of next symbols, as far as lookaheads tell them apart.
//!
//! Each lookahead asks a **question**: whether the next symbol is in some set. The symbols fall
//! into classes that give all questions the same answers, and a **region** is a set of such
//! classes.
//!
//! Under `for [T]` each pattern is a class, but a token that matches one pattern may match another
//! too. A question then stays **open** for that class, and a region also holds the answer that it
//! wants. A terminal in such a region becomes a [`Compound`], which the generated code tests.

use crate::base::{BitSet, SymbolSet, TerminalId, VocabularyBuf};
use crate::check::{Ahead, Overlap, Overlaps};
use crate::grammar::Grammar;
use crate::regular::Alphabet;
use cnf_tables::{Class, InputKind};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A symbol for the tokens that match one pattern and pass some tests. Patterns may overlap, so
/// that is no plain set of them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Compound {
    pub pattern: u32,
    /// Some patterns, and whether the token must match one of them or none.
    pub tests: Vec<(Vec<u32>, bool)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct QuestionId(pub(super) u32);

struct Question {
    /// `None` asks whether there is any symbol at all.
    set: Option<TerminalId>,
    /// The classes whose answer can be yes, and those whose answer can be no.
    yes: BitSet,
    no: BitSet,
    /// The classes that are in both.
    open: BitSet,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Region {
    classes: BitSet,
    /// The answers that it wants to the questions that are open for some of its classes, in order.
    wanted: Vec<(QuestionId, bool)>,
}

impl Region {
    pub(super) fn of(classes: BitSet) -> Self {
        Self { classes, wanted: Vec::new() }
    }

    /// Whether it is just these classes.
    pub(super) fn is(&self, classes: &BitSet) -> bool {
        self.wanted.is_empty() && self.classes == *classes
    }
}

/// A part of a region in which some questions have the same answers.
pub(super) struct Block {
    pub(super) region: Region,
    /// The questions whose answer is yes.
    pub(super) answers: BitSet,
}

pub(super) struct Regions {
    alphabet: Alphabet,
    /// The symbols of each class.
    symbols: Vec<SymbolSet>,
    questions: Vec<Question>,
    most_blocks: usize,
    /// The symbol of each compound that has been made.
    compounds: FxHashMap<Compound, u32>,
}

impl Regions {
    /// Without `overlaps`, any two patterns may overlap. `most_blocks` bounds only what that
    /// causes.
    pub(super) fn new(
        grammar: &Grammar,
        tests: impl Iterator<Item = Ahead>,
        overlaps: Option<Overlaps<'_>>,
        most_blocks: usize,
    ) -> Self {
        let mut asked: Vec<_> = tests.map(|test| asked_set(test).0).collect();
        asked.sort_unstable();
        asked.dedup();
        let vocabulary = &grammar.vocabulary;
        let patterns =
            if vocabulary.kind == InputKind::Tokens { &vocabulary.entries[..] } else { &[] };
        let singles: Vec<_> = (0..patterns.len() as u32).map(SymbolSet::single).collect();
        let sets = asked.iter().flatten().map(|&it| grammar.terminals.get(it));
        let alphabet =
            Alphabet::new(&sets.chain(&singles).collect::<Vec<_>>(), vocabulary.last_symbol());

        let all = || 0..alphabet.class_count as u32;
        let question = |set: Option<TerminalId>| {
            let Some(members) = set.map(|it| grammar.terminals.get(it)) else {
                let yes = BitSet::of(all().filter(|&it| it != Class::END.0));
                return Question {
                    set,
                    yes,
                    no: BitSet::single(Class::END.0),
                    open: BitSet::default(),
                };
            };
            let may_match = |&other: &u32| {
                let overlap = |own: u32| {
                    overlaps.map(|it| it(&patterns[own as usize], &patterns[other as usize]))
                };
                !members.contains(other)
                    && members.members().any(|own| overlap(own) != Some(Overlap::Never))
            };
            let open =
                alphabet.classes_of(&SymbolSet::of((0..patterns.len() as u32).filter(may_match)));
            let mut yes = alphabet.classes_of(members);
            let no = BitSet::of(all().filter(|&it| !yes.contains(it)));
            yes.add_all(&open);
            Question { set, yes, no, open }
        };
        Self {
            questions: asked.into_iter().map(question).collect(),
            symbols: alphabet.symbols(),
            alphabet,
            most_blocks: if patterns.is_empty() { usize::MAX } else { most_blocks },
            compounds: FxHashMap::default(),
        }
    }

    /// The question that a lookahead asks, and the answer that passes it.
    pub(super) fn question_of(&self, test: Ahead) -> (QuestionId, bool) {
        let (set, answer) = asked_set(test);
        (QuestionId(self.questions.partition_point(|it| it.set < set) as u32), answer)
    }

    /// The classes that hold some symbol of a terminal.
    pub(super) fn classes_of(&self, terminal: &SymbolSet) -> BitSet {
        self.alphabet.classes_meeting(terminal)
    }

    /// The part of a region that lies in these classes, if there is any.
    pub(super) fn within(&self, region: &Region, classes: &BitSet) -> Option<Region> {
        let classes = region.classes.intersection(classes);
        let is_open =
            |(id, _): &(QuestionId, bool)| self.questions[id.0 as usize].open.intersects(&classes);
        let wanted = region.wanted.iter().copied().filter(is_open).collect();
        (!classes.is_empty()).then_some(Region { classes, wanted })
    }

    /// The part of a region that gives a question this answer, if there is any.
    fn answering(&self, region: &Region, id: QuestionId, answer: bool) -> Option<Region> {
        let question = &self.questions[id.0 as usize];
        let mut asked = region.clone();
        match region.wanted.binary_search_by_key(&id, |&(known, _)| known) {
            Ok(index) => return (region.wanted[index].1 == answer).then_some(asked),
            Err(index) => asked.wanted.insert(index, (id, answer)),
        }
        self.within(&asked, if answer { &question.yes } else { &question.no })
    }

    /// Splits a region by the answers to some questions. `None` if that gives too many blocks.
    pub(super) fn blocks(&self, region: Region, questions: &BitSet) -> Option<Vec<Block>> {
        let mut blocks = vec![Block { region, answers: BitSet::default() }];
        for question in questions.members() {
            for Block { region, answers } in std::mem::take(&mut blocks) {
                if let Some(region) = self.answering(&region, QuestionId(question), true) {
                    let mut answers = answers.clone();
                    answers.insert(question);
                    blocks.push(Block { region, answers });
                }
                let rest = self.answering(&region, QuestionId(question), false);
                blocks.extend(rest.map(|region| Block { region, answers }));
            }
            if blocks.len() > self.most_blocks {
                return None;
            }
        }
        Some(blocks)
    }

    /// The part of a terminal that lies in a region, which holds some of its classes.
    pub(super) fn restrict(
        &mut self,
        terminal: TerminalId,
        region: &Region,
        grammar: &mut Grammar,
    ) -> TerminalId {
        let mut parts = Vec::new();
        for class in region.classes.members() {
            let own = self.symbols[class as usize].intersection(grammar.terminals.get(terminal));
            let open = region.wanted.iter().filter_map(|&(id, answer)| {
                let question =
                    Some(&self.questions[id.0 as usize]).filter(|it| it.open.contains(class))?;
                Some((grammar.terminals.get(question.set?).members().collect(), answer))
            });
            let tests: Vec<_> = open.collect();
            if tests.is_empty() {
                parts.push(own);
                continue;
            }
            for pattern in own.members() {
                let next = (grammar.vocabulary.entries.len() + self.compounds.len()) as u32;
                let compound = Compound { pattern, tests: tests.clone() };
                parts.push(SymbolSet::single(*self.compounds.entry(compound).or_insert(next)));
            }
        }
        grammar.terminals.intern(SymbolSet::union(&parts))
    }

    /// Adds the compounds to the vocabulary. Each is spelled as one pattern with a guard, so that
    /// `CNF` still reads back.
    pub(super) fn into_compounds(self, grammar: &mut Grammar) -> Vec<Compound> {
        let mut numbered: Vec<_> = self.compounds.into_iter().collect();
        numbered.sort_by_key(|&(_, symbol)| symbol);
        let compounds: Vec<_> = numbered.into_iter().map(|(compound, _)| compound).collect();
        if compounds.is_empty() {
            return compounds;
        }
        let patterns = &grammar.vocabulary.entries;
        let matches = |&pattern: &u32| match patterns[pattern as usize].strip_prefix("^ ") {
            Some(negated) => format!("!matches!(it, {negated})"),
            None => format!("matches!(it, {})", patterns[pattern as usize]),
        };
        let mut entries = patterns.clone();
        for Compound { pattern, tests } in &compounds {
            let mut text = format!("it if {}", matches(pattern));
            for (set, is_wanted) in tests {
                let any = set.iter().map(matches).collect::<Vec<_>>().join(" || ");
                text += &format!(" && {}({any})", if *is_wanted { "" } else { "!" });
            }
            entries.push(text);
        }
        grammar.vocabulary = Arc::new(VocabularyBuf::new(InputKind::Tokens, entries, Vec::new()));
        compounds
    }
}

/// The set that a lookahead asks about, and the answer that passes it.
fn asked_set(test: Ahead) -> (Option<TerminalId>, bool) {
    match test {
        Ahead::In(set) => (Some(set), true),
        Ahead::NotIn(set) => (Some(set), false),
        Ahead::End => (None, false),
    }
}
