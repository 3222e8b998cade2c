//! Runs a grammar that a test has compiled at run time, in place of generated code. The property
//! tests of the compiler and the mixed tests of the macro both include this file.

#![allow(dead_code, reason = "each of the two uses a part")]

use cnf_compiler::internal::{Diagnostic, Output, Recipe, Reduction, RuleInfo};
use cnf_runtime::Grammar;
use cnf_runtime::internal::{
    Generator, ParseTables, Reductions, ScanFunction, Tables, Text, Vocabulary,
};
use std::cell::Cell;
use std::ops::Range;

/// The grammar that this thread loaded last. A value is the index of a rule as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Loaded(pub usize);

/// What the generated code would hold in statics.
pub struct Statics {
    tables: Tables<'static>,
    /// The tables for trees and for values, by the index of the start.
    pub programs: Vec<ParseTables<'static>>,
    pub values: Vec<ParseTables<'static>>,
    pub markers: Vec<Option<u32>>,
    /// The tables for the tokens that are parsed again.
    pub tokens: Vec<ParseTables<'static>>,
    pub generator: Option<Generator<'static>>,
    pub reductions: Vec<Reduction>,
    pub rules: Vec<RuleInfo>,
    pub faults: Vec<Diagnostic>,
}

thread_local! {
    static LOADED: Cell<Option<&'static Statics>> = const { Cell::new(None) };
}

impl Loaded {
    pub fn statics() -> &'static Statics {
        LOADED.get().unwrap()
    }

    pub fn name(self) -> &'static str {
        &Self::statics().rules[self.0].name.text
    }
}

impl Grammar for Loaded {
    type Kind = Text;
    type __Classes = [u8; 64];

    fn __tables() -> &'static Tables<'static> {
        &Self::statics().tables
    }

    fn __rule(index: usize) -> Self {
        let rules = &Self::statics().rules;
        Self((0..rules.len()).filter(|&it| rules[it].is_reachable).nth(index).unwrap())
    }

    fn __name(self) -> &'static str {
        self.name()
    }
}

impl Statics {
    /// Makes this the grammar of [`Loaded`], if it has compiled. `scan` serves every `#[scan]`.
    pub fn install(
        output: Output,
        faults: &[Diagnostic],
        scan: fn(&str, usize) -> Option<usize>,
    ) -> Option<&'static Self> {
        let compiled = output.compiled?;
        let vocabulary = Vocabulary::new(compiled.vocabulary.leak());
        let read = |bytes: &Vec<u8>| ParseTables::new(vocabulary, bytes.clone().leak());
        let for_each_start = |first: ParseTables<'static>| {
            let starts = compiled.markers.iter().enumerate();
            starts.map(|(start, &marker)| first.starting_at(start, marker)).collect()
        };
        let mut value_tables = compiled.value_tables.iter().map(read);
        let scans = vec![ScanFunction::Text(scan); compiled.scans.len()].leak();
        let statics = &*Box::leak(Box::new(Self {
            tables: Tables::new(vocabulary, compiled.tables.leak()).with_scan_functions(scans),
            programs: for_each_start(read(&compiled.parse_tables)),
            values: value_tables.next().map_or(Vec::new(), for_each_start),
            tokens: value_tables.collect(),
            markers: compiled.markers,
            generator: compiled.generator.map(|it| Generator::new(vocabulary, it.leak())),
            reductions: compiled.reductions,
            rules: output.rules,
            faults: faults.to_vec(),
        }));
        LOADED.set(Some(statics));
        Some(statics)
    }

    /// Stands in for the generated actions. Every value is a text, which `action` makes from a
    /// reduction, its span, and the texts that it binds.
    pub fn run_actions(
        &self,
        input: &str,
        steps: Reductions,
        mut action: impl FnMut(&Reduction, Range<usize>, String) -> String,
    ) -> String {
        let stacks = vec![Vec::new(); self.rules.len()];
        let mut machine = Machine { statics: self, input, steps, stacks };
        while let Some(number) = machine.steps.next() {
            let reduction = &self.reductions[number as usize];
            let Some(recipe) = &reduction.recipe else {
                machine.stack(reduction.rule).pop().unwrap();
                continue;
            };
            let value = action(reduction, machine.steps.span(), machine.take(recipe));
            machine.stack(reduction.rule).push(value);
        }
        let [value] = &machine.stacks.concat()[..] else { panic!("left: {:?}", machine.stacks) };
        value.clone()
    }
}

struct Machine<'m> {
    statics: &'m Statics,
    input: &'m str,
    steps: Reductions,
    stacks: Vec<Vec<String>>,
}

impl Machine<'_> {
    fn stack(&mut self, rule: usize) -> &mut Vec<String> {
        &mut self.stacks[self.statics.rules[rule].stack as usize]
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
            Recipe::Repeated(iterations) => match self.steps.mark() as usize {
                0 => String::new(),
                mark => {
                    let last = self.take(&iterations[mark - 1]);
                    self.take(recipe) + &last
                }
            },
        }
    }
}
