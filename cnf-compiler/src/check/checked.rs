//! The result of checking.

use super::{Desugared, Reduction, Stage, Tag, Term, TokenContext};
use crate::base::{Graph, Location, RuleId, TerminalId, Terminals, VocabularyBuf};
use crate::source::{AntlrRule, Associativity, Conventions, Lexing, Name, ScanId, TypeId};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A grammar whose every name is a rule and every terminal a set. Where an error was reported, the
/// faulty part stands as the empty string, so that later checks can still run.
#[derive(Clone)]
pub(crate) struct Checked<S = Desugared> {
    pub(crate) vocabulary: Arc<VocabularyBuf>,
    pub(crate) terminals: Terminals,
    pub(crate) rules: Vec<Rule<S>>,
    pub(crate) start: RuleId,
    /// The other rules that an input can be parsed from.
    pub(crate) further_starts: Vec<RuleId>,
    /// Any number of these may stand around terminals.
    pub(crate) skip: Vec<RuleId>,
    /// The rules of `#[keep]`.
    pub(crate) keep: Vec<RuleId>,
    pub(crate) spellings: Spellings,
    pub(crate) reductions: Vec<Reduction>,
    pub(crate) context: TokenContext,
    /// For a start, each terminal that a lexer may put between its match and the end of the input,
    /// in order: the last line end of `#[indent]`, and skipped text that a lookahead can see.
    pub(crate) trailing: Vec<(RuleId, TerminalId)>,
    /// Whether the input is cut into tokens first.
    pub(crate) has_lexer: bool,
    /// Whether the terminals are tokens, so that a token rule is one symbol.
    pub(crate) is_lexed: bool,
    pub(crate) conventions: Conventions,
    /// Whether some undefined name was allowed to match nothing.
    pub(crate) has_holes: bool,
    /// Whether it is proved that no input has two derivations, not even within a token. A search
    /// then need not show that the tree it has found is the preferred one.
    pub(crate) is_unambiguous: bool,
}

/// How each literal is first written, and where.
pub(crate) type Spellings = FxHashMap<Vec<TerminalId>, (Option<Spelling>, Location)>;

/// The text of a string literal.
#[derive(Clone)]
pub(crate) struct Spelling {
    pub(crate) text: String,
    pub(crate) any_case: bool,
}

#[derive(Clone)]
pub(crate) struct Rule<S = Desugared> {
    pub(crate) name: Name,
    /// Precedence may split one as written into several.
    pub(crate) alternatives: Vec<Alternative<S>>,
    pub(crate) is_token: bool,
    pub(crate) antlr: Option<AntlrRule>,
    pub(crate) scan: Option<ScanId>,
    pub(crate) label: Option<String>,
    pub(crate) value_type: Option<TypeId>,
    /// The number of the stack that its values go on.
    pub(crate) stack: u32,
    /// For each alternative as written, where it is.
    pub(crate) locations: Vec<Location>,
    /// Whether some action asks for its span.
    pub(crate) uses_span: bool,
    pub(crate) allows_ambiguity: bool,
    /// Whether it is a template with its arguments.
    pub(crate) is_instance: bool,
    /// The alternative with `#[recover]`.
    pub(crate) recovery: Option<u32>,
    /// For each alternative as written, the number of its reduction, if it needs one.
    pub(crate) reductions: Vec<Option<u32>>,
    /// For each alternative as written, its probability, if one is stated.
    pub(crate) weights: Vec<Option<f64>>,
    /// The number of the reduction that drops a value of this rule.
    pub(crate) drop: Option<u32>,
    pub(crate) is_reachable: bool,
    /// Whether it may be warned about.
    pub(crate) warns: bool,
}

#[derive(Clone)]
pub(crate) struct Alternative<S = Desugared> {
    /// Its place as written.
    pub(crate) index: u32,
    pub(crate) term: Term<S>,
    /// The tags that lie between the term and this rule, innermost first. There are some if the
    /// operator has a rule of its own, whose alternative stands here in place of its name.
    pub(crate) via: Vec<Tag>,
    pub(crate) operator: Option<Operator>,
    /// A bit of its own if this is like an `if` without its `else`: another alternative goes on
    /// where this one ends. Otherwise zero.
    pub(crate) short_form: u32,
}

/// The level of an alternative that has its own rule at one end or both.
#[derive(Clone, Copy)]
pub(crate) struct Operator {
    /// The loosest level is 0.
    pub(crate) level: u32,
    pub(crate) associativity: Associativity,
    pub(crate) has_left_operand: bool,
    pub(crate) has_right_operand: bool,
    /// For an operator inside a repetition, a number that the alternative shares with its parts.
    /// Such an alternative is never its own operand.
    pub(crate) repetition: Option<u32>,
}

impl Operator {
    /// The loosest level that may be open at the right end of the left operand.
    pub(crate) fn left_min_level(self) -> u32 {
        self.level + u32::from(self.associativity != Associativity::Left)
    }

    /// The loosest level that may be open at the left end of the right operand.
    pub(crate) fn right_min_level(self) -> u32 {
        let is_chain = self.repetition.is_some() && self.has_left_operand;
        self.level + u32::from(self.associativity != Associativity::Right || is_chain)
    }
}

impl<S: Stage> Alternative<S> {
    pub(crate) fn new(index: u32, term: Term<S>) -> Self {
        Self { index, term, via: Vec::new(), operator: None, short_form: 0 }
    }
}

impl<S: Stage> Rule<S> {
    pub(crate) fn lexing(&self) -> Option<&Lexing> {
        match &self.antlr {
            Some(AntlrRule::Token(lexing)) => Some(lexing),
            _ => None,
        }
    }

    /// The number of alternatives as written.
    pub(crate) fn written(&self) -> u32 {
        let of_tokens = self.alternatives.last().map_or(0, |last| last.index + 1);
        of_tokens.max(self.locations.len() as u32)
    }

    pub(crate) fn weight(&self, alternative: u32) -> f64 {
        self.weights.get(alternative as usize).copied().flatten().unwrap_or(1.0)
    }

    pub(crate) fn is_weighted(&self) -> bool {
        self.weights.iter().any(Option::is_some)
    }

    pub(crate) fn has_levels(&self) -> bool {
        self.alternatives.iter().any(|it| it.operator.is_some() || it.short_form != 0)
    }

    pub(crate) fn operators(&self) -> impl Iterator<Item = Operator> {
        self.alternatives.iter().filter_map(|alternative| alternative.operator)
    }

    pub(crate) fn contains(&self, is_wanted: impl Fn(&Term<S>) -> bool) -> bool {
        self.alternatives.iter().any(|it| it.term.contains(&is_wanted))
    }

    pub(crate) fn walk<'r>(&'r self, visit: &mut dyn FnMut(&'r Term<S>)) {
        for alternative in &self.alternatives {
            alternative.term.walk(visit);
        }
    }
}

impl<S: Stage> Checked<S> {
    pub(crate) fn rule(&self, id: RuleId) -> &Rule<S> {
        &self.rules[id.index()]
    }

    pub(crate) fn starts(&self) -> impl Iterator<Item = RuleId> + Clone {
        std::iter::once(self.start).chain(self.further_starts.iter().copied())
    }

    /// A whole input, from a start.
    pub(crate) fn sentence(&self, start: RuleId) -> Term<S> {
        let own = self.trailing.iter().filter(|(rule, _)| *rule == start);
        let optional = own.map(|&(_, terminal)| Term::Literal(vec![terminal]).repeated(0, Some(1)));
        let items: Vec<_> = std::iter::once(Term::Rule(start)).chain(optional).collect();
        if items.len() == 1 { Term::Rule(start) } else { Term::Sequence(items) }
    }

    /// The terminals of a term that is just one token rule of a lexer, which can match something.
    pub(crate) fn terminals_of_token(&self, term: &Term<S>) -> Option<Vec<TerminalId>> {
        let rule = match term.bare() {
            Term::Rule(id) if self.is_lexed && self.rule(*id).is_token => self.rule(*id),
            Term::Sequence(items) if items.len() == 1 => return self.terminals_of_token(&items[0]),
            _ => return None,
        };
        let terminals = rule.alternatives.iter().filter_map(|it| match it.term.bare() {
            Term::Literal(terminals) => terminals.first().copied(),
            _ => None,
        });
        Some(terminals.collect::<Vec<_>>()).filter(|it| !it.is_empty())
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = RuleId> + use<S> {
        (0..self.rules.len() as u32).map(RuleId)
    }

    /// Each reachable rule's number among the variants of the enum.
    pub(crate) fn variants(&self) -> Vec<u32> {
        let number = |count: &mut u32, rule: &Rule<S>| {
            Some(std::mem::replace(count, *count + u32::from(rule.is_reachable)))
        };
        self.rules.iter().scan(0, number).collect()
    }

    /// An edge from each rule to those that it names, or that precedence has written out in it.
    pub(crate) fn uses(&self) -> Graph {
        let mut uses = Graph::new(self.rules.len());
        for id in self.ids() {
            self.rule(id).walk(&mut |term| {
                if let Term::Rule(used) | Term::Tagged(Tag::Alternative(used, _), _) = term {
                    uses.add(id.0, used.0);
                }
            });
            for tag in self.rule(id).alternatives.iter().flat_map(|it| &it.via) {
                if let Tag::Alternative(used, _) = tag {
                    uses.add(id.0, used.0);
                }
            }
        }
        uses
    }

    /// Whether each rule can match the empty string, if its lookaheads let it.
    pub(crate) fn nullable(&self) -> Vec<bool> {
        let users = self.uses().reversed();
        let mut nullable = vec![false; self.rules.len()];
        let mut pending: Vec<_> = self.ids().collect();
        while let Some(id) = pending.pop() {
            let is_empty =
                |it: &Alternative<S>| it.term.may_be_empty(&|rule| nullable[rule.index()]);
            if !nullable[id.index()] && self.rule(id).alternatives.iter().any(is_empty) {
                nullable[id.index()] = true;
                pending.extend(users.successors(id.0).iter().copied().map(RuleId));
            }
        }
        nullable
    }

    /// For each rule, the group of rules with which it recurs at the left end: itself among them,
    /// or none at all.
    pub(crate) fn left_cycles(&self) -> Vec<Arc<[RuleId]>> {
        let mut corners = Graph::new(self.rules.len());
        for id in self.ids() {
            let own = self.rule(id).alternatives.iter().filter_map(|it| it.term.left_corner());
            for corner in own {
                corners.add(id.0, corner.0);
            }
        }
        let mut cycles = vec![Arc::from([]); self.rules.len()];
        for members in corners.components().groups() {
            if members.len() > 1 || corners.successors(members[0]).contains(&members[0]) {
                let group: Arc<[RuleId]> = members.iter().copied().map(RuleId).collect();
                for &member in members {
                    cycles[member as usize] = Arc::clone(&group);
                }
            }
        }
        cycles
    }

    /// The alternatives of the skipped rules. Skipped text repeats anyway, so a repetition around
    /// a whole alternative, which would only slow the parse, is left out.
    pub(crate) fn skipped_terms(&self) -> Vec<Term<S>> {
        fn once<S>(term: &Term<S>) -> &Term<S> {
            match term {
                Term::Repeat { item, min: 0 | 1, max: None } => once(item),
                _ => term,
            }
        }
        let alternatives = self.skip.iter().flat_map(|&id| &self.rule(id).alternatives);
        alternatives.map(|alternative| once(&alternative.term.untagged()).clone()).collect()
    }
}
