//! The table of a lexer.

use crate::{
    Alphabet, Class, Kind, Lists, Nested, Numbers, ScanFunction, Sections, Sets, Steering, Strings,
    Terminal, Vocabulary,
};

/// What the lexer does with a match, apart from changing its mode.
#[derive(Clone, Copy)]
pub struct Action {
    pub kind: Kind,
    /// Of two matches of one length, the lower token wins.
    pub token: u16,
    /// Whether the match is only the start of the next token.
    pub is_partial: bool,
}

impl Action {
    /// The action numbered 0, of a state that accepts nothing.
    pub const NONE: Self = Self { kind: Kind(0), token: 0, is_partial: false };

    pub const fn encode(self) -> u32 {
        self.kind.0 as u32 | (self.token as u32) << 16 | (self.is_partial as u32) << 31
    }
}

/// A **mode** is a set of tokens that the lexer looks for. It has a stack of those to return to.
#[derive(Clone, Copy)]
pub enum ModeChange {
    Set(u16),
    Push(u16),
    Pop,
}

impl ModeChange {
    pub const fn encode(self) -> u32 {
        match self {
            Self::Set(mode) => mode as u32,
            Self::Push(mode) => mode as u32 | 1 << 16,
            Self::Pop => 2 << 16,
        }
    }

    pub const fn decode(bits: u32) -> Self {
        match bits >> 16 {
            0 => Self::Set(bits as u16),
            1 => Self::Push(bits as u16),
            _ => Self::Pop,
        }
    }
}

/// How a message shows a token.
#[derive(Clone, Copy)]
pub enum TokenStyle {
    Literal,
    AnyCase,
    Name,
}

/// A state of the lexer's table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct LexerState(pub u16);

impl LexerState {
    pub const DEAD: Self = Self(0);
}

/// The lexer: a state table for the tokens that are regular, and a program for the [`Nested`] ones.
///
/// The states that a token's first symbol leads to, the **fresh** ones, are numbered first and are
/// reached in no other way. Where a state accepts and a symbol cannot go on with its token, the
/// table goes straight to the fresh state of the next token. So a walk needs no branch between
/// tokens: each fresh state marks a boundary. All else, such as a mode change, leads to the dead
/// state.
#[derive(Clone, Copy)]
pub struct Lexer<'t> {
    /// Over characters or bytes. Its vocabulary is not theirs, and is not used.
    pub alphabet: Alphabet<'t>,
    pub is_text: bool,
    state_count: usize,
    first_later: u16,
    /// A column for each class, with a cell for each state.
    cells: &'t [[u8; 2]],
    kinds: &'t [[u8; 2]],
    /// For each state: its action, its row of `conditional`, and a token under way.
    details: &'t [[[u8; 2]; 3]],
    /// Rows with an action for each class that can come next. Row 0 has none.
    conditional: &'t [[u8; 2]],
    /// For each mode: its start, its entry for a walk, and the first instruction of its nested
    /// tokens.
    modes: &'t [[[u8; 4]; 3]],
    actions: Numbers<'t>,
    pub mode_changes: Lists<'t>,
    nested: &'t [[[u8; 8]; 2]],
    pub nested_sets: Sets<'t>,
    /// For each kind: the variant of its rule, and its first token.
    rules: Numbers<'t>,
    tokens: Numbers<'t>,
    /// For each token: its name, its style and its symbols.
    names: Strings<'t>,
    styles: Numbers<'t>,
    pub symbols: Lists<'t>,
    /// For each token that is a rule, those that lose a tie with it.
    beaten: Lists<'t>,
    pub steering: Option<Steering<'t>>,
    /// The generated code adds these, since no table can hold a function.
    pub scan_functions: &'t [ScanFunction],
}

impl<'t> Lexer<'t> {
    pub(crate) const fn read(vocabulary: Vocabulary<'t>, sections: &mut Sections<'t>) -> Self {
        Self {
            alphabet: Alphabet::read(vocabulary, sections),
            is_text: sections.number() != 0,
            state_count: sections.number() as usize,
            first_later: sections.number() as u16,
            cells: sections.shorts(),
            kinds: sections.shorts(),
            details: sections.shorts().as_chunks().0,
            conditional: sections.shorts(),
            modes: sections.numbers().0.as_chunks().0,
            actions: sections.numbers(),
            mode_changes: sections.lists(),
            nested: sections.records(),
            nested_sets: Sets::new(sections.records()),
            rules: sections.numbers(),
            tokens: sections.numbers(),
            names: sections.strings(),
            styles: sections.numbers(),
            symbols: sections.lists(),
            beaten: sections.lists(),
            steering: if sections.number() != 0 { Some(Steering::read(sections)) } else { None },
            scan_functions: &[],
        }
    }

    /// Slicing by the class first takes the addition off the chain of loads from state to state.
    #[inline(always)]
    pub const fn step(&self, from: LexerState, class: Class) -> LexerState {
        let column = self.cells.split_at(class.0 as usize * self.state_count).1;
        LexerState(u16::from_le_bytes(column[from.0 as usize]))
    }

    /// Whether a state is fresh or dead.
    #[inline(always)]
    pub const fn is_boundary(&self, state: LexerState) -> bool {
        state.0 < self.first_later
    }

    /// The kind of an accepting state's match.
    #[inline(always)]
    pub const fn kind(&self, state: LexerState) -> Kind {
        Kind(u16::from_le_bytes(self.kinds[state.0 as usize]))
    }

    /// The number of a state's action, or 0.
    #[inline(always)]
    pub const fn accepts(&self, state: LexerState) -> u16 {
        let [action, _, _] = self.details[state.0 as usize];
        u16::from_le_bytes(action)
    }

    /// The number of the action that a state has only because this class comes next, or 0.
    #[inline(always)]
    pub const fn accepts_before(&self, state: LexerState, next: Class) -> u16 {
        let [_, row, _] = self.details[state.0 as usize];
        let row = u16::from_le_bytes(row) as usize;
        if row == 0 {
            return 0;
        }
        u16::from_le_bytes(self.conditional[row * self.alphabet.class_count + next.0 as usize])
    }

    /// Like [`Self::step`], but dead where that would begin the next token.
    #[inline(always)]
    pub const fn step_within_token(&self, from: LexerState, class: Class) -> LexerState {
        let next = self.step(from, class);
        if self.is_boundary(next) && !self.is_start(from) { LexerState::DEAD } else { next }
    }

    /// The starts of the modes follow the fresh states.
    #[inline(always)]
    const fn is_start(&self, state: LexerState) -> bool {
        (state.0.wrapping_sub(self.first_later) as usize) < self.modes.len()
    }

    #[inline]
    pub const fn unfinished(&self, state: LexerState) -> u16 {
        let [_, _, token] = self.details[state.0 as usize];
        u16::from_le_bytes(token)
    }

    #[inline]
    pub const fn action(&self, number: u16) -> Action {
        let bits = self.actions.get(number as usize);
        Action {
            kind: Kind(bits as u16),
            token: (bits >> 16) as u16 % (1 << 15),
            is_partial: bits >> 31 != 0,
        }
    }

    #[inline]
    pub const fn has_modes(&self) -> bool {
        self.mode_changes.total() > 0
    }

    #[inline]
    pub const fn start(&self, mode: u16) -> LexerState {
        let [start, _, _] = self.modes[mode as usize];
        LexerState(u32::from_le_bytes(start) as u16)
    }

    /// Where a walk begins. Unlike the start, it follows nested tokens too while they stay shallow,
    /// and is dead from there on.
    #[inline]
    pub const fn entry(&self, mode: u16) -> LexerState {
        let [_, entry, _] = self.modes[mode as usize];
        LexerState(u32::from_le_bytes(entry) as u16)
    }

    /// The first instruction of a mode's nested tokens, unless none of them begins with `class`.
    #[inline]
    pub const fn nested_entry(&self, mode: u16, class: Class) -> Option<u32> {
        let [_, _, place] = self.modes[mode as usize];
        let place = u32::from_le_bytes(place);
        if place == u32::MAX {
            return None;
        }
        let with = self.step(self.entry(mode), class);
        let without = self.step(self.start(mode), class);
        if with.0 == without.0 && with.0 != LexerState::DEAD.0 { None } else { Some(place) }
    }

    #[inline]
    pub const fn nested_length(&self) -> usize {
        self.nested.len()
    }

    /// An instruction, and the token that it belongs to.
    #[inline]
    pub const fn nested(&self, place: u32) -> (Nested, u16) {
        Nested::decode(&self.nested[place as usize])
    }

    /// Whether it has contextual tokens, and so depends on what the rules can take.
    #[inline]
    pub fn asks_rules(&self) -> bool {
        self.steering
            .as_ref()
            .is_some_and(|it| it.candidate_count() > 0 && it.candidate(0).is_contextual)
    }

    /// Whether this ASCII character by itself is skipped text, in the first mode.
    pub fn skips_alone(&self, byte: u8) -> bool {
        let state = self.step(self.start(0), self.alphabet.byte_class(byte));
        self.action(self.accepts(state)).kind.is_skipped()
    }

    /// Whether a match of this kind can be one of the token. A rule's match always is, since
    /// ANTLR's `type` can give it any kind.
    pub fn is_kind_of(&self, kind: Kind, token: u16) -> bool {
        self.rule(kind).is_some()
            || self.symbols.get(token.into()).iter().any(|it| it == kind.symbol())
    }

    /// The variant of a kind's rule, unless it is a literal or a class.
    #[inline]
    pub fn rule(&self, kind: Kind) -> Option<usize> {
        Some(self.rules.get(kind.symbol() as usize))
            .filter(|&it| it != u32::MAX)
            .map(|it| it as usize)
    }

    /// Of the tokens that tie in a kind, the lowest.
    #[inline]
    pub fn first_token_of(&self, kind: Kind) -> u16 {
        self.tokens.get(kind.symbol() as usize) as u16
    }

    /// The token that messages call a symbol by.
    pub fn token_of(&self, symbol: u16) -> Terminal<'t> {
        self.token(self.token_number(symbol))
    }

    pub fn beaten_by(&self, symbol: u16) -> impl Iterator<Item = usize> {
        self.beaten.get(self.token_number(symbol)).iter().map(|it| it as usize)
    }

    fn token_number(&self, symbol: u16) -> usize {
        self.first_token_of(self.kind_of(symbol)).into()
    }

    /// The symbol without what it says of the skipped text before it.
    pub fn kind_of(&self, symbol: u16) -> Kind {
        self.steering.as_ref().map_or(Kind(symbol), |it| it.kind_of(symbol.into()))
    }

    pub fn mode_count(&self) -> u16 {
        self.modes.len() as u16
    }

    pub fn token_count(&self) -> usize {
        self.names.len()
    }

    pub fn token(&self, token: usize) -> Terminal<'t> {
        let name = self.names.get(token);
        match self.styles.get(token) {
            style if style == TokenStyle::Literal as u32 => Terminal::Word(name),
            style if style == TokenStyle::AnyCase as u32 => Terminal::WordInAnyCase(name),
            _ => Terminal::Token(name),
        }
    }
}
