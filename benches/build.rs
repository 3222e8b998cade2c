//! Declares the grammars that come from files, so that the environment can name other files.

use std::path::{Path, PathBuf};

/// The enum, its variable, the default file, and what follows the name in the declaration.
const GRAMMARS: [(&str, &str, &str, &str); 4] = [
    ("Json", "CNF_BENCH_JSON", "grammars/json.abnf", ""),
    ("Uri", "CNF_BENCH_URI", "grammars/uri.abnf", ""),
    ("Toml", "CNF_BENCH_TOML", "grammars/toml.abnf", ""),
    ("English", "CNF_BENCH_WORDS", "grammars/english.cfg", "for [&str]"),
];

fn path(variable: &str, default: &str) -> PathBuf {
    println!("cargo::rerun-if-env-changed={variable}");
    let path = std::env::var_os(variable).map_or(default.into(), PathBuf::from);
    path.canonicalize().unwrap_or_else(|error| panic!("{variable}: {}: {error}", path.display()))
}

fn main() {
    let mut code = String::new();
    for (name, variable, default, input) in GRAMMARS {
        let path = path(variable, default);
        code +=
            &format!("cnf_grammar::cnf_grammar! {{ pub grammar {name} {input} from {path:?}; }}\n");
        println!("cargo::rustc-env={variable}={}", path.display());
    }
    let sentences = path("CNF_BENCH_SENTENCES", "grammars/english.sentences");
    println!("cargo::rustc-env=CNF_BENCH_SENTENCES={}", sentences.display());
    let out = std::env::var_os("OUT_DIR").expect("Cargo sets it");
    std::fs::write(Path::new(&out).join("grammars.rs"), code).expect("a writable OUT_DIR");
}
