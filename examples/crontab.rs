//! A validator made from an ABNF file. It checks crontabs, or with no argument some samples.
//!
//!     cargo run --example crontab -- FILE...

use cnf_grammar::cnf_grammar;
use std::process::ExitCode;

mod support;

cnf_grammar! {
    #[unambiguous]
    grammar Crontab from "examples/grammars/crontab.abnf";
}

fn main() -> ExitCode {
    support::validate(
        Crontab::recognize,
        &[
            ("MAILTO=ops\n# backups\n*/15 9-17 * * Mon-Fri backup --quick\n", true),
            ("@daily rotate-logs", true),
            ("0 24 * * * too-late", false),
            ("30 4 1,15 * no-weekday", false),
        ],
    )
}
