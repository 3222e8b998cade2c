//! Stable sorts of any type, which share the code of one sort of indices.

use std::cmp::Ordering;

pub fn sort<T: Ord>(items: &mut [T]) {
    let places = places(items.len(), &|a, b| items[a].cmp(&items[b]));
    rearrange(places, &mut |a, b| items.swap(a, b));
}

pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let places = places(items.len(), &|a, b| key(&items[a]).cmp(&key(&items[b])));
    rearrange(places, &mut |a, b| items.swap(a, b));
}

/// The place where each item belongs.
fn places(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    let mut places = order.clone();
    order.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    for (place, item) in order.into_iter().enumerate() {
        places[item] = place;
    }
    places
}

/// Each swap puts one item in its place.
fn rearrange(mut places: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for item in 0..places.len() {
        while places[item] != item {
            let place = places[item];
            swap(item, place);
            places.swap(item, place);
        }
    }
}
