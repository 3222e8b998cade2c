//! What prose, such as `<host, see RFC 3986>`, can be taken to mean.

fn has_word(prose: &str, wanted: &[&str]) -> bool {
    let mut words = prose.split(|it: char| !it.is_alphanumeric());
    words.any(|word| wanted.iter().any(|it| word.eq_ignore_ascii_case(it)))
}

/// The rule that prose begins with, unless it goes on to change that rule's meaning.
pub(super) fn named_rule(prose: &str) -> Option<&str> {
    const CHANGES: [&str; 20] = [
        "except",
        "excepting",
        "exclude",
        "excludes",
        "excluding",
        "but",
        "without",
        "not",
        "no",
        "than",
        "only",
        "minus",
        "plus",
        "including",
        "or",
        "unless",
        "limited",
        "restricted",
        "most",
        "least",
    ];
    let (name, rest) = prose.split_once(',').unwrap_or((prose, ""));
    let is_citation = rest.trim_start().starts_with("see ") && !has_word(rest, &CHANGES[..7]);
    (is_citation || !has_word(rest, &CHANGES)).then_some(name.trim())
}

/// Whether prose does no more than point to the core rule `name` of ABNF. Anything else that it
/// says may differ from that rule.
pub(super) fn cites_core(prose: &str, name: &str) -> bool {
    const CITING: [&str; 19] = [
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
        "section",
        "appendix",
        "std",
    ];
    let mut words = prose
        .split(|it: char| !it.is_alphanumeric())
        .filter(|it| !it.is_empty())
        .map(str::to_ascii_lowercase);
    let is_number = |word: &str| {
        word.trim_start_matches("rfc").bytes().all(|it| it.is_ascii_digit()) || word.len() == 1
    };
    let names_it = has_word(prose, &[name, "abnf", "core"])
        || ["5234", "4234", "2234"].iter().any(|it| prose.contains(it));
    names_it
        && words.all(|word| {
            word.eq_ignore_ascii_case(name) || CITING.contains(&word.as_str()) || is_number(&word)
        })
}
