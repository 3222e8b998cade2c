//! For each mechanism of the search that only saves work, a case that needs it. The forest, or more
//! steps, would give the same tree. So these check which engine answers, and in how many steps.

use crate::engine::Loaded;
use crate::model::Model;
use cnf_runtime::Limits;
use cnf_runtime::internal::{Aids, GaveUp};

const PREDICTING: Aids = Aids { predicts: true, remembers: false };
const REMEMBERING: Aids = Aids { predicts: false, remembers: true };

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
fn a_sealed_call_need_not_record_matches_that_lead_nowhere() {
    let grammar = "S: STa, U; T: Sa, S; U: a(T), c";
    assert_eq!(delegated(grammar, "a(a(cccaaa)caacaca)", Aids::NONE, 100_000), Ok(0));
}

#[test]
fn a_call_is_remembered_once_its_choice_points_are_used_up() {
    let input = pumped(["", "a(", "a", ")", ""]);
    let grammar = "S: T(S), a(T), c; T: ST, cc, c(S), a";
    assert_eq!(delegated(grammar, &input, REMEMBERING, 60_000), Ok(0));
}

#[test]
fn a_stuck_search_remembers_calls() {
    let input = pumped(["cbbb", "bb", "bb", "", "bbbbbb"]);
    assert_eq!(delegated("S: TS, SST, b; T: TU, c; U: Sb", &input, REMEMBERING, 60_000), Ok(0));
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

/// The fewest steps, to within a few percent, with which the search finds a tree on its own. The
/// predictions are warm by then.
fn steps_needed(grammar: &str, input: &str) -> u64 {
    assert_eq!(delegated(grammar, input, Aids::NONE, 1 << 28), Ok(0));
    let limits = |work| Limits::DEFAULT.work(work).work_per_symbol(0);
    let mut work = 1 << 12;
    while Loaded::delegated_calls_with(input, limits(work)) != Ok(0) {
        work += work / 16;
    }
    work
}

/// `S` is an assignment or a sum, `U` a power, and `V` a name, a call or a block.
#[test]
fn a_grammar_as_first_written_takes_at_most_twice_the_steps_of_its_factored_form() {
    const OPERAND: &str = "V: a, V(S), {W}; W: , S.W";
    let written = format!("S: T, V=S; T: T+U, U; U: V, V^U; {OPERAND}");
    let factored = format!("S: TX; T: T+U, U; U: VY; {OPERAND}; X: , =S; Y: , ^U");
    let nest = |inner: String, _| format!("a=a(a+a^a)+{{a=a.{inner}.a(a).}}(a^a+a)");
    let input = format!("{{{}}}", ((0..6).fold("a".to_owned(), nest) + ".").repeat(100));
    let [written, factored] = [written, factored].map(|it| steps_needed(&it, &input));
    assert!(written <= 2 * factored, "{written} against {factored}");
}

/// Each list is read to its end before the second option wins, unless prediction jumps over it.
#[test]
fn prediction_jumps_over_brackets() {
    let grammar = "S: (T)a, (U)b, c; T: , ST; U: , SU";
    let input = "(".repeat(200) + &"c".repeat(300) + &")b".repeat(200);
    assert_eq!(delegated(grammar, &input, PREDICTING, 20_000), Ok(0));
}

/// Each `h` begins a block that lasts to the end of the input. After each `v` the list tries to end
/// and returns through all open blocks, each of which takes the next `v` for the start of `v=`.
#[test]
fn a_failure_behind_many_returns_is_remembered_with_all_its_symbols() {
    let grammar = "S: TS, ; T: hS, kU, v=; U: v, vU";
    let [short, long] = [200, 800].map(|blocks| steps_needed(grammar, &"hkvvv".repeat(blocks)));
    assert!(long < 5 * short, "{long} against {short}");
}

/// Before it gives up, the first option of `S` would otherwise try the 2⁴⁰⁰ readings of `T`.
#[test]
fn of_two_options_that_meet_again_only_the_first_is_kept() {
    let grammar = "S: Tca, Tcb; T: UT, VT, e; U: cd; V: cd";
    assert_eq!(delegated(grammar, &("cd".repeat(400) + "ecb"), PREDICTING, 20_000), Ok(0));
}

/// The automaton has a node for each of 2¹² beginnings, which is too many where there is no cache.
#[test]
fn predictions_that_outgrow_their_memory_start_afresh() {
    let grammar = "S: , TS; T: UaVVVVVVVVVVVVc, UbVVVVVVVVVVVVc; U: , VU; V: a, b";
    let model = Model::plain(grammar);
    assert!(Loaded::model(&model, true));
    let mut rng = fastrand::Rng::with_seed(0);
    let item = |_| String::from_iter((0..20).map(|_| rng.char('a'..='b'))) + "c";
    let input: String = (0..1000).map(item).collect();
    let with_cache = |bytes| Loaded::parse_with(&input, Limits::DEFAULT.cache(bytes)).unwrap();
    let first = Loaded::forest(&input).unwrap().trees().next().unwrap();
    assert!(with_cache(0) == first && with_cache(1 << 24) == first);
    assert_eq!(Loaded::delegated_calls_with(&input, Limits::DEFAULT.cache(0)), Ok(0));
}
