//! Every diagnostic, with its span. The snapshots of errors hold only our own messages, so they do
//! not change with the compiler. Warnings come wrapped in rustc's words, and faults in files name
//! paths, so `tests/outside` checks those.
//!
//! `TRYBUILD=overwrite cargo test --test diagnostics` renews the snapshots.

#[test]
fn each_fault_is_reported_at_its_token() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
