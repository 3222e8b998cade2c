//! A small language with Python's blocks and with interpolated strings. With no file it runs a
//! built-in program.
//!
//!     cargo run --example greetings -- FILE

use cnf_grammar::{Node, cnf_grammar};
use std::io::Write;
use std::process::ExitCode;

cnf_grammar! {
    #[lexer]
    #[skip(Space, Comment)]
    #[indent(Newline, Indent, Dedent, brackets("[", "]"))]
    #[unambiguous]
    grammar Script {
        Block -> Stmt*;
        Stmt  -> "say" Expr Newline
               | "for" Name "in" "[" Expr ** "," "]" ":" Newline Indent Block Dedent;
        Expr  -> Name | '"' (Text | Escape | "${" Expr "}")* '"';

        // These exist only between quotes, where they beat spaces and comments.
        #[contextual] Text   -> ([^ '"' | '\\' | '$'] | "$" !"{")+;
        #[contextual] Escape -> '\\' _;

        #[token] Name -> ('a'..='z')+;
        Newline -> "\r\n" | "\n" | "\r";
        Comment -> "#" [^ '\r' | '\n']*;
        Space   -> [' ' | '\t']+;
    }
}

const SAMPLE: &str = r#"for host in ["Ada"]:
    say "Hello, ${host}!"  # A comment.

    for guest in ["Grace",
                  "Alan"]:
        say "${host}, meet ${ "\"${guest}\"" }."
"#;

/// The evaluator recurses, so it sets a limit that the parser does not need.
const MAX_DEPTH: usize = 200;

type Part<'t> = Node<'t, 't, Script>;

/// The variables, the innermost last.
type Scope<'t> = Vec<(&'t str, String)>;

fn parts<'t>(node: Part<'t>, rule: Script) -> impl Iterator<Item = Part<'t>> {
    node.children().filter(move |it| it.rule() == rule && !it.is_terminal())
}

fn fault(node: Part<'_>, message: &str) -> String {
    format!("line {}, column {}: {message}", node.line(), node.column())
}

fn evaluate(node: Part<'_>, scope: &Scope<'_>, depth: usize) -> Result<String, String> {
    match node.rule() {
        _ if depth > MAX_DEPTH => Err(fault(node, "this nests too deeply")),
        _ if node.is_terminal() => Ok(String::new()),
        Script::Text => Ok(node.text().to_owned()),
        Script::Escape => Ok(node.text()[1..].to_owned()),
        Script::Name => {
            let found = scope.iter().rfind(|(name, _)| *name == node.text());
            found
                .map(|(_, value)| value.clone())
                .ok_or_else(|| fault(node, "there is no such variable"))
        }
        _ => node.children().map(|it| evaluate(it, scope, depth + 1)).collect(),
    }
}

fn run<'t>(block: Part<'t>, scope: &mut Scope<'t>) -> Result<(), String> {
    for statement in block.children() {
        for expr in parts(statement, Script::Expr) {
            let value = evaluate(expr, scope, scope.len())?;
            if let Some((name, body)) =
                statement.child(Script::Name).zip(statement.child(Script::Block))
            {
                scope.push((name.text(), value));
                run(body, scope)?;
                scope.pop();
            } else {
                writeln!(std::io::stdout(), "{value}")
                    .map_err(|it| format!("cannot print: {it}"))?;
            }
        }
    }
    Ok(())
}

fn run_file() -> Result<(), String> {
    let source = std::env::args_os().nth(1).map_or(Ok(SAMPLE.into()), std::fs::read_to_string);
    let source = source.map_err(|error| format!("cannot read the file: {error}"))?;
    let source = source.strip_prefix('\u{FEFF}').unwrap_or(&source);
    let tree = Script::parse(source).map_err(|error| error.render(source).to_string())?;
    run(tree.root(), &mut Vec::new())
}

fn main() -> ExitCode {
    let Err(message) = run_file() else { return ExitCode::SUCCESS };
    eprintln!("{message}");
    ExitCode::FAILURE
}
