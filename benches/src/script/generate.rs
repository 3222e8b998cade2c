//! Seeded programs, with a token in about every four bytes.

use fastrand::Rng;

const NAMES: [&str; 12] = [
    "i", "n", "sum", "width", "rows", "next_3", "limit", "letter", "shown", "iffy", "define", "key",
];
const SIGNS: [&str; 12] = ["||", "&&", "==", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/"];

fn name(rng: &mut Rng) -> &'static str {
    NAMES[rng.usize(..NAMES.len())]
}

fn terms(rng: &mut Rng, depth: u32) -> String {
    (0..rng.usize(0..4)).map(|_| term(rng, depth)).collect::<Vec<_>>().join(", ")
}

fn term(rng: &mut Rng, depth: u32) -> String {
    let inner = |rng: &mut Rng| term(rng, depth - 1);
    match rng.u8(..if depth == 0 { 10 } else { 28 }) {
        0..6 => name(rng).to_owned(),
        6 => rng.u16(..1000).to_string(),
        7 => format!("{}.5", rng.u8(..)),
        8 => format!("\"the \\\"{}\\\"\"", name(rng)),
        9 => ["null", "true", "false"][rng.usize(..3)].to_owned(),
        10..20 => format!("{} {} {}", inner(rng), SIGNS[rng.usize(..SIGNS.len())], inner(rng)),
        20 => format!("({} ? {} : {})", inner(rng), inner(rng), inner(rng)),
        21 => format!("{}({})", ["-", "!"][rng.usize(..2)], inner(rng)),
        22..25 => format!("{}({})", name(rng), terms(rng, depth - 1)),
        25 => format!("{}[{}]", name(rng), inner(rng)),
        26 => format!("[{}]", terms(rng, depth - 1)),
        _ => format!("({})", inner(rng)),
    }
}

fn group(rng: &mut Rng, depth: usize) -> String {
    let line = |rng: &mut Rng| format!("{}{}\n", "    ".repeat(depth + 1), step(rng, depth + 1));
    let lines: String = (0..rng.usize(1..7)).map(|_| line(rng)).collect();
    format!("{{\n{lines}{}}}", "    ".repeat(depth))
}

fn step(rng: &mut Rng, depth: usize) -> String {
    let body = |rng: &mut Rng| match rng.bool() {
        true => group(rng, depth),
        false => format!("\n{}{}", "    ".repeat(depth + 1), step(rng, depth + 1)),
    };
    match rng.u8(..if depth > 3 { 9 } else { 12 }) {
        0..2 => format!("let {} = {};", name(rng), term(rng, 3)),
        2..5 => format!("{} = {};", name(rng), term(rng, 3)),
        5..7 => format!("{}({}); // only for its effect", name(rng), terms(rng, 2)),
        7 => format!("show {};", term(rng, 3)),
        8 => format!("return {};", term(rng, 2)),
        9 => format!("if ({}) {}", term(rng, 2), body(rng)),
        10 => format!("if ({}) {}\n else {}", term(rng, 2), body(rng), body(rng)),
        _ => format!("while ({}) {}", term(rng, 2), body(rng)),
    }
}

pub fn program(bytes: usize) -> String {
    let (mut rng, mut text) = (Rng::with_seed(1), String::new());
    while text.len() < bytes {
        let (number, body) = (text.len(), group(&mut rng, 0));
        text += &format!("/* It begins at {number}. */\ndef part{number}(rows, key) {body}\n\n");
    }
    text
}
