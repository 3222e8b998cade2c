//! What a generated enum tells the engine about itself.

use cnf_tables::Tables;
use core::fmt::Debug;

/// Implemented by every enum that `cnf_grammar!` generates, and by nothing else: its hidden items
/// may change in any release. Use it as a bound.
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar List { L -> "[" ("x" | L) ** "," "]"; } }
///
/// fn column<G: cnf_grammar::Grammar>(error: cnf_grammar::Error<G>) -> usize {
///     error.column()
/// }
/// assert_eq!(List::recognize("[y]").map_err(column), Err(2));
/// ```
pub trait Grammar: Copy + Eq + Debug + Send + Sync + 'static {
    /// Its kind of input: one of [`Text`], [`Bytes`], [`Words`] and [`Tokens`].
    type Kind;
    /// A byte array with a bit for each class, so that an error needs no heap.
    #[doc(hidden)]
    type __Classes: ClassSet;
    #[doc(hidden)]
    fn __tables() -> &'static Tables<'static>;
    #[doc(hidden)]
    fn __rule(index: usize) -> Self;
    #[doc(hidden)]
    fn __name(self) -> &'static str;
}

/// Storage for a bit set of classes.
pub trait ClassSet: AsRef<[u8]> + AsMut<[u8]> + Copy + Eq + Send + Sync + 'static {
    /// The empty set.
    const EMPTY: Self;
}

impl<const BYTES: usize> ClassSet for [u8; BYTES] {
    const EMPTY: Self = [0; BYTES];
}

/// Marks a grammar over `&str`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Text {}
/// Marks a grammar over `&[u8]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bytes {}
/// Marks a grammar over `&[impl AsRef<str>]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Words {}
/// Marks a grammar over `&[T]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tokens {}
