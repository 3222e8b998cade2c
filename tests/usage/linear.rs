//! Lexing stays linear, whatever it reads in vain. The limits count the steps.

use crate::limits::SCANNING;
use cnf_grammar::cnf_grammar;

/// Declares the same tokens plain, with contextual ones, with layout, and with both.
macro_rules! in_each_mix {
    ($test:ident, [$($contextual:tt)*], $unit:expr, $($rules:tt)*) => {
        #[test]
        fn $test() {
            cnf_grammar! {
                #[lexer] #[skip(Space, Newline)] #[allow(unused, hidden_token, skipped_in_context, ambiguity)]
                grammar Plain { S -> Item*; $($rules)* Space -> " "; Newline -> "\n"; }
                #[contextual($($contextual)*)] grammar Steered from Plain {}
                #[indent(Newline, Indent, Dedent)] grammar Lines from Plain { S -> (Item+ Newline)*; }
                #[contextual($($contextual)*)] grammar Both from Lines {}
            }
            for separator in ["", "\n"] {
                let input = format!("{}{separator}", $unit).repeat(20_000);
                stays_linear!(input, Plain, Steered, Lines, Both);
            }
        }
    };
}

/// Each way to lex an input stays within the steps. The mistake makes recovery read it too.
macro_rules! stays_linear {
    ($input:expr, $($grammar:ident),*) => {$(
        let name = stringify!($grammar);
        assert_eq!($grammar::recognize_with_limits(&$input, SCANNING), Ok(()), "{name}");
        assert!($grammar::parse_with_limits(&$input, SCANNING).is_ok(), "{name}");
        assert!($grammar::tokens_with_limits(&$input, SCANNING).all(|it| it.is_ok()), "{name}");
        let mut stream = $grammar::recognizer().with_limits(SCANNING);
        assert_eq!($input.as_bytes().chunks(1000).try_for_each(|it| stream.feed_bytes(it)), Ok(()), "{name}");
        let broken = format!("\0{}", $input);
        let (tree, errors) = $grammar::parse_recovering_with_limits(&broken, SCANNING);
        assert!(tree.is_some() && errors.len() == 1, "{name}: {errors:?}");
    )*};
}

in_each_mix! {
    a_rival_that_never_ends, [Text], "a < b ",
    Item -> Text | Tag; #[token] Tag -> "<" [^ '>']* ">"; #[token] Text -> ('a'..='z')+ | "<";
}

in_each_mix! {
    a_token_whose_long_form_never_ends, [Text], "< b ",
    Item -> Text; #[token] Text -> "b" | "<" | "<" [^ '>']* ">";
}

in_each_mix! {
    a_token_that_never_ends_at_the_start_of_a_line, [Note], "a ",
    Item -> Note | "a"; #[token] Note -> "a" [^ '!']* "!";
}

#[test]
fn a_long_rival_that_the_rules_cannot_take() {
    cnf_grammar! {
        #[lexer] #[skip(Comment)] #[allow(hidden_token)]
        grammar Letters {
            S -> (Letter | "xy" | "#!")* | "?" Name;
            #[contextual] Letter -> 'x'..='z' | "#"; #[token] Name -> ('x'..='z')+; Comment -> "#" [^ '\n']*;
        }
    }
    for unit in ["x", "#"] {
        assert_eq!(Letters::recognize_with_limits(&unit.repeat(100_000), SCANNING), Ok(()));
    }
    let tree = Letters::parse("xxxxxxxxxxxxxxxxxxxxxxxxxy").unwrap();
    assert_eq!(tree.root().children().last().unwrap().text(), "xy");
}

#[test]
fn recovery_reads_an_unfinished_token_once() {
    cnf_grammar! {
        #[lexer] #[skip(Newline)]
        grammar Plain { S -> (Tag | "a")*; #[token] Tag -> "<" [^ '>']* ">"; Newline -> "\n"; }
        #[contextual("a")] grammar Steered from Plain {}
    }
    let input = format!("<{}", "\na".repeat(200)).repeat(400);
    let (plain, steered) = (
        Plain::parse_recovering_with_limits(&input, SCANNING),
        Steered::parse_recovering_with_limits(&input, SCANNING),
    );
    assert!(plain.0.is_some() && steered.0.is_some());
    assert_eq!([plain.1.len(), steered.1.len()], [400; 2]);
    assert!(plain.1.iter().all(|it| it.to_string().contains("runs to the end of the input")));
}

#[test]
fn a_cache_of_any_size_stays_warm_until_it_is_released() {
    cnf_grammar! { grammar Nest { S -> "(" S* ")"; } }
    // A step that the cache knows is free, so only a warm one gets by with no steps at all.
    let limits = cnf_grammar::Limits::DEFAULT.cache(1 << 16);
    let is_warm = || Nest::recognize_with_limits("(()())", limits.work(0)).is_ok();
    for _ in 0..2 {
        assert!(Nest::recognize_with_limits("(()())", limits).is_ok() && Nest::accepts("()"));
    }
    assert!(is_warm());
    cnf_grammar::release_caches();
    assert!(!is_warm());
}
