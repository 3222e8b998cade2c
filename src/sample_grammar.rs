cnf_grammar::cnf_grammar! {
    /// Sums of numbers. Each variant is a rule.
    #[runtime(cnf_grammar)]
    #[lexer] #[skip(Space)] #[start(Sum, Term)] #[generate] #[steps]
    pub grammar Sums {
        /// The start.
        Sum: u32 -> terms:Term ++ "+" => { terms.iter().sum() };
        /// A further start.
        Term: u32 -> digit:('0'..='9') => { digit.parse().unwrap() } | "(" Sum ")";
        /// Skipped between tokens.
        Space -> " "+;
    }
}
