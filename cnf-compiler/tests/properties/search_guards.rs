//! For each guard of the search, a small case that gets a wrong tree, or none, without it. The
//! argument in `cnf-runtime/src/parse/search/proof.rs` lists the guards.

use crate::engine::Loaded;
use crate::model::Model;
use crate::search::assert_parses_as;

#[track_caller]
fn assert_first_tree(grammar: &str, input: &str) {
    assert_first_tree_of(&Model::plain(grammar), input);
}

#[track_caller]
fn assert_first_tree_of(model: &Model, input: &str) {
    assert!(Loaded::model(model, true));
    assert_parses_as(&Loaded::forest(input).unwrap().trees().next().unwrap(), input, model);
}

#[test]
fn a_choice_point_in_a_loop_gets_a_trial() {
    assert_first_tree("S: T, ST; T: ST, b", "bbb");
}

#[test]
fn a_sealed_call_is_cut_only_at_its_longest_match() {
    assert_first_tree("S: T, TS; T: ba, a, aba", "baababa");
}

#[test]
fn a_sealed_call_does_not_stand_for_all_matches_of_its_rule() {
    assert_first_tree("S: TVT, UUa, T(V); T: (T)cTb, , (T); U: , a, T; V: , U", "()()cb");
}

#[test]
fn options_go_on_together_only_if_their_call_leaves_no_choice_point() {
    assert_first_tree("S: T, TS; T: ba, a, aba", "aba");
}

#[test]
fn options_go_on_together_only_after_the_first_match_of_their_call() {
    assert_first_tree("S: TT, TaS, bST; T: bSSc, ", "bbbca");
}

#[test]
fn a_prediction_in_a_shared_call_serves_all_its_options() {
    assert_first_tree("S: T, TS; T: ba, a, aba", "abaa");
}

#[test]
fn a_prediction_in_a_recorded_call_serves_all_callers() {
    assert_first_tree("S: UU; T: U, S; U: a, aa, UTc", "aaaaaac");
}

#[test]
fn a_later_option_is_kept_where_a_loop_may_prefer_it() {
    assert_first_tree("S: ST, SU, b; T: aa; U: a", "baaa");
}

#[test]
fn a_later_option_is_kept_where_prediction_has_jumped() {
    assert_first_tree("S: T, U; T: (a), aT; U: (b), bU", "(b)");
}

/// A token that may be empty is called twice: once for its empty match, and once for the others.
#[test]
fn a_later_option_is_kept_where_a_call_may_refuse_the_match() {
    let with_token = |text| Model { tokens: Some(vec![false, true, false]), ..Model::plain(text) };
    assert_first_tree_of(&with_token("S: TU; T: , b; U: b"), "b");
    assert_first_tree_of(&with_token("S: TU; T: , b; U: , b"), "b");
}

#[test]
fn a_dead_end_holds_the_symbols_of_those_that_it_has_met() {
    assert_first_tree("S: TT, bVVT; T: a, aa; U: abV; V: ST, aV", "baaaaaaaaaaa");
}

#[test]
fn a_dead_end_holds_the_symbols_that_a_prediction_has_read() {
    assert_first_tree("S: UUa, UT; T: a, , TUb; U: ab, aaT, Saaa", "abaaaaba");
}

#[test]
fn an_empty_match_is_no_dead_end() {
    let model = Model { tokens: Some(vec![false, true]), ..Model::plain("S: TTa; T: , b, bT") };
    assert_first_tree_of(&model, "bba");
}

#[test]
fn a_recorded_call_has_no_dead_ends() {
    assert_first_tree("S: bab, bS, aU; T: a; U: S, SaTT", "aabbaababaaaaaa");
}

#[test]
fn a_derivation_that_the_memo_hides_raises_a_doubt() {
    assert_first_tree("S: ST, Taaa, TaS; T: b, aS", "aaababaaabbabaaaabaaaabaaa");
}

#[test]
fn a_remembered_call_may_have_had_a_loop() {
    assert_first_tree(
        "S: , Va, VU; T: cc, TTa; U: Uaa, Ua, U(U)(T), a; V: a, c, VaS",
        "aaa(aaa(a)(cc)(a)(cc)aa(a)(cc)a)(cc)",
    );
}

#[test]
fn what_a_trial_remembers_is_not_logged() {
    assert_first_tree("S: (T)a; T: , T(T), Sb", "(((()ab()())())ab)a");
}

#[test]
fn a_cycle_with_two_ways_out_is_not_delegated() {
    assert_first_tree("S: , TSc, T; T: S, , ", "c");
}
