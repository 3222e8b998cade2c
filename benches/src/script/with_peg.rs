use super::ast::{Step, Term};

peg::parser! {
    pub grammar script() for str {
        pub rule unit() -> Vec<Step<'input>> = _ steps:step()* { steps }

        rule step() -> Step<'input>
            = "let" end() name:name() term:("=" _ it:term() { it })? ";" _ { Step::Let(name, term) }
            / "def" end() name:name() "(" _ inputs:name() ** ("," _) ")" _ steps:group() { Step::Define(name, inputs, steps) }
            / "if" _ "(" _ test:term() ")" _ yes:step() no:("else" end() it:step() { it })? { Step::branch(test, yes, no) }
            / "while" _ "(" _ test:term() ")" _ step:step() { Step::Loop(test, step.into()) }
            / "return" end() term:term()? ";" _ { Step::Leave(term) }
            / "show" end() term:term() ";" _ { Step::Show(term) }
            / steps:group() { Step::Group(steps) }
            / term:term() ";" _ { Step::Evaluate(term) }
        rule group() -> Vec<Step<'input>> = "{" _ steps:step()* "}" _ { steps }

        rule term() -> Term<'input> = precedence! {
            a:@ "=" !"=" _ b:(@) { Term::infix(a, "=", b) }
            --
            test:@ "?" _ a:term() ":" _ b:(@) { Term::select(test, a, b) }
            --
            a:(@) "||" _ b:@ { Term::infix(a, "||", b) }
            --
            a:(@) "&&" _ b:@ { Term::infix(a, "&&", b) }
            --
            a:(@) sign:$("==" / "!=") _ b:@ { Term::infix(a, sign, b) }
            --
            a:(@) sign:$(['<' | '>'] "="?) _ b:@ { Term::infix(a, sign, b) }
            --
            a:(@) sign:$(['+' | '-']) _ b:@ { Term::infix(a, sign, b) }
            --
            a:(@) sign:$(['*' | '/']) _ b:@ { Term::infix(a, sign, b) }
            --
            sign:$(['-' | '!']) _ a:(@) { Term::Prefix(sign, a.into()) }
            --
            a:@ "(" _ terms:term() ** ("," _) ")" _ { Term::Apply(a.into(), terms) }
            a:@ "[" _ b:term() "]" _ { Term::infix(a, "[", b) }
            --
            name:name() { Term::Name(name) }
            digits:$(['0'..='9']+ ("." ['0'..='9']+)?) _ { Term::number(digits) }
            "(" _ term:term() ")" _ { term }
            "[" _ terms:term() ** ("," _) "]" _ { Term::List(terms) }
            quoted:$("\"" ([^ '"' | '\\'] / "\\" [_])* "\"") _ { Term::text(quoted) }
            "null" end() { Term::Null }
            "true" end() { Term::Truth(true) }
            "false" end() { Term::Truth(false) }
        }

        rule name() -> &'input str = word:$(['a'..='z' | 'A'..='Z' | '_'] inner()*) _ {?
            match word {
                "let" | "def" | "if" | "else" | "while" | "return" | "show" | "null" | "true" | "false" => Err("a name"),
                _ => Ok(word),
            }
        }
        rule inner() = ['a'..='z' | 'A'..='Z' | '_' | '0'..='9']
        rule end() = !inner() _
        rule _ = quiet! { ([' ' | '\t' | '\r' | '\n'] / "//" [^ '\n']* / "/*" (!"*/" [_])* "*/")* }
    }
}
