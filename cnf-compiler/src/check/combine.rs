//! Gathers the definitions of each rule from all sources, and finds the rule that a name means.

use super::{Part, prose};
use crate::base::RuleId;
use crate::source::{AntlrRule, Definition, ExprKind, Notation, Origin, Syntax};
use rustc_hash::FxHashMap;

/// A definition, and the part that it came from.
#[derive(Clone, Copy)]
pub(super) struct Sourced<'s> {
    pub(super) definition: &'s Definition,
    pub(super) part: Part<'s>,
    /// [`Self::CORE`] for the core rules of ABNF.
    pub(super) part_index: usize,
}

impl Sourced<'_> {
    const CORE: usize = usize::MAX;

    pub(super) fn origin(&self) -> Origin {
        self.part.syntax.origin
    }

    pub(super) fn is_abnf(&self) -> bool {
        self.origin().notation() == Some(Notation::Abnf)
    }

    pub(super) fn is_core(&self) -> bool {
        self.part_index == Self::CORE
    }

    fn has_prose(&self) -> bool {
        let mut found = false;
        let may_have = matches!(
            self.origin().notation(),
            Some(Notation::Abnf | Notation::Ebnf | Notation::Iso)
        );
        if !may_have {
            return false;
        }
        for alternative in &self.definition.alternatives {
            alternative.walk(&mut |expr| found |= matches!(expr.kind, ExprKind::Prose(_)));
        }
        found
    }

    /// Whether it says in full what the rule is.
    fn is_real(&self) -> bool {
        !self.definition.extends && !self.has_prose()
    }

    fn cites_core(&self) -> bool {
        let Definition { name, alternatives, .. } = self.definition;
        let [only] = &alternatives[..] else { return false };
        matches!(&only.kind, ExprKind::Prose(text) if prose::cites_core(text, &name.text))
    }
}

struct Entry<'s> {
    /// The rule's name, as its first definition spells it.
    name: &'s str,
    definitions: Vec<Sourced<'s>>,
    is_token: bool,
    is_contextual: bool,
    /// It stays when a block replaces the rule.
    antlr: Option<&'s AntlrRule>,
    /// ABNF names ignore case.
    any_case: bool,
    /// The rule of a later scope that stands in for this one, which is given in prose.
    supplier: Option<RuleId>,
}

#[derive(Default)]
struct Scope<'s> {
    exact: FxHashMap<&'s str, RuleId>,
    /// By name in lower case. Empty unless some part is ABNF.
    folded: FxHashMap<String, RuleId>,
}

/// Rules are numbered in the order of their first definitions.
pub(super) struct Combined<'s> {
    rules: Vec<Entry<'s>>,
    scopes: Vec<Scope<'s>>,
    pub(super) core: Option<&'s Syntax>,
}

impl<'s> Combined<'s> {
    /// Returns `None` if no part has a rule.
    pub(super) fn new(parts: &[Part<'s>], core: Option<&'s Syntax>) -> Option<Self> {
        let mut combined = Self { rules: Vec::new(), scopes: Vec::new(), core };
        for scope in 0..=parts.iter().map(|it| it.scope).max()? {
            combined.scopes.push(Scope::default());
            let own = parts.iter().copied().enumerate().filter(|(_, part)| part.scope == scope);
            let is_abnf = |part: &Part<'_>| part.syntax.origin.notation() == Some(Notation::Abnf);
            let core = if own.clone().any(|(_, part)| is_abnf(&part)) { core } else { None };
            let core = core.map(|syntax| Part { syntax, inherited: true, scope });
            for (part_index, part) in own.chain(core.map(|part| (Sourced::CORE, part))) {
                if part_index == Sourced::CORE && combined.rules.is_empty() {
                    return None;
                }
                for definition in &part.syntax.definitions {
                    combined.add(Sourced { definition, part, part_index });
                }
            }
        }
        // Last first, so that a supplier's own supplier is known.
        for index in (0..combined.rules.len()).rev() {
            drop_satisfied_prose(&mut combined.rules[index].definitions);
            let Entry { name, definitions, any_case, .. } = &combined.rules[index];
            if !definitions.iter().any(Sourced::is_real)
                && definitions.iter().all(Sourced::has_prose)
            {
                combined.rules[index].supplier =
                    combined.supplier(name, definitions[0].part.scope, *any_case);
            }
        }
        (!combined.rules.is_empty()).then_some(combined)
    }

    fn add(&mut self, new: Sourced<'s>) {
        let name = new.definition.name.text.as_str();
        let scope = new.part.scope as usize;
        let id = self.find_in(scope, name, new.is_abnf()).unwrap_or_else(|| {
            self.rules.push(Entry {
                name,
                definitions: Vec::new(),
                is_token: false,
                is_contextual: false,
                antlr: None,
                any_case: false,
                supplier: None,
            });
            RuleId(self.rules.len() as u32 - 1)
        });
        self.scopes[scope].exact.insert(name, id);
        if self.core.is_some() {
            self.scopes[scope].folded.entry(name.to_lowercase()).or_insert(id);
        }
        let rule = &mut self.rules[id.index()];
        let of_earlier_part =
            rule.definitions.first().is_some_and(|it| it.part_index < new.part_index);
        // An ANTLR grammar overrides those that it imports.
        if new.definition.antlr.is_some() && of_earlier_part {
            return;
        }
        rule.is_token |= new.definition.is_token;
        rule.is_contextual |= new.definition.is_contextual;
        rule.antlr = rule.antlr.or(new.definition.antlr.as_ref());
        rule.any_case |= new.is_abnf();
        if new.is_core() {
            if rule.definitions.iter().all(|own| own.definition.extends || own.cites_core()) {
                rule.definitions.insert(0, new);
            }
            return;
        }
        if new.origin() == Origin::Block && of_earlier_part {
            rule.definitions.clear();
        }
        rule.definitions.push(new);
    }

    /// Case is ignored if the name is used in ABNF (`from_abnf`) or defined in it.
    fn find_in(&self, scope: usize, name: &str, from_abnf: bool) -> Option<RuleId> {
        let Scope { exact, folded } = &self.scopes[scope];
        let id = exact.get(name).copied().or_else(|| {
            let id = *self.core.and_then(|_| folded.get(&name.to_lowercase()))?;
            (from_abnf || self.rules[id.index()].any_case).then_some(id)
        })?;
        Some(self.rules[id.index()].supplier.unwrap_or(id))
    }

    /// The rule of a later scope that defines a name, or failing that the block's.
    pub(super) fn supplier(&self, name: &str, scope: u32, from_abnf: bool) -> Option<RuleId> {
        let is_own = |id: &RuleId| !self.definitions(*id).iter().all(Sourced::is_core);
        let later = (scope as usize + 1..self.scopes.len())
            .filter_map(|it| self.find_in(it, name, from_abnf).filter(is_own));
        let in_block =
            |id: &RuleId| scope > 0 && self.definitions(*id)[0].origin() == Origin::Block;
        let all = later.chain(self.find_in(0, name, from_abnf).filter(in_block));
        all.clone()
            .find(|&id| self.definitions(id).iter().any(Sourced::is_real))
            .or(all.clone().next())
    }

    /// What a name means in a definition.
    pub(super) fn find(&self, name: &str, within: &Sourced<'_>) -> Option<RuleId> {
        if within.origin() == Origin::Block {
            return self.find_as_user(name);
        }
        let scope = within.part.scope;
        let from_abnf = within.is_abnf();
        self.find_in(scope as usize, name, from_abnf)
            .or_else(|| self.supplier(name, scope, from_abnf))
    }

    /// What a name means in a block or an attribute. These see all scopes, and there a rule that is
    /// spelled just so comes before one that differs in case.
    pub(super) fn find_as_user(&self, name: &str) -> Option<RuleId> {
        let found = (0..self.scopes.len())
            .filter_map(|scope| Some((scope, self.find_in(scope, name, false)?)));
        found
            .min_by_key(|&(scope, _)| !self.scopes[scope].exact.contains_key(name))
            .map(|(_, id)| id)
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

    pub(super) fn is_contextual(&self, id: RuleId) -> bool {
        self.rules[id.index()].is_contextual
    }

    pub(super) fn antlr(&self, id: RuleId) -> Option<&'s AntlrRule> {
        self.rules[id.index()].antlr
    }

    /// The rule itself, or the one that stands in for it.
    pub(super) fn supplied(&self, id: RuleId) -> RuleId {
        self.rules[id.index()].supplier.unwrap_or(id)
    }

    /// There is always at least one.
    pub(super) fn definitions(&self, id: RuleId) -> &[Sourced<'s>] {
        &self.rules[id.index()].definitions
    }
}

/// A definition in prose stands in for one from another document, and yields to it.
fn drop_satisfied_prose(definitions: &mut Vec<Sourced<'_>>) {
    if let Some(&Sourced { part_index, .. }) = definitions.iter().find(|it| it.is_real()) {
        definitions
            .retain(|it| it.part_index == part_index || it.definition.extends || !it.has_prose());
    }
}
