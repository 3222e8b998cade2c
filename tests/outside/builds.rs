//! Editions, features, rebuilds and binaries.

use crate::project::{Project, manifest, target};

#[test]
#[ignore = "builds another crate"]
fn strict_lints_pass_in_every_edition() {
    for edition in ["2018", "2021", "2024"] {
        let name = format!("edition{edition}");
        let project = Project::empty(&name);
        project.write("Cargo.toml", manifest(&name, edition, "") + "[workspace]\n");
        project.write("odd.bnf", "<[a](b) `c` <b> ::= 'x' <```>\n<```> ::= 'y'");
        project.write(
            "src/lib.rs",
            r#"//! A library.
            #![deny(warnings, missing_docs, missing_debug_implementations, rust_2018_idioms, clippy::pedantic)]
            #![forbid(unsafe_code, unreachable_patterns, clippy::all)]
            cnf_grammar::cnf_grammar! {
                #[steps] pub grammar Text { a_b -> "(" a_b ")" | async; async -> (); }
                pub grammar Tokens for [Option<&u8>] { S -> [Some(_)] [_]; }
                pub grammar Odd from "odd.bnf";
                #[lexer] #[generate] pub grammar Valued { S: usize -> a:"a"* b:("b" c:S)? => { a.len() + c.unwrap_or(0) + b.map_or(0, str::len) }; }
                grammar NeverUsed for [&str] { S -> "a"; }
            }
            const _: () = assert!(Text::accepts_const("()"));"#,
        );
        project.succeeds("clippy --offline --quiet");
        if edition == "2024" {
            project.succeeds("doc --no-deps");
            let page =
                std::fs::read_to_string(target().join("doc/edition2024/enum.Odd.html")).unwrap();
            assert!(page.contains("<code>[a](b) `c` &lt;b</code>"));
        }
    }
}

#[test]
#[ignore = "builds another crate"]
fn generated_code_allows_no_lint() {
    let library = r#"#![forbid(warnings, unused, unreachable_patterns, clippy::all)]
        cnf_grammar::cnf_grammar! {
            pub grammar Tokens for [Option<u8>] { S: u8 -> [Some(n)] [_] => { *n }; }
            pub grammar Many<'a>(a: &'a mut u8, b: u8, c: u8, d: u8, e: u8) { S: u8 -> "a" => { b } | #[recover] => { 0 }; }
            grammar List { List -> ShortList | LongList; ShortList -> "a"; LongList -> "b"; }
            #[lexer] #[generate] pub grammar Text { S: usize -> all:Name* => { all.len() }; #[token] Name -> 'a'+; }
        }"#;
    let project = Project::new("forbidding", "fn main() {}");
    project.write("src/lib.rs", library);
    project.succeeds("clippy --offline --quiet");
}

#[test]
#[ignore = "builds another crate"]
fn a_grammar_can_come_from_a_build_script() {
    let main = r#"cnf_grammar::cnf_grammar! { grammar G from concat!(env!("OUT_DIR"), "/g.abnf"); }
        fn main() { print!("{}", G::accepts("aa")); }"#;
    let project = Project::new("scripted", main);
    let script = r#"fn main() { std::fs::write(std::env::var("OUT_DIR").unwrap() + "/g.abnf", "s = 2%x61").unwrap(); }"#;
    project.write("build.rs", script);
    assert_eq!(project.succeeds("run"), "true");
}

#[test]
#[ignore = "builds another crate"]
fn an_edit_to_a_lexer_or_an_import_rebuilds() {
    let main = r#"cnf_grammar::cnf_grammar! { grammar G from "g/P.g4"; }
        fn main() { print!("{:?}", ["ax", "bx", "by"].map(G::accepts)); }"#;
    let project = Project::new("imported", main);
    project.write("g/P.g4", "parser grammar P; options { tokenVocab = L; } s : A X EOF ;");
    project.write("g/I.g4", "lexer grammar I; X : 'x' ;");
    for (file, text, verdicts) in [
        ("g/L.g4", "lexer grammar L; import I; A : 'a' ;", "[true, false, false]"),
        ("g/L.g4", "lexer grammar L; import I; A : 'b' ;", "[false, true, false]"),
        ("g/I.g4", "lexer grammar I; X : 'y' ;", "[false, false, true]"),
    ] {
        project.write(file, text);
        assert_eq!(project.succeeds("run"), verdicts);
    }
}

#[test]
#[ignore = "builds another crate"]
fn an_edited_file_is_used_and_only_its_tables_are_linked() {
    let main = r#"cnf_grammar::cnf_grammar! { grammar G from "g.abnf"; }
        fn main() { print!("{}", G::accepts(&std::env::args().nth(1).unwrap())); }"#;
    let project = Project::new("edited", main);
    for (letter, verdict) in [("a", "true"), ("b", "false")] {
        project.write(
            "g.abnf",
            format!("telltale = \"(\" telltale \")\" / \"{letter}\" ; a telltale comment\n"),
        );
        assert_eq!(project.succeeds("run --release -- (a)"), verdict);
    }
    let binary =
        std::fs::read(target().join(format!("release/edited{}", std::env::consts::EXE_SUFFIX)))
            .unwrap();
    let holds = |text: &str| binary.windows(text.len()).any(|it| it == text.as_bytes());
    assert!(holds("out of memory in `accepts`"));
    for absent in ["telltale", "PROGRAM", "earley", "parse/search", "generate/", "weights"] {
        assert!(!holds(absent), "the binary holds `{absent}`");
    }
}

#[test]
#[ignore = "builds another crate"]
fn a_renamed_dependency_of_a_member_without_src_finds_its_file() {
    let project = Project::empty("workspace");
    project.write("Cargo.toml", "[workspace]\nmembers = [\"a member\"]\nresolver = \"3\"\n");
    let member = manifest("member", "2021", ", package = \"cnf-grammar\"")
        .replace("\ncnf-grammar =", "\ngrammars =");
    project.write(
        "a member/Cargo.toml",
        member + "[[bin]]\nname = \"member\"\npath = \"bin/deep/main.rs\"\n",
    );
    project.write("a member/my grammars/g.txt", "S → aSb | ε");
    project.write(
        "a member/bin/deep/main.rs",
        r#"grammars::cnf_grammar! { #[runtime(::grammars)] grammar G from "my grammars/g.txt"; }
        fn main() { print!("{}", G::accepts("aabb")); }"#,
    );
    assert_eq!(project.succeeds("run --package member"), "true");
}

const BARE: &str = r#"#![no_std]
    cnf_grammar::cnf_grammar! { #[lexer] grammar G { S -> "(" S ")" S | (); } }
    const _: () = assert!(G::accepts_const("(())"));

    #[unsafe(no_mangle)]
    pub extern "C" fn check(byte: u8) -> bool {
        let mut memory = [0; 64];
        let mut recognizer = G::recognizer_in(&mut memory);
        recognizer.feed_bytes(&[b'(', byte]).and_then(|()| recognizer.finish()).is_ok() && G::CNF.iter().len() > 0
    }

    #[panic_handler]
    fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
        loop {}
    }
"#;

/// rustc refuses a static library that uses `alloc` without an allocator, or has two panic
/// handlers.
#[test]
#[ignore = "builds another crate"]
fn a_static_library_needs_neither_std_nor_an_allocator() {
    let project = Project::empty("bare");
    let rest =
        "[lib]\ncrate-type = [\"staticlib\"]\n[profile.dev]\npanic = \"abort\"\n[workspace]\n";
    project.write("Cargo.toml", manifest("bare", "2024", ", default-features = false") + rest);
    project.write("src/lib.rs", BARE);
    project.succeeds("build");

    project.write(
        "Cargo.toml",
        manifest("bare", "2024", ", default-features = false, features = [\"alloc\"]") + rest,
    );
    assert!(String::from_utf8(project.cargo("build").stderr).unwrap().contains("allocator"));
    let with_heap = r#"
        struct Heap;
        unsafe impl core::alloc::GlobalAlloc for Heap {
            unsafe fn alloc(&self, _: core::alloc::Layout) -> *mut u8 { core::ptr::null_mut() }
            unsafe fn dealloc(&self, _: *mut u8, _: core::alloc::Layout) {}
        }
        #[global_allocator]
        static HEAP: Heap = Heap;
        #[unsafe(no_mangle)]
        pub extern "C" fn parses() -> bool {
            cnf_grammar::cnf_grammar! { #[lexer] #[generate] grammar V(more: usize) { S: usize -> all:"a"* => { all.len() + more }; } }
            G::accepts("()") && G::forest("()").is_ok_and(|it| it.log_probability() == 0.0) && V::value(&V::sample(1, 2), 1).is_ok()
                && V::value_recovering("b", 1).1.len() == 1
        }"#;
    project.write("src/lib.rs", format!("{BARE}{with_heap}"));
    project.succeeds("build");
}

#[test]
#[ignore = "builds another crate"]
fn huge_grammars_do_not_overflow_the_compiler() {
    let declare = |rules: String| {
        format!("cnf_grammar::cnf_grammar! {{ grammar G {{ {rules} }} }}\nfn main() {{}}")
    };
    for deep in [
        format!("{}\"a\"{}", "(".repeat(10_000), ")".repeat(10_000)),
        format!("\"a\"{}", "?".repeat(10_000)),
    ] {
        let (passed, messages) = Project::new("deep", &declare(format!("S -> {deep};"))).check();
        assert!(
            !passed
                && messages
                    .contains("rule `S` nests groups and repetitions deeper than the limit of 100")
        );
    }
    let chain: String =
        (0..50_000).map(|index| format!("R{index} -> \"a\" R{};\n", index + 1)).collect();
    Project::new("chain", &declare(chain + "R50000 -> ();")).succeeds("check");
}
