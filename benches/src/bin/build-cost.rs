//! What a user pays for depending on the crate: a cold build beside pest's, each grammar's expansion
//! and tables, and the size of a program. An argument selects `cold`, `grammars` or `size`. See
//! `docs/performance.md`.

use cnf_compiler::Source;
use cnf_compiler::internal::{InputKind, Location, Part, Request, SourceId, compile, read};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

const BENCHES: &str = env!("CARGO_MANIFEST_DIR");
const PEST: &str = "pest = \"2\"\npest_derive = \"2\"";

/// A small crate in the target folder.
struct User(PathBuf);

impl User {
    fn new(name: &str, dependencies: &str) -> Self {
        let folder = Path::new(BENCHES).join("target/users").join(name);
        std::fs::create_dir_all(folder.join("src")).expect("a writable target folder");
        let package = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n[workspace]\n");
        std::fs::write(
            folder.join("Cargo.toml"),
            format!("{package}[dependencies]\n{dependencies}"),
        )
        .expect("as above");
        std::fs::copy(Path::new(BENCHES).join("Cargo.lock"), folder.join("Cargo.lock"))
            .expect("a lock file");
        Self(folder)
    }

    /// The seconds of a debug build, from nothing or with the dependencies built.
    fn build(&self, main: &str, cold: bool) -> f64 {
        std::fs::write(self.0.join("src/main.rs"), main).expect("a writable target folder");
        let _ = std::fs::remove_dir_all(self.0.join(if cold {
            "target"
        } else {
            "target/debug/incremental"
        }));
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args(["build", "--quiet", "--offline", "--target-dir", "target"])
            .current_dir(&self.0);
        let start = Instant::now();
        assert!(cargo.status().expect("Cargo").success());
        start.elapsed().as_secs_f64()
    }

    /// The bytes of the program, as it would be shipped.
    fn size(&self, main: &str) -> u64 {
        std::fs::write(self.0.join("src/main.rs"), main).expect("a writable target folder");
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args(["build", "--release", "--quiet", "--offline", "--target-dir", "target"])
            .envs([("CARGO_PROFILE_RELEASE_LTO", "true"), ("CARGO_PROFILE_RELEASE_STRIP", "true")])
            .current_dir(&self.0);
        assert!(cargo.status().expect("Cargo").success());
        let program = self.0.join("target/release").join(self.0.file_name().expect("a name"));
        let program = program.with_extension(std::env::consts::EXE_EXTENSION);
        program.metadata().expect("a program").len()
    }

    /// The best of three.
    fn rebuild(&self, main: &str) -> f64 {
        (0..3).map(|_| self.build(main, false)).fold(f64::INFINITY, f64::min)
    }
}

/// Does the macro's work on a file, and returns the sizes of the tables.
fn expand(path: &str, kind: InputKind) -> [usize; 3] {
    let source = Source::open(path, None).expect("a readable grammar");
    let (location, mut faults) = (Location { source: SourceId::INLINE, offset: 0 }, Vec::new());
    let syntax = read(&source, SourceId(0), kind, &mut faults);
    let request = Request::new(location, kind, vec![Part::new(&syntax)]);
    let tables = compile(&request, &mut faults).compiled.expect("a valid grammar");
    [
        tables.vocabulary.len() + tables.tables.len(),
        tables.parse_tables.len(),
        tables.cnf_tables.len(),
    ]
}

fn main() {
    if !cfg!(debug_assertions) {
        return eprintln!("run this without `--release`: Cargo does not optimize macros");
    }
    let wanted = std::env::args().nth(1);
    let tables: [(&str, fn()); 3] =
        [("cold", cold_builds), ("grammars", grammars), ("size", sizes)];
    for (name, table) in tables {
        if wanted.as_ref().is_none_or(|it| it == name) {
            table();
            println!();
        }
    }
}

fn by_path() -> String {
    format!("cnf-grammar = {{ path = {:?} }}", Path::new(BENCHES).join(".."))
}

/// A program that validates `input` with the grammar in a file. `kind` is its `for …`, if any.
fn validator(kind: &str, path: &str, input: &str) -> String {
    format!(
        "cnf_grammar::cnf_grammar! {{ grammar G {kind} from {path:?}; }}
         fn main() {{ println!(\"{{}}\", G::accepts({input})); }}"
    )
}

fn cold_builds() {
    // Cargo builds only a path dependency incrementally, which slows its first build.
    let as_from_git = format!("{}\n[profile.dev.package.\"*\"]\nincremental = false", by_path());
    let (ours, as_from_git) = (User::new("ours", &by_path()), User::new("from-git", &as_from_git));
    let pest_main = format!(
        "#[derive(pest_derive::Parser)] #[grammar = {:?}] struct G;
         fn main() {{ println!(\"{{}}\", <G as pest::Parser<_>>::parse(Rule::check, \"1\").is_ok()); }}",
        Path::new(BENCHES).join("grammars/json.pest"),
    );
    let pest = User::new("with-pest", PEST);
    let main = validator("", env!("CNF_BENCH_JSON"), "\"1\"");
    let users = [
        ("pest", &pest, &pest_main),
        ("this crate, from git", &as_from_git, &main),
        ("this crate, by path", &ours, &main),
    ];
    // They take turns, so that a slow spell of the machine hits them alike.
    let mut best = [f64::INFINITY; 3];
    for _ in 0..5 {
        for ((_, user, main), best) in users.iter().zip(&mut best) {
            *best = best.min(user.build(main, true));
        }
    }
    println!("| a JSON validator with | cold debug build | ratio |\n| --- | --- | --- |");
    for ((name, ..), seconds) in users.iter().zip(best) {
        println!("| {name} | {seconds:.1} s | {:.2} |", seconds / best[0]);
    }
}

fn grammars() {
    let ours = User::new("ours", &by_path());
    println!("| grammar | expansion | rebuild of the user | recognition | trees | `CNF` |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for (name, path, kind) in [
        ("JSON", env!("CNF_BENCH_JSON"), InputKind::Text),
        ("URI", env!("CNF_BENCH_URI"), InputKind::Text),
        ("TOML", env!("CNF_BENCH_TOML"), InputKind::Text),
        ("words", env!("CNF_BENCH_WORDS"), InputKind::Words),
    ] {
        let main = match kind {
            InputKind::Words => validator("for [&str]", path, "&[\"a\"]"),
            _ => validator("", path, "\"1\""),
        };
        let start = Instant::now();
        let sizes = expand(path, kind).map(|bytes| format!("{:.1} KB", bytes as f64 / 1e3));
        let (expansion, rebuild) = (start.elapsed().as_millis(), ours.rebuild(&main));
        println!("| {name} | {expansion} ms | {rebuild:.2} s | {} |", sizes.join(" | "));
    }

    let Some(root) = std::env::var_os("CNF_BENCH_ANTLR").map(PathBuf::from) else { return };
    for file in ["sql-sqlite/SQLiteParser.g4", "sql-mysql/MySqlParser.g4"] {
        let main = validator("", &root.join(file).to_string_lossy(), "\"\"");
        println!("| {file} | | {:.2} s | | | |", ours.rebuild(&main));
    }
}

/// Each program parses its argument with a grammar of two rules, and prints the error.
fn sizes() {
    const OURS: &str = r#"cnf_grammar::cnf_grammar! {
        grammar G { List -> "[" Item ** "," "]"; Item -> ['0'..='9']+ | List; }
    }"#;
    const WITH_PEST: &str = r##"#[derive(pest_derive::Parser)]
        #[grammar_inline = r#"list = { "[" ~ (item ~ ("," ~ item)*)? ~ "]" } item = { '0'..'9'+ | list }"#]
        struct G;"##;
    const WITH_PEG: &str = r#"peg::parser! { grammar g() for str {
        pub rule list() = "[" item() ** "," "]"
        rule item() = ['0'..='9']+ / list()
    } }"#;
    let program = |grammar: &str, call: &str| {
        format!(
            "{grammar} fn main() {{
                let text = std::env::args().nth(1).unwrap_or_default();
                match {call} {{
                    Ok(found) => drop(std::hint::black_box(found)),
                    Err(error) => println!(\"{{error}}\"),
                }}
            }}"
        )
    };
    let ours = User::new("ours", &by_path());
    let (pest, peg) = (User::new("with-pest", PEST), User::new("with-peg", "peg = \"0.8\""));
    let bare = peg.size(&program("", "text.parse::<u8>()"));
    println!("| a grammar of two rules with | adds to the program |\n| --- | --- |");
    for (name, user, grammar, call) in [
        ("`recognize`", &ours, OURS, "G::recognize(&text)"),
        ("`parse`", &ours, OURS, "G::parse(&text)"),
        ("pest", &pest, WITH_PEST, "<G as pest::Parser<_>>::parse(Rule::list, &text)"),
        ("rust-peg", &peg, WITH_PEG, "g::list(&text)"),
    ] {
        println!("| {name} | {} KB |", (user.size(&program(grammar, call)) - bare) / 1000);
    }
}
