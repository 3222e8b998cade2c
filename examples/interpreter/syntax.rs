//! The grammar, and the tree that its actions build.

use cnf_grammar::{Error, cnf_grammar};
use std::ops::Range;

/// The evaluator recurses, and so does dropping a tree. The parser does not, so it sets the limit.
const MAX_DEPTH: usize = 500;

pub struct Fault {
    pub span: Range<usize>,
    pub message: String,
}

impl From<Error<Language>> for Fault {
    fn from(error: Error<Language>) -> Self {
        Self { span: error.span(), message: error.message().to_string() }
    }
}

pub struct Node<T> {
    pub kind: Box<T>,
    pub span: Range<usize>,
    depth: usize,
}

pub enum Expr<'a> {
    Number(i64),
    Text(&'a str),
    Variable(&'a str),
    Negate(Node<Self>),
    Binary(Node<Self>, &'a str, Node<Self>),
}

pub enum Stmt<'a> {
    Let(&'a str, Node<Expr<'a>>),
    Assign(&'a str, Node<Expr<'a>>),
    Print(Node<Expr<'a>>),
    If(Node<Expr<'a>>, Node<Self>, Option<Node<Self>>),
    While(Node<Expr<'a>>, Node<Self>),
    Block(Vec<Node<Self>>),
}

fn node<T>(span: Range<usize>, inner_depth: usize, kind: T) -> Result<Node<T>, Fault> {
    if inner_depth == MAX_DEPTH {
        return Err(Fault { span, message: format!("this nests deeper than {MAX_DEPTH} levels") });
    }
    Ok(Node { kind: Box::new(kind), span, depth: inner_depth + 1 })
}

cnf_grammar! {
    #[lexer]
    #[skip(Space, LineComment, Comment)]
    #[error(Fault)]
    pub grammar Language {
        Program: Vec<Node<Stmt<'input>>> -> all:Stmt* => { all };

        #[label("a statement")]
        Stmt: Node<Stmt<'input>>
            -> "let" name:Name "=" value:Expr ";" at:@ => { node(at, 0, Stmt::Let(name, value))? }
             | name:Name "=" value:Expr ";" at:@       => { node(at, 0, Stmt::Assign(name, value))? }
             | "print" value:Expr ";" at:@             => { node(at, 0, Stmt::Print(value))? }
             | "while" test:Expr body:Block at:@       => { node(at, body.depth, Stmt::While(test, body))? }
             | If
             | Block;

        If: Node<Stmt<'input>> -> "if" test:Expr yes:Block ("else" no:Else)? at:@ => {
            let depth = yes.depth.max(no.as_ref().map_or(0, |it| it.depth));
            node(at, depth, Stmt::If(test, yes, no))?
        };
        Else: Node<Stmt<'input>> -> If | Block;

        Block: Node<Stmt<'input>> -> "{" all:Stmt* "}" at:@ => {
            node(at, all.iter().map(|it| it.depth).max().unwrap_or(0), Stmt::Block(all))?
        };

        #[label("an expression")]
        #[nonassoc("==", "!=", "<", ">")] #[left("+", "-")] #[left("*", "/", "%")] #[right("-")]
        Expr: Node<Expr<'input>>
            -> a:Expr sign:("==" | "!=" | "<" | ">" | "+" | "-" | "*" | "/" | "%") b:Expr at:@
                                => { node(at, a.depth.max(b.depth), Expr::Binary(a, sign, b))? }
             | "-" a:Expr at:@  => { node(at, a.depth, Expr::Negate(a))? }
             | "(" Expr ")"
             | name:Name at:@   => { node(at, 0, Expr::Variable(name))? }
             | quoted:Text at:@ => { node(at, 0, Expr::Text(quoted.trim_matches('"')))? }
             | digits:Number at:@ => {
                 let too_large = |_| Fault { span: at.clone(), message: "this number is too large".into() };
                 let number = digits.parse().map_err(too_large)?;
                 node(at, 0, Expr::Number(number))?
             };

        #[token] Name   -> ['a'..='z' | 'A'..='Z' | '_'] ['a'..='z' | 'A'..='Z' | '_' | '0'..='9']*;
        #[token] Number -> ('0'..='9')+;
        #[token] Text   -> '"' [^ '"' | '\n']* '"';
        Space       -> [' ' | '\t' | '\r' | '\n']+;
        LineComment -> "//" [^ '\n']*;
        Comment     -> "/*" (Comment | _)*? "*/";
    }
}
