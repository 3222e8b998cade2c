use cnf_grammar::cnf_grammar;

cnf_grammar! {
    grammar Text { S -> b"a" | b'a'..=b'z'; }
    grammar Bytes for [u8] { S -> 'é' | 256; T -> [b"ab"]; }
    grammar Words for [&str] { S -> 'a' | [^ "a"i]; }
    grammar Tokens for [i32] { S -> "a" | 'a'..='z'; T -> []; }
    grammar Patterns for [i32] { S -> [1]; }
    grammar NoPatterns for [u8] from Patterns;
    #[notation(abnf)]
    grammar Codes for [&str] = "s = %x41 SP";
    grammar Untyped for str { S -> "a"; }
}

fn main() {}
