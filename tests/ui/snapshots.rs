//! Each diagnostic, with its span. The snapshots hold only our own messages, so they do not change
//! with the compiler; the exception is `warnings`, which come wrapped in rustc's words. Faults that
//! name a path, or take a huge grammar, are checked in `tests/outside`.
//!
//! `TRYBUILD=overwrite cargo test --test diagnostics` renews the snapshots.

#[test]
#[ignore = "builds another crate"]
fn each_fault_is_reported_at_its_token() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
