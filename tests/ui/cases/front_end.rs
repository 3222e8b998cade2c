cnf_grammar::cnf_grammar! {
    grammar Arity { S -> Pair<"a">; T -> Pair; Pair<A, B> -> A B; }
    grammar Endless { S -> Deep<"a">; Deep<T> -> T | Deep<(T T)>; }
    grammar Opaque { S: impl Sized -> "a" => {}; }

    #[start(S, Missing)]
    grammar UnknownStart { S -> "a"; }

    #[start(S, Recovering)]
    grammar TakenName { S -> Recovering; Recovering -> "a"; }

    grammar Unnamed(&mut u8) { S: () -> "a" => {}; }

    grammar Recovers {
        S: () -> T U "a" => {} | #[recover] "b" => {};
        T -> "t" | #[recover] => {};
        U: () -> "u" => {} | #[recover] => {} | #[recover] => {};
    }

    grammar Clash { S -> Twice<"a">; Twice<T> -> T T; Twice -> "b"; }

    #[lexer]
    grammar InToken { S: () -> T; #[token] T: () -> "t" => {} | #[recover] => {}; }

    grammar Mistyped(count: &mut u8) { S: () -> "a" => { *count = "one"; }; }
}

fn main() {}
