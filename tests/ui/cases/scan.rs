fn right(_: &str, _: usize) -> Option<usize> {
    None
}

fn wrong(_: &[u8], _: usize) -> Option<usize> {
    None
}

cnf_grammar::cnf_grammar! {
    #[lexer] grammar Wrong { S -> T; #[scan(wrong)] T -> "x"; }
    #[lexer] grammar Right { S -> T; #[scan(right)] T -> "x"; }
}

fn main() {
    Right::recognizer();
    Right::recognizer_in(&mut []);
    Right::accepts_const("x");
}
