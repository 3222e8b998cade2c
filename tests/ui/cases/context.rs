cnf_grammar::cnf_grammar! {
    grammar NoLexer { S -> T; #[contextual] T -> "a"; }

    #[lexer] #[contextual(">>")]
    grammar NoSuchLiteral { S -> "a"; }

    #[lexer] #[indent(Newline, Indent)]
    grammar TooFew { S -> "a" Newline; Newline -> "\n"; }

    #[lexer] #[indent(Newline, Indent, Dedent, brackets("("))]
    grammar OddBrackets { S -> "(" Newline; Newline -> "\n"; }

    #[lexer] #[generate]
    grammar Generated { S -> T; #[contextual] T -> "a"; }

    #[notation(antlr)] #[contextual(A)]
    grammar Part = "grammar M; s : B ; A : 'a' -> more ; B : 'b' ;";

    #[lexer]
    grammar Steered { S -> T; #[contextual] T -> "a"; }
}

const _: bool = Steered::accepts_const("a");

fn main() {}
