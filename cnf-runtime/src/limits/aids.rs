//! The aids of the search, which tests can turn on from the start.

/// What the search for a tree does about backtracking. It takes up each aid only once it needs it,
/// since on most inputs the aids would cost more than they save.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Aids {
    /// It looks ahead before it chooses, and drops the choice points within every sealed call.
    pub predicts: bool,
    /// It remembers the matches of every call in the text that it reads again.
    pub remembers: bool,
}

impl Aids {
    /// It just goes back.
    pub const NONE: Self = Self { predicts: false, remembers: false };

    /// Each combination, for tests.
    pub const MIXES: [Self; 4] = [
        Self::NONE,
        Self { predicts: true, remembers: false },
        Self { predicts: false, remembers: true },
        Self { predicts: true, remembers: true },
    ];
}
