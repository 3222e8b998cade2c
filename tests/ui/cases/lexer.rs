#![deny(warnings)]
use cnf_grammar::cnf_grammar;

cnf_grammar! {
    #[skip(Space)]
    grammar Keyword { S -> "return" Name ";" | Name ";"; #[token] Name -> ('a'..='z')+; Space -> " "; }
    #[skip(Space)]
    grammar Split { S -> (Number Number Number)*; #[token] Number -> ('0'..='9')+; Space -> " "; }
    #[skip(Comment)]
    grammar Overrun { S -> "1" ** ","; Comment -> "/*" _* "*/"; }
    #[skip(Space, Comment)]
    grammar Early { S -> ("int" "2")*; Comment -> "//" [^ '\n']*; Space -> [' ' | '\n']; }
    grammar Lazy { S -> "/*" _*? "*/"; }
    #[lexer]
    grammar Shadowed { S -> Name | Hex; #[token] Name -> ('a'..='z')+; #[token] Hex -> ('a'..='f')+; }
    grammar Nested { S -> A - "x"; A -> "(" A ")" | "x"; }
    #[lexer]
    grammar Words for [&str] { S -> "a"; }
    grammar Pest { S -> ANY EOI; }
    grammar Lookahead { S -> !"if" "i"; }
    grammar Bare for [Option<u8>] { S -> Option::None; }
    grammar Included = include_str!("g.abnf");
}

fn main() {}
