//! A type whose literals the compiler checks. Misspell one below, and the build fails there.
//!
//!     cargo run --example checked_literals -- "linux & !(musl | wasm)"

use cnf_grammar::{Error, cnf_grammar};

cnf_grammar! {
    #[skip(Space)]
    #[unambiguous]
    grammar Syntax {
        #[left("|")] #[left("&")] #[right("!")]
        Query -> Query ("&" | "|") Query | "!" Query | "(" Query ")" | Tag;
        #[token]
        Tag -> ('a'..='z')+;
        Space -> " ";
    }
}

/// A query over tags, known to be well-formed.
#[derive(Clone, Copy)]
struct Query<'a>(&'a str);

impl<'a> Query<'a> {
    fn new(text: &'a str) -> Result<Self, Error<Syntax>> {
        Syntax::recognize(text).map(|()| Self(text))
    }
}

/// A [`Query`] that is checked while the program compiles, and costs nothing when it runs.
macro_rules! query {
    ($text:literal) => {
        const {
            assert!(Syntax::accepts_const($text), concat!("not a query: ", stringify!($text)));
            Query($text)
        }
    };
}

const NIGHTLY: Query<'static> = query!("slow & !(flaky | manual)");

fn main() {
    for Query(text) in [NIGHTLY, query!("unit | doc")] {
        println!("checked by the compiler: {text}");
    }
    for argument in std::env::args_os().skip(1) {
        let text = argument.to_string_lossy();
        match Query::new(&text) {
            Ok(Query(text)) => println!("checked just now: {text}"),
            Err(error) => {
                eprintln!("{}", error.render(&text));
                std::process::exit(1);
            }
        }
    }
}
