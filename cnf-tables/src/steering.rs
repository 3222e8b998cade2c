//! The tables of a lexer whose tokens depend on their context.

use crate::{Class, Kind, Lists, Sections, Strings};

/// What a kind of token does to the layout of lines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LayoutRole {
    None,
    LineEnd,
    Opens,
    Closes,
}

/// The kinds of token that `#[indent]` makes.
#[derive(Clone, Copy)]
pub struct LayoutKinds {
    pub line_end: Kind,
    pub indent: Kind,
    pub dedent: Kind,
}

/// A token that the lexer's table cannot decide on: a contextual one, or one with a `#[scan]`
/// function. A skipped token that is both has two entries, as a token and as skipped text.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub token: u16,
    /// The kind that the rules are asked about.
    pub kind: Kind,
    /// The mode in which it is tried, which is its own, and the mode in which it is a token.
    pub mode: u16,
    pub home: u16,
    /// Whether it exists only where the rules can take it.
    pub is_contextual: bool,
    /// The number of its `#[scan]` function.
    pub function: Option<u16>,
}

impl Candidate {
    const NO_FUNCTION: u16 = u16::MAX;

    pub fn encode(self) -> [u16; 6] {
        let function = self.function.unwrap_or(Self::NO_FUNCTION);
        [self.token, self.kind.0, self.mode, self.home, self.is_contextual.into(), function]
    }
}

/// A function of `#[scan]`. It takes the whole input and a token's start, and gives its end.
#[derive(Clone, Copy)]
pub enum ScanFunction {
    Text(fn(&str, usize) -> Option<usize>),
    Bytes(fn(&[u8], usize) -> Option<usize>),
}

/// For a lexer whose tokens depend on their context: on what the rules can take, on the layout of
/// lines, or on what was skipped before them.
///
/// A **gap** is a bit set with a bit for each lookahead at skipped text, which tells whether such
/// text stands before a token. The token's symbol is `kind + gap * kind_count`. At the end of the
/// input, a gap that is not zero makes a token of the last kind.
///
/// A **filter** has bit `i % 64` set if the candidate `i` passes it.
#[derive(Clone, Copy)]
pub struct Steering<'t> {
    pub kind_count: u32,
    pub gap_count: u32,
    pub layout: Option<LayoutKinds>,
    /// For each kind: its role, its bits of a gap, and the filter of what can follow it.
    kinds: &'t [[[u8; 8]; 3]],
    /// For each class of the lexer, the filter of what can begin with it.
    beginnings: &'t [[[u8; 8]; 1]],
    /// For each class, the ordinary kinds that can begin with it where a contextual token can
    /// stand.
    rivals: Lists<'t>,
    /// The contextual ones come first.
    candidates: &'t [[[u8; 2]; 6]],
    /// For each bit of a gap, what messages call the text that sets it.
    pub gap_names: Strings<'t>,
}

impl<'t> Steering<'t> {
    pub(crate) const fn read(sections: &mut Sections<'t>) -> Self {
        Self {
            kind_count: sections.number(),
            gap_count: sections.number(),
            layout: if sections.number() != 0 {
                Some(LayoutKinds {
                    line_end: Kind(sections.number() as u16),
                    indent: Kind(sections.number() as u16),
                    dedent: Kind(sections.number() as u16),
                })
            } else {
                None
            },
            kinds: sections.records(),
            beginnings: sections.records(),
            rivals: sections.lists(),
            candidates: sections.shorts().as_chunks().0,
            gap_names: sections.strings(),
        }
    }

    #[inline(always)]
    fn field(&self, kind: Kind, field: usize) -> u64 {
        u64::from_le_bytes(self.kinds[kind.symbol() as usize][field])
    }

    #[inline(always)]
    pub fn role(&self, kind: Kind) -> LayoutRole {
        [LayoutRole::None, LayoutRole::LineEnd, LayoutRole::Opens, LayoutRole::Closes]
            [self.field(kind, 0) as usize % 4]
    }

    #[inline(always)]
    pub fn gap_of(&self, skipped: Kind) -> u32 {
        self.field(skipped, 1) as u32
    }

    #[inline(always)]
    pub fn followers(&self, kind: Kind) -> u64 {
        self.field(kind, 2)
    }

    #[inline(always)]
    pub fn beginning_with(&self, class: Class) -> u64 {
        u64::from_le_bytes(self.beginnings[class.0 as usize][0])
    }

    #[inline(always)]
    pub fn symbol(&self, kind: Kind, gap: u32) -> u16 {
        (kind.symbol() + gap * self.kind_count) as u16
    }

    pub fn kind_of(&self, symbol: u32) -> Kind {
        Kind((symbol % self.kind_count) as u16)
    }

    /// The gap before a token with this symbol.
    pub fn gap_before(&self, symbol: u32) -> u32 {
        symbol / self.kind_count
    }

    pub fn trailing(&self) -> Kind {
        Kind(self.kind_count as u16 - 1)
    }

    pub fn rivals(&self, class: Class) -> impl Iterator<Item = Kind> + use<'t> {
        self.rivals.get(class.0 as usize).iter().map(|kind| Kind(kind as u16))
    }

    #[inline]
    pub fn candidate_count(&self) -> usize {
        self.candidates.len()
    }

    #[inline]
    pub fn candidate(&self, index: usize) -> Candidate {
        let [token, kind, mode, home, is_contextual, function] =
            self.candidates[index].map(u16::from_le_bytes);
        Candidate {
            token,
            kind: Kind(kind),
            mode,
            home,
            is_contextual: is_contextual != 0,
            function: Some(function).filter(|&it| it != Candidate::NO_FUNCTION),
        }
    }
}
