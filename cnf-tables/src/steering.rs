use crate::{Class, Kind, Lists, Numbers, Sections};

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

/// A token that exists only where the rules can take it. It is alone in a mode of its own.
#[derive(Clone, Copy)]
pub struct Contextual {
    pub mode: u16,
    pub kind: Kind,
}

/// For a lexer whose tokens depend on their context: on what the rules can take, on the layout of
/// lines, or on what was skipped before them.
///
/// A **gap** is a bit set with a bit for each lookahead at skipped text, which tells whether such
/// text stands before a token. The token's symbol is `kind + gap * kind_count`. At the end of the
/// input, a gap that is not zero makes a token of the last kind.
///
/// A **filter** has bit `i % 64` set if the contextual token `i` passes it.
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
    contextual: Numbers<'t>,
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
            contextual: sections.numbers(),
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

    pub fn trailing(&self) -> Kind {
        Kind(self.kind_count as u16 - 1)
    }

    pub fn rivals(&self, class: Class) -> impl Iterator<Item = Kind> + use<'t> {
        self.rivals.get(class.0 as usize).iter().map(|kind| Kind(kind as u16))
    }

    #[inline]
    pub fn contextual_count(&self) -> usize {
        self.contextual.len() / 2
    }

    #[inline]
    pub fn contextual(&self, index: usize) -> Contextual {
        Contextual {
            mode: self.contextual.get(2 * index) as u16,
            kind: Kind(self.contextual.get(2 * index + 1) as u16),
        }
    }
}
