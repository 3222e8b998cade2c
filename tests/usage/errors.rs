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

#[test]
fn a_message_names_the_skipped_text_that_is_forbidden_or_missing() {
    cnf_grammar! {
        #[lexer] #[skip(Space, Newline)] #[allow(ambiguity)]
        grammar Gaps {
            S -> "1" Name !Space "=" Name | "2" Name &Space "#" Name | "3" (Name (";" | &Newline))*;
            #[token] Name -> ('a'..='z')+; Space -> " "+; #[label("a line end")] Newline -> "\n";
        }
    }
    let message = |input| Gaps::recognize(input).unwrap_err().message().to_string();
    assert_eq!(message("1a =b"), r#"unexpected Space before "=""#);
    assert_eq!(message("2a#b"), r##"unexpected "#"; expected Space"##);
    assert_eq!(message("3a b;"), r#"unexpected "b"; expected ";" or a line end"#);
}

#[test]
fn lines_end_in_lf_crlf_or_cr() {
    cnf_grammar! {
        grammar Plain { S -> ['a' | '\r' | '\n']*; }
        #[lexer] grammar Lexed { S -> ("a" | "\r" | "\n" | "\r\n!?")*; }
        grammar NoLf { S -> ['a' | '\r']*; }
    }
    for line_end in ["\n", "\r\n", "\r"] {
        let input = ["a", "", "aa!a", "a"].join(line_end);
        let error = Plain::recognize(&input).unwrap_err();
        assert!(error.render(&input).to_string().ends_with("\n3 | aa!a\n  |   ^"));
        for cut in 0..input.len() {
            let (mut plain, mut lexed) = (Plain::recognizer(), Lexed::recognizer());
            let plain =
                plain.feed(&input[..cut]).and_then(|()| plain.feed(&input[cut..])).unwrap_err();
            let lexed =
                lexed.feed(&input[..cut]).and_then(|()| lexed.feed(&input[cut..])).unwrap_err();
            assert_eq!(
                [(plain.line(), plain.column()), (lexed.line(), lexed.column())],
                [(3, 3); 2]
            );
        }
        let valid = input.replace('!', "");
        assert_eq!(Plain::parse(&valid).unwrap().nodes().last().unwrap().line(), 4);
    }
    let error = NoLf::recognize("a\r\n").unwrap_err();
    assert_eq!((error.line(), error.column()), (1, 3));
}

#[test]
fn a_read_error_keeps_the_cause_of_the_reader() {
    use std::{error::Error, fmt, io};

    #[derive(Debug)]
    struct Broken(fmt::Error);
    impl fmt::Display for Broken {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("broken")
        }
    }
    impl Error for Broken {
        fn source(&self) -> Option<&(dyn Error + 'static)> {
            Some(&self.0)
        }
    }
    let error = cnf_grammar::ReadError::<crate::Arith>::Io(io::Error::other(Broken(fmt::Error)));
    assert!(error.source().unwrap().is::<fmt::Error>());
}
