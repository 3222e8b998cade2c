//! Grammars with `#[lexer]`, and the other ways to say what a word is.

use crate::{only_tree, verdicts};
use cnf_grammar::{ErrorKind, Limits, cnf_grammar};

cnf_grammar! {
    #[lexer]
    #[skip(Space)]
    #[allow(unused)]
    grammar Base {
        S -> Name Number;
        #[token] Name -> ('a'..='z')+;
        #[token] Number -> ('0'..='9')+;
        Space -> [' ' | '\n']+;
    }
    grammar Return from Base { S -> "return" Name ";" | Name ";" | Name "=" Name ";"; }
    grammar Select from Base { S -> "select"i Name "from"i Name Name? ("where"i Name)?; }
    grammar Triples from Base { S -> (Number Number Number)*; }
    #[allow(ambiguity)] grammar Minus from Base { S -> S "-" S | "-" S | "--" S | Name; }
    grammar Floats from Base { S -> (Number | "1.5e" Name | "." | Name)*; }
    grammar Setting from Base { S -> Name "=" (Number | "true" | "null"); }
    grammar Texts from Base { S -> Text*; #[token] Text -> '"' [^ '"']* '"'; }
    grammar Soft from Base { S -> "get" Word ('a'..='c' | "a" "!")?; Word -> Name | "get"; }

    #[skip(Space, Block)]
    grammar Blocks from Base { S -> Number ** "," | ("/" | "*")+; Block -> "/*" _*? "*/"; }
    #[skip(Space, Block)]
    grammar Nested from Base { S -> Number ** ","; Block -> "/*" (Block | _)*? "*/"; }
    #[skip(Space, Line)]
    grammar Lines from Base { S -> ("int" Number)*; Line -> "//" [^ '\n']*; }
    #[contextual(">>")]
    grammar Shifts from Base { S -> Type "=" Number (">>" Number)*; Type -> Name ("<" Type ">")?; }
}

#[test]
fn keywords_are_reserved_and_words_are_whole() {
    only_tree!(Return, "returned;", "[returned ;]");
    assert_eq!(Return::recognize("return = x;").unwrap_err().offset(), 7);
    assert_eq!(Select::recognize("selectafromb").unwrap_err().offset(), 0);
    only_tree!(Select, "SELECT a from users where ok", "[SELECT a from users where ok]");
    assert_eq!(Triples::recognize("1 2 3 750").unwrap_err().kind(), ErrorKind::UnexpectedEnd);
    only_tree!(Minus, "--a", "[-- a]");
    verdicts!(
        Soft,
        ["get get", "get it b", "get it a", "get it a!"],
        ["getit", "get a", "get it b!"]
    );
    const _: () = assert!(Return::accepts_const("return x;") && !Return::accepts_const("return;"));
}

#[test]
fn comments_end_where_people_expect() {
    only_tree!(Blocks, "1 /* a */ , 2 /* b */ , 3", "[1 , 2 , 3]");
    only_tree!(Nested, "1 /* a /* b */ , 2 */ , 3", "[1 , 3]");
    verdicts!(Nested, ["/* /* /* */ */ */ 1"], ["/* /* */ */ */ 1", "/* 1"]);
    assert_eq!(Lines::recognize("int // 2\n").unwrap_err().kind(), ErrorKind::UnexpectedEnd);
    assert!(Lines::accepts("int 1 // end"));
    let tokens = Lines::tokens("int 1 // end")
        .map(Result::unwrap)
        .map(|it| (it.rule(), it.text(), it.is_skipped()));
    let space = (Some(Lines::Space), " ", true);
    assert!(tokens.eq([
        (None, "int", false),
        space,
        (Some(Lines::Number), "1", false),
        space,
        (Some(Lines::Line), "// end", true)
    ]));
}

#[test]
fn the_lexer_backs_up_in_a_stream_too() {
    only_tree!(Floats, "1.5x", "[1 . 5 x]");
    let mut memory = [0; 256];
    let mut stream = Floats::recognizer_in(&mut memory);
    for (chunk, is_sentence) in
        [("1", true), (".", true), ("5", true), ("e", false), (" x 1.", true), ("5x", true)]
    {
        stream.feed(chunk).unwrap();
        assert_eq!(stream.is_sentence(), Ok(is_sentence), "after {chunk}");
    }
    stream.finish().unwrap();

    // Only what may be read again is held back: here a comment that could be a `/`, but not a text.
    let mut texts = Texts::recognizer_in(&mut memory);
    ["\"", &"x".repeat(10_000), "\""].iter().for_each(|chunk| texts.feed(chunk).unwrap());
    texts.finish().unwrap();
    let error =
        Blocks::recognizer_in(&mut memory).feed(&format!("/*{}", "x".repeat(10_000))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::BufferFull);
}

#[test]
fn errors_speak_in_tokens() {
    let error = Setting::recognize("a = nil").unwrap_err();
    assert_eq!((error.offset(), error.span()), (4, 4..7));
    assert_eq!(
        error.message().to_string(),
        r#"unexpected "nil"; expected "true", "null" or Number"#
    );
    assert_eq!(error.to_string(), format!("line 1, column 5: {}", error.message()));
    assert!(
        Setting::recognize("a = \x1B")
            .unwrap_err()
            .to_string()
            .contains(r"unexpected '\u{1b}'; expected")
    );

    let error = Texts::recognize(r#""ab" "cd"#).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedEnd, 5..8));
    assert!(error.to_string().contains(r#"unfinished Text: "\"cd" runs to the end"#), "{error}");
    let error = Texts::recognize(&format!("\"\n{}", "é".repeat(500))).unwrap_err();
    assert!(error.to_string().contains(r#""\"\nééééééééééé"... runs"#), "{error}");
}

#[test]
fn a_label_stands_for_how_its_rule_begins() {
    cnf_grammar! {
        #[lexer]
        #[skip(Space)]
        grammar Let {
            #[label("a statement")] S -> "let" Name "=" E | "{" S* "}" | E;
            #[label("an expression")] #[left("+")] E -> E "+" E | "(" E? ")" | Name;
            #[label("a name")] #[token] Name -> ('a'..='z')+;
            Space -> " ";
        }
        grammar Plain { S -> "[" (N | "-") "]"; #[label("a number")] N -> ('0'..='9')+; }
        grammar Typed for [Option<u8>] { S -> Gap [Some(_)]; #[label("a gap")] Gap -> [None]; }
    }
    let expected = |input| Let::recognize(input).unwrap_err().expected().to_string();
    assert_eq!(
        [expected("let ="), expected("let a ="), expected("a +")],
        ["a name", "an expression", "an expression"]
    );
    assert_eq!(
        [expected("{"), expected("(")],
        [r#"a statement or "}""#, r#"an expression or ")""#]
    );
    let error = Plain::recognize("[x").unwrap_err();
    assert_eq!(
        (error.expected().to_string(), error.expected().iter().count()),
        ("a number or '-'".into(), 2)
    );
    assert_eq!(Plain::recognize("[1").unwrap_err().expected().to_string(), "'0'..='9' or ']'");
    assert_eq!(Typed::recognize(&[Some(1)]).unwrap_err().expected().to_string(), "a gap");
}

#[test]
fn an_unclosed_comment_is_not_read_again_and_again() {
    let input = "/* ".repeat(300_000);
    let mut linear =
        Blocks::recognizer().with_limits(Limits::DEFAULT.work(10_000_000).work_per_symbol(50));
    assert_eq!(linear.feed(&input).and_then(|()| linear.finish()), Ok(()));
    let mut nested =
        Nested::recognizer().with_limits(Limits::DEFAULT.work(10_000_000).work_per_symbol(50));
    assert_eq!(nested.feed(&input).unwrap_err().kind(), ErrorKind::WorkLimit);
}

#[test]
fn bytes_have_a_lexer_too() {
    cnf_grammar! {
        #[lexer] #[skip(Pad)]
        grammar Frames for [u8] { S -> (b"\xFF\xFE" Data)+; #[token] Data -> (1..=0x7F)+; Pad -> 0; }
    }
    assert_eq!(Frames::parse(b"\xFF\xFE\0ab").unwrap().find(Frames::Data).unwrap().tokens(), b"ab");
    let message = Frames::recognize(b"a\n").unwrap_err().to_string();
    assert_eq!(message, r#"index 0: unexpected b"a\n"; expected b'\xff' b'\xfe'"#);
}

#[test]
fn the_normal_form_has_tokens_as_terminals() {
    cnf_grammar! { #[lexer] grammar Clash { S -> "N" N | 'a'..='b'; #[token] N -> "1" | "2"; } }
    let printed = "S -> T_N N;\nS -> \"'a'..='b'\";\nN -> \"<N>\";\nT_N -> \"N\";\n";
    assert_eq!(Clash::CNF.to_string(), printed);
}

#[test]
fn differences_ends_and_unicode_classes() {
    cnf_grammar! {
        grammar Word { Word -> ('a'..='z')+ - ("if" | "in"); }
        grammar Last { S -> ("a" ("\n" | $))+; }
        grammar Greek { S -> [unicode::Greek | '_'] (unicode::Nd - '0')* [^ unicode::L]?; }
        #[notation(ebnf)] grammar Letters = r"w ::= [\p{L}]+ \P{L}?";
        #[allow(unused)] grammar Eager { S -> "/*" _*? "*/" "a"+?; }
    }
    verdicts!(Word, ["i", "iff"], ["if", "in", ""]);
    verdicts!(Last, ["a", "a\na", "a\n"], ["aa"]);
    verdicts!(Greek, ["λ", "_٣1!"], ["l", "λ00", "λx"]);
    verdicts!(Letters, ["größe", "a1"], ["{}", "1"]);
    verdicts!(Eager, ["/* */ */", "/**/aa"], ["/*"]);
}

/// The table matches up to one `=`, and the scanner the rest.
#[test]
fn a_token_that_uses_itself_ends_alike_at_every_depth() {
    cnf_grammar! {
        #[lexer]
        grammar Quotes {
            S -> (Long | "[" | "=" | "]" | "[=")*;
            #[token] Long -> "[" Level "]";
            Level -> "=" Level "=" | "[" _*? "]";
        }
    }
    fn long_length(text: &str) -> Option<usize> {
        let inside = text.strip_prefix('[')?.trim_start_matches('=').strip_prefix('[')?;
        let opening = text.len() - inside.len();
        Some(2 * opening + inside.find(&format!("]{}]", "=".repeat(opening - 2)))?)
    }
    let mut rng = fastrand::Rng::with_seed(1);
    let pieces = ["[", "]", "=", "[[", "]]", "[=[", "]=]", "[==[", "]==]"];
    for _ in 0..3000 {
        let input: String = (0..rng.usize(..12)).map(|_| rng.choice(pieces).unwrap()).collect();
        let mut rest = &input[..];
        for token in Quotes::tokens(&input) {
            let length = long_length(rest).unwrap_or(if rest.starts_with("[=") { 2 } else { 1 });
            assert_eq!(token.unwrap().text(), &rest[..length], "{input}");
            rest = &rest[length..];
        }
        assert_eq!(rest, "");
    }
}

#[test]
fn a_clone_of_the_tokens_goes_on_from_the_same_place() {
    fn check<G: cnf_grammar::Grammar>(mut tokens: cnf_grammar::Lexemes<'_, G>, count: usize) {
        let all: Vec<_> = tokens.clone().map(Result::unwrap).collect();
        assert_eq!(all.len(), count);
        for taken in 0..=count {
            assert_eq!(tokens.clone().map(Result::unwrap).collect::<Vec<_>>(), all[taken..]);
            tokens.next();
        }
    }
    check(Shifts::tokens("a<b<c>>=1>>2"), 11);
    check(Nested::tokens(&"1,/* /* /* */ */ */".repeat(100)), 300);
}

#[test]
fn an_error_spans_all_that_made_sense_though_it_has_been_read_before() {
    cnf_grammar! { #[lexer] grammar Shouts { S -> ("a" | Shout)*; #[token] Shout -> ('a'..='b')+ "!"; } }
    let error = Shouts::recognize(&("a".repeat(50) + &"b".repeat(50))).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedEnd, 50..100));
}

#[test]
fn of_two_unfinished_tokens_the_one_that_reaches_further_is_named() {
    cnf_grammar! {
        #[lexer]
        grammar Open {
            S -> "<" "a" "b" "b" "c" "!" | Tag | "<" Word;
            #[token] Tag -> "<" ('a'..='c')+ ">";
            #[token] Word -> "abbx";
        }
    }
    let error = Open::recognize("<abbcc").unwrap_err();
    assert!(error.to_string().contains("Tag"), "{error}");
}

#[test]
fn a_token_that_looks_ahead_wins_no_tie_by_that() {
    cnf_grammar! {
        #[lexer]
        grammar Ties {
            S -> (First | Second | "-")*;
            #[token] First -> "(" First? ")";
            #[token] Second -> ['(' | ')']+ !"!";
        }
    }
    let rules = Ties::tokens("(((())))-(()-").filter_map(|it| it.unwrap().rule());
    assert!(rules.eq([Ties::First, Ties::Second]));
}

#[test]
fn an_empty_match_of_a_token_that_uses_itself_is_no_token() {
    cnf_grammar! { #[lexer] grammar Nests { S -> Nest*; #[token] Nest -> ("(" Nest ")")? !"!"; } }
    assert!(Nests::accepts("(())()"));
    assert!(Nests::tokens("(").next().unwrap().is_err());
}

/// Each letter may be the middle, so the work is quadratic within one token.
#[test]
fn the_work_limit_strikes_within_a_token() {
    cnf_grammar! { #[lexer] grammar Odd { S -> Row; #[token] Row -> "a" Row "a" | "a"; } }
    let limits = Limits::DEFAULT.work(1_000_000).work_per_symbol(0);
    let error = Odd::recognize_with_limits(&"a".repeat(1_000_001), limits).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::WorkLimit);
}
