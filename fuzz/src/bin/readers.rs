//! Any text, in any notation, compiles or gets an error that points into it.

#![no_main]

use cnf_compiler::internal::{
    InputKind, Location, Part, Request, SourceId, compile, describe, read,
};
use cnf_compiler::{Notation, Source};

const NOTATIONS: [Notation; 7] = [
    Notation::Abnf,
    Notation::Antlr,
    Notation::Bnf,
    Notation::Ebnf,
    Notation::Iso,
    Notation::Nltk,
    Notation::Textbook,
];
const KINDS: [InputKind; 3] = [InputKind::Text, InputKind::Bytes, InputKind::Words];

libfuzzer_sys::fuzz_target!(|data: &[u8]| check(data));

/// The first byte chooses the notation and the kind of input. For text, `?` to `E` choose each
/// notation in turn.
fn check(data: &[u8]) {
    let Some((&choice, text)) = data.split_first() else { return };
    let choice = usize::from(choice);
    let (notation, kind) = (NOTATIONS[choice % 7], KINDS[choice / 7 % 3]);
    let source = Source::new("input", &String::from_utf8_lossy(text), notation);

    let mut faults = Vec::new();
    let syntax = read(&source, SourceId(0), kind, &mut faults);
    let location = Location { source: SourceId::INLINE, offset: 0 };
    let output = compile(&Request::new(location, kind, vec![Part::new(&syntax)]), &mut faults);
    assert_eq!(output.compiled.is_none(), faults.iter().any(|it| it.is_error()));
    for fault in faults.iter().filter(|it| it.location.source == SourceId(0)).take(10) {
        assert!(describe(&source, fault.location.offset).ends_with('^'));
    }
}
