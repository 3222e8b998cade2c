//! Works on real programs, which the environment names by their folders.

use crate::grammars::{JAVA, LUA, Language};
use crate::measure::{Judge, figure, size};
use crate::report::{is_wanted, table};
use std::path::{Path, PathBuf};

type Peer = (&'static str, fn(&str) -> bool);

#[cfg(feature = "slow-peers")]
const PEERS: [Option<Peer>; 2] = [
    Some(("full_moon", |it| full_moon::parse(it).is_ok())),
    Some(("tree-sitter-java", crate::peers::tree_sitter_java)),
];
#[cfg(not(feature = "slow-peers"))]
const PEERS: [Option<Peer>; 2] = [None; 2];

pub fn all() {
    let [full_moon, tree_sitter] = PEERS;
    work("Lua", LUA, full_moon);
    work("Java", JAVA, tree_sitter);
}

fn work(name: &str, language: Option<Language>, peer: Option<Peer>) {
    let folder = std::env::var_os(format!("CNF_BENCH_{}_CODE", name.to_uppercase()));
    let (Some(language), Some(folder)) = (language, folder) else { return };
    let title = format!("a file of real {name}");
    if !is_wanted(&title) {
        return;
    }
    let mut paths = files(Path::new(&folder));
    paths.retain(|it| it.extension().is_some_and(|it| it.eq_ignore_ascii_case(name)));
    paths.sort();
    let texts = paths.iter().filter_map(|it| std::fs::read_to_string(it).ok());
    let is_valid = |text: &String| (language.recognize)(text) && peer.is_none_or(|it| it.1(text));
    let texts: Vec<_> = texts.filter(is_valid).collect();

    let mut contestants: Vec<(&str, Judge<'_>)> = Vec::new();
    if let Some(value) = &language.value {
        contestants.push(("`value`", value));
    }
    contestants.push(("`parse`", &language.parse));
    contestants.push(("`recognize`", &language.recognize));
    if let Some((name, judge)) = &peer {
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
