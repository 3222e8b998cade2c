//! What the check is given.

use crate::check::Checked;
use crate::lexer::Lexer;

/// A grammar that has compiled.
pub(crate) struct Subject<'s> {
    pub(crate) checked: &'s Checked,
    pub(crate) lexer: Option<&'s Lexer>,
    /// The recognizer's tables, and the marker of each start in them.
    pub(crate) tables: &'s [u8],
    pub(crate) markers: &'s [Option<u32>],
}
