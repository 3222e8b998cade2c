//! Compiles the text of a call, and gives its actions a meaning.

use super::loaded::Statics;
use crate::{build, parse, sources};
use cnf_compiler::internal::{AmbiguityCheck, Diagnostic, Reduction, Request, compile};
use cnf_runtime::internal::Reductions;

fn with_built<T>(text: &str, job: impl FnOnce(build::Built<'_>) -> T) -> T {
    let call = parse::call(text.parse().unwrap());
    let sources = sources::Sources::load(&call);
    let overlaps = |first: &str, second: &str| call.overlap(first, second);
    job(build::build(&call, &sources, &overlaps).remove(0))
}

pub fn load(text: &str) -> Result<&'static Statics, Vec<Diagnostic>> {
    with_built(text, |build::Built { output, faults, .. }| {
        Statics::install(output, &faults, super::model::scan).ok_or(faults)
    })
}

/// The errors that `#[unambiguous]` would give if it had only so many steps for conflicts.
pub fn proof_errors(text: &str, steps: usize) -> Vec<Diagnostic> {
    with_built(text, |built| {
        let request = Request {
            ambiguity: AmbiguityCheck::Prove,
            conflict_steps: Some(steps),
            ..built.request
        };
        let mut faults = Vec::new();
        compile(&request, &mut faults);
        faults.retain(Diagnostic::is_error);
        faults
    })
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
