//! What recovery says of an error.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Remedy {
    pub(crate) help: String,
    pub(crate) edits: Vec<Edit>,
    pub(crate) opener: Option<Range<usize>>,
}

/// One change to an input, as a part of a repair: its [`span`](Self::span) gives way to its
/// [`text`](Self::text).
///
/// ```
/// cnf_grammar::cnf_grammar! { grammar List { L -> "[" ("x" | L) ** "," "]"; } }
///
/// let (_, errors) = List::parse_recovering("[x,[x]");
/// let [edit] = errors[0].edits() else { panic!("one edit repairs this") };
/// assert_eq!((edit.span(), edit.text()), (6..6, "]"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    span: Range<usize>,
    text: String,
}

impl Edit {
    pub(crate) fn new(span: Range<usize>, text: String) -> Self {
        Self { span, text }
    }

    /// The part of the input, as it was given, that is to go. It is empty for an insertion.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What is to stand there. For a grammar over words or tokens, it lists them with spaces
    /// between.
    pub fn text(&self) -> &str {
        &self.text
    }
}
