//! Compiles the text of a call, and runs it in place of generated code.

use crate::{build, parse, sources};
use cnf_compiler::internal::{Diagnostic, Output, Recipe, Reduction};
use cnf_runtime::Grammar;
use cnf_runtime::internal::{self as runtime, ParseTables, Reductions, Tables, Vocabulary};
use std::cell::Cell;

/// The grammar that this thread loaded last. A value is the name of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Loaded(pub &'static str);

pub struct Statics {
    tables: Tables<'static>,
    /// For each start.
    pub programs: Vec<ParseTables<'static>>,
    pub values: Vec<ParseTables<'static>>,
    pub markers: Vec<Option<u32>>,
    pub tokens: Vec<ParseTables<'static>>,
    pub reductions: Vec<Reduction>,
    output: Output,
    pub faults: Vec<Diagnostic>,
}

thread_local! {
    static LOADED: Cell<Option<&'static Statics>> = const { Cell::new(None) };
}

impl Grammar for Loaded {
    type Kind = runtime::Text;
    type __Classes = [u8; 32];

    fn __tables() -> &'static Tables<'static> {
        &LOADED.get().unwrap().tables
    }

    fn __rule(index: usize) -> Self {
        let mut variants = LOADED.get().unwrap().output.rules.iter().filter(|it| it.is_reachable);
        Self(&variants.nth(index).unwrap().name.text)
    }

    fn __name(self) -> &'static str {
        self.0
    }
}

pub fn load(text: &str) -> Result<&'static Statics, Vec<Diagnostic>> {
    let call = parse::call(text.parse().unwrap());
    let sources = sources::Sources::load(&call);
    let overlaps = |first: &str, second: &str| call.overlap(first, second);
    let build::Built { mut output, faults, .. } =
        build::build(&call, &sources, &overlaps).remove(0);
    let Some(compiled) = output.compiled.take() else { return Err(faults) };
    let vocabulary = Vocabulary::new(compiled.vocabulary.leak());
    let for_each_start = |bytes: &[u8]| {
        let bytes = &*bytes.to_vec().leak();
        let first = || ParseTables::new(vocabulary, bytes);
        let further = compiled.markers.iter().enumerate().skip(1);
        [first()]
            .into_iter()
            .chain(further.map(|(start, &marker)| first().starting_at(start, marker)))
            .collect()
    };
    let tokens =
        compiled.value_tables[1..].iter().map(|it| ParseTables::new(vocabulary, it.clone().leak()));
    let scans = vec![runtime::ScanFunction::Text(super::model::scan); compiled.scans.len()].leak();
    let statics = &*Box::leak(Box::new(Statics {
        tables: Tables::new(vocabulary, compiled.tables.leak()).with_scan_functions(scans),
        programs: for_each_start(&compiled.parse_tables),
        values: for_each_start(&compiled.value_tables[0]),
        tokens: tokens.collect(),
        markers: compiled.markers,
        reductions: compiled.reductions,
        output,
        faults,
    }));
    LOADED.set(Some(statics));
    Ok(statics)
}

/// Stands in for the generated actions. Each makes a text of its rule, alternative, span and bindings.
struct Machine<'m> {
    statics: &'m Statics,
    input: &'m str,
    steps: Reductions,
    stacks: Vec<Vec<String>>,
}

impl Machine<'_> {
    fn stack(&mut self, rule: usize) -> &mut Vec<String> {
        &mut self.stacks[self.statics.output.rules[rule].stack as usize]
    }

    fn take(&mut self, recipe: &Recipe) -> String {
        match recipe {
            Recipe::Value(rule, _) => self.stack(*rule).pop().unwrap(),
            Recipe::Covered(_) => format!(" {:?}", &self.input[self.steps.covered()]),
            Recipe::All(parts) => {
                parts.iter().rfold(String::new(), |it, part| self.take(part) + &it)
            }
            Recipe::Branches(branches) => {
                let branch = self.steps.mark() as usize;
                self.take(&branches[branch])
            }
            Recipe::Optional(inner) => self.take(&Recipe::Repeated(vec![Recipe::clone(inner)])),
            Recipe::Repeated(rounds) => match self.steps.mark() as usize {
                0 => String::new(),
                mark => {
                    let last = self.take(&rounds[mark - 1]);
                    self.take(recipe) + &last
                }
            },
        }
    }
}

impl Statics {
    pub fn value(&self, input: &str, steps: Reductions) -> String {
        let stacks = vec![Vec::new(); self.output.rules.len()];
        let mut machine = Machine { statics: self, input, steps, stacks };
        while let Some(number) = machine.steps.next() {
            let Reduction { rule, recipe, action, .. } = &self.reductions[number as usize];
            let Some(recipe) = recipe else {
                machine.stack(*rule).pop().unwrap();
                continue;
            };
            let (name, span) = (&self.output.rules[*rule].name.text, machine.steps.span());
            let own = self.reductions.iter().filter(|it| it.rule == *rule && it.action.is_some());
            let alternative = own.take_while(|it| it.action != *action).count();
            let value = format!(" ({name}#{alternative} {span:?}{})", machine.take(recipe));
            machine.stack(*rule).push(value);
        }
        let [value] = &machine.stacks.concat()[..] else { panic!("left: {:?}", machine.stacks) };
        value.clone()
    }
}
