use cnf_grammar::cnf_grammar;

cnf_grammar! {
    grammar Typos {
        Expr -> Trem "+" Expr | plus | Nowhere;
        Term -> "1";
    }

    #[start(Exrp)]
    #[skip(Space)]
    #[token(Expression)]
    grammar Start { Expr -> "1"; }

    grammar Twice { S -> "a"; }
    grammar Twice { S -> "b"; }

    grammar Early from Late;
    grammar Late { S -> "a"; }
}

fn main() {}
