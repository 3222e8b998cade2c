//! Declares the grammars that come from files, so that the environment can name other files.

use std::path::{Path, PathBuf};

/// The enum, its variable, the default file, and what follows the name in the declaration.
const GRAMMARS: [(&str, &str, &str, &str); 4] = [
    ("Json", "CNF_BENCH_JSON", "grammars/json.abnf", ""),
    ("Uri", "CNF_BENCH_URI", "grammars/uri.abnf", ""),
    ("Toml", "CNF_BENCH_TOML", "grammars/toml.abnf", ""),
    ("English", "CNF_BENCH_WORDS", "grammars/english.cfg", "for [&str]"),
];

/// The rules to keep, under the names that our own files and the RFCs give them.
const KEPT: [(&str, &str); 2] = [
    ("Json", "mapping list pair text numeral object array member string number"),
    ("Uri", "protocol server local tail scheme host port path-abempty query fragment"),
];

/// A folder under `CNF_BENCH_ANTLR`, its grammar, and the start rule. Its input is `large.txt`.
const ANTLR: [(&str, &str, &str); 6] = [
    ("sql-mysql", "MySqlParser.g4", "root"),
    ("sql-sqlite", "SQLiteParser.g4", "parse"),
    ("verilog-verilog", "VerilogParser.g4", "source_text"),
    ("pascal", "pascal.g4", "program"),
    ("scss", "ScssParser.g4", "stylesheet"),
    ("modelica", "modelica.g4", "stored_definition"),
];

fn antlr() -> String {
    println!("cargo::rerun-if-env-changed=CNF_BENCH_ANTLR");
    let (mut code, mut rows) = (String::new(), String::new());
    if let Some(root) = std::env::var_os("CNF_BENCH_ANTLR").map(PathBuf::from) {
        for (index, (name, file, start)) in ANTLR.into_iter().enumerate() {
            let [file, input] = [file, "large.txt"].map(|it| root.join(name).join(it));
            code += &format!(
                "cnf_grammar! {{ #[start({start:?})] #[allow(unused)] grammar Antlr{index} from {file:?}; }}\n"
            );
            rows += &format!(
                "({name:?}, include_str!({input:?}), |it| Antlr{index}::parse(it).is_ok(), |it| Antlr{index}::recognize(it).is_ok()),"
            );
        }
    }
    let row = "type Row = (&'static str, &'static str, fn(&str) -> bool, fn(&str) -> bool);";
    format!("{code}{row}\npub const ANTLR: &[Row] = &[{rows}];\n")
}

/// The file that a variable names, if it is set.
fn named(variable: &str) -> Option<PathBuf> {
    println!("cargo::rerun-if-env-changed={variable}");
    std::env::var_os(variable).map(|_| path(variable, ""))
}

/// The grammars for real code. Each is `None` unless its variable names a file.
fn languages() -> String {
    let in_module = |variable, name: &str, has_value: bool| {
        let file = named(variable)?;
        let name = format!("grammar::{name}");
        let value =
            if has_value { format!("Some(|it| {name}::value(it).is_ok())") } else { "None".into() };
        let module = format!("#[allow(dead_code)] #[path = {file:?}] mod grammar;");
        Some(format!("{{ {module} {} }}", language(&name, &value)))
    };
    let java = named("CNF_BENCH_JAVA").map(|file| {
        let grammar =
            format!("#[start(compilationUnit)] #[allow(unused)] grammar Java from {file:?};");
        format!("{{ cnf_grammar! {{ {grammar} }} {} }}", language("Java", "None"))
    });
    let constants = [
        ("LUA", in_module("CNF_BENCH_LUA", "Lua", true)),
        ("JAVA", java),
        ("JAVASCRIPT", in_module("CNF_BENCH_JAVASCRIPT", "Js", true)),
        ("PYTHON", in_module("CNF_BENCH_PYTHON", "Py", false)),
    ];
    let declare = |(name, value): (&str, Option<String>)| {
        format!("pub const {name}: Option<Language> = {};\n", value.as_deref().unwrap_or("None"))
    };
    constants.map(declare).concat()
}

/// The modules at the root of the crate. The grammar of JavaScript finds its types in `crate::ast`.
fn modules() -> String {
    let ast = named("CNF_BENCH_JAVASCRIPT").map(|grammar| grammar.with_file_name("ast.rs"));
    ast.map_or(String::new(), |file| format!("#[allow(dead_code)] #[path = {file:?}] mod ast;"))
}

fn language(name: &str, value: &str) -> String {
    format!(
        "Some(Language {{
            value: {value},
            parse: |it| {name}::parse(it).is_ok(),
            recognize: |it| {name}::recognize(it).is_ok(),
            heap: |it| crate::measure::heap(|| {name}::parse(it)),
        }})"
    )
}

fn path(variable: &str, default: &str) -> PathBuf {
    println!("cargo::rerun-if-env-changed={variable}");
    let path = std::env::var_os(variable).map_or(default.into(), PathBuf::from);
    path.canonicalize().unwrap_or_else(|error| panic!("{variable}: {}: {error}", path.display()))
}

fn main() {
    #[cfg(feature = "slow-peers")]
    lalrpop::Configuration::new()
        .emit_rerun_directives(true)
        .process_dir("src")
        .expect("a valid grammar");
    let mut code = antlr() + &languages();
    for (name, variable, default, input) in GRAMMARS {
        let path = path(variable, default);
        code += &format!("cnf_grammar! {{ pub grammar {name} {input} from {path:?}; }}\n");
        if let Some((_, rules)) = KEPT.iter().find(|it| it.0 == name) {
            let text = std::fs::read_to_string(&path).expect("a readable grammar");
            let is_defined =
                |rule: &&str| text.lines().any(|it| it.split_whitespace().next() == Some(rule));
            let kept = format!("{:?}", Vec::from_iter(rules.split(' ').filter(is_defined)));
            let kept = kept.trim_matches(['[', ']']);
            code += &format!(
                "cnf_grammar! {{ #[keep({kept})] pub grammar {name}Parts from {path:?}; }}\n"
            );
        }
        println!("cargo::rustc-env={variable}={}", path.display());
    }
    let sentences = path("CNF_BENCH_SENTENCES", "grammars/english.sentences");
    println!("cargo::rustc-env=CNF_BENCH_SENTENCES={}", sentences.display());
    let out = std::env::var_os("OUT_DIR").expect("Cargo sets it");
    for (name, text) in [("grammars.rs", code), ("modules.rs", modules())] {
        std::fs::write(Path::new(&out).join(name), text).expect("a writable OUT_DIR");
    }
}
