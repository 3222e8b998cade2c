//! What allocates, and what does not.
#![allow(unsafe_code, reason = "a global allocator")]

use cnf_grammar::cnf_grammar;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

struct Counting;

thread_local! {
    static BYTES: Cell<usize> = const { Cell::new(0) };
}

// SAFETY: every call goes to the system allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        BYTES.set(BYTES.get() + layout.size());
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocated(job: impl FnOnce()) -> usize {
    let before = BYTES.get();
    job();
    BYTES.get() - before
}

cnf_grammar! {
    #[skip(Space)]
    grammar List { L -> "[" (L | N) ** "," "]"; #[token] N -> ('0'..='9')+; Space -> " "; }
    grammar Number { N -> ('0'..='9')+; }
}

fn list(items: usize) -> String {
    format!("[{}0]", "[1, [23], [] ], ".repeat(items))
}

#[test]
fn a_recognizer_is_reused_without_allocation() {
    let (mut recognizer, long) = (List::recognizer(), list(1000));
    assert!(allocated(|| recognizer.feed("[]").and_then(|()| recognizer.finish()).unwrap()) > 0);
    for input in [&long, "[[1],,", "[[[[ 7 ]]]]"] {
        assert_eq!(allocated(|| drop((recognizer.feed(input), recognizer.finish()))), 0);
    }
}

#[test]
fn memory_does_not_grow_with_the_input() {
    let cost = |items| {
        let input = list(items);
        allocated(|| List::recognizer().feed(&input).unwrap())
    };
    assert_eq!(cost(10), cost(100_000));
}

#[test]
fn buffers_and_regular_grammars_never_allocate() {
    let input = list(100);
    let job = || {
        assert!(List::recognizer_in(&mut [0; 256]).feed(&input).is_ok());
        assert!(List::recognizer_in(&mut [0; 256]).feed("[1 2").is_err());
        assert!(Number::accepts("12") && Number::recognize("1x").is_err());
        assert!(Number::recognizer().feed("12").is_ok());
    };
    assert_eq!(allocated(job), 0);
}

#[test]
fn a_tree_takes_linear_memory() {
    let cost = |items| {
        let input = list(items);
        allocated(|| assert!(List::parse(&input).is_ok()))
    };
    assert!(cost(50_000) < 15 * cost(5_000));
}
