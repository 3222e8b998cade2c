use super::ast::{Step, Term};

cnf_grammar::cnf_grammar! {
    #[lexer]
    #[skip(Blank, Remark)]
    #[allow(ambiguity)]
    pub grammar Script {
        Unit: Vec<Step<'input>> -> steps:Step* => { steps };

        Step: Step<'input>
            -> "let" name:Name ("=" term:Term)? ";"               => { Step::Let(name, term) }
             | "def" name:Name "(" inputs:Name ** "," ")" "{" steps:Step* "}" => { Step::Define(name, inputs, steps) }
             | "if" "(" test:Term ")" yes:Step ("else" no:Step)?  => { Step::branch(test, yes, no) }
             | "while" "(" test:Term ")" step:Step                => { Step::Loop(test, step.into()) }
             | "return" term:Term? ";"                            => { Step::Leave(term) }
             | "show" term:Term ";"                               => { Step::Show(term) }
             | "{" steps:Step* "}"                                => { Step::Group(steps) }
             | term:Term ";"                                      => { Step::Evaluate(term) };

        #[right("=")] #[right("?")] #[left("||")] #[left("&&")] #[left("==", "!=")]
        #[left("<", "<=", ">", ">=")] #[left("+", "-")] #[left("*", "/")]
        #[right("-", "!")] #[left("(", "[")]
        Term: Term<'input>
            -> a:Term sign:("=" | "||" | "&&" | "==" | "!=" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "/") b:Term
                                                    => { Term::infix(a, sign, b) }
             | test:Term "?" a:Term ":" b:Term      => { Term::select(test, a, b) }
             | sign:("-" | "!") a:Term              => { Term::Prefix(sign, a.into()) }
             | a:Term "(" terms:Term ** "," ")"     => { Term::Apply(a.into(), terms) }
             | a:Term "[" b:Term "]"                => { Term::infix(a, "[", b) }
             | "(" Term ")"
             | "[" terms:Term ** "," "]"            => { Term::List(terms) }
             | "null"                               => { Term::Null }
             | "true"                               => { Term::Truth(true) }
             | "false"                              => { Term::Truth(false) }
             | digits:Digits                        => { Term::number(digits) }
             | quoted:Quoted                        => { Term::text(quoted) }
             | name:Name                            => { Term::Name(name) };

        #[token] Name   -> Letter (Letter | '0'..='9')*;
        #[token] Digits -> ('0'..='9')+ ("." ('0'..='9')+)?;
        #[token] Quoted -> '"' ([^ '"' | '\\'] | '\\' _)* '"';
        Letter -> ['a'..='z' | 'A'..='Z' | '_'];
        Blank  -> [' ' | '\t' | '\r' | '\n']+;
        Remark -> "//" [^ '\n']* | "/*" _*? "*/";
    }

    /// The lexer must ask the rules before each of these marks.
    #[contextual("<=", ">=", "==", "!=")]
    pub grammar Contextual from Script;

    /// The lexer must watch every line. The language has no blocks, so it ignores the layout.
    #[indent(LineEnd, Indent, Dedent, brackets("(", ")", "[", "]", "{", "}"))]
    #[allow(ambiguity)]
    pub grammar Indented from Script {
        Unit: Vec<Step<'input>> -> (steps:Step | LineEnd | Indent | Dedent)* => { steps.into_iter().flatten().collect() };
        LineEnd -> "\n";
        Blank -> [' ' | '\t']+;
    }
}
