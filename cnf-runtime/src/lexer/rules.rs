//! The recognizer, as a lexer sees it.

use super::failure::Failure;
use crate::limits::{Budget, Stop};

pub(crate) trait Rules {
    /// Consumes some tokens.
    fn take(&mut self, symbols: &[u16]) -> Result<(), Stop>;

    /// Whether a sentence goes on with the `edges` and then this symbol. Nothing is consumed. `at`
    /// is the offset to report if a limit strikes.
    fn can_take(&mut self, edges: Edges, symbol: u16, at: u64) -> Result<bool, Failure>;

    fn budget(&mut self) -> &mut Budget;
}

/// The `Indent` or the `Dedent`s that would stand before a token that begins its line.
#[derive(Clone, Copy)]
pub(crate) struct Edges {
    pub(crate) symbol: u16,
    pub(crate) count: usize,
}

impl Edges {
    pub(super) const NONE: Self = Self { symbol: 0, count: 0 };
}

/// Stands in for the rules where only the tokens are wanted. It can take none, so it gets no
/// contextual ones.
impl Rules for Budget {
    fn take(&mut self, _: &[u16]) -> Result<(), Stop> {
        Ok(())
    }

    fn can_take(&mut self, _: Edges, _: u16, _: u64) -> Result<bool, Failure> {
        Ok(false)
    }

    fn budget(&mut self) -> &mut Budget {
        self
    }
}
