//! Compiles the text of a call, and gives its actions a meaning.

use super::loaded::Statics;
use crate::{build, parse, sources};
use cnf_compiler::internal::{Diagnostic, Reduction};
use cnf_runtime::internal::Reductions;

pub fn load(text: &str) -> Result<&'static Statics, Vec<Diagnostic>> {
    let call = parse::call(text.parse().unwrap());
    let sources = sources::Sources::load(&call);
    let overlaps = |first: &str, second: &str| call.overlap(first, second);
    let build::Built { output, faults, .. } = build::build(&call, &sources, &overlaps).remove(0);
    Statics::install(output, &faults, super::model::scan).ok_or(faults)
}

impl Statics {
    /// Each action makes a text of its rule, alternative, span and bindings.
    pub fn value(&self, input: &str, steps: Reductions) -> String {
        self.run_actions(input, steps, |Reduction { rule, action, .. }, span, bound| {
            let own = self.reductions.iter().filter(|it| it.rule == *rule && it.action.is_some());
            let alternative = own.take_while(|it| it.action != *action).count();
            format!(" ({}#{alternative} {span:?}{bound})", self.rules[*rule].name.text)
        })
    }
}
