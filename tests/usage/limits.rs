//! Limits on memory and work, and inputs that must stay within them.

use crate::{Arith, Json, Pairs};
use cnf_grammar::{Error, ErrorKind, Grammar, Limits, cnf_grammar};

/// Too little in hand for anything but linear work.
const LINEAR: Limits = Limits::DEFAULT.work(100_000).work_per_symbol(500);

/// The same, with enough in hand for a lexer to look once through all of the input.
pub const SCANNING: Limits = Limits::DEFAULT.work(2_000_000).work_per_symbol(100);

#[track_caller]
fn assert_refused<G: Grammar>(error: Error<G>, kind: ErrorKind, message: &str) {
    assert_eq!(error.kind(), kind);
    assert!(error.to_string().contains(message), "{error}");
}

#[test]
fn cubic_work_is_refused_by_the_limit_that_it_meets() {
    let letters = "a".repeat(1_000_000);
    let refusal = |limits| Pairs::recognizer().with_limits(limits).feed(&letters).unwrap_err();
    assert_refused(refusal(LINEAR), ErrorKind::WorkLimit, "work limit of 100000 steps");
    assert_refused(
        refusal(Limits::NONE.memory(50_000)),
        ErrorKind::MemoryLimit,
        "memory limit of 50000 bytes",
    );
    assert_refused(Pairs::recognize(&letters).unwrap_err(), ErrorKind::WorkLimit, "`Limits::work`");

    let mut buffer = vec![0; 1 << 20];
    let error = Pairs::recognizer_in(&mut buffer).with_limits(LINEAR).feed(&letters).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::WorkLimit);
}

#[test]
fn linear_work_is_never_refused() {
    cnf_grammar! {
        grammar Right { S -> L "ab" | "(" S ")"; L -> "a" L | "a"; }
        grammar Mutual { S -> L ",a!" | "(" S ")"; L -> "a" Rest; Rest -> "," L | (); }
    }
    for limits in [LINEAR.memory(16_384), LINEAR.memory(16_384).cache(0)] {
        Right::recognizer().with_limits(limits).feed(&("a".repeat(200_000) + "b")).unwrap();
        Mutual::recognizer().with_limits(limits).feed(&("a,".repeat(100_000) + "a!")).unwrap();
        Arith::recognizer().with_limits(limits).feed(&"(1+20)*3+".repeat(20_000)).unwrap();
        Json::recognizer()
            .with_limits(limits)
            .feed(&format!("[{0}[{0}]{0}]", " ".repeat(20_000)))
            .unwrap();
    }
}

#[test]
fn deep_nesting_takes_no_stack() {
    let deep = format!("{}{}", "[".repeat(100_000), "]".repeat(100_000));
    let job = move || {
        assert!(Json::accepts(&deep));
        assert_eq!(Json::recognize(&deep[..150_000]).unwrap_err().offset(), 150_000);
        let forest = Json::forest(&deep).unwrap();
        assert_eq!((forest.count().to_string(), forest.ambiguities().len()), ("1".into(), 0));
        let tree = Json::parse(&deep).unwrap();
        assert!(forest.trees().eq([tree.clone()]));
        let arrays = tree.fold(|node, depths| {
            depths.max().unwrap_or(0)
                + usize::from(node.rule() == Json::Array && !node.is_terminal())
        });
        assert_eq!(arrays, 100_000);
        assert_eq!(tree.to_string().lines().count(), tree.nodes().len());
        assert_eq!(tree.graphviz().to_string().matches(" -> ").count(), tree.nodes().len() - 1);
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(job).unwrap().join().unwrap();
}

#[test]
fn trees_have_the_same_limits() {
    let letters = "a".repeat(300);
    let small = Limits::DEFAULT.memory(1 << 20).tree_memory_per_symbol(0);
    assert_refused(
        Pairs::forest_with_limits(&letters, small).unwrap_err(),
        ErrorKind::MemoryLimit,
        "1048576 bytes",
    );
    assert_refused(
        Pairs::forest_with_limits(&letters, LINEAR).unwrap_err(),
        ErrorKind::WorkLimit,
        "100000 steps",
    );
    let long = format!("[{}1]", "1,".repeat(100_000));
    assert_eq!(Json::parse_with_limits(&long, small).unwrap_err().kind(), ErrorKind::MemoryLimit);
    assert!(Json::parse_with_limits(&long, LINEAR.memory(1 << 20)).is_ok());
    assert!(Arith::parse_with_limits(&("1+".repeat(50_000) + "1"), LINEAR.memory(1 << 20)).is_ok());
}

#[test]
fn a_tree_of_exponential_size_is_refused() {
    cnf_grammar! {
        grammar Huge { A -> B{100}; B -> C{100}; C -> D{100}; D -> E{100}; E -> F{100}; F -> (); }
    }
    let limits = Limits::DEFAULT.memory(1 << 20);
    assert_eq!(Huge::parse_with_limits("", limits).unwrap_err().kind(), ErrorKind::MemoryLimit);
    let forest = Huge::forest_with_limits("", limits).unwrap();
    assert_eq!(forest.count().to_string(), "1");
    assert_eq!(forest.best().nodes().len(), 1);
    let mut trees = forest.trees();
    assert!(trees.next().is_none());
    assert_eq!(trees.error().unwrap().kind(), ErrorKind::MemoryLimit);
}

#[test]
fn exponential_backtracking_falls_back_to_the_forest() {
    cnf_grammar! { grammar Trap { S -> A* "b" | A* "c"; A -> "a" | "a" "a"; } }
    let input = "a".repeat(200) + "c";
    let tree = Trap::parse(&input).unwrap();
    assert_eq!((tree.root().alternative(), tree.root().children().count()), (1, 201));
}

/// A step that the cache knows is free, so only a cache gets through the long list.
#[test]
fn a_buffer_has_a_cache_again_after_deep_nesting() {
    let limits = Limits::DEFAULT.work(400_000).work_per_symbol(0);
    for depth in [1, 100, 150] {
        let nested = "[".repeat(depth) + &"]".repeat(depth);
        let input = format!("[{nested}{}]", ",[1,true]".repeat(30_000));
        let mut buffer = [0; 4096];
        let mut recognizer = Json::recognizer_in(&mut buffer).with_limits(limits);
        assert_eq!(recognizer.feed(&input).and_then(|()| recognizer.finish()), Ok(()), "{depth}");
        assert!(recognizer.feed(&format!("[{nested}]]")).is_err());
    }
}
