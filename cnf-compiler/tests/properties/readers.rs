//! No text makes a reader, or anything after it, panic or hang.

use crate::engine::{Loaded, request};
use crate::for_seeds;
use cnf_compiler::internal::{InputKind, Request, SourceId, compile, describe, read};
use cnf_compiler::{Notation, Source};
use fastrand::Rng;

const SAMPLES: [(Notation, &str); 7] = [
    (
        Notation::Antlr,
        r#"grammar G; options { caseInsensitive = true; } tokens { T } @header { x("}") }
        s[int n] returns [int v] : e (',' x+=e)*? ~(';' | T) .? EOF # All | {} ;
        e : <assoc=right> e '^' e | '-' e | e '!' | (: N | C) ; // a note
        N : [0-9\u00E9\-]+ ('.' D)?? -> channel(0) ; fragment D : '0'..'9' ;
        C : '(*' (C | .)*? '*)' ; Q : '\'' -> more, pushMode(M) ;
        mode M; E : ('\u{1F600}' | EOF) -> type(T), popMode ;"#,
    ),
    (
        Notation::Iso,
        "(* a (* b *) *) a list = item, { ',', item }- | 2 * (/ `x` /) ;\nitem = \"a\" … \"z\" - 'q' | \
         [ a list ] | \"\"\"\" . // c\nunused = 'y' ;",
    ),
    (
        Notation::Abnf,
        "list = item *( OWS \",\" OWS item ) ; é\n  item = 1*3DIGIT / %s\"On\" / [ 'x' ] %x41-5A\n\
         item =/ %d65.66 0<prose> / \"(\" list \")\"\nOWS = *WSP / 2#3item\nunused = <in words>\n",
    ),
    (
        Notation::Bnf,
        "; a list\n<a list> ::= <item> | <item> \",\" <a list>;\n<item> ::= 'x'+ [\"y\"] \
         {<eol>} | (\"\" | ε); <eol> ::= \"\n\"\n",
    ),
    (
        Notation::Ebnf,
        "# a list\n[1] list ::= item (',' item)* end /* c */\n[2a] item ::= Letter+ | '(' list? ')' [ vc: x ]\n\
         @terminals\nLetter ::= [a-z#xE9-#xFF]+ - 'q' | [^#x0-#xFFFF]\n<?TOKENS?>\nend ::= $ | #xA\n",
    ),
    (
        Notation::Nltk,
        "%start S # here\nNP -> 'niño' [0.5] | NP PP [0.5]\nS -> NP \\\n \"runs\" |\nPP -> \
         'of' NP\n  | S/NP\nS/NP -> 'x'\n",
    ),
    (
        Notation::Textbook,
        "S₀ → aS₀b | A' T_a | ε\nA' -> <long-name> '|' x, T_a ::= λ\n | 0A'1\n# \
         note\n<long-name> → id + eps\n",
    ),
];

#[rustfmt::skip]
const SPICE: &[&str] = &[
    "(", ")", "[", "]", "<", ">", "{", "}", "\"", "'", "“", "\n", "\\", "\0", "\u{C}", "😀", "*", "*?", "?",
    "-", "~", "#", "%x", "#x", "\\p{", "=", "::=", "->", "|", "$", ";", ".", "/*", "(*", "99999999999",
];

fn damage(rng: &mut Rng, text: &str) -> String {
    let mut chars: Vec<char> = text.chars().collect();
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(0..=chars.len());
        let end = (at + rng.usize(0..6)).min(chars.len());
        let new: Vec<char> = match rng.u8(0..6) {
            0 => {
                chars.truncate(at);
                continue;
            }
            1 => Vec::new(),
            2 => chars[at..end].repeat([2, 3, 400][rng.usize(0..3)]),
            _ => SPICE[rng.usize(0..SPICE.len())].chars().collect(),
        };
        chars.splice(at..if rng.bool() { end } else { at }, new);
    }
    chars.into_iter().collect()
}

/// Returns whether the text compiled. If not, there must be an error, at a place in the text.
fn compiles(text: &str, notation: Notation, kind: InputKind) -> bool {
    let (source, mut faults) = (Source::new("sample", text, notation), Vec::new());
    let syntax = read(&source, SourceId(0), kind, &mut faults);
    let compiled = compile(&Request { kind, ..request(&syntax) }, &mut faults).compiled.is_some();
    assert_eq!(compiled, !faults.iter().any(|fault| fault.is_error()), "{text:?}");
    for fault in faults.iter().filter(|fault| fault.location.source == SourceId(0)).take(3) {
        assert!(text.is_char_boundary(fault.location.offset as usize), "{fault:?} in {text:?}");
        assert!(describe(&source, fault.location.offset).ends_with('^'));
    }
    compiled
}

#[test]
fn damaged_text_compiles_or_gets_an_error() {
    for (notation, sample) in SAMPLES {
        assert!(compiles(sample, notation, InputKind::Text), "{notation:?}");
        let mut outcomes = [0; 2];
        for_seeds(300, |rng| {
            let kind = [
                InputKind::Text,
                InputKind::Text,
                InputKind::Bytes,
                InputKind::Words,
                InputKind::Tokens,
            ][rng.usize(0..5)];
            outcomes[usize::from(compiles(&damage(rng, sample), notation, kind))] += 1;
        });
        assert!(outcomes.iter().all(|&count| count > 3), "{notation:?}: {outcomes:?}");
    }
}

#[test]
fn every_prefix_in_every_notation_compiles_or_gets_an_error() {
    for (notation, _) in SAMPLES {
        for (_, sample) in SAMPLES {
            for (end, _) in sample.char_indices() {
                compiles(&sample[..end], notation, InputKind::Text);
            }
        }
    }
}

/// `$` is checked by giving the reference a visible end marker, which an input may repeat.
#[test]
fn the_end_of_input_matches_only_at_the_end() {
    use crate::model::{Model, all_strings};
    use crate::reference::Reference;
    for_seeds(75, |rng| {
        let body = |rng: &mut Rng| -> String {
            (0..rng.usize(0..4)).map(|_| rng.choice(['a', 'b', '$', 'S', 'T']).unwrap()).collect()
        };
        let rules = [0; 2].map(|_| [0; 2].map(|_| body(rng)));
        let reference = Reference::new(&Model::plain(&format!(
            "S: {}; T: {}",
            rules[0].join(","),
            rules[1].join(",")
        )));
        let spell =
            |it: char| if it.is_lowercase() { format!(" '{it}'") } else { format!(" {it}") };
        let [s, t] = rules
            .map(|rule| rule.map(|body| body.chars().map(spell).collect::<String>()).join(" |"));
        let source = Source::new("end", &format!("S ::= {s}\nT ::= {t}"), Notation::Ebnf);
        let syntax = read(&source, SourceId(0), InputKind::Text, &mut Vec::new());
        let loaded = Loaded::request(&request(&syntax), &mut Vec::new());
        for input in all_strings(&['a', 'b'], 3) {
            let expected = (0..=18)
                .any(|marks| reference.recognize(&(input.clone() + &"$".repeat(marks))).accepted);
            assert_eq!(loaded && Loaded::accepts(&input), expected, "{input:?} in {s} ; {t}");
            assert_eq!(loaded && Loaded::parse(&input).is_ok(), expected, "{input:?} in {s} ; {t}");
        }
    });
}
