//! Printed CNF is a stored format. The files in `tests/stored` are never edited: each must go on
//! compiling, to the language of the grammar that it was printed from.

use cnf_grammar::cnf_grammar;

cnf_grammar! {
    grammar Text {
        <a-b> -> "\"'\\\n"i <"A'"> <a-b> | [^ 'a'..='c' | '\u{D7FF}'] | ();
        <"A'"> -> ['\0' | '😀'..='\u{10FFFF}'] | _ self;
        self -> "\u{300}";
    }
    grammar Bytes for [u8] { S -> b"\xFF'" S [^ b'\0'] | "é" | _; }
    grammar Words for [&str] { S -> "a b"i S ["\"" | "A B"] | [^ "x"] _; }
    grammar Tokens for [u16] { S -> [1 | 2] S [^ 3] | [n if n % 2 == 0] | _ [3]; }
}

mod read_back {
    include!("../stored/printed-cnf-1.rs");
}

/// Compares the verdicts of two grammars on every short string of symbols.
macro_rules! same_language {
    ($name:ident, $symbols:expr, $join:expr) => {
        let mut inputs = vec![vec![]];
        let mut accepted = 0;
        while let Some(symbols) = inputs.pop() {
            let input = $join(&symbols);
            assert_eq!(read_back::$name::accepts(&input), $name::accepts(&input), "{input:?}");
            accepted += usize::from($name::accepts(&input));
            let longer = $symbols.map(|next| [&symbols[..], &[next]].concat());
            inputs.extend(longer.into_iter().filter(|it| it.len() <= 5));
        }
        assert!(accepted > 10);
    };
}

#[test]
fn stored_cnf_still_reads_back() {
    same_language!(Text, ["\"'\\\n", "b", "\u{D7FF}", "\0", "😀", "\u{300}"], <[&str]>::concat);
    same_language!(Bytes, [0xFF, b'\'', 0, 0xC3, 0xA9], <[u8]>::to_vec);
    same_language!(Words, ["a b", "A B", "A b", "\"", "x", "y"], <[&str]>::to_vec);
    same_language!(Tokens, [1, 2, 3, 4], <[u16]>::to_vec);
}

/// If the normal form changes, store a new file beside the old one.
#[test]
fn cnf_prints_as_last_stored() {
    let printed = format!(
        "cnf_grammar::cnf_grammar! {{\npub grammar Text {{\n{}}}\npub grammar Bytes for [u8] {{\n{}}}\n\
         pub grammar Words for [&str] {{\n{}}}\npub grammar Tokens for [u16] {{\n{}}}\n}}\n",
        Text::CNF,
        Bytes::CNF,
        Words::CNF,
        Tokens::CNF,
    );
    assert!(printed == include_str!("../stored/printed-cnf-1.rs"), "it now prints as\n{printed}");
}
