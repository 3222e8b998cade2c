//! The grammar, and the tree that its actions build.

use crate::names::{Name, Names};
use cnf_grammar::{Error, cnf_grammar};
use std::ops::Range;

/// The evaluator recurses, and so does dropping a tree. The parser does not, so it sets the limit.
const MAX_DEPTH: usize = 500;

pub struct Fault {
    pub span: Range<usize>,
    pub message: String,
    pub help: Option<String>,
}

impl Fault {
    pub fn new(span: &Range<usize>, message: impl Into<String>) -> Self {
        Self { span: span.clone(), message: message.into(), help: None }
    }
}

impl From<Error<Language>> for Fault {
    fn from(error: Error<Language>) -> Self {
        let help = error.help().map(|it| it.to_string());
        Self { span: error.span(), message: error.message().to_string(), help }
    }
}

pub struct Node<T> {
    pub kind: Box<T>,
    pub span: Range<usize>,
    depth: usize,
}

pub enum Expr {
    Number(i64),
    Text(String),
    Variable(Name),
    Negate(Node<Self>),
    Binary(Node<Self>, String, Node<Self>),
}

pub enum Stmt {
    Let(Name, Node<Expr>),
    Assign(Name, Node<Expr>),
    Print(Node<Expr>),
    If(Node<Expr>, Node<Self>, Option<Node<Self>>),
    While(Node<Expr>, Node<Self>),
    Block(Vec<Node<Self>>),
}

fn node<T>(span: Range<usize>, inner_depth: usize, kind: T) -> Result<Node<T>, Fault> {
    if inner_depth == MAX_DEPTH {
        return Err(Fault::new(&span, format!("this nests deeper than {MAX_DEPTH} levels")));
    }
    Ok(Node { kind: Box::new(kind), span, depth: inner_depth + 1 })
}

cnf_grammar! {
    #[lexer]
    #[skip(Space, LineComment, Comment)]
    #[error(Fault)]
    #[start(Program, Expr)]
    #[unambiguous]
    pub grammar Language(names: &mut Names) {
        Program: Vec<Node<Stmt>> -> all:Stmt* => { all };

        #[label("a statement")]
        Stmt: Node<Stmt>
            -> "let" name:Word "=" value:Expr ";" at:@ => { node(at, 0, Stmt::Let(name, value))? }
             | name:Word "=" value:Expr ";" at:@       => { node(at, 0, Stmt::Assign(name, value))? }
             | "print" value:Expr ";" at:@             => { node(at, 0, Stmt::Print(value))? }
             | "while" test:Expr body:Block at:@       => { node(at, body.depth, Stmt::While(test, body))? }
             | If
             | Block
             | #[recover] at:@                         => { node(at, 0, Stmt::Block(Vec::new()))? };

        If: Node<Stmt> -> "if" test:Expr yes:Block ("else" no:Else)? at:@ => {
            let depth = yes.depth.max(no.as_ref().map_or(0, |it| it.depth));
            node(at, depth, Stmt::If(test, yes, no))?
        };
        Else: Node<Stmt> -> If | Block;

        Block: Node<Stmt> -> all:Braced<Stmt> at:@ => {
            node(at, all.iter().map(|it| it.depth).max().unwrap_or(0), Stmt::Block(all))?
        };

        #[label("an expression")]
        #[nonassoc("==", "!=", "<", ">")] #[left("+", "-")] #[left("*", "/", "%")] #[right("-")]
        Expr: Node<Expr>
            -> a:Expr sign:("==" | "!=" | "<" | ">" | "+" | "-" | "*" | "/" | "%") b:Expr at:@
                                => { node(at, a.depth.max(b.depth), Expr::Binary(a, sign.into(), b))? }
             | "-" a:Expr at:@  => { node(at, a.depth, Expr::Negate(a))? }
             | "(" Expr ")"
             | name:Word at:@   => { node(at, 0, Expr::Variable(name))? }
             | quoted:Text at:@ => { node(at, 0, Expr::Text(quoted.trim_matches('"').into()))? }
             | digits:Number at:@ => {
                 let too_large = |_| Fault::new(&at, "this number is too large");
                 let number = digits.parse().map_err(too_large)?;
                 node(at, 0, Expr::Number(number))?
             };

        Word: Name -> text:Name => { names.intern(text) };
        Braced<T>: Vec<T> -> "{" all:T* "}" => { all };

        #[token] Name   -> ['a'..='z' | 'A'..='Z' | '_'] ['a'..='z' | 'A'..='Z' | '_' | '0'..='9']*;
        #[token] Number -> ('0'..='9')+;
        #[token] Text   -> '"' [^ '"' | '\n']* '"';
        Space       -> [' ' | '\t' | '\r' | '\n']+;
        LineComment -> "//" [^ '\r' | '\n']*;
        Comment     -> "/*" (Comment | [^ '*' | '/'] | "*" !"/" | "/" !"*")* "*/";
    }
}
