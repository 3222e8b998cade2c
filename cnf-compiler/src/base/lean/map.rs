//! A hash map and a hash set that keep the order of insertion, so no hash order reaches the output.
//!
//! The entries stand in a `Vec`. The table that finds them holds only their numbers, so all types
//! share its code.

use rustc_hash::FxHasher;
use std::borrow::Borrow;
use std::hash::{Hash, Hasher};
use std::ops::Index;

#[derive(Clone, Debug)]
pub struct Map<K, V> {
    entries: Vec<(K, V)>,
    table: Table,
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self { entries: Vec::new(), table: Table::default() }
    }
}

impl<K: Hash + Eq, V> Map<K, V> {
    pub fn entries(&self) -> &[(K, V)] {
        &self.entries
    }

    pub fn into_entries(self) -> Vec<(K, V)> {
        self.entries
    }

    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        Some(&self.entries[self.find(key).ok()?].1)
    }

    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        let number = self.find::<K>(key).ok()?;
        Some(&mut self.entries[number].1)
    }

    pub fn contains_key<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.find(key).is_ok()
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }

    /// Replaces the value that the key had.
    pub fn insert(&mut self, key: K, value: V) {
        match self.find::<K>(&key) {
            Ok(number) => self.entries[number].1 = value,
            Err(hash) => drop(self.push(hash, key, value)),
        }
    }

    pub fn get_or_insert(&mut self, key: K, value: V) -> &mut V {
        let number = match self.find::<K>(&key) {
            Ok(number) => number,
            Err(hash) => self.push(hash, key, value),
        };
        &mut self.entries[number].1
    }

    pub fn get_or_insert_with(&mut self, key: K, make: impl FnOnce(&K) -> V) -> &mut V {
        let number = match self.find::<K>(&key) {
            Ok(number) => number,
            Err(hash) => {
                let value = make(&key);
                self.push(hash, key, value)
            }
        };
        &mut self.entries[number].1
    }

    /// The number of the key's entry, or else the key's hash.
    fn find<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Result<usize, usize>
    where
        K: Borrow<Q>,
    {
        let mut hasher = FxHasher::default();
        key.hash(&mut hasher);
        self.table.find(hasher.finish() as usize, &|it| self.entries[it].0.borrow() == key)
    }

    fn push(&mut self, hash: usize, key: K, value: V) -> usize {
        self.entries.push((key, value));
        self.table.push(hash)
    }
}

impl<K: Hash + Eq, V> Index<&K> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &K) -> &V {
        self.get(key).expect("a key that was inserted")
    }
}

impl<K: Hash + Eq, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        for (key, value) in entries {
            map.insert(key, value);
        }
        map
    }
}

#[derive(Clone, Debug)]
pub struct Set<K>(Map<K, ()>);

impl<K> Default for Set<K> {
    fn default() -> Self {
        Self(Map::default())
    }
}

impl<K: Hash + Eq> Set<K> {
    pub fn iter(&self) -> impl Iterator<Item = &K> {
        self.0.entries.iter().map(|it| &it.0)
    }

    pub fn contains<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.0.contains_key(key)
    }

    /// Returns whether the key is new.
    pub fn insert(&mut self, key: K) -> bool {
        let Err(hash) = self.0.find::<K>(&key) else { return false };
        self.0.push(hash, key, ());
        true
    }
}

impl<K: Hash + Eq> Extend<K> for Set<K> {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        for key in keys {
            self.insert(key);
        }
    }
}

impl<K: Hash + Eq> FromIterator<K> for Set<K> {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        let mut set = Self::default();
        set.extend(keys);
        set
    }
}

/// Chains the entries whose hashes end alike.
#[derive(Clone, Debug, Default)]
struct Table {
    /// The newest entry of each chain. There are a power of two, and no fewer than entries.
    newest: Vec<usize>,
    links: Vec<Link>,
}

#[derive(Clone, Copy, Debug)]
struct Link {
    hash: usize,
    older: usize,
}

impl Table {
    const END: usize = usize::MAX;

    fn find(&self, hash: usize, is_wanted: &dyn Fn(usize) -> bool) -> Result<usize, usize> {
        let mut entry = match self.newest.len() {
            0 => Self::END,
            chains => self.newest[hash & (chains - 1)],
        };
        while entry != Self::END {
            let link = self.links[entry];
            if link.hash == hash && is_wanted(entry) {
                return Ok(entry);
            }
            entry = link.older;
        }
        Err(hash)
    }

    fn push(&mut self, hash: usize) -> usize {
        let entry = self.links.len();
        self.links.push(Link { hash, older: Self::END });
        if entry == self.newest.len() {
            self.newest = vec![Self::END; (4 * entry).max(16)];
            for it in 0..entry {
                self.chain(it);
            }
        }
        self.chain(entry);
        entry
    }

    fn chain(&mut self, entry: usize) {
        let (link, chains) = (&mut self.links[entry], self.newest.len());
        link.older = std::mem::replace(&mut self.newest[link.hash & (chains - 1)], entry);
    }
}
