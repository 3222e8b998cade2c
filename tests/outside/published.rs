//! Grammars as other people publish them. They are not ours to ship, so these tests are ignored
//! unless asked for, and read them from the folder that `CNF_PUBLISHED_GRAMMARS` names.

use crate::project::Project;

fn folder() -> String {
    std::env::var("CNF_PUBLISHED_GRAMMARS").expect("a folder of published grammars")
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
        "#[skip(WS)]",
        [
            "@prefix ex: <http://example.org/> .\nex:cat a ex:Pet ; ex:age 3, 2.5e1 .",
            "[] <p> ( \"a\"@en '''b''' ) .",
            "ex :cat a .",
        ],
    ),
    (
        "sparql.ebnf",
        "#[skip(WS)]",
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
    let cases = [
        ("sql-select.bnf", &[11, 14, 34, 56, 108][..]),
        ("xml-with-typos.ebnf", &[31, 37, 38, 43, 103, 104]),
    ];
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
