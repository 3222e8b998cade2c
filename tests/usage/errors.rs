//! What a rejected input is told.

use crate::{Arith, Json};
use cnf_grammar::{ErrorKind, Terminal, cnf_grammar};

#[test]
fn an_error_has_the_offset_and_exactly_what_was_expected() {
    let error = Arith::recognize("1+*2").unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::UnexpectedSymbol, 2));
    assert!(error.expected().iter().eq(['('..='(', '0'..='9'].map(Terminal::Chars)));
    assert_eq!(error.to_string(), "line 1, column 3: unexpected '*'; expected '(' or '0'..='9'");

    let error = Arith::recognize("1)").unwrap_err();
    assert_eq!(error.expected().to_string(), "'*'..='+', '0'..='9' or the end of the input");
    assert_eq!(Arith::recognize("(1").unwrap_err().kind(), ErrorKind::UnexpectedEnd);
    assert_eq!(Arith::parse("1+*2").unwrap_err(), Arith::recognize("1+*2").unwrap_err());
}

#[test]
fn offsets_count_bytes_and_columns_count_characters() {
    cnf_grammar! { grammar Two { S -> "é" _; } }
    let error = Two::recognize("é😀!").unwrap_err();
    assert_eq!((error.offset(), error.line(), error.column()), (6, 1, 3));
    assert!(error.render("é😀!").to_string().ends_with("\n1 | é😀!\n  |    ^"));
}

#[test]
fn the_rendering_shows_the_line_or_a_window_of_it() {
    let input = "[\n  1,\n  2 3\n]";
    let error = Json::recognize(input).unwrap_err();
    assert_eq!((error.line(), error.column()), (3, 5));
    assert!(error.render(input).to_string().ends_with("\n3 |   2 3\n  |     ^"));

    let long = format!("[{0}\x1B{0}]", "1,".repeat(5000));
    let rendered = Json::recognize(&long).unwrap_err().render(&long).to_string();
    let side = "1,".repeat(20);
    assert!(
        rendered.ends_with(&format!("\n1 | ...{side}␛{}...\n  | {:43}^", &side[..39], "")),
        "{rendered}"
    );
}

#[test]
fn rendering_with_the_wrong_input_does_not_panic() {
    let error = Arith::recognize("1+*").unwrap_err();
    for other in ["", "aé", "\n\n\n"] {
        assert!(error.render(other).to_string().ends_with('^'));
    }
}

#[test]
fn an_error_outlives_its_input_and_crosses_threads() {
    fn check(input: String) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
        Ok(Arith::recognize(&input)?)
    }
    let error = std::thread::spawn(|| check("1+".to_owned())).join().unwrap().unwrap_err();
    assert!(error.to_string().contains("unexpected end of input"));
}
