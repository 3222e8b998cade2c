cnf_grammar::cnf_grammar! {
    #[lexer] #[unambiguous]
    grammar Dangling { Stmt -> "if" Stmt ("else" Stmt)? | Expr; Expr -> Expr "+" Expr | "x"; }

    #[unambiguous]
    grammar Overlap { S -> A | B; A -> "a"+; B -> "aa"; }

    #[unambiguous]
    grammar Palindromes { S -> "a" S "a" | "b" S "b" | "a" | "b" | (); }

    grammar Lookaheads { S -> !"ab" "c" | &("a"*) "d" ; }
    grammar Never { S -> "a" !"b" "b"; }
}

fn main() {}
