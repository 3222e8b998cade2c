//! A `logos` lexer in front of a grammar over its tokens. The lexer gives the longest match, and
//! the patterns overlap: `print` is a keyword at the start of a statement, and a name elsewhere.
//! It prints the tree, and then the value that the actions make.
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
    Number(&'a str),
    #[regex("[-+*/=;()]")]
    Mark(&'a str),
}

impl<'a> Token<'a> {
    fn text(&self) -> &'a str {
        match *self {
            Self::Let => "let",
            Self::Name(text) | Self::Number(text) | Self::Mark(text) => text,
        }
    }
}

/// Prints with brackets that show its nesting.
enum Expr<'a> {
    Atom(&'a str),
    Binary(Box<Self>, &'a str, Box<Self>),
}

impl std::fmt::Display for Expr<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Atom(text) => f.write_str(text),
            Self::Binary(a, sign, b) => write!(f, "({a} {sign} {b})"),
        }
    }
}

cnf_grammar! {
    #[unambiguous]
    grammar Script for [Token<'_>] {
        Program: Vec<String> -> (lines:Statement [Token::Mark(";")])* => { lines };

        Statement: String
            -> [Token::Let] name:Name [Token::Mark("=")] value:Expr => { format!("{name} becomes {value}") }
             | [Token::Name("print")] value:Expr                    => { format!("prints {value}") };

        #[label("a name")]
        Name: &'input str -> [Token::Name(text)] => { text };

        #[left([Token::Mark("+" | "-")])]
        #[left([Token::Mark("*" | "/")])]
        Expr: Expr<'input>
            -> a:Expr sign:[Token::Mark("+" | "-")] b:Expr => { Expr::Binary(a.into(), sign.text(), b.into()) }
             | a:Expr sign:[Token::Mark("*" | "/")] b:Expr => { Expr::Binary(a.into(), sign.text(), b.into()) }
             | [Token::Mark("(")] Expr [Token::Mark(")")]
             | [Token::Name(text) | Token::Number(text)]   => { Expr::Atom(text) };
    }
}

fn run(source: &str) -> Result<(), String> {
    let mut tokens = Vec::new();
    let mut offsets = Vec::new();
    for (token, span) in Token::lexer(source).spanned() {
        tokens.push(token.map_err(|()| format!("byte {}: no token begins here", span.start))?);
        offsets.push(span.start);
    }
    let explain = |error: cnf_grammar::Error<Script>| {
        let offset = offsets.get(error.offset()).copied().unwrap_or(source.len());
        format!("byte {offset}, {error}")
    };
    print!("{}", Script::parse(&tokens).map_err(explain)?);
    println!("\n{}", Script::value(&tokens).map_err(explain)?.join("\n"));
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
