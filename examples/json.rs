//! Validates JSON files, or with no argument some built-in samples.
//!
//!     cargo run --release --example json -- FILE...
//!
//! The exit status is 0 if all are valid, 1 if any is not, and 2 if any could not be judged.

use cnf_grammar::cnf_grammar;
use std::process::ExitCode;

mod support;

cnf_grammar! {
    #[lexer]
    #[skip(Space)]
    #[unambiguous]
    grammar Json {
        Value  -> Object | Array | String | Number | "true" | "false" | "null";
        Object -> "{" Member ** "," "}";
        Member -> String ":" Value;
        Array  -> "[" Value ** "," "]";

        #[token]
        String -> '"' ([^ '"' | '\\' | '\0'..='\x1F'] | '\\' Escape)* '"';
        Escape -> ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't'] | 'u' Hex{4};
        Hex    -> ['0'..='9' | 'a'..='f' | 'A'..='F'];

        #[token]
        Number -> '-'? ('0' | '1'..='9' Digit*) ('.' Digit+)? ("e"i ['+' | '-']? Digit+)?;
        Digit  -> '0'..='9';

        Space  -> [' ' | '\t' | '\n' | '\r']+;
    }
}

fn main() -> ExitCode {
    support::validate(
        Json::recognize,
        &[
            (r#"{"name": "Ada", "born": 1815, "tags": ["\u00e9", null, -1.5e3]}"#, true),
            ("[]", true),
            (r#"{"list": [1, 2,]}"#, false),
            (r#"{"count": 012}"#, false),
            (r#"["unclosed"#, false),
        ],
    )
}
