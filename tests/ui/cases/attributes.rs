use cnf_grammar::cnf_grammar;

cnf_grammar! {
    #[notation(peg)]
    grammar Unknown = "S <- 'a'";

    grammar Unstated = "S -> a";

    #[notation(abnf)]
    #[start = "S"]
    #[skip()]
    #[steps(all)]
    #[token]
    #[left("+")]
    #[runtime("cnf_grammar")]
    grammar OnGrammar { S -> "a"; }

    #[start(S, T)]
    #[start(S)]
    #[start(S)]
    #[skip(white-space)]
    grammar Repeated { S -> "a"; }

    grammar OnRule {
        #[start(S)]
        #[cfg(test)]
        #[allow(undefined)]
        #[token(S)]
        #[left]
        S -> E;

        #[left("+", "*")]
        #[right("+")]
        E -> E "+" E | "1";
    }
}

fn main() {}
