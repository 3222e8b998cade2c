//! Files as people save them.

use cnf_grammar::compiler::{Grammar, Options, Source};
use std::path::Path;

pub(crate) fn read(name: &str, bytes: &[u8]) -> Result<String, String> {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, bytes).unwrap();
    let grammar = Source::open(path, None).and_then(|it| Grammar::read(&it, &Options::default()));
    grammar.map(|it| it.to_string()).map_err(|it| it.to_string())
}

#[test]
fn every_way_of_saving_gives_the_same_grammar() {
    for (extension, text) in [
        ("abnf", "s = \"é\" t ; où\n  / \"b\"\nt = %x41\n"),
        ("bnf", "<s t> ::= 'é' <s t> ; où\n  | \"\n\"\n"),
        ("ebnf", "[1] s ::= [é] t /* où */\n  | 'b'\n[2] t ::= #x41\n"),
        ("cfg", "%start S\nT -> 'é' # où\nS -> T \\\n T\n"),
        ("txt", "S -> é S T\n  | eps\nT -> a\n"),
    ] {
        let utf16 =
            |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        let marked = format!("\u{FEFF}{text}");
        let variants: [Vec<u8>; 12] = [
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            marked.chars().flat_map(|it| u32::from(it).to_le_bytes()).collect(),
            text.chars().map(|it| it as u8).collect(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace(' ', "\t").into(),
            text.replace(' ', "\u{A0}").into(),
            text.trim_end().into(),
        ];
        let clean = read(&format!("clean.{extension}"), text.as_bytes()).unwrap();
        assert!(clean.contains("'é'"), "{clean}");
        for (index, bytes) in variants.iter().enumerate() {
            let name = format!("my grammar.{}", extension.to_uppercase());
            assert_eq!(read(&name, bytes).as_ref(), Ok(&clean), "variant {index} of {extension}");
        }
    }
}

#[test]
fn what_cannot_be_read_for_sure_is_refused() {
    for (name, bytes, cause) in [
        ("mixed.abnf", &b"a = \"\xC3\xA9\"\nb = \"\xE9\""[..], "line 2 is in another encoding"),
        ("word.abnf", b"a = \x93x\x94", "curly quote"),
        ("binary.abnf", b"a = \"x\"\0 ; and more text", "NUL bytes"),
        ("cut.abnf", b"\xFF\xFEa\0=", "not valid UTF-16"),
        ("huge.abnf", &vec![b' '; (16 << 20) + 1], "limit of 16 MiB"),
        ("empty.abnf", b"", "no rules"),
        ("grammar.peg", b"a = \"x\"", "its extension is none of"),
    ] {
        let message = read(name, bytes).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn each_link_of_the_manual_has_its_place_in_rustdoc() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    let known = std::fs::read_to_string(folder.join("rustdoc-links.md")).unwrap();
    for page in folder.read_dir().unwrap() {
        let text = std::fs::read_to_string(page.unwrap().path()).unwrap();
        assert!(!text.contains(".md)"), "use a reference link, as the other pages do");
        for (label, _) in text.lines().filter_map(|it| it.strip_prefix('[')?.split_once("]: ")) {
            assert!(known.contains(&format!("[{label}]: ")), "{label}");
        }
    }
}
