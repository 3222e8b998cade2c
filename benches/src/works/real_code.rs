//! Works on real programs, which the environment names by their folders.

use crate::grammars::{JAVA, JAVASCRIPT, LUA, Language, PYTHON};
use crate::measure::{Judge, figure, size};
use crate::report::{is_wanted, table};
use std::path::{Path, PathBuf};

type Peer = (&'static str, fn(&str) -> bool);

#[cfg(feature = "slow-peers")]
const PEERS: [&[Peer]; 4] = {
    use crate::language_peers::*;
    [
        &[("full_moon", full_moon)],
        &[("tree-sitter-java", tree_sitter_java)],
        &[("tree-sitter-javascript", tree_sitter_javascript), ("oxc", oxc)],
        &[("tree-sitter-python", tree_sitter_python)],
    ]
};
#[cfg(not(feature = "slow-peers"))]
const PEERS: [&[Peer]; 4] = [&[]; 4];

pub fn all() {
    let [lua, java, javascript, python] = PEERS;
    work("Lua", "lua", LUA, lua);
    work("Java", "java", JAVA, java);
    work("JavaScript", "js", JAVASCRIPT, javascript);
    work("Python", "py", PYTHON, python);
}

fn work(name: &str, extension: &str, language: Option<Language>, peers: &[Peer]) {
    let folder = std::env::var_os(format!("CNF_BENCH_{}_CODE", name.to_uppercase()));
    let (Some(language), Some(folder)) = (language, folder) else { return };
    let title = format!("a file of real {name}");
    if !is_wanted(&title) {
        return;
    }
    let mut paths = files(Path::new(&folder));
    paths.retain(|it| it.extension().is_some_and(|it| it == extension));
    paths.sort();
    let texts = paths.iter().filter_map(|it| std::fs::read_to_string(it).ok());
    let is_valid =
        |text: &String| (language.recognize)(text) && peers.iter().all(|(_, judge)| judge(text));
    let texts: Vec<_> = texts.filter(is_valid).collect();

    let mut contestants: Vec<(&str, Judge<'_>)> = Vec::new();
    if let Some(value) = &language.value {
        contestants.push(("`value`", value));
    }
    contestants.push(("`parse`", &language.parse));
    contestants.push(("`recognize`", &language.recognize));
    for (name, judge) in peers {
        contestants.push((name, judge));
    }
    let bytes = size(texts.iter().map(String::len).sum());
    let title = format!("{title}: {} of {}, {bytes} in all", texts.len(), paths.len());
    table(&title, &texts, "\n) (", &contestants);

    let heaps = texts.iter().map(|it| (language.heap)(it));
    let worst = heaps.max_by_key(|it| it.peak.saturating_sub(2 * it.kept)).expect("a valid file");
    let (peak, times) = (size(worst.peak), figure(worst.peak as f64 / worst.kept as f64));
    println!(
        "| | `parse`, where its peak is furthest above twice its tree | | | | {peak}, {times} trees |"
    );
}

fn files(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flatten().flat_map(|it| files(&it.path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}
