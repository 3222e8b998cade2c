//! A `logos` lexer in front of a grammar over its tokens. The lexer gives the longest match, and
//! the patterns overlap: `print` is a keyword at the start of a statement, and a name elsewhere.
//!
//!     cargo run --example tokens -- "let print = 2; print (print + 1) * x;"

use cnf_grammar::cnf_grammar;
use logos::Logos;

#[derive(Logos, Debug)]
#[logos(skip r"\s+")]
enum Token<'a> {
    #[token("let")]
    Let,
    #[regex("[a-z_][a-z0-9_]*")]
    Name(&'a str),
    #[regex("[0-9]+")]
    Number,
    #[regex("[-+*/=;()]")]
    Mark(&'a str),
}

cnf_grammar! {
    grammar Script for [Token<'_>] {
        Program   -> (Statement [Token::Mark(";")])*;
        Statement -> [Token::Let] [Token::Name(_)] [Token::Mark("=")] Expr
                   | [Token::Name("print")] Expr;

        #[left([Token::Mark("+" | "-")])]
        #[left([Token::Mark("*" | "/")])]
        Expr -> Expr [Token::Mark("+" | "-")] Expr
              | Expr [Token::Mark("*" | "/")] Expr
              | [Token::Mark("(")] Expr [Token::Mark(")")]
              | [Token::Name(_) | Token::Number];
    }
}

fn run(source: &str) -> Result<(), String> {
    let (mut tokens, mut offsets) = (Vec::new(), Vec::new());
    for (token, span) in Token::lexer(source).spanned() {
        tokens.push(token.map_err(|()| format!("byte {}: no token begins here", span.start))?);
        offsets.push(span.start);
    }
    let tree = Script::parse(&tokens).map_err(|error| {
        let offset = offsets.get(error.offset()).copied().unwrap_or(source.len());
        format!("byte {offset}, {error}")
    })?;
    print!("{tree}");
    Ok(())
}

fn main() {
    let source =
        std::env::args_os().nth(1).unwrap_or("let print = 2; print (print + 1) * x;".into());
    if let Err(message) = run(&source.to_string_lossy()) {
        eprintln!("{message}");
        std::process::exit(1);
    }
}
