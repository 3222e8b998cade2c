//! Gives each form its level.

use super::forms::{Form, Former, Leveled};
use super::{Declared, dangling, report};
use crate::base::{Diagnostic, RuleId};
use crate::check::{Alternative, Operator, Role, Rule, Tag, Term, Written};

/// How far below an alternative a rule of operators, such as `Op -> "+" | "*"`, is looked for.
const OPERATOR_RULE_DEPTH: usize = 2;

/// Rewrites the alternatives of each rule that has levels. Returns the faults, by rule.
pub(in crate::check) fn assign(
    rules: &mut [Rule<Written>],
    declared: &[Declared],
) -> Vec<(RuleId, Diagnostic)> {
    let mut faults = Vec::new();
    let mut homes = Vec::new();
    for id in
        (0..rules.len() as u32).map(RuleId).filter(|id| !declared[id.index()].levels.is_empty())
    {
        let mut former = Former { id, rules, declared, visited: Vec::new() };
        let mut found = Vec::new();
        let mut leveled = Vec::new();
        for form in former.forms(id, 0) {
            homes.push(form.home);
            leveled.extend(with_levels(&former, form, &mut found));
        }
        let deciding = dangling::resolve(&former, &mut leveled, &mut found);
        report::faults(&former, &leveled, &deciding, &mut found);
        found.retain(|fault| fault.is_error() || rules[id.index()].warns);
        faults.extend(found.into_iter().map(|fault| (id, fault)));
        // A wrapper that is written out no longer marks where an operand begins, so its label
        // moves.
        let label = wrapper_label(id, rules, &leveled);
        let rule = &mut rules[id.index()];
        rule.label = rule.label.take().or(label);
        rule.alternatives = alternatives(id, &declared[id.index()], leveled);
    }
    faults.extend(report::stray_precs(declared, &homes));
    faults
}

/// The first label among the rules that wrap a right operand.
fn wrapper_label(id: RuleId, rules: &[Rule<Written>], forms: &[Leveled]) -> Option<String> {
    let operands = forms.iter().filter_map(|it| Some(&it.form.items[it.form.operands(id)[1]?]));
    operands.flat_map(Term::tags).find_map(|tag| match tag {
        Tag::Alternative(wrapper, _) => rules[wrapper.index()].label.clone(),
        _ => None,
    })
}

/// A form has the level of its `#[prec]`, or else of its first operator. If that stands in a
/// group, the form is split by the group's options.
fn with_levels(former: &Former<'_>, form: Form, faults: &mut Vec<Diagnostic>) -> Vec<Leveled> {
    let own = &former.declared[former.id.index()];
    let operand = Term::Rule(former.id);
    let [left, right] = form.operands(former.id);
    let (location, prec) = &former.declared[form.home.0.index()].alternatives[form.home.1 as usize];
    let is_open = left.or(right).is_some();
    let repetitions = form.items.iter().filter(|it| {
        is_open
            && matches!(it.bare(), Term::Repeat { min: 1.., .. } | Term::Repeat { max: None, .. })
    });
    let repeated: Vec<_> = repetitions.flat_map(|item| own.within(item, &operand)).collect();
    // An operator that is named twice is a prefix at its later level.
    let pick = |levels: Vec<u32>| {
        if left.is_some() { levels.first().copied() } else { levels.last().copied() }
    };
    let leveled =
        |form, level: Option<u32>, is_repeated| Leveled { form, level, is_repeated, short_form: 0 };

    if let Some(prec) = prec {
        let level = pick(own.matching(&|name| name.is_same(prec)));
        if level.is_none() {
            let message = "no level has this name; add one to the rule, as in `#[left(\"name\")]`";
            faults.push(Diagnostic::error(prec.location, message));
        }
        return vec![leveled(form, level, false)];
    }
    let has_level = |term: &Term<Written>| *term.bare() != operand && !own.of(term).is_empty();
    for depth in [0, OPERATOR_RULE_DEPTH].into_iter().take(1 + usize::from(is_open)) {
        for place in form.places() {
            let options = former.options(&form.items[place], depth);
            if options.iter().any(has_level) {
                let is_chain = form.items.iter().any(has_operand_between);
                if is_chain && repeated.iter().any(|&level| level != repeated[0]) {
                    faults.push(Diagnostic::error(*location, MIXED_LEVELS));
                }
                let split = |it: Term<Written>| {
                    leveled(form.with(place, vec![it.clone()]), pick(own.of(&it)), is_chain)
                };
                return options.into_iter().map(split).collect::<Vec<_>>();
            }
        }
    }
    // Of `E ("[" E "]")+`, the first operator counts.
    let iterations = form
        .items
        .iter()
        .filter(|it| !repeated.is_empty() && matches!(it.bare(), Term::Repeat { min: 1.., .. }));
    let mut inside = Vec::new();
    for iteration in iterations {
        iteration.walk(&mut |term| inside.extend(has_level(term).then(|| term.clone())))
    }
    if let Some(first) = inside.first() {
        return vec![leveled(form, pick(own.of(first)), true)];
    }
    // `#[left(E)]` serves `E E`, and any other form that has no operator.
    let level = if is_open { pick(own.of(&operand)) } else { None };
    vec![leveled(form, level, false)]
}

const MIXED_LEVELS: &str = "the operators in this repetition have different levels, but it makes \
    one node; give each level an alternative of its own";

fn has_operand_between(item: &Term<Written>) -> bool {
    item.contains(|term| matches!(term, Term::Tagged(Tag::Operand(Role::Between), _)))
}

fn alternatives(id: RuleId, own: &Declared, leveled: Vec<Leveled>) -> Vec<Alternative<Written>> {
    let homes: Vec<_> = leveled.iter().map(|it| it.form.home).collect();
    let alternative = |Leveled { mut form, level, is_repeated, short_form }| {
        let [left, right] = form.operands(id);
        let level = if left.is_some() || right.is_some() { level } else { None };
        let operator = level.map(|level| Operator {
            level,
            associativity: own.levels[level as usize].associativity,
            has_left_operand: left.is_some(),
            has_right_operand: right.is_some(),
            repetition: homes
                .iter()
                .position(|&home| is_repeated && home == form.home)
                .map(|it| it as u32),
        });
        // Even without a level, a right operand passes on the ban on short forms.
        for (place, role) in [(right, Role::Right), (operator.and(left), Role::Left)] {
            if let Some(place) = place {
                form.tag(place, role);
            }
        }
        Alternative {
            index: form.index,
            term: Term::Sequence(form.items),
            via: form.via,
            operator,
            short_form,
        }
    };
    leveled.into_iter().map(alternative).collect()
}
