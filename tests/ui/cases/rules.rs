use cnf_grammar::cnf_grammar;

cnf_grammar! {
    grammar Recovers {
        S -> A B C D E F G H I J K
        A -> "a";
        B "b";
        C => "c";
        D = "d";
        E: "e";
        F -> "f" / "g";
        G H -> "g";
        "x" H -> "h";
        I -> "i" | ;
        J-K -> "j";
        42;
        K -> Undefined
    }
}

fn main() {}
