//! The symbols that a repair can make up, and how readily a person would.

use alloc::vec;
use alloc::vec::Vec;
use cnf_tables::{Class, InputKind, LayoutKinds, LayoutRole, Steering, Tables, Terminal};

/// The brackets that all languages share, each opening one before its closing one.
const BRACKETS: &str = "()[]{}";

pub(super) const QUOTES: [char; 3] = ['"', '\'', '`'];

/// What a symbol is to a person. Of the symbols that the rules treat alike, a repair makes up the
/// one whose sort comes first here. `proposal` has what each sort costs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sort {
    Separator,
    /// A closing bracket, with the index of its pair of brackets.
    Closer(usize),
    Opener(usize),
    Operator,
    Keyword,
    Name,
    /// A token that opens a string, after which all text is read in another way.
    Quote,
    /// The edge of an indented block, or skipped text at the end. It comes only with others.
    Layout,
}

impl Sort {
    pub(super) const BRACKET_PAIRS: usize = BRACKETS.len() / 2;

    fn of_text(text: &str) -> Self {
        // A sigil may stand before an opening bracket, as in `${`.
        let bare = text
            .strip_prefix(['$', '#', '@', '%', '\\'])
            .filter(|it| it.ends_with(['(', '[', '{']))
            .unwrap_or(text);
        let bracket = if bare.len() == 1 { BRACKETS.find(bare) } else { None };
        match bracket {
            Some(index) if index % 2 == 0 => Self::Opener(index / 2),
            Some(index) => Self::Closer(index / 2),
            None if text == ";" || text == "," => Self::Separator,
            None if text.ends_with(QUOTES) => Self::Quote,
            None if text.contains(char::is_alphanumeric) => Self::Keyword,
            None => Self::Operator,
        }
    }
}

pub(super) struct Menu {
    pub(super) tables: &'static Tables<'static>,
    /// For each class: the symbol that is made up for it, if any input can hold one.
    pub(super) symbols: Vec<Option<u32>>,
    pub(super) prices: Vec<Option<u32>>,
    /// With a lexer, the sort of each symbol, which is asked for at every token of the input.
    sorts: Vec<Sort>,
}

impl Menu {
    pub(super) fn of(tables: &'static Tables<'static>) -> Self {
        let alphabet = &tables.alphabet;
        let symbols = vec![None; alphabet.class_count];
        let mut menu = Self { tables, symbols, prices: Vec::new(), sorts: Vec::new() };
        if tables.lexer.is_some() {
            // The last symbol stands for no token.
            let all = 0..alphabet.vocabulary.last_symbol();
            menu.sorts = all.map(|it| menu.work_out_sort(it)).collect();
        }
        let is_text = matches!(alphabet.vocabulary.kind, InputKind::Text | InputKind::Bytes);
        for (run, class) in alphabet.runs().filter(|&(_, class)| class != Class::NOTHING) {
            // Beyond ASCII, one character of a run is as good as another.
            let end = if is_text { run.end.min(run.start.max(0x7F) + 1) } else { run.end };
            let own = (run.start..end).filter(|&it| it <= alphabet.vocabulary.last_symbol());
            let known = menu.symbols[class.0 as usize];
            menu.symbols[class.0 as usize] = known
                .into_iter()
                .chain(own)
                .min_by_key(|&it| (is_text && !(0x20..0x7F).contains(&it), menu.sort(it)));
        }
        let price = |symbol: u32| match menu.sort(symbol) {
            Sort::Separator | Sort::Closer(_) | Sort::Layout => 4,
            Sort::Keyword | Sort::Name => 5,
            Sort::Opener(_) | Sort::Operator | Sort::Quote => 6,
        };
        menu.prices = menu.symbols.iter().map(|it| it.map(price)).collect();
        menu
    }

    pub(super) fn terminal(&self, symbol: u32) -> Terminal<'static> {
        match &self.tables.lexer {
            Some(_) if self.is_trailing(symbol) => Terminal::End,
            Some(lexer) => lexer.token_of(symbol as u16),
            None => Terminal::__of(self.tables.alphabet.vocabulary, symbol),
        }
    }

    pub(super) fn steering(&self) -> Option<&Steering<'static>> {
        self.tables.lexer.as_ref()?.steering.as_ref()
    }

    pub(super) fn layout(&self) -> Option<LayoutKinds> {
        self.steering()?.layout
    }

    /// Whether a lookahead can see skipped text.
    pub(super) fn sees_gaps(&self) -> bool {
        self.steering().is_some_and(|it| it.gap_count > 1)
    }

    pub(super) fn has_layout(&self) -> bool {
        self.layout().is_some()
    }

    /// The symbol without what it says of the skipped text before it.
    pub(super) fn kind(&self, symbol: u32) -> u32 {
        self.steering().map_or(symbol, |it| it.kind_of(symbol).symbol())
    }

    /// Whether it is the line end of a layout, in any of that token's alternatives.
    pub(super) fn is_line_end(&self, symbol: u32) -> bool {
        self.steering().is_some_and(|it| it.role(it.kind_of(symbol)) == LayoutRole::LineEnd)
    }

    pub(super) fn is_indent(&self, symbol: u32) -> bool {
        self.layout().is_some_and(|it| it.indent.symbol() == self.kind(symbol))
    }

    pub(super) fn is_dedent(&self, symbol: u32) -> bool {
        self.layout().is_some_and(|it| it.dedent.symbol() == self.kind(symbol))
    }

    /// Whether it is the empty token that stands for skipped text at the end of the input.
    pub(super) fn is_trailing(&self, symbol: u32) -> bool {
        self.steering().is_some_and(|it| it.kind_of(symbol) == it.trailing())
    }

    pub(super) fn sort(&self, symbol: u32) -> Sort {
        self.sorts.get(symbol as usize).copied().unwrap_or_else(|| self.work_out_sort(symbol))
    }

    fn work_out_sort(&self, symbol: u32) -> Sort {
        if self.is_line_end(symbol) {
            return Sort::Separator;
        }
        if self.is_indent(symbol) || self.is_dedent(symbol) {
            return Sort::Layout;
        }
        let of_character = |character: char| match Sort::of_text(character.encode_utf8(&mut [0; 4]))
        {
            Sort::Keyword => Sort::Name,
            // Without a lexer, a quote changes nothing about the symbols after it.
            Sort::Quote if self.tables.lexer.is_none() => Sort::Operator,
            sort => sort,
        };
        match self.terminal(symbol) {
            Terminal::Word(text) | Terminal::WordInAnyCase(text) => Sort::of_text(text),
            Terminal::Chars(range) => of_character(*range.start()),
            Terminal::Bytes(range) => of_character((*range.start()).into()),
            // A pattern with no data in it is likely a mark or a keyword.
            Terminal::Pattern(text) if !text.contains(['(', '{', '_']) => Sort::Keyword,
            Terminal::End => Sort::Layout,
            _ => Sort::Name,
        }
    }

    pub(super) fn class_of(&self, symbol: u32) -> Class {
        self.tables.alphabet.class(symbol)
    }
}
