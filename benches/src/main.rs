//! Times cnf-grammar against its peers, and prints Markdown tables. An argument runs only the
//! works whose title contains it. See `docs/performance.md`.

mod grammars;
mod inputs;
#[cfg(feature = "slow-peers")]
mod language_peers;
mod measure;
mod peers;
mod report;
mod script;
mod works;

include!(concat!(env!("OUT_DIR"), "/modules.rs"));

fn main() {
    println!("| work | contestant | time | ratio | first call | peak heap |");
    println!("| --- | --- | --- | --- | --- | --- |");
    works::trees::all();
    works::real_code::all();
    works::verdicts::all();
    works::growth::all();
    works::hard_cases::all();
}
