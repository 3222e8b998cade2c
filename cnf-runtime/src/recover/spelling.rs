//! Tells whether what was typed is a slip of the fingers for a keyword or an operator.

/// Shorter words are one letter away from too many others.
const SHORTEST_WORD: usize = 3;

/// For a word: one letter is missing, extra or wrong, or two are swapped. For an operator: it
/// should have been typed twice, as `=` for `==`, or has been typed once too often.
pub(super) fn nearly_spells(typed: &[u8], wanted: &str) -> bool {
    let wanted = wanted.as_bytes();
    if !wanted.iter().any(u8::is_ascii_alphabetic) {
        let repeats = |long: &[u8], short: &[u8]| {
            long.split_last().is_some_and(|(last, rest)| rest == short && rest.last() == Some(last))
        };
        return repeats(wanted, typed) || repeats(typed, wanted);
    }
    if typed.len().min(wanted.len()) < SHORTEST_WORD {
        return false;
    }
    let is_same = |(a, b): &(&u8, &u8)| a.eq_ignore_ascii_case(b);
    let head = typed.iter().zip(wanted).take_while(is_same).count();
    let (typed, wanted) = (&typed[head..], &wanted[head..]);
    let tail = typed.iter().rev().zip(wanted.iter().rev()).take_while(is_same).count();
    match (&typed[..typed.len() - tail], &wanted[..wanted.len() - tail]) {
        ([] | [_], [] | [_]) => true,
        ([a, b], [c, d]) => is_same(&(a, d)) && is_same(&(b, c)),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::nearly_spells;

    #[test]
    fn one_slip_is_near_and_two_are_not() {
        for typed in ["retur", "retrun", "returnn", "retarn", "Return"] {
            assert!(nearly_spells(typed.as_bytes(), "return"), "{typed}");
        }
        assert!(nearly_spells(b"=", "==") && nearly_spells(b"===", "=="));
        assert!(
            !nearly_spells(b"retu", "return")
                && !nearly_spells(b"i", "if")
                && !nearly_spells(b"=", "<=")
        );
    }
}
