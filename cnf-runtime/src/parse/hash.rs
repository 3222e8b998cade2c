//! Hash tables without `std`. Their keys are states and offsets, so a fast, unkeyed hash will do.

use rustc_hash::FxBuildHasher;

pub(super) type HashMap<K, V> = hashbrown::HashMap<K, V, FxBuildHasher>;
