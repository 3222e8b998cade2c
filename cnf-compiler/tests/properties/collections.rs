//! The compiler's own map and sort, against the standard library.

use cnf_compiler::internal::{Map, sort_by_key};

#[test]
fn a_map_agrees_with_a_list_of_pairs() {
    let mut rng = fastrand::Rng::with_seed(0);
    let (mut map, mut pairs) = (Map::default(), Vec::<(u32, u32)>::new());
    for value in 0..3000 {
        let key = rng.u32(0..700) << rng.u32(0..3);
        let known = pairs.iter_mut().find(|it| it.0 == key);
        assert_eq!(map.get(&key), known.as_ref().map(|it| &it.1));
        match (known, rng.bool()) {
            (Some(pair), true) => assert_eq!(*map.get_or_insert(key, value), pair.1),
            (Some(pair), false) => {
                map.insert(key, value);
                pair.1 = value;
            }
            (None, _) => {
                map.get_or_insert_with(key, |_| value);
                pairs.push((key, value));
            }
        }
    }
    assert_eq!(map.entries(), pairs);
}

#[test]
fn the_order_is_that_of_the_standard_stable_sort() {
    let mut rng = fastrand::Rng::with_seed(0);
    for length in 0..100 {
        let mut ours: Vec<_> = (0..length).map(|place| (rng.u8(0..9), place)).collect();
        let mut standard = ours.clone();
        sort_by_key(&mut ours, |it| it.0);
        standard.sort_by_key(|it| it.0);
        assert_eq!(ours, standard);
    }
}
