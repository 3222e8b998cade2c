//! Time and peak memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

static IN_USE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Only one thread runs at a time, so a load and a store will do, and cost the peers next to
/// nothing.
fn resize(old: usize, new: usize) {
    let in_use = IN_USE.load(Relaxed).wrapping_add(new).wrapping_sub(old);
    IN_USE.store(in_use, Relaxed);
    PEAK.store(PEAK.load(Relaxed).max(in_use), Relaxed);
}

// SAFETY: every call goes to the system allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        resize(0, layout.size());
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        resize(0, layout.size());
        // SAFETY: as above.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        resize(layout.size(), size);
        // SAFETY: as above.
        unsafe { System.realloc(pointer, layout, size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        resize(layout.size(), 0);
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// The bytes that a job took at its peak, and those that its result holds.
pub struct Heap {
    pub peak: usize,
    pub kept: usize,
}

pub fn heap<T>(job: impl FnOnce() -> T) -> Heap {
    let before = IN_USE.load(Relaxed);
    PEAK.store(before, Relaxed);
    let _result = job();
    let [peak, kept] = [&PEAK, &IN_USE].map(|it| it.load(Relaxed).saturating_sub(before));
    Heap { peak, kept }
}

pub type Judge<'a> = &'a (dyn Fn(&str) -> bool + Sync);

pub struct Measurement {
    /// The best run, for each input.
    pub seconds: f64,
    /// The best of three first runs, each on a new thread, which has no cache yet.
    pub first_seconds: f64,
    pub peak_bytes: usize,
}

/// Checks each contestant's verdicts, and then times them.
pub fn compare(
    contestants: &[(&str, Judge<'_>)],
    valid: &[String],
    invalid: &str,
) -> Vec<Measurement> {
    let job = |&(name, judge): &(&str, Judge<'_>)| {
        assert!(valid.iter().all(|input| judge(black_box(input))), "{name} rejects a valid input");
    };
    for (name, judge) in contestants {
        assert!(!judge(invalid), "{name} accepts an invalid input");
    }
    let mut results = race(contestants, job);
    for result in &mut results {
        result.seconds /= valid.len() as f64;
        result.first_seconds /= valid.len() as f64;
    }
    results
}

/// Runs a job on each entrant in turns, so that drift hits all alike.
pub fn race<T: Sync>(entrants: &[T], job: impl Fn(&T) + Sync) -> Vec<Measurement> {
    let first_run = |entrant| {
        let peak = || {
            let start = Instant::now();
            let peak = heap(|| job(entrant)).peak;
            (start.elapsed().as_secs_f64(), peak)
        };
        let (first_seconds, peak_bytes) =
            std::thread::scope(|scope| scope.spawn(peak).join().expect("correct verdicts"));
        Measurement { seconds: f64::INFINITY, first_seconds, peak_bytes }
    };
    let mut results: Vec<_> = entrants.iter().map(first_run).collect();
    for _ in 0..2 {
        for (entrant, result) in entrants.iter().zip(&mut results) {
            result.first_seconds = result.first_seconds.min(first_run(entrant).first_seconds);
        }
    }
    for _ in 0..7 {
        for (entrant, result) in entrants.iter().zip(&mut results) {
            let turn = Instant::now();
            while turn.elapsed() < Duration::from_millis(60) {
                let start = Instant::now();
                job(entrant);
                result.seconds = result.seconds.min(start.elapsed().as_secs_f64());
            }
        }
    }
    results
}

pub fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (scale, unit) =
        units.into_iter().find(|&(scale, _)| seconds >= scale).unwrap_or((1e-9, "ns"));
    format!("{} {unit}", figure(seconds / scale))
}

pub fn size(bytes: usize) -> String {
    let units = [(1e6, "MB"), (1e3, "KB")];
    let found = units.into_iter().find(|&(scale, _)| bytes as f64 >= scale);
    found.map_or(format!("{bytes} B"), |(scale, unit)| {
        format!("{} {unit}", figure(bytes as f64 / scale))
    })
}

/// About three significant digits.
pub fn figure(value: f64) -> String {
    format!("{value:.*}", usize::from(value < 100.0) + usize::from(value < 10.0))
}
