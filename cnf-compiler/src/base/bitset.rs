//! Sets of small numbers.

/// A set of small numbers. Only the words between its least and greatest are stored, so a set of
/// neighbours is cheap however large they are.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct BitSet {
    pub(crate) first: usize,
    pub(crate) words: Vec<u64>,
}

impl BitSet {
    pub(crate) fn single(member: u32) -> Self {
        Self { first: member as usize / 64, words: vec![1 << (member % 64)] }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub(crate) fn of(members: impl IntoIterator<Item = u32>) -> Self {
        let mut set = Self::default();
        for member in members {
            set.insert(member);
        }
        set
    }

    pub(crate) fn contains(&self, member: u32) -> bool {
        let word = (member as usize / 64).checked_sub(self.first).and_then(|it| self.words.get(it));
        word.is_some_and(|word| word >> (member % 64) & 1 != 0)
    }

    pub(crate) fn insert(&mut self, member: u32) {
        let word = member as usize / 64;
        self.cover(word, word + 1);
        self.words[word - self.first] |= 1 << (member % 64);
    }

    pub(crate) fn add_all(&mut self, other: &Self) {
        if other.is_empty() {
            return;
        }
        self.cover(other.first, other.first + other.words.len());
        let mine = &mut self.words[other.first - self.first..];
        let theirs = &other.words[..];
        // Macros are built without optimization, where an index beats an iterator several times.
        let mut index = 0;
        let length = theirs.len();
        while index < length {
            mine[index] |= theirs[index];
            index += 1;
        }
    }

    pub(crate) fn intersects(&self, other: &Self) -> bool {
        let first = self.first.max(other.first);
        let mine = self.words.iter().skip(first - self.first);
        let theirs = other.words.iter().skip(first - other.first);
        mine.zip(theirs).any(|(a, b)| a & b != 0)
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        let mut first = self.first.max(other.first);
        let mut end = (self.first + self.words.len()).min(other.first + other.words.len());
        let word = |index: usize| self.words[index - self.first] & other.words[index - other.first];
        while first < end && word(first) == 0 {
            first += 1;
        }
        while first < end && word(end - 1) == 0 {
            end -= 1;
        }
        if first < end {
            Self { first, words: (first..end).map(word).collect() }
        } else {
            Self::default()
        }
    }

    fn cover(&mut self, first: usize, end: usize) {
        if self.words.is_empty() || first < self.first || end > self.first + self.words.len() {
            let old = if self.words.is_empty() { first } else { self.first };
            let first = first.min(old);
            let end = end.max(old + self.words.len());
            let mut words = vec![0; end - first];
            words[old - first..][..self.words.len()].copy_from_slice(&self.words);
            *self = Self { first, words };
        }
    }

    pub(crate) fn members(&self) -> Vec<u32> {
        let mut members = Vec::new();
        for (mut word, index) in self.words.iter().copied().zip(self.first as u32..) {
            while word != 0 {
                members.push(64 * index + word.trailing_zeros());
                word &= word - 1;
            }
        }
        members
    }
}
