//! What a user pays at build time: a cold build beside pest's, and each grammar's expansion and
//! tables. See `docs/performance.md`.

use cnf_compiler::Source;
use cnf_compiler::internal::{InputKind, Location, Part, Request, SourceId, compile, read};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

const BENCHES: &str = env!("CARGO_MANIFEST_DIR");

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
    let by_path = format!("cnf-grammar = {{ path = {:?} }}", Path::new(BENCHES).join(".."));
    // Cargo builds only a path dependency incrementally, which slows its first build.
    let as_from_git = format!("{by_path}\n[profile.dev.package.\"*\"]\nincremental = false");
    let (ours, as_from_git) = (User::new("ours", &by_path), User::new("from-git", &as_from_git));
    let declare = |rest: &str, input: &str| {
        format!(
            "cnf_grammar::cnf_grammar! {{ grammar G {rest} }} fn main() {{ \
             println!(\"{{}}\", G::accepts({input})); }}"
        )
    };
    let from = |path: &str| format!("from {path:?};");
    let pest_main = format!(
        "#[derive(pest_derive::Parser)] #[grammar = {:?}] struct G;
         fn main() {{ println!(\"{{}}\", <G as pest::Parser<_>>::parse(Rule::check, \"1\").is_ok()); }}",
        Path::new(BENCHES).join("grammars/json.pest"),
    );
    let pest = User::new("with-pest", "pest = \"2\"\npest_derive = \"2\"");
    let main = declare(&from(env!("CNF_BENCH_JSON")), "\"1\"");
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
    println!();

    println!("| grammar | expansion | rebuild of the user | recognition | trees | `CNF` |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for (name, path, kind) in [
        ("JSON", env!("CNF_BENCH_JSON"), InputKind::Text),
        ("URI", env!("CNF_BENCH_URI"), InputKind::Text),
        ("TOML", env!("CNF_BENCH_TOML"), InputKind::Text),
        ("words", env!("CNF_BENCH_WORDS"), InputKind::Words),
    ] {
        let main = match kind {
            InputKind::Words => declare(&format!("for [&str] {}", from(path)), "&[\"a\"]"),
            _ => declare(&from(path), "\"1\""),
        };
        let start = Instant::now();
        let sizes = expand(path, kind).map(|bytes| format!("{:.1} KB", bytes as f64 / 1e3));
        let (expansion, rebuild) = (start.elapsed().as_millis(), ours.rebuild(&main));
        println!("| {name} | {expansion} ms | {rebuild:.2} s | {} |", sizes.join(" | "));
    }

    let Some(root) = std::env::var_os("CNF_BENCH_ANTLR").map(PathBuf::from) else { return };
    for file in ["sql-sqlite/SQLiteParser.g4", "sql-mysql/MySqlParser.g4"] {
        let main = declare(&from(&root.join(file).to_string_lossy()), "\"\"");
        println!("| {file} | | {:.2} s | | | |", ours.rebuild(&main));
    }
}
