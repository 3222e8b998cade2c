//! The diagnostic: both readings, where they part, and the likely mend.

use super::automaton::Conflict;
use super::parties::Parties;
use super::rules::{Role, Rules, Written, location, written};
use super::spelling::Speller;
use super::tree::{Readings, Tree, preference};
use super::witness::Witness;
use crate::base::{Location, RuleId};
use crate::check::Checked;
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

/// A longer line of a message is cut.
const MAX_LINE: usize = 400;

/// The most nodes of a chain that an outline shows in full.
const LONGEST_CHAIN: usize = 5;

/// What makes two readings. Findings with one cause are reported once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause<Place = Written> {
    /// Operators of the rule with this first alternative lack levels.
    Levels(Place),
    /// This alternative can end, or go on.
    EarlyEnd(Place),
    /// Both of these match the same text.
    Overlap([Place; 2]),
}

impl Cause {
    /// The instances of a template are different rules, but have their places in common.
    pub(super) fn map<Place>(self, place: impl Fn(Written) -> Place) -> Cause<Place> {
        match self {
            Self::Levels(first) => Cause::Levels(place(first)),
            Self::EarlyEnd(ending) => Cause::EarlyEnd(place(ending)),
            Self::Overlap(both) => Cause::Overlap(both.map(place)),
        }
    }
}

/// How much of a tree a message shows. The first in which the two readings differ is taken.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Detail {
    /// The rules, but for the middle of a long chain in which each is just the next.
    Outline,
    Rules,
    Alternatives,
    Groups,
}

pub(super) struct Finding<'f> {
    pub(super) checked: &'f Checked,
    pub(super) rules: &'f Rules,
    pub(super) speller: &'f Speller<'f>,
    pub(super) readings: &'f Readings,
    /// The highest nodes at which the readings differ.
    pub(super) trees: &'f [Rc<Tree>; 2],
}

/// The name of the rule or the template on which an attribute for this rule goes.
fn as_defined(checked: &Checked, rule: RuleId) -> &str {
    let rule = checked.rule(rule);
    let name = &rule.name.text;
    name.split_once('<').filter(|_| rule.is_instance).map_or(name, |(template, _)| template)
}

/// A `cannot prove` for each open conflict that the advice for those before it does not cover.
pub(super) fn doubts<'c>(
    checked: &Checked,
    speller: &Speller<'_>,
    open: impl Iterator<Item = (&'c Conflict, Parties)>,
) -> Vec<(Location, String)> {
    let mut named = BTreeSet::new();
    let mut doubts = Vec::new();
    for (conflict, parties) in open {
        let mut names: Vec<&str> = Vec::new();
        for (rule, _) in parties.all().filter(|&(rule, _)| !checked.rule(rule).allows_ambiguity) {
            names.extend(Some(as_defined(checked, rule)).filter(|it| !names.contains(it)));
        }
        let own = parties.ending[0];
        if !doubts.is_empty() && names.iter().all(|it| named.contains(it)) {
            continue;
        }
        let (rival, _) = parties.rivals.first().copied().unwrap_or(own);
        let message = format!(
            "cannot prove that this grammar is unambiguous, though no sentence with two trees was \
             found: before {}, this alternative of `{}` can end, or `{}` can {}. Make the choice \
             depend on less, as with a lookahead, or vouch for it with `#[allow(ambiguity)]` on `{}`",
            speller.name(conflict.next.members()[0]),
            checked.rule(own.0).name.text,
            checked.rule(rival).name.text,
            if conflict.other.is_some() { "end" } else { "go on" },
            names.join("` and `"),
        );
        named.extend(names);
        doubts.push((location(checked, own), message));
    }
    doubts
}

fn cut(mut line: String) -> String {
    if let Some((at, _)) = line.char_indices().nth(MAX_LINE) {
        line.replace_range(at.., " …");
    }
    line
}

impl Finding<'_> {
    fn name(&self, rule: RuleId) -> &str {
        &self.checked.rule(rule).name.text
    }

    /// In a cycle one reading is a mere letter, and the other stands for both.
    fn top(&self, side: usize) -> Written {
        let top = |side: usize| self.trees[side].written(self.rules).production;
        written(
            self.rules,
            top(side)
                .or(top(1 - side))
                .or(self.trees[0].production)
                .or(self.trees[1].production)
                .expect("two letters never differ"),
        )
    }

    /// The rule in which the readings part.
    pub(super) fn rule(&self) -> RuleId {
        self.top(0).0
    }

    /// The lowest node of a reading that holds letters on both sides of the conflict.
    fn crossing(&self, side: usize) -> Option<&Tree> {
        let parting = self.readings.parting;
        let mut lowest = None;
        self.trees[side].walk(&mut |node| {
            if node.span.start < parting && parting < node.span.end {
                lowest = Some(node);
            }
        });
        lowest
    }

    /// The reading that ends something at the conflict, and the node with which the other goes on.
    fn early_end(&self) -> Option<(usize, &Tree)> {
        let crossing = [self.crossing(0)?, self.crossing(1)?];
        let goes_on = match crossing[0].span.start.cmp(&crossing[1].span.start) {
            Ordering::Equal if self.top(0) != self.top(1) => return None,
            Ordering::Equal => match crossing[0].span.end.cmp(&crossing[1].span.end) {
                Ordering::Equal if self.readings.reductions[1].is_none() => 1,
                Ordering::Equal => return None,
                order => usize::from(order.is_gt()),
            },
            order => usize::from(order.is_lt()),
        };
        Some((1 - goes_on, crossing[goes_on]))
    }

    pub(super) fn cause(&self) -> Cause {
        let early_end = self
            .early_end()
            .and_then(|(side, other)| Some((self.readings.reductions[side]?, other.production?)));
        // Where the rule that ends allows its ambiguity, the fault is that of the rule around it.
        let early_end =
            early_end.filter(|&(ending, _)| !self.rules.allows_ambiguity(ending, self.checked));
        let Some((ending, going_on)) = early_end else {
            let mut both = [self.top(0), self.top(1)];
            both.sort_unstable();
            return Cause::Overlap(both);
        };
        let ending = written(self.rules, ending);
        let going_on = written(self.rules, going_on);
        let operand = ending.0;
        let is_operator = |(rule, index): Written| {
            self.checked
                .rule(rule)
                .alternatives
                .iter()
                .any(|it| it.index == index && it.term.left_corner() == Some(operand))
        };
        if going_on.0 == operand && self.rule() == operand && is_operator(going_on) {
            Cause::Levels((operand, 0))
        } else {
            Cause::EarlyEnd(ending)
        }
    }

    pub(super) fn location(&self) -> Location {
        location(
            self.checked,
            match self.cause() {
                Cause::Levels(_) => self.top(0).min(self.top(1)),
                Cause::EarlyEnd(alternative) | Cause::Overlap([_, alternative]) => alternative,
            },
        )
    }

    pub(super) fn message(&self, witness: &Witness, input: &str) -> String {
        let shown = |detail| self.trees.each_ref().map(|tree| self.show(tree, witness, detail));
        let mut lines = [Detail::Outline, Detail::Rules, Detail::Alternatives]
            .map(shown)
            .into_iter()
            .find(|[a, b]| a != b)
            .unwrap_or_else(|| shown(Detail::Groups));
        let preferred = self.preferred(witness);
        if preferred == Some(1) {
            lines.reverse();
        }
        let [first, second] = lines.map(cut);
        let verdict = if preferred.is_some() { "`parse` prefers the first. " } else { "" };
        let rule = self.name(self.rule());
        format!(
            "rule `{rule}` is ambiguous: `{}` has two readings\n  1. {first}\n  2. \
             {second}\n{verdict}An input with both is {}.\n{}; or accept it with \
             `#[allow(ambiguity)]` on `{}`",
            cut(self.letters(&self.trees[0].span, witness)),
            cut(input.to_owned()),
            self.mend(witness),
            as_defined(self.checked, self.rule()),
        )
    }

    fn mend(&self, witness: &Witness) -> String {
        let parting = self.readings.parting;
        let next = self.speller.name(witness.classes[witness.span(&(parting..parting)).start]);
        match self.cause() {
            Cause::Levels((rule, _)) => {
                let is_juxtaposed = self.early_end().is_some_and(|(_, node)| {
                    node.children.len() == 2
                        && node.children[1].span.start == parting
                        && self.is_of(&node.children[1], rule, witness)
                });
                if is_juxtaposed {
                    format!(
                        "Give the alternative a level, as with `#[left(\"name\")]` on `{}` and \
                        `#[prec(\"name\")]` before it",
                        self.name(rule)
                    )
                } else {
                    format!(
                        "Give each operator of `{}` a level, as with `#[left({next})]` on the \
                        rule",
                        self.name(rule)
                    )
                }
            }
            Cause::EarlyEnd((rule, _)) => {
                let going_on = self
                    .early_end()
                    .and_then(|(_, node)| node.production)
                    .map_or(rule, |it| self.rules.head(it).rule);
                format!(
                    "Before {next}, this alternative of `{}` can end, or `{}` can go on. To \
                    always go on, put `!{next}` where it ends. That changes the language if an \
                    input needs it to end there: such input is then refused",
                    self.name(rule),
                    self.name(going_on)
                )
            }
            Cause::Overlap([first, second]) if first == second => "This alternative matches the \
                text in two ways. Leave it one, with a lookahead such as `!X` if need be"
                .to_owned(),
            Cause::Overlap([first, second]) => format!(
                "Alternatives {} and {} of `{}` both match. \
                Let only one of them, with a lookahead such as `!X` if need be",
                first.1 + 1,
                second.1 + 1,
                self.name(first.0)
            ),
        }
    }

    fn is_of(&self, tree: &Tree, rule: RuleId, witness: &Witness) -> bool {
        witness.whole(tree).production.is_some_and(|it| {
            matches!(self.rules.head(it).role, Role::Rule) && self.rules.head(it).rule == rule
        })
    }

    /// `None` where that depends on more than the order of alternatives.
    fn preferred(&self, witness: &Witness) -> Option<usize> {
        let whole = self.trees.each_ref().map(|it| witness.whole(it));
        let is_cyclic = whole.each_ref().map(|it| it.is_cyclic(self.rules));
        if is_cyclic[0] != is_cyclic[1] {
            return Some(is_cyclic[0].into());
        }
        // ANTLR runs left recursion as a loop, which meets the choices in another order.
        let mut has_loop = false;
        if self.checked.conventions.loops_choose_the_tree {
            let cycles = self.checked.left_cycles();
            for tree in self.trees {
                tree.walk(&mut |node| {
                    has_loop |= node
                        .production
                        .is_some_and(|it| !cycles[self.rules.head(it).rule.index()].is_empty())
                });
            }
        }
        let order = preference(whole.each_ref(), self.rules);
        (order.is_ne() && !has_loop && !is_cyclic[0]).then_some(order.is_gt().into())
    }

    fn letters(&self, span: &Range<usize>, witness: &Witness) -> String {
        let mut passages = Passages::default();
        for letter in &witness.letters[span.clone()] {
            self.write_letter(letter, witness, &mut passages);
        }
        let text = passages.finish();
        if text.is_empty() { "()".to_owned() } else { text }
    }

    fn show(&self, tree: &Rc<Tree>, witness: &Witness, detail: Detail) -> String {
        let mut passages = Passages::default();
        self.write(tree, true, witness, detail, &mut passages);
        passages.finish()
    }

    fn write(
        &self,
        tree: &Rc<Tree>,
        is_top: bool,
        witness: &Witness,
        detail: Detail,
        passages: &mut Passages,
    ) {
        let tree = tree.written(self.rules);
        let Some(id) = tree.production else {
            return self.write_letter(&witness.letters[tree.span.start], witness, passages);
        };
        let (rule, alternative) = written(self.rules, id);
        let rank = self.rules.production(id).rank as u16;
        let opening = match self.rules.head(id).role {
            Role::Test(_) => None,
            Role::Rule if detail == Detail::Groups => {
                Some(format!("{}#{}.{}[", self.name(rule), alternative + 1, rank + 1))
            }
            Role::Rule if detail == Detail::Alternatives => {
                Some(format!("{}#{}[", self.name(rule), alternative + 1))
            }
            Role::Rule => Some(format!("{}[", self.name(rule))),
            _ if detail == Detail::Groups => Some(format!("#{}[", rank + 1)),
            _ => is_top.then(|| format!("{}[… ", self.name(rule))),
        };
        if let Some(opening) = &opening {
            passages.open(opening);
        }
        let chain: Vec<_> = std::iter::successors(Some(tree), |it| self.only_child(it)).collect();
        match chain[..] {
            [_, .., last] if detail == Detail::Outline && chain.len() > LONGEST_CHAIN => {
                passages.word("…");
                self.write(last, false, witness, detail, passages);
            }
            _ => {
                tree.children.iter().for_each(|it| self.write(it, false, witness, detail, passages))
            }
        }
        if opening.is_some() {
            passages.close();
        }
    }

    /// The one child of a node, apart from lookaheads.
    fn only_child<'t>(&self, tree: &'t Tree) -> Option<&'t Rc<Tree>> {
        let mut shown =
            tree.children.iter().filter(|it| !matches!(it.role(self.rules), Some(Role::Test(_))));
        shown.next().filter(|_| shown.next().is_none()).map(|it| it.written(self.rules))
    }

    /// A letter that is no rule of the user's is shown by what it stands for.
    fn write_letter(&self, tree: &Tree, witness: &Witness, passages: &mut Passages) {
        match tree.production.map(|it| self.rules.head(it)) {
            Some(head) if matches!(head.role, Role::Rule) => passages.word(self.name(head.rule)),
            Some(_) => {
                for child in &tree.children {
                    self.write_letter(child, witness, passages);
                }
            }
            None => {
                let class = witness.classes[tree.span.start];
                match self.speller.character(class) {
                    Some(character) => passages.characters.push(character),
                    None => passages.word(&self.speller.name(class)),
                }
            }
        }
    }
}

/// A line of a message. Neighbouring characters become one literal.
#[derive(Default)]
struct Passages {
    text: String,
    characters: String,
    needs_space: bool,
}

impl Passages {
    fn flush(&mut self) {
        if !self.characters.is_empty() {
            let literal = format!("{:?}", std::mem::take(&mut self.characters));
            self.word(&literal);
        }
    }

    fn word(&mut self, word: &str) {
        self.flush();
        if std::mem::replace(&mut self.needs_space, true) {
            self.text.push(' ');
        }
        self.text += word;
    }

    fn open(&mut self, opening: &str) {
        self.word(opening);
        self.needs_space = false;
    }

    fn close(&mut self) {
        self.flush();
        self.text.push(']');
        self.needs_space = true;
    }

    fn finish(mut self) -> String {
        self.flush();
        self.text
    }
}
