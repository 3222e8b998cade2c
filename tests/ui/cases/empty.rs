use cnf_grammar::cnf_grammar;

cnf_grammar! {
    grammar Cycle {
        S -> "(" List ")";
        List -> Item ++ ",";
        Item -> "[" List "]";
    }

    #[allow(undefined)]
    grammar Hole { S -> "a" Missing; }

    grammar NoRules {}
}

fn main() {}
