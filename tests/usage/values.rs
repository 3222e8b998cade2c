//! Types, bindings and actions.

use cnf_grammar::{Error, cnf_grammar};
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

type Shapes<'a> =
    (Option<&'a str>, Vec<u32>, Vec<Option<u32>>, [Option<&'a str>; 2], Vec<&'a str>, Range<usize>);

cnf_grammar! {
    #[lexer]
    #[skip(Space)]
    grammar Lexed {
        All: Shapes<'input>
            -> sign:("+" | "-")? "[" list:Number ** marks:[',' | ';'] "]" ("." holes:Number?)* (a:"x" | b:(Number "!")) at:@
            => { (sign, list, holes, [a, b], marks, at) };
        #[token] Number: u32 -> digits:(('0'..='9')+) => { digits.parse().unwrap() };
        Space -> " ";
    }

    #[skip(Space)]
    grammar Scannerless {
        Pair: (&'input str, Vec<&'input str>, Range<usize>) -> word:Word "=" letters:('a'..='z'){2} at:@ => { (word, letters, at) };
        #[token] Word -> ('A'..='Z')+;
        Space -> " ";
    }
}

#[test]
fn a_binding_has_the_shape_of_its_place() {
    let all = (
        Some("-"),
        vec![1, 20, 3],
        vec![None, Some(4)],
        [None, Some("5 !")],
        vec![",", ";"],
        1..23,
    );
    assert_eq!(Lexed::value(" - [1, 20; 3] . . 4 5 ! "), Ok(all));
    assert_eq!(Lexed::value("[]x"), Ok((None, vec![], vec![], [Some("x"), None], vec![], 0..3)));
    assert_eq!(Lexed::value("[]").unwrap_err(), Lexed::recognize("[]").unwrap_err());
    assert_eq!(Scannerless::value(" AB = c d "), Ok(("AB", vec!["c", "d"], 1..9)));
}

#[test]
fn a_lone_value_is_passed_on() {
    cnf_grammar! {
        #[lexer] #[allow(ambiguity)]
        grammar Lists {
            List: Vec<Option<&'input str>> -> "(" Item ** "," ")" | "[" List "]";
            Item: Option<&'input str> -> Text?;
            // Its action needs a part of the token.
            #[token] Text: &'input str -> "<" inner:(_*?) ">" | '"' Quoted '"';
            Quoted: &'input str -> all:([^ '"']*);
        }
    }
    assert_eq!(Lists::value(r#"[(<a>,,"é>")]"#), Ok(vec![Some("a"), None, Some("é>")]));
}

#[test]
fn every_kind_of_input_has_values() {
    enum Token<'a> {
        Name(&'a str),
        Pair { left: u8, right: u8 },
        Comma,
    }
    cnf_grammar! {
        grammar Bytes for [u8] { S: (&'input [u8], usize) -> 2 body:([^ 3]*) ends:3+ => { (body, ends.len()) }; }
        grammar Words for [&str] { S: (&'input str, String) -> "from" from:_ rest:(_*) => { (from[0], rest.join("+")) }; }
        grammar Tokens for [Token<'_>] {
            S: (&'input str, Vec<u8>, bool)
                -> [Token::Name(name)] [Token::Pair { left, right: most } if left < most]* comma:[Token::Comma]?
                => { (name, left.into_iter().copied().collect(), matches!(comma, Some(Token::Comma))) };
        }
        #[start(Time)]
        grammar FromFile from "examples/grammars/crontab.abnf" { Time: (u8, &'input str) -> h:H ":" m:minute => { (h, m) }; H: u8 -> h:hour => { h.parse().unwrap() }; }
    }
    assert_eq!(Bytes::value(b"\x02ab\x03\x03"), Ok((&b"ab"[..], 2)));
    assert_eq!(Words::value(&["from", "a", "b", "c"].map(String::from)), Ok(("a", "b+c".into())));
    let tokens = [
        Token::Name("n"),
        Token::Pair { left: 1, right: 2 },
        Token::Pair { left: 3, right: 9 },
        Token::Comma,
    ];
    assert_eq!(Tokens::value(&tokens), Ok(("n", vec![1, 3], true)));
    assert_eq!(FromFile::value("23:59"), Ok((23, "59")));
}

thread_local! {
    static TRACE: RefCell<String> = const { RefCell::new(String::new()) };
    static ALIVE: Rc<()> = Rc::new(());
}

/// Neither `Clone` nor `Default`. It counts as alive until it is dropped.
struct Held(#[allow(dead_code)] Rc<()>);

fn held(trace: &str) -> Held {
    TRACE.with_borrow_mut(|it| *it += trace);
    Held(ALIVE.with(Rc::clone))
}

#[derive(Debug)]
enum Fault {
    Syntax(usize),
    Refused,
}

impl From<Error<Traced>> for Fault {
    fn from(error: Error<Traced>) -> Self {
        Self::Syntax(error.offset())
    }
}

cnf_grammar! {
    #[error(Fault)] #[allow(ambiguity)]
    grammar Traced {
        S: Held -> _a:S _b:S => { held("2") } | _x:Leaf "." => { held(".") } | Leaf | "(" Untyped ")" => { held(")") };
        Untyped -> Leaf*;
        Leaf: Held -> letter:('a'..='z') => { held(letter) } | "?" => { Err(Fault::Refused)? } | "!" => { panic!("in an action") };
    }
}

#[test]
fn actions_run_once_each_and_their_values_are_dropped() {
    let alive = || ALIVE.with(Rc::strong_count) - 1;
    let value = Traced::value("ab(cd)e").unwrap();
    assert_eq!((TRACE.take(), alive()), ("ab2cd)2e2".into(), 1));
    drop(value);
    assert!(matches!(Traced::value("ab."), Ok(Held(_))));
    assert_eq!(TRACE.take(), "ab.2");

    assert!(matches!(Traced::value("ab#"), Err(Fault::Syntax(2))));
    assert_eq!(TRACE.take(), "");
    assert!(matches!(Traced::value("ab?c"), Err(Fault::Refused)));
    assert!(std::panic::catch_unwind(|| Traced::value("ab!c").is_ok()).is_err());
    assert_eq!((TRACE.take(), alive()), ("ab2ab2".into(), 0));
}

#[test]
fn operators_of_every_form_have_values() {
    cnf_grammar! {
        grammar Calc {
            #[right("?", ":")] #[left("<")] #[left("+", "-")] #[left("*")] #[right("neg")]
            E: i64 -> c:E "?" a:E (":" b:E)? => { if c != 0 { a } else { b.unwrap_or(-1) } }
                | first:E ("<" rest:E)+ => { i64::from([&[first], &rest[..]].concat().is_sorted_by(|a, b| a < b)) }
                | a:E op:Op b:E => { op(a, b) }
                | Negation | "(" E ")" | n:('0'..='9') => { n.parse().unwrap() };
            Negation: i64 -> #[prec("neg")] "-" a:E => { -a };
            Op: fn(i64, i64) -> i64 -> "+" => { |a, b| a + b } | "-" => { |a, b| a - b } | "*" => { |a, b| a * b };
        }
    }
    let values = ["1-2-3*-4", "-1+2", "1<2<1+2", "1<3<2", "1?0?5:6", "0?1?5:6"]
        .map(|it| Calc::value(it).unwrap());
    assert_eq!(values, [11, 1, 1, 0, 6, -1]);
}

#[test]
fn deep_nesting_takes_no_stack() {
    cnf_grammar! { grammar Depth { S: u32 -> "(" inner:S ")" => { inner + 1 } | () => { 0 }; } }
    let job = || Depth::value(&("(".repeat(100_000) + &")".repeat(100_000)));
    assert_eq!(
        std::thread::Builder::new().stack_size(128 << 10).spawn(job).unwrap().join().unwrap(),
        Ok(100_000)
    );
}

#[test]
fn a_token_takes_the_values_of_its_fragments() {
    cnf_grammar! {
        #[lexer] #[skip(Space)]
        grammar Fragments {
            All: Vec<u32> -> all:Bound* => { all }
                           | "=" a:Passed b:Bound => { vec![a, b] };
            #[token] Passed: u32 -> Digits;
            #[token] Bound: u32 -> "#" number:Digits => { number + 1000 };
            Digits: u32 -> digits:(('0'..='9')+) => { digits.parse().unwrap() };
            Space -> ' ';
        }
    }
    assert_eq!(Fragments::value("= 12 #34"), Ok(vec![12, 1034]));
    assert_eq!(Fragments::value("#1 #2"), Ok(vec![1001, 1002]));
}

#[test]
fn a_name_that_branches_bind_in_different_ways_gets_the_wider_type() {
    cnf_grammar! {
        grammar Widths {
            S: Vec<usize> -> ("c" f:"f"? | f:"f" | "z") "," (g:"g"* "!" | g:"G" | "?" g:"g"?) "," (h:"h" | "-" h:"H"?)* "."
                => { vec![f.map_or(0, str::len), g.len(), h.into_iter().flatten().count()] };
        }
    }
    assert_eq!(Widths::value("c,ggg!,h--H.").unwrap(), [0, 3, 2]);
    assert_eq!(Widths::value("f,G,.").unwrap(), [1, 1, 0]);
    assert_eq!(Widths::value("z,?,-.").unwrap(), [0, 0, 0]);
}

#[test]
fn instances_with_different_arguments_are_different_rules() {
    cnf_grammar! {
        grammar Alike {
            S -> K<['a'..='c'] - "b"> | "x" L<['a'..='c'] - "b"+> | "y" M<"a"+> | "z" L<"a"++"b">;
            K<T> -> "k" L<T+>; M<T> -> L<T+>; L<T> -> T;
        }
    }
    assert!(Alike::accepts("kaa") && Alike::accepts("xa") && !Alike::accepts("xaa"));
    assert!(Alike::accepts("yaa") && Alike::accepts("zaba"));
}

#[test]
fn the_forests_of_many_tokens_pay_for_their_memory() {
    cnf_grammar! {
        #[lexer]
        grammar Runs {
            S: usize -> all:T* => { all.len() };
            #[token] T: usize -> "[" runs:Run* "]" => { runs.len() };
            Run -> 'b'*;
        }
    }
    // The steps of these forests are within the limit, but they also take megabytes each.
    let token = format!("[{}]", "b".repeat(200));
    let limits = cnf_grammar::Limits::DEFAULT.work(1 << 25);
    assert_eq!(Runs::value_with_limits(&token, limits).unwrap(), 1);
    let error = Runs::value_with_limits(&token.repeat(8), limits).unwrap_err();
    assert_eq!(error.kind(), cnf_grammar::ErrorKind::WorkLimit);
}
