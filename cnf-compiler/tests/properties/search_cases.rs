//! For each mechanism of the search that random grammars seldom need, a small case that does. Where
//! a mechanism only saves work, the forest or more steps would give the same tree. So those cases
//! check which engine answers, and in how many steps.

use crate::engine::Loaded;
use crate::model::Model;
use crate::search::assert_parses_as;
use cnf_runtime::Limits;
use cnf_runtime::internal::{Aids, GaveUp};

const REMEMBERING: Aids = Aids { predicts: false, remembers: true };

#[track_caller]
fn assert_first_tree(grammar: &str, input: &str) {
    let model = Model::plain(grammar);
    assert!(Loaded::model(&model, true));
    assert_parses_as(&Loaded::forest(input).unwrap().trees().next().unwrap(), input, &model);
}

/// How many calls the search gives the forest, if it has this much work to spend.
fn delegated(grammar: &str, input: &str, aids: Aids, work: u64) -> Result<usize, GaveUp> {
    assert!(Loaded::model(&Model::plain(grammar), true));
    Loaded::delegated_calls_with(input, Limits::DEFAULT.work(work).work_per_symbol(0).__aids(aids))
}

/// The second and the fourth part stand a hundred times.
fn pumped([first, left, middle, right, last]: [&str; 5]) -> String {
    [first, &left.repeat(100), middle, &right.repeat(100), last].concat()
}

#[test]
fn a_sealed_call_does_not_stand_for_all_matches_of_its_rule() {
    assert_first_tree("S: , UT, Uc; T: U; U: UTa, Ua, c", "ccacacaacacac");
}

#[test]
fn a_remembered_call_may_have_had_a_loop() {
    let grammar = "S: , Va, VU; T: cc, TTa; U: Uaa, Ua, U(U)(T), a; V: a, c, VaS";
    assert_first_tree(grammar, "aaa(aaa(a)(cc)(a)(cc)aa(a)(cc)a)(cc)");
}

#[test]
fn a_sealed_call_need_not_record_matches_that_lead_nowhere() {
    let grammar = "S: STa, U; T: Sa, S; U: a(T), c";
    assert_eq!(delegated(grammar, "a(a(cccaaa)caacaca)", Aids::NONE, 100_000), Ok(0));
}

#[test]
fn what_a_trial_remembers_is_not_logged() {
    assert_first_tree("S: T, (U), Tc, Sa, b; T: (S); U: Sa, S(T), Sb", "(((((bb)))))c");
}

#[test]
fn a_call_is_remembered_once_its_forks_are_used_up() {
    let input = pumped(["", "a(", "a", ")", ""]);
    let grammar = "S: T(S), a(T), c; T: ST, cc, c(S), a";
    assert_eq!(delegated(grammar, &input, REMEMBERING, 60_000), Ok(0));
}

#[test]
fn a_stuck_search_remembers_calls_outside_brackets() {
    let input = pumped(["cbbb", "bb", "bb", "", "bbbbbb"]);
    assert_eq!(
        delegated("S: TS, SST, b; T: TU, c; U: Sb", &input, REMEMBERING, 60_000),
        Ok(0)
    );
}

#[test]
fn a_search_that_is_slow_overall_is_stuck() {
    let input = pumped(["b", "bb", "", "bbbbbb", ""]);
    let grammar = "S: SUU, Sbb, b; T: bU; U: cT, UaU, c(S), Tc, a";
    assert_eq!(delegated(grammar, &input, Aids::NONE, 300_000), Ok(0));
}

#[test]
fn what_follows_an_end_is_tried_once() {
    let input = pumped(["", "a", "c", "", "b"]);
    assert_eq!(
        delegated("S: (S), TT, a; T: aT, U(T), Tb, b, c; U: (T)b", &input, Aids::NONE, 8000),
        Ok(0)
    );
}

#[test]
fn a_trial_that_rejoins_within_its_loop_is_harmless() {
    assert_eq!(delegated("S: T, Ta, cS, b; T: TbS, b", "bbb", Aids::NONE, 8000), Ok(0));
}

#[test]
fn the_proof_has_a_credit_of_its_own() {
    let grammar = "S: Sc, (T)S, bS, b; T: TU, aS, c; U: SV, (S), S, a; V: TT, Uc, VaT, c";
    assert_eq!(delegated(grammar, &"b".repeat(1200), Aids::NONE, 6_000_000), Ok(0));
}

#[test]
fn a_call_in_doubt_gets_no_more_trials() {
    let grammar = "S: S(U), (T)b; T: TTU, aU, TU, c; U: UcU, c";
    assert_eq!(delegated(grammar, "(accccccccccccccc)b(c)", Aids::NONE, 40_000), Ok(1));
}
