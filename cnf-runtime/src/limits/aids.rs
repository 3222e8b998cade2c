/// What the search for a tree does about backtracking. It takes up each aid only once it needs it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aids {
    /// It just goes back.
    None,
    /// It learns which options fail, seals every call that it can, and remembers what stands
    /// between brackets.
    Learning,
    /// It also remembers every call in the text that it reads again.
    Remembering,
}
