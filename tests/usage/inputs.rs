//! Bytes, words and tokens.

use cnf_grammar::{Count, Terminal, cnf_grammar};

#[test]
fn bytes() {
    cnf_grammar! {
        grammar Frame for [u8] {
            Frame -> b"\x02" ([^ b'\x02'..=b'\x03' | 0xC3] | "é" | Frame)* b'\x03';
        }
    }
    const _: () = assert!(Frame::accepts_const(b"\x02\xFF\x02\x03\xC3\xA9\x03"));
    let error = Frame::recognize(b"\x02\xC3\xFF").unwrap_err();
    assert_eq!(error.to_string(), r"index 2: unexpected b'\xff'; expected b'\xa9'");
    assert!(error.expected().contains_byte(0xA9) && !error.expected().contains_char('\u{A9}'));
    let tree = Frame::parse("\x02é\x03".as_bytes()).unwrap();
    assert_eq!(tree.root().children().nth(1).unwrap().tokens(), [0xC3, 0xA9]);

    let mut recognizer = Frame::recognizer();
    recognizer.feed_reader(&b"\x02\xFE\x03"[..]).unwrap();
    recognizer.finish().unwrap();
}

#[test]
fn words() {
    cnf_grammar! {
        grammar Query for [&str] {
            Query -> "select"i Column "from" _ | "SELECT" "*";
            Column -> [^ "from" | "*"] | "(" Query ")";
        }
    }
    let accepts =
        |text: &str| Query::accepts(&text.split(' ').map(String::from).collect::<Vec<_>>());
    assert!(
        accepts("SeLeCt name from from")
            && accepts("SELECT *")
            && accepts("SELECT ( SELECT * ) from t")
    );
    assert!(!accepts("select *") && !accepts("select from from t") && !accepts("select a FROM t"));

    let error = Query::recognize(&["select", "a", "b"]).unwrap_err();
    assert_eq!(error.to_string(), "index 2: unexpected word; expected \"from\"");
    let error = Query::recognize(&["select"]).unwrap_err();
    assert!(error.expected().contains_word("anything") && !error.expected().contains_word("*"));
    assert_eq!(
        Query::parse(&["SELECT", "*"]).unwrap().to_string(),
        "Query\n  [\"SELECT\"]\n  [\"*\"]\n"
    );
}

/// It has no traits at all.
enum Token<'a> {
    Name(&'a str),
    Number(i64),
    Comma,
}

/// All tokens but 1, 2 and 4 match several patterns, so where one fails another need not.
#[test]
fn a_failure_on_overlapping_patterns_says_nothing_of_other_tokens() {
    cnf_grammar! {
        #[allow(ambiguity)]
        grammar Pairs for [u16] {
            S -> (Same | Any)*;
            Same -> [n if n & 1 != 0] [n if n & 2 != 0];
            Any -> Bit Bit;
            Bit -> [n if n & 1 != 0] | [n if n & 4 != 0];
        }
    }
    let tokens = [[1, 5].repeat(200), vec![1, 7]].concat();
    assert_eq!(Pairs::parse(&tokens).unwrap().find_all(Pairs::Same).count(), 1);
}

#[test]
fn overlapping_patterns() {
    use Token::{Comma, Name, Number};
    cnf_grammar! {
        grammar List for [Token<'_>] {
            List -> Item ++ [Comma];
            Item -> [Name("not")] Item | [Name(_)] | [Number(n) if *n > 0] | [Number(n) if n % 2 == 0] [^ Comma] _;
        }
    }
    let not = String::from("not");
    assert!(List::accepts(&[Name(&not), Name(&not), Comma, Name(&not), Number(1)]));
    assert!(
        List::accepts(&[Number(-2), Name("x"), Comma])
            && !List::accepts(&[Number(-2), Comma, Comma])
    );
    assert!(!List::accepts(&[Name("x"), Name("x")]) && !List::accepts(&[Number(-1)]));
    assert_eq!(List::forest(&[Number(2), Number(2), Comma]).unwrap().count(), Count::Exactly(1));

    let error = List::recognize(&[Number(1), Number(1)]).unwrap_err();
    assert!(error.expected().iter().eq([Terminal::Pattern("Comma"), Terminal::End]));
    let tree = List::parse(&[Name("not"), Number(4)]).unwrap();
    assert_eq!(
        format!("{tree:?}"),
        "List#0 0..2\n  Item#0 0..2\n    terminal 0..1\n    Item#2 1..2\n      terminal 1..2\n"
    );

    let mut memory = [0; 128];
    let mut recognizer = List::recognizer_in(&mut memory);
    recognizer.feed(&[Name("not")]).unwrap();
    recognizer.feed(&[Number(2)]).unwrap();
    recognizer.finish().unwrap();
}

#[test]
fn patterns_of_literals_and_constants() {
    const OPEN: u32 = 40;
    cnf_grammar! {
        grammar Codes for [u32] { S -> [OPEN] S [41] | [0..10 | 99]; }
        grammar Refs for [&Token<'_>] { S -> [Token::Comma]+; }
    }
    assert!(Codes::accepts(&[40, 99, 41]) && !Codes::accepts(&[41, 9, 41]));
    assert!(Refs::accepts(&[&Token::Comma]));
}

/// Patterns against characters that stand for the sets of patterns they match, a path that the
/// property tests hold against their reference.
#[test]
fn overlapping_patterns_match_the_same_grammar_over_characters() {
    cnf_grammar! {
        grammar Bits for [u16] { S -> A S B | S C | A A | (); A -> [n if n & 1 != 0]; B -> [n if n & 2 != 0]; C -> [n if n & 4 != 0] S?; }
        grammar Chars { S -> A S B | S C | A A | (); A -> ['1' | '3' | '5' | '7']; B -> ['2'..='3' | '6'..='7']; C -> '4'..='7' S?; }
    }
    let mut rng = fastrand::Rng::with_seed(0);
    for _ in 0..2000 {
        let length = if rng.u8(0..20) == 0 { 150 } else { rng.usize(0..9) };
        let tokens: Vec<u16> = (0..length).map(|_| rng.u16(1..8)).collect();
        let text: String = tokens.iter().map(u16::to_string).collect();
        assert_eq!(
            Bits::recognize(&tokens).map_err(|it| it.offset()),
            Chars::recognize(&text).map_err(|it| it.offset())
        );
        if length < 9 {
            assert_eq!(
                Bits::forest(&tokens).ok().map(|it| it.count()),
                Chars::forest(&text).ok().map(|it| it.count())
            );
        }
    }
}
