//! What prose, such as `<host, see RFC 3986>`, can be taken to mean. Only known forms of citation
//! count, since any other word may change what the rule matches.

const CITING: [&str; 40] = [
    "as",
    "defined",
    "specified",
    "described",
    "given",
    "imported",
    "see",
    "per",
    "in",
    "of",
    "from",
    "the",
    "abnf",
    "core",
    "rule",
    "rules",
    "production",
    "section",
    "sections",
    "sec",
    "appendix",
    "chapter",
    "std",
    "bcp",
    "below",
    "above",
    "other",
    "file",
    "document",
    "grammar",
    "standard",
    "spec",
    "specification",
    "definition",
    "syntax",
    "elsewhere",
    "there",
    "page",
    "at",
    "by",
];

fn words(prose: &str) -> impl Iterator<Item = &str> {
    prose.split(|it: char| !it.is_alphanumeric()).filter(|it| !it.is_empty())
}

fn is_among(word: &str, known: &[&str]) -> bool {
    known.iter().any(|it| word.eq_ignore_ascii_case(it))
}

/// A word of a citation, or the number or letter of a document or of a part of one.
fn is_citing(word: &str) -> bool {
    let is_number =
        word.to_ascii_lowercase().trim_start_matches("rfc").bytes().all(|it| it.is_ascii_digit());
    is_number || word.len() == 1 || is_among(word, &CITING)
}

/// The name of a document stands in square brackets, or in capitals after a word such as `see`,
/// or is its address.
fn is_citation(prose: &str) -> bool {
    let is_address = |word: &&str| word.contains("://") || word.contains(".abnf");
    let prose = prose.split_whitespace().filter(|it| !is_address(it)).collect::<Vec<_>>().join(" ");
    let mut text = String::new();
    for part in prose.split('[') {
        let reference =
            part.split_once(']').filter(|(inside, _)| !inside.contains(char::is_whitespace));
        text += reference.map_or(part, |(_, rest)| rest);
        text.push(' ');
    }
    let mut previous = "";
    !text.contains(['"', '%'])
        && words(&text).all(|word| {
            let follows_pointer = is_among(
                std::mem::replace(&mut previous, word),
                &["see", "in", "of", "per", "from"],
            );
            is_citing(word) || follows_pointer && !word.contains(char::is_lowercase)
        })
}

/// The rule that prose names, if it does no more than say where that is defined.
pub(super) fn named_rule(prose: &str) -> Option<&str> {
    let (name, rest) = prose.split_once(',').unwrap_or((prose, ""));
    is_citation(rest).then_some(name.trim())
}

/// Whether prose does no more than point to the core rule `name` of ABNF. Anything else that it
/// says may differ from that rule.
pub(super) fn cites_core(prose: &str, name: &str) -> bool {
    let names_it = words(prose).any(|it| is_among(it, &[name, "abnf", "core"]))
        || ["5234", "4234", "2234"].iter().any(|it| prose.contains(it));
    names_it && words(prose).all(|word| word.eq_ignore_ascii_case(name) || is_citing(word))
}
