//! Gathers the definitions of each rule from all sources.

use super::Part;
use crate::base::RuleId;
use crate::source::{AntlrRule, Definition, ExprKind, Notation, Origin, Syntax};
use rustc_hash::FxHashMap;

/// A definition, and the part that it came from.
#[derive(Clone, Copy)]
pub(super) struct Sourced<'s> {
    pub(super) definition: &'s Definition,
    pub(super) part: Part<'s>,
    /// The core rules count as the last part.
    pub(super) part_index: usize,
}

impl Sourced<'_> {
    pub(super) fn origin(&self) -> Origin {
        self.part.syntax.origin
    }

    pub(super) fn is_abnf(&self) -> bool {
        self.origin().notation() == Some(Notation::Abnf)
    }

    fn has_prose(&self) -> bool {
        let mut found = false;
        for alternative in self.definition.alternatives.iter().filter(|_| self.is_abnf()) {
            alternative.walk(&mut |expr| found |= matches!(expr.kind, ExprKind::Prose(_)));
        }
        found
    }
}

struct Entry<'s> {
    /// The first spelling.
    name: &'s str,
    definitions: Vec<Sourced<'s>>,
    is_token: bool,
    /// It stays when a block replaces the rule.
    antlr: Option<&'s AntlrRule>,
    /// ABNF names ignore case.
    any_case: bool,
}

/// Rules are numbered in the order of their first definitions.
pub(super) struct Combined<'s> {
    rules: Vec<Entry<'s>>,
    exact: FxHashMap<&'s str, RuleId>,
    /// By name in lower case. Empty unless some part is ABNF.
    folded: FxHashMap<String, RuleId>,
    pub(super) core: Option<&'s Syntax>,
    pub(super) core_index: usize,
}

impl<'s> Combined<'s> {
    /// Returns `None` if no part has a rule.
    pub(super) fn new(parts: &[Part<'s>], core: Option<&'s Syntax>) -> Option<Self> {
        let (exact, folded) = Default::default();
        let mut combined = Self { rules: Vec::new(), exact, folded, core, core_index: parts.len() };
        let core = core.map(|syntax| Part { syntax, inherited: true });
        for (part_index, &part) in parts.iter().chain(&core).enumerate() {
            if part_index == parts.len() && combined.rules.is_empty() {
                break;
            }
            for definition in &part.syntax.definitions {
                combined.add(Sourced { definition, part, part_index });
            }
        }
        for rule in &mut combined.rules {
            drop_satisfied_prose(&mut rule.definitions);
        }
        (!combined.rules.is_empty()).then_some(combined)
    }

    fn add(&mut self, new: Sourced<'s>) {
        let name = new.definition.name.text.as_str();
        let id = self.find(name, new.is_abnf()).unwrap_or_else(|| {
            self.rules.push(Entry {
                name,
                definitions: Vec::new(),
                is_token: false,
                antlr: None,
                any_case: false,
            });
            RuleId(self.rules.len() as u32 - 1)
        });
        self.exact.insert(name, id);
        if self.core.is_some() {
            self.folded.entry(name.to_lowercase()).or_insert(id);
        }
        let rule = &mut self.rules[id.index()];
        rule.is_token |=
            new.definition.is_token && (rule.antlr.is_none() || new.definition.antlr.is_none());
        rule.antlr = rule.antlr.or(new.definition.antlr.as_ref());
        rule.any_case |= new.is_abnf();
        if new.part_index == self.core_index {
            if rule.definitions.iter().all(|own| own.definition.extends || own.has_prose()) {
                rule.definitions.insert(0, new);
            }
            return;
        }
        let of_earlier_part =
            rule.definitions.first().is_some_and(|it| it.part_index < new.part_index);
        // An ANTLR grammar overrides those that it imports.
        if new.origin().notation() == Some(Notation::Antlr) && of_earlier_part {
            return;
        }
        if new.origin() == Origin::Block && of_earlier_part {
            rule.definitions.clear();
        }
        rule.definitions.push(new);
    }

    /// Case is ignored if the name is used in ABNF (`from_abnf`) or defined in it.
    pub(super) fn find(&self, name: &str, from_abnf: bool) -> Option<RuleId> {
        self.exact.get(name).copied().or_else(|| {
            let id = *self.core.and_then(|_| self.folded.get(&name.to_lowercase()))?;
            (from_abnf || self.rules[id.index()].any_case).then_some(id)
        })
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len() as u32).map(RuleId)
    }

    pub(super) fn name(&self, id: RuleId) -> &'s str {
        self.rules[id.index()].name
    }

    pub(super) fn is_token(&self, id: RuleId) -> bool {
        self.rules[id.index()].is_token
    }

    pub(super) fn antlr(&self, id: RuleId) -> Option<&'s AntlrRule> {
        self.rules[id.index()].antlr
    }

    /// There is always at least one.
    pub(super) fn definitions(&self, id: RuleId) -> &[Sourced<'s>] {
        &self.rules[id.index()].definitions
    }
}

/// A definition in prose stands in for one from another document, and yields to it.
fn drop_satisfied_prose(definitions: &mut Vec<Sourced<'_>>) {
    let real = definitions.iter().find(|it| !it.definition.extends && !it.has_prose());
    if let Some(&Sourced { part_index, .. }) = real {
        definitions
            .retain(|it| it.part_index == part_index || it.definition.extends || !it.has_prose());
    }
}
