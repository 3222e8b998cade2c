//! Seeded inputs.

use fastrand::Rng;

pub const MEGABYTE: usize = 1_000_000;

fn word(rng: &mut Rng) -> String {
    (0..rng.usize(2..11)).map(|_| rng.lowercase()).collect()
}

fn words(rng: &mut Rng, most: usize, separator: &str) -> String {
    (0..rng.usize(1..=most)).map(|_| word(rng)).collect::<Vec<_>>().join(separator)
}

fn scalar(rng: &mut Rng) -> String {
    match rng.u8(0..12) {
        0 => ["true", "false", "null"][rng.usize(0..3)].to_owned(),
        1..4 => rng.i32(-999..100_000).to_string(),
        4 => format!("{}.{}e-{}", rng.u8(..), rng.u16(..), rng.u8(1..30)),
        5 => format!("\"{}\\n\\u00e9 é\"", word(rng)),
        _ => format!("\"{}\"", words(rng, 3, " ")),
    }
}

/// Items between brackets: on lines of their own at `depth`, or compact if there is none.
fn bracket(marks: [char; 2], items: Vec<String>, depth: Option<usize>) -> String {
    let line = |extra| {
        depth
            .filter(|_| !items.is_empty())
            .map_or(String::new(), |it| format!("\n{}", "  ".repeat(it + extra)))
    };
    format!(
        "{}{}{}{}{}",
        marks[0],
        line(1),
        items.join(&format!(",{}", line(1))),
        line(0),
        marks[1]
    )
}

/// As many items as come to about `bytes`.
fn up_to(bytes: usize, mut item: impl FnMut(&mut Rng) -> String) -> Vec<String> {
    let (mut rng, mut total) = (Rng::with_seed(1), 0);
    let items = std::iter::repeat_with(|| item(&mut rng));
    items
        .take_while(|item| {
            total += item.len() + 2;
            total <= bytes
        })
        .collect()
}

pub fn json_records(bytes: usize) -> String {
    let record = |rng: &mut Rng| {
        let tags = (0..rng.usize(0..4)).map(|_| format!("\"{}\"", word(rng))).collect();
        let fields = vec![
            format!("\"id\": {}", rng.u32(..1_000_000)),
            format!("\"name\": \"{}\"", words(rng, 3, " ")),
            format!("\"active\": {}", rng.bool()),
            format!("\"score\": {}.{}", rng.u8(..), rng.u8(..)),
            format!("\"note\": {}", scalar(rng)),
            format!("\"tags\": {}", bracket(['[', ']'], tags, Some(2))),
        ];
        bracket(['{', '}'], fields, Some(1))
    };
    bracket(['[', ']'], up_to(bytes, record), Some(0))
}

/// Objects and arrays mixed at random, to depth 10.
pub fn json_irregular(bytes: usize, indented: bool) -> String {
    fn value(rng: &mut Rng, depth: usize, indented: bool) -> String {
        if depth == 10 || rng.u8(0..10) < 4 {
            return scalar(rng);
        }
        let is_object = rng.bool();
        let item = |rng: &mut Rng| {
            let key = format!("\"{}\":{}", word(rng), if indented { " " } else { "" });
            format!("{}{}", if is_object { &key } else { "" }, value(rng, depth + 1, indented))
        };
        let items = (0..rng.usize(0..5)).map(|_| item(rng)).collect();
        bracket(if is_object { ['{', '}'] } else { ['[', ']'] }, items, indented.then_some(depth))
    }
    bracket(['[', ']'], up_to(bytes, |rng| value(rng, 1, indented)), indented.then_some(0))
}

pub fn toml(bytes: usize) -> String {
    let table = |rng: &mut Rng| {
        let numbers: Vec<_> = (0..rng.usize(1..30)).map(|_| rng.u16(..).to_string()).collect();
        let [name, title, remark] = [".", " ", " "].map(|separator| words(rng, 3, separator));
        let (numbers, x) = (numbers.join(", "), rng.u8(..));
        format!(
            "[{name}]\ntitle = \"{title}\" # {remark}\nports = [ {numbers} ]\npoint = {{ x \
             = {x}.5, on = true }}\n"
        )
    };
    up_to(bytes, table).join("\n")
}

/// Each of 30 to 100 bytes, and too many for a branch predictor to learn.
pub fn urls() -> Vec<String> {
    let mut rng = Rng::with_seed(1);
    let url = || {
        let (host, path) = (words(&mut rng, 3, "."), words(&mut rng, 5, "/"));
        let port = if rng.u8(0..5) == 0 { ":8080" } else { "" };
        let query = format!("?{}={}%20{}#top", word(&mut rng), word(&mut rng), rng.u16(..));
        format!("https://{host}.example{port}/{path}{}", if rng.bool() { &query } else { "" })
    };
    std::iter::repeat_with(url).filter(|url| (30..=100).contains(&url.len())).take(50_000).collect()
}

/// Operands and operators to an odd `length`, with one operand in `bracket_odds` in brackets.
pub fn expression(length: usize, bracket_odds: Option<u8>) -> String {
    let (mut rng, mut text) = (Rng::with_seed(1), "n".to_owned());
    while text.len() < length {
        text.push(if rng.bool() { '+' } else { '*' });
        let brackets =
            bracket_odds.is_some_and(|odds| rng.u8(0..odds) == 0) && text.len() + 7 <= length;
        text += if brackets { "(n+n*n)" } else { "n" };
    }
    text
}

pub fn palindrome(length: usize) -> String {
    let mut rng = Rng::with_seed(1);
    let half: String = (0..length / 2).map(|_| if rng.bool() { 'a' } else { 'b' }).collect();
    half.chars().chain(half.chars().rev()).collect()
}
