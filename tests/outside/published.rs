//! Grammars as other people publish them. They are not ours to ship, so these tests are ignored
//! unless asked for, and read them from under the folder that `CNF_PUBLISHED_GRAMMARS` names.

use crate::project::{Project, manifest};

fn root() -> String {
    std::env::var("CNF_PUBLISHED_GRAMMARS").expect("a folder of published grammars")
}

fn folder() -> String {
    root() + "/notations"
}

/// A file, the attributes it needs, two sentences, and a near miss.
const WORKING: [(&str, &str, [&str; 3]); 8] = [
    ("semver.bnf", "", ["1.0.0", "10.2.3-rc.1+exp.007", "1.02.3"]),
    (
        "postal-address.bnf",
        "",
        [
            "J.SmithJr.;12Elm Road4;Springfield,IL62704;",
            "AdaKing;1Main;Ely,NV89301;",
            "AdaKing;1Main;Ely,NV8930;",
        ],
    ),
    ("bnf.bnf", "", ["<a> ::= \"x\" | <b-2>\n", "<a>::='y' <a>\n <b> ::= \"\"\n", "<a> ::= x\n"]),
    (
        "turtle.ebnf",
        "#[lexer] #[skip(WS)]",
        [
            "@prefix ex: <http://example.org/> .\nex:cat a ex:Pet ; ex:age 3, 2.5e1 .",
            "[] <p> ( \"a\"@en '''b''' ) .",
            "ex :cat a .",
        ],
    ),
    (
        "sparql.ebnf",
        "#[lexer] #[skip(WS)]",
        [
            "SELECT ?x WHERE { ?x <age> ?n . FILTER(?n > 2) } LIMIT 5",
            "ASK { ?s a ?o }",
            "SELECT ? x WHERE { }",
        ],
    ),
    (
        "xml-rex.ebnf",
        "",
        [
            "<?xml version=\"1.0\"?><!-- c --><a b='1&amp;'>é<c/><![CDATA[<]]></a>\n",
            "<!DOCTYPE a [<!ELEMENT a ANY>]><a/>",
            "<a><!-- -- --></a>",
        ],
    ),
    (
        "toy.cfg",
        "",
        ["the dog chased a cat", "a cat sat the dog on the cat in a dog", "the dog chased"],
    ),
    ("spanish2.pcfg", "", ["niños", "hombres y mujeres mayores", "mayores niños"]),
];

#[test]
#[ignore = "needs CNF_PUBLISHED_GRAMMARS"]
fn working_grammars_accept_their_sentences() {
    let block = |&(file, attributes, inputs): &(&str, &str, [&str; 3])| {
        let (kind, input) = match file.ends_with("cfg") {
            true => ("for [&str]", "&it.split(' ').collect::<Vec<_>>()"),
            false => ("", "it"),
        };
        let path = format!("{}/{file}", folder());
        format!(
            "{{ cnf_grammar::cnf_grammar! {{ {attributes} grammar G {kind} from {path:?}; }}
               println!(\"{file} {{:?}}\", {inputs:?}.map(|it| (G::accepts({input}), G::parse({input}).is_ok()))); }}"
        )
    };
    let main = format!("fn main() {{ {} }}", WORKING.iter().map(block).collect::<String>());
    let expected =
        WORKING.map(|(file, ..)| format!("{file} [(true, true), (true, true), (false, false)]\n"));
    assert_eq!(Project::new("published", &main).succeeds("run"), expected.concat());
}

#[test]
#[ignore = "needs CNF_PUBLISHED_GRAMMARS"]
fn broken_grammars_get_errors_at_the_right_lines() {
    let cases =
        [("sql-select.bnf", &[11, 14, 34, 56, 108][..]), ("xml-with-typos.ebnf", &[103, 104])];
    for (file, lines) in cases {
        let path = format!("{}/{file}", folder());
        let main =
            format!("cnf_grammar::cnf_grammar! {{ grammar G from {path:?}; }} fn main() {{}}");
        let (passed, messages) = Project::new("broken", &main).check();
        let marker = format!("--> {path}:");
        let places = messages.split(&marker).skip(1);
        let found: Vec<u32> =
            places.map(|place| place.split(':').next().unwrap().parse().unwrap()).collect();
        assert!(!passed && found == lines, "{found:?} in {messages}");
    }
}

/// A declaration in which `~` is the folder, its sentences, and near misses.
const SPECIFICATIONS: [(&str, &[&str], &[&str]); 9] = [
    (
        r#"grammar G from "~/specifications/xml10-2e.ebnf";"#,
        &[
            "<?xml version='1.0'?><!DOCTYPE a [<!ENTITY e \"x\">]><a b='&e;'>é ]] <![CDATA[<]]><?p ?><!-- - --></a>",
            "<xml/>",
        ],
        &["<a>]]></a>", "<a><?XmL x?></a>", "<a><!-- -- --></a>", "<a b='<'/>", "<1/>"],
    ),
    (
        r#"#[lexer] #[skip(Space, Comment)]
        #[token(IntegerLiteral, DecimalLiteral, DoubleLiteral, StringLiteral, URIQualifiedName, BracedURILiteral)]
        grammar G from "~/specifications/xpath31.ebnf" using "~/specifications/xml10-2e.ebnf" {
            QName -> NCName | Prefixed;
            #[token] Prefixed -> NCName ":" NCName;
            #[token] NCName -> ['a'..='z' | 'A'..='Z' | '_'] ['a'..='z' | 'A'..='Z' | '_' | '0'..='9' | '-' | '.']*;
            Space -> [' ' | '\n']+;
        }"#,
        &[
            "for $x in //a[@b = 'it''s'] return $x/c + 1.5e3",
            "1 (: a (: b :) :) idiv 2",
            "map { 'k': [1, 2] }?k => f:g()",
        ],
        &["for $x in 1", "1 (: a + 2", "a[", "1 +"],
    ),
    (
        r##"#[lexer] #[skip(WS, Comment)] #[ignore_case(except("a"))]
        grammar G from "~/specifications/sparql12.bnf" { Comment -> "#" [^ '\n']*; }"##,
        &[
            "prefix e: <http://e/> Select ?x { ?x a e:C # note\n filter(?x < 2) } LIMIT 5",
            "ASK { << ?s ?p ?o >> ?q 1.5 }",
        ],
        &["SELECT ?x { ?x A ?y }", "SELECT ? x { }", "SELECT ?x { } LIMIT 1.5"],
    ),
    (
        r#"#[start("http-URI")] grammar G from "~/specifications/rfc9110-collected.abnf"
        using "~/uri/rfc3986.abnf", "~/email/rfc5322.abnf";"#,
        &["http://u@[::1]:80/a/b?c=%20", "HTTP://a"],
        &["http://a/b#c", "http://a:1:2", "https://a"],
    ),
    (
        r#"#[start(From)] grammar G from "~/specifications/rfc9110-collected.abnf"
        using "~/uri/rfc3986.abnf", "~/email/rfc5322.abnf";"#,
        &["Ada <ada@example.org>", "a@b (note)"],
        &["Ada ada@example.org", "a@"],
    ),
    (
        r#"#[start(Host)] grammar G from "~/specifications/rfc9110-body.abnf" using "~/uri/rfc3986.abnf";"#,
        &["example.org:8080", "[::1]"],
        &["a:1:2", "a/b"],
    ),
    (
        r#"#[start(Accept)] grammar G from "~/specifications/rfc9110-body.abnf";"#,
        &["text/html, */*;q=0.8", ""],
        &["text", "text/html,", "a/b c/d"],
    ),
    (
        r#"#[start("HTTP-message")] grammar G from "~/specifications/rfc7230-appendixB-paginated.abnf"
        using "~/uri/rfc3986.abnf";"#,
        &["GET /a?b HTTP/1.1\r\nHost: a\r\n\r\n", "HTTP/1.1 200 OK\r\n\r\nbody"],
        &[
            "GET /a?b http/1.1\r\n\r\n",
            "GET / HTTP/1.1\r\nHost : a\r\n\r\n",
            "HTTP/1.1 20 OK\r\n\r\n",
        ],
    ),
    (r#"grammar G from "~/json/rfc8259.abnf";"#, &["[1, {\"a\": null}]"], &["[1,]"]),
];

/// Holds the samples of a grammar `G` to its recognizer and its parser.
const SAMPLES: &str = "for seed in 0..20 {
    let text = G::sample(seed, 20 * seed as usize);
    assert!(G::recognize(&text).is_ok() && G::parse(&text).is_ok(), \"{text:?}\");
}";

#[test]
#[ignore = "needs CNF_PUBLISHED_GRAMMARS"]
fn specifications_give_right_verdicts() {
    let block = |(declaration, sentences, misses): (&str, &[&str], &[&str])| {
        let declaration = declaration.replace("\"~", &format!("\"{}", root()));
        format!(
            "{{ cnf_grammar::cnf_grammar! {{ #[generate] {declaration} }}
               for it in {sentences:?} {{ G::recognize(it).unwrap(); G::parse(it).unwrap(); }}
               for it in {misses:?} {{ assert!(!G::accepts(it) && G::parse(it).is_err(), \"{{it}}\"); }}
               {SAMPLES} }}\n"
        )
    };
    let main = format!("fn main() {{ {} }}", SPECIFICATIONS.map(block).concat());
    Project::new("specifications", &main).succeeds("run");
}

#[test]
#[ignore = "needs CNF_PUBLISHED_GRAMMARS"]
fn samples_of_antlr_grammars_are_accepted() {
    let block = |folder: std::io::Result<std::fs::DirEntry>| {
        let folder = folder.unwrap().path();
        let suite = std::fs::read_to_string(folder.join("suite.json")).ok()?;
        let field = |name: &str| suite.split(&format!("\"{name}\": \"")).nth(1)?.split('"').next();
        let (file, start) = (folder.join(field("file")?), field("start")?);
        Some(format!(
            "{{ cnf_grammar::cnf_grammar! {{ #[generate] #[allow(unused)] #[start({start:?})] grammar G from {file:?}; }}
               println!({:?}); {SAMPLES} }}\n",
            folder.file_name()?,
        ))
    };
    let blocks: Vec<_> = std::fs::read_dir(root() + "/antlr").unwrap().filter_map(block).collect();
    let project = Project::empty("sampled");
    project.write(
        "Cargo.toml",
        manifest("sampled", "2024", ", features = [\"unicode\"]") + "[workspace]\n",
    );
    project.write("src/main.rs", format!("fn main() {{ {} }}", blocks.concat()));
    assert!(!blocks.is_empty() && project.succeeds("run").lines().count() == blocks.len());
}

#[test]
#[ignore = "needs CNF_PUBLISHED_GRAMMARS"]
fn a_language_with_a_typed_tree_compiles_as_it_stands() {
    let main = format!(
        "#[path = \"{0}/script/ast.rs\"] mod ast; #[path = \"{0}/script/grammar.rs\"] mod grammar;
         fn main() {{
             let program = grammar::Script::value(include_str!(\"{0}/script/program.txt\")).unwrap();
             print!(\"{{}} {{:?}}\", program.len() > 100, grammar::Script::value(\"printer = -1 * 2;\").unwrap());
         }}",
        root()
    );
    let tree = r#"[Expr(Assign(Var("printer"), Binary("*", Unary("-", Num(1.0)), Num(2.0))))]"#;
    assert_eq!(Project::new("script", &main).succeeds("run"), format!("true {tree}"));
}

/// Its lists of lines can be split in exponentially many ways, so it needs prediction.
#[test]
#[ignore = "needs CNF_PUBLISHED_GRAMMARS"]
fn a_long_file_of_a_very_ambiguous_format_gets_a_tree_in_linear_time() {
    const SECTIONS: &str = "\n^ shop\nname = \"a\"\nfruit:\n  \"b\",\n  \"c\",\n  \"d\"\n\
                            nuts:\n  \"e\",\n  \"f\"\n\n^ staff\nboss = \"g\"\n";
    let main = format!(
        "cnf_grammar::cnf_grammar! {{ #[allow(unused)] grammar G from \"{}/antlr/yini/YiniParser.g4\"; }}
         fn main() {{
             let limits = cnf_grammar::Limits::DEFAULT.work(1 << 24).work_per_symbol(512).memory(1 << 20);
             print!(\"{{}}\", G::parse_with_limits(&{SECTIONS:?}.repeat(2000), limits).is_ok());
         }}",
        root()
    );
    assert_eq!(Project::new("ambiguous-format", &main).succeeds("run"), "true");
}
