// One fault gives one error, however the grammars are used.

use cnf_grammar::{Error, cnf_grammar};

cnf_grammar! {
    #[steps]
    grammar Broken { S -> "a" Missing | Other; Other -> "b"; }
    #[start(Other)]
    grammar Derived from Broken;
}

const _: () = assert!(Broken::accepts_const("b"));
const _: () = assert!(!Derived::accepts_const("a"));

fn main() -> Result<(), Error<Broken>> {
    println!("{} {} {}", Broken::CNF, Broken::STEPS, Broken::accepts("b"));
    Broken::recognizer().feed("b")?;
    Broken::recognizer_in(&mut [0; 8]).finish()?;
    assert_eq!(Broken::parse("b")?.root().rule(), Broken::Other);
    Broken::recognize(&Broken::forest("b")?.count().to_string())
}
