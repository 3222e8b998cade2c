//! No call of the macro makes it panic or hang.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| check(text));

fn check(text: &str) {
    if let Ok(tokens) = text.parse()
        && !may_name_file(text)
    {
        assert!(!cnf_codegen::run(tokens).is_empty());
    }
}

/// The fuzzer must not choose files to read. The earlier grammar of each seed is `A`.
fn may_name_file(text: &str) -> bool {
    text.contains("using") || text.split("from").skip(1).any(|rest| !rest.starts_with(" A {"))
}
