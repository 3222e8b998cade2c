//! A step that the cache knows costs no work. So a low limit shows that the cache has answered.

use cnf_grammar::{ErrorKind, Limits, Recognizer, cnf_grammar};

cnf_grammar! {
    /// As in RFC 8259, white space between two brackets can belong to either.
    #[allow(ambiguity)]
    grammar Json {
        Text -> Space Value Space;
        Value -> Object | Array | String | '0'..='9'+ ("." '0'..='9'+)? | "true" | "false" | "null";
        Object -> Space "{" Space (String Space ":" Space Value) ** (Space "," Space) Space "}" Space;
        Array -> Space "[" Space Value ** (Space "," Space) Space "]" Space;
        String -> '"' [^ '"']* '"';
        Space -> [' ' | '\n']*;
    }
}

fn irregular(rng: &mut fastrand::Rng, depth: usize) -> String {
    let (open, key, close) = match rng.u8(0..4) {
        0 if depth < 12 => ("[", "", "]"),
        1 if depth < 12 => ("{", "\"key\": ", "}"),
        _ => return ["1", "2.5", "true", "false", "\"text\""][rng.usize(..5)].to_owned(),
    };
    let indent = "  ".repeat(depth);
    let items =
        (0..rng.usize(..6)).map(|_| format!("\n{indent}  {key}{}", irregular(rng, depth + 1)));
    format!("{open}{}\n{indent}{close}", Vec::from_iter(items).join(","))
}

fn verdict(recognizer: Recognizer<'_, Json>, limits: Limits, input: &str) -> Result<(), ErrorKind> {
    let mut recognizer = recognizer.with_limits(limits);
    recognizer.feed(input).and_then(|()| recognizer.finish()).map_err(|it| it.kind())
}

const fn work(steps: u64) -> Limits {
    Limits::DEFAULT.work(steps).work_per_symbol(0)
}

fn document() -> String {
    let mut rng = fastrand::Rng::with_seed(0);
    format!("[{}]", Vec::from_iter((0..300).map(|_| irregular(&mut rng, 0))).join(","))
}

#[test]
fn irregular_nesting_is_cached_even_in_a_small_buffer() {
    let input = document();
    let limits = work(100_000);
    assert_eq!(verdict(Json::recognizer(), limits.cache(0), &input), Err(ErrorKind::WorkLimit));
    assert_eq!(verdict(Json::recognizer(), limits, &input), Ok(()));
    assert_eq!(verdict(Json::recognizer_in(&mut [0; 3000]), limits, &input), Ok(()));
}

#[test]
fn the_cache_follows_the_stack_up_and_down() {
    let input = "[".repeat(50_000) + &"]".repeat(50_000);
    assert_eq!(verdict(Json::recognizer(), work(100_000), &input), Ok(()));
}

#[test]
fn a_full_cache_makes_room_for_what_comes_later() {
    let input = format!("[{}{}]", document(), ",null".repeat(400_000));
    assert_eq!(verdict(Json::recognizer(), work(10_000_000).cache(8 << 10), &input), Ok(()));
}
