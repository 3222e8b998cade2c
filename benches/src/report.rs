//! Prints what is measured as rows of Markdown tables.

use crate::measure::{Judge, compare, duration, figure, size};

pub fn is_wanted(title: &str) -> bool {
    std::env::args().nth(1).is_none_or(|filter| title.contains(&filter))
}

/// Ratios are to the first contestant. `junk` makes the first input invalid when put after it.
pub fn table(title: &str, valid: &[String], junk: &str, contestants: &[(&str, Judge<'_>)]) {
    if !is_wanted(title) {
        return;
    }
    let results = compare(contestants, valid, &format!("{}{junk}", valid[0]));
    for (index, ((name, _), result)) in contestants.iter().zip(&results).enumerate() {
        let (time, ratio) = (duration(result.seconds), figure(result.seconds / results[0].seconds));
        println!(
            "| {} | {name} | {time} | {ratio} | {} | {} |",
            if index == 0 { title } else { "" },
            duration(result.first_seconds),
            size(result.peak_bytes)
        );
    }
}
