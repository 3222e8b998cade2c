//! Const evaluation, streams and fixed buffers.

use crate::{Arith, Json};
use cnf_grammar::{ErrorKind, ReadError};
use std::io::Read;

#[test]
fn a_thousand_characters_of_json_are_checked_by_the_compiler() {
    macro_rules! four_times {
        ($text:expr) => {
            concat!($text, ",\n", $text, ",\n", $text, ",\n", $text)
        };
    }
    const DOCUMENT: &str = concat!(
        "[\n",
        four_times!(four_times!(
            "  {\n    \"name\": \"é\\n\",\n    \"list\": [ 1, -20, { }, null, true, 300 ]\n  }"
        )),
        "\n]"
    );
    const VERDICTS: [bool; 2] = [Json::accepts_const(DOCUMENT), Json::accepts_const("[1,]")];
    assert!(DOCUMENT.chars().count() >= 1000);
    assert_eq!(VERDICTS, [true, false]);
}

#[test]
fn chunks_cut_anywhere_give_the_result_of_one_call() {
    let mut recognizer = Json::recognizer();
    for input in ["{\"é😀\":\n [1, 2]}", "[\"é\",\n 😀]", "[1,\n\"é"] {
        for (first, second) in (0..=input.len()).map(|cut| input.as_bytes().split_at(cut)) {
            let _ = (recognizer.feed_bytes(first), recognizer.feed_bytes(second));
            assert_eq!(recognizer.finish(), Json::recognize(input));
        }
    }
}

#[test]
fn a_stream_says_what_may_come_next() {
    let mut stream = Arith::recognizer();
    stream.feed("(1").unwrap();
    assert_eq!(stream.is_sentence(), Ok(false));
    assert_eq!(stream.expected().unwrap().to_string(), "')'..='+' or '0'..='9'");
    stream.feed(")").unwrap();
    assert_eq!((stream.is_sentence(), stream.offset()), (Ok(true), 3));

    let error = stream.feed("+)").unwrap_err();
    assert_eq!((stream.feed("1"), stream.offset()), (Err(error), 4));
    stream.reset();
    assert_eq!(stream.feed("2").and_then(|()| stream.finish()), Ok(()));
}

#[test]
fn invalid_utf8_is_an_error_at_its_offset() {
    let cases: [&[u8]; 5] = [
        b"[\"a\xFF\"]",
        b"[\"a\xE2\x82\"]",
        b"[\"a\xED\xA0\x80\"]",
        b"[\"a\xC0\x80",
        b"[\"a\xF0\x9F\x98",
    ];
    let mut recognizer = Json::recognizer();
    for bytes in cases {
        for (first, second) in (0..=bytes.len()).map(|cut| bytes.split_at(cut)) {
            let _ = recognizer.feed_reader(first.chain(second));
            let error = recognizer.finish().unwrap_err();
            assert_eq!((error.kind(), error.offset()), (ErrorKind::InvalidUtf8, 3));
        }
    }
    recognizer.feed_bytes(b"[\"\xC3").unwrap();
    assert_eq!(recognizer.feed("\"]").unwrap_err().kind(), ErrorKind::InvalidUtf8);
}

#[test]
fn a_failing_reader_is_told_apart() {
    struct Failing;
    impl Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            Err(std::io::Error::other("unplugged"))
        }
    }
    assert!(matches!(Json::recognizer().feed_reader(b"[1".chain(Failing)), Err(ReadError::Io(_))));
    assert!(matches!(
        Json::recognizer().feed_reader(b"[}".chain(Failing)),
        Err(ReadError::Input(_))
    ));
}

#[test]
fn six_megabytes_pass_through_four_kilobytes() {
    // A space before the comma buries dead columns under live ones.
    for separator in [",\n", " , "] {
        let item =
            format!("{{ \"key\" : [ 1, {{ \"{}\": [ ] }} ] }}{separator}", "text ".repeat(8));
        let mut memory = [u64::MAX; 512];
        let mut recognizer = Json::recognizer_in(&mut memory);
        recognizer.feed("[").unwrap();
        while recognizer.offset() < 6_000_000 {
            recognizer.feed(&item).unwrap();
        }
        recognizer.feed("null]").unwrap();
        recognizer.finish().unwrap();
    }
}

#[test]
fn a_full_buffer_is_an_error_of_its_own() {
    let deep = format!("{}1{}", "(".repeat(40), ")".repeat(40));
    let outcome = |words| {
        let mut memory = vec![0; words];
        let mut recognizer = Arith::recognizer_in(&mut memory);
        recognizer.feed(&deep).and_then(|()| recognizer.finish()).map_err(|error| error.kind())
    };
    let mut outcomes: Vec<_> = (0..400).map(outcome).collect();
    outcomes.dedup();
    assert_eq!(outcomes, [Err(ErrorKind::BufferFull), Ok(())]);
}

#[test]
fn a_regular_grammar_needs_no_memory() {
    cnf_grammar::cnf_grammar! { grammar Version { V -> N "." N ("-" Tag)?; N -> N '0'..='9' | '1'..='9'; Tag -> 'a'..='z' Tag?; } }
    let mut recognizer = Version::recognizer_in(&mut []);
    recognizer.feed("10.2-rc").unwrap();
    recognizer.finish().unwrap();
    assert_eq!(recognizer.feed("1.0"), Version::recognize("1.0"));
    assert_eq!(recognizer.finish().unwrap_err().expected().to_string(), "'1'..='9'");
}
