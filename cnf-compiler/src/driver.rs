//! The whole pipeline, from syntax to tables.

use crate::ambiguity::{Subject, check_ambiguity};
use crate::base::{Diagnostic, RuleId, SourceId, TooLarge};
use crate::check::{Ahead, Checked, Overlaps, Reduction, Request, Rule, Written, check};
use crate::generate::generator;
use crate::grammar::{Cnf, Grammar};
use crate::layout;
use crate::lexer::{
    Lexer, Neighbours, settle_laziness, split, warn_of_context_traps, warn_of_traps,
};
use crate::lower::{
    Compound, Lowered, add_markers, add_starts, apply_lookaheads, empty_language, lower,
    report_unproductive, write_labels,
};
use crate::passes::Pass;
use crate::regular::{replace_differences, replace_lookaheads};
use crate::routines::Events;
use crate::source::{Name, ScanId, TypeId};
use cnf_tables::InputKind;
use std::sync::Arc;

pub struct Output {
    /// In the order first written. The reachable ones are the variants of the enum.
    pub rules: Vec<RuleInfo>,
    /// The indices of the start rules.
    pub starts: Vec<usize>,
    /// Whether the input is cut into tokens first.
    pub has_lexer: bool,
    /// `None` if there is an error.
    pub compiled: Option<Compiled>,
}

pub struct RuleInfo {
    pub name: Name,
    pub is_reachable: bool,
    pub value_type: Option<TypeId>,
    /// The number of the stack that its values go on.
    pub stack: u32,
}

/// The byte strings that `cnf-runtime` reads, by the name of their view.
pub struct Compiled {
    pub vocabulary: Vec<u8>,
    pub tables: Vec<u8>,
    pub cnf_tables: Vec<u8>,
    pub parse_tables: Vec<u8>,
    /// None unless the start has a type. The first are for the whole input, and the rest for the
    /// tokens that are parsed again.
    pub value_tables: Vec<Vec<u8>>,
    pub reductions: Vec<Reduction>,
    pub generator: Option<Vec<u8>>,
    /// The size of a bit set of classes.
    pub set_bytes: usize,
    /// The literals that a lexer reserves.
    pub keywords: Vec<String>,
    /// For each start, the symbol that stands before its sentences in `tables`.
    pub markers: Vec<Option<u32>>,
    /// Whether tokens depend on their context.
    pub is_steered: bool,
    /// The functions of `#[scan]`, in the order in which `tables` needs them.
    pub scans: Vec<ScanId>,
    /// The words or patterns, in the order of their symbols.
    pub entries: Vec<String>,
    /// What the last of those patterns stand for, which lookaheads have called for.
    pub compounds: Vec<Compound>,
    /// Whether the tables hold only if patterns with different names match different tokens.
    pub trusts_patterns: bool,
    pub steps: Option<String>,
}

/// Adds to `faults`, which holds what was found while reading the request's parts.
pub fn compile(request: &Request<'_>, faults: &mut Vec<Diagnostic>) -> Output {
    let Some(checked) = check_rules(request, faults) else {
        return Output {
            rules: Vec::new(),
            starts: Vec::new(),
            has_lexer: request.lexer,
            compiled: None,
        };
    };
    let info = |rule: &Rule<Written>| RuleInfo {
        name: rule.name.clone(),
        is_reachable: rule.is_reachable,
        value_type: rule.value_type,
        stack: rule.stack,
    };
    let rules: Vec<_> = checked.rules.iter().map(info).collect();
    let starts = checked.starts().map(RuleId::index).collect();
    let has_lexer = checked.has_lexer;
    let compiled = prepare(checked, request, faults).and_then(|mut prepared| {
        let lowered = plain_rules(&prepared.checked, request.steps, request.overlaps, faults)?;
        // Lookaheads among patterns add symbols.
        prepared.checked.vocabulary = Arc::clone(&lowered.grammar.vocabulary);
        let recognizer = recognizer(request, &prepared, lowered, faults)
            .map_err(|cause| faults.push(too_large(&prepared.checked, cause)))
            .ok()?;
        prepared.checked.is_unambiguous = is_unambiguous(request, &prepared, &recognizer, faults);
        let Prepared { checked, lexer, .. } = &prepared;
        let generator = request
            .generate
            .then(|| generator(checked, lexer.as_ref(), &recognizer.cnf, request.location))
            .transpose()
            .map_err(|fault| faults.push(fault))
            .ok()?;
        assemble(&prepared, recognizer, generator)
            .map_err(|cause| faults.push(too_large(checked, cause)))
            .ok()
    });
    Output { rules, starts, has_lexer, compiled }
}

pub(crate) fn check_rules(
    request: &Request<'_>,
    faults: &mut Vec<Diagnostic>,
) -> Option<Checked<Written>> {
    let checked = check(request, faults);
    if checked.is_none() && faults.is_empty() {
        let message = "this grammar has no rules; write at least one, such as `S -> \"a\";`";
        faults.push(Diagnostic::error(request.location, message));
    }
    checked
}

/// A desugared grammar, which runs on the tokens of the lexer if there is one.
pub(crate) struct Prepared {
    pub(crate) checked: Checked,
    lexer: Option<Lexer>,
    reparsed: Vec<Checked>,
}

pub(crate) fn prepare(
    mut checked: Checked<Written>,
    request: &Request<'_>,
    faults: &mut Vec<Diagnostic>,
) -> Option<Prepared> {
    let mut lexer = None;
    let mut reparsed = Vec::new();
    if checked.has_lexer {
        if !matches!(request.kind, InputKind::Text | InputKind::Bytes) {
            let message = "a lexer cuts text or bytes into tokens, but this grammar's input is \
                cut already; remove its `for […]`, or `#[lexer]`";
            faults.push(Diagnostic::error(request.location, message));
        }
        // A faulty rule would make the lexer report consequences.
        if faults.iter().any(Diagnostic::is_error) {
            return None;
        }
        let split = split(&mut checked, faults)?;
        checked = split.over_tokens;
        lexer = Some(split.lexer);
        reparsed = split.reparsed.into_iter().map(Checked::desugared).collect();
    }
    settle_laziness(&mut checked, faults);
    let reachable: Vec<_> = checked.rules.iter().map(|rule| rule.is_reachable).collect();
    replace_differences(&mut checked, &reachable, request.regular_differences, faults);
    replace_lookaheads(&mut checked, &reachable, faults);
    let checked = checked.desugared();
    if matches!(request.kind, InputKind::Text | InputKind::Bytes)
        && !faults.iter().any(Diagnostic::is_error)
    {
        warn_of_traps(&checked, faults);
    }
    Some(Prepared { checked, lexer, reparsed })
}

fn too_large(checked: &Checked, cause: TooLarge) -> Diagnostic {
    let rule =
        Some(checked.rule(cause.rule)).filter(|rule| rule.name.location.source != SourceId::CORE);
    let name = &rule.unwrap_or(checked.rule(checked.start)).name;
    Diagnostic::error(name.location, cause.message(&name.text))
}

/// Returns `None` if there is any error so far.
pub(crate) fn plain_rules(
    checked: &Checked,
    for_display: bool,
    overlaps: Option<Overlaps<'_>>,
    faults: &mut Vec<Diagnostic>,
) -> Option<Lowered> {
    let lowered = lower(checked, for_display).and_then(|mut lowered| {
        report_unproductive(checked, &lowered, faults);
        if !lowered.tests.is_empty() && !faults.iter().any(Diagnostic::is_error) {
            let has_only_ends = lowered.tests.iter().all(|&(_, test)| test == Ahead::End);
            apply_lookaheads(&mut lowered, overlaps)?;
            let productive = lowered.grammar.productive();
            if let Some(start) = lowered.starts().find(|it| !productive[it.index()]) {
                let cause = if has_only_ends {
                    "something always follows `$`; move it to the end"
                } else {
                    "what follows a lookahead never passes it; check each `!`, `&` and `$`"
                };
                faults.push(empty_language(checked, lowered.grammar.owner(start), cause));
            }
        }
        Ok(lowered)
    });
    let lowered = lowered.map_err(|cause| faults.push(too_large(checked, cause))).ok()?;
    (!faults.iter().any(Diagnostic::is_error)).then_some(lowered)
}

/// All that comes from the normal form. The fields are those of [`Compiled`].
struct Recognizer {
    cnf: Cnf,
    tables: Vec<u8>,
    set_bytes: usize,
    markers: Vec<Option<u32>>,
    compounds: Vec<Compound>,
    trusts_patterns: bool,
    steps: Option<String>,
}

fn recognizer(
    request: &Request<'_>,
    Prepared { checked, lexer, .. }: &Prepared,
    lowered: Lowered,
    faults: &mut Vec<Diagnostic>,
) -> Result<Recognizer, TooLarge> {
    let Lowered { grammar, labelled, compounds, trusts_patterns, further_starts, .. } = lowered;
    // The markers of labels and starts are for the recognizer only. `CNF` and `STEPS` do not show
    // them.
    let mut marked = None;
    let mut labels = Vec::new();
    let mut markers = Vec::new();
    if !labelled.is_empty() || !further_starts.is_empty() {
        let marked = marked.insert(grammar.clone());
        labels = add_markers(checked, marked, &labelled);
        let last_symbol = grammar.vocabulary.last_symbol() + labels.len() as u32;
        markers = add_starts(marked, &further_starts, last_symbol)?;
    }
    let label_sets: Vec<_> =
        labels.iter().flat_map(|label| [&label.marker, &label.first]).chain(&markers).collect();

    // A token can be of several classes at once, which a state table cannot follow.
    let may_fold = request.fold_regular && request.kind != InputKind::Tokens;
    let folded = may_fold
        .then(|| layout::automaton(marked.as_ref().unwrap_or(&grammar), &label_sets))
        .flatten();
    let (cnf, steps) =
        if request.steps { with_steps(grammar)? } else { (grammar.into_cnf()?, None) };
    let marked = match marked {
        Some(marked) if folded.is_none() || !further_starts.is_empty() => Some(marked.into_cnf()?),
        _ => None,
    };
    let recognized = marked.as_ref().unwrap_or(&cnf);
    let (mut tables, set_bytes) = match folded {
        Some(folded) => folded,
        None => layout::chart(recognized, &label_sets)?,
    };
    write_labels(&labels, &mut tables);
    tables.number(lexer.is_some().into());
    if let Some(lexer) = lexer {
        // A published lexer is taken as it is, and looking at a large one takes time.
        let is_needed = lexer.steering.is_some() || !checked.conventions.trusts_lexer;
        let neighbours = if is_needed { Neighbours::of(recognized, lexer) } else { None };
        if let Some(neighbours) = &neighbours {
            warn_of_context_traps(checked, lexer, neighbours, request, faults);
        }
        layout::lexer(checked, lexer, neighbours.as_ref(), &mut tables)?;
    }
    let tables = tables.finish();
    let markers = [None].into_iter().chain(markers.iter().map(|it| it.members().next())).collect();
    Ok(Recognizer { cnf, tables, set_bytes, markers, compounds, trusts_patterns, steps })
}

/// Runs the check for ambiguity, and returns what [`Checked::is_unambiguous`] is to be.
fn is_unambiguous(
    request: &Request<'_>,
    Prepared { checked, lexer, .. }: &Prepared,
    Recognizer { tables, markers, .. }: &Recognizer,
    faults: &mut Vec<Diagnostic>,
) -> bool {
    let subject = Subject { checked, lexer: lexer.as_ref(), tables, markers };
    // The check takes a token for one symbol, but without a lexer the search runs its rules too.
    let searches_tokens = lexer.is_none() && checked.rules.iter().any(|it| it.is_token);
    check_ambiguity(&subject, request, faults) && !searches_tokens
}

/// Adds the tables for trees and values.
fn assemble(
    Prepared { checked, lexer, reparsed }: &Prepared,
    Recognizer { cnf, tables, set_bytes, markers, compounds, trusts_patterns, steps }: Recognizer,
    generator: Option<Vec<u8>>,
) -> Result<Compiled, TooLarge> {
    let mut value_tables = Vec::new();
    if checked.starts().any(|it| checked.rule(it).value_type.is_some()) {
        for grammar in [checked].into_iter().chain(reparsed) {
            value_tables.push(layout::parse_tables(grammar, &Events::of_values(grammar))?);
        }
    }
    Ok(Compiled {
        generator,
        vocabulary: checked.vocabulary.bytes.clone(),
        tables,
        cnf_tables: layout::cnf_tables(&cnf),
        parse_tables: layout::parse_tables(checked, &Events::of_trees(checked))?,
        value_tables,
        reductions: checked.reductions.clone(),
        markers,
        keywords: lexer.as_ref().map_or(Vec::new(), Lexer::keywords),
        set_bytes,
        is_steered: lexer.as_ref().is_some_and(|it| it.steering.is_some()),
        scans: lexer.as_ref().map_or(Vec::new(), Lexer::scans),
        entries: checked.vocabulary.entries.clone(),
        compounds,
        trusts_patterns,
        steps,
    })
}

fn with_steps(mut grammar: Grammar) -> Result<(Cnf, Option<String>), TooLarge> {
    let mut text = format!("// In plain rules\n{grammar}");

    for &pass in Pass::STANDARD {
        let step = grammar.step(pass)?;
        text += &format!("\n{step}");
        grammar = step.into_grammar();
    }
    Ok((Cnf::assume(grammar), Some(text)))
}
