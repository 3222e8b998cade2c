//! Each diagnostic, with its span. Most snapshots hold only our own messages, so they do not change
//! with the compiler; warnings and type errors come in rustc's words. Faults that name a path, or
//! take a huge grammar, are checked in `tests/outside`.
//!
//! `TRYBUILD=overwrite cargo test -p cnf-ui-tests` renews the snapshots.

#[test]
fn each_fault_is_reported_at_its_token() {
    trybuild::TestCases::new().compile_fail("cases/*.rs");
}

/// This page of the manual needs `proptest`.
#[cfg(doctest)]
#[doc = include_str!("../../docs/generating.md")]
mod generating {}
