//! The lexer's states, numbered so that the fresh ones come first.
//!
//! ```text
//! | dead | fresh plain | fresh shallow | starts, later plain | later shallow | entries |
//! ```

use crate::base::Writer;
use crate::lexer::{Lexer, Shallow, Target};

struct Table<'l> {
    lexer: &'l Lexer,
    shallow: &'l Shallow,
    state_count: usize,
    /// A column for each class.
    cells: Vec<u16>,
    kinds: Vec<u16>,
    /// For each state: its action, its row of `conditional`, and a token under way.
    details: Vec<[u16; 3]>,
    conditional: Vec<u16>,
}

/// `nested_entries` has the first instruction of each mode's nested tokens.
pub(super) fn write_states(
    lexer: &Lexer,
    end_is_a_symbol: bool,
    nested_entries: &[u32],
    writer: &mut Writer,
) {
    let shallow = Shallow::of(lexer);
    let first_entry = lexer.rows.len() + shallow.states.len();
    let state_count = first_entry + lexer.starts.len();
    let mut table = Table {
        lexer,
        shallow: &shallow,
        state_count,
        cells: vec![0; state_count * lexer.alphabet.class_count],
        kinds: vec![0; state_count],
        details: vec![[0; 3]; state_count],
        conditional: vec![0; lexer.alphabet.class_count],
    };
    let entries: Vec<Vec<_>> = shallow
        .entries
        .iter()
        .map(|row| row.iter().map(|&it| table.number(it)).collect())
        .collect();
    for plain in 0..lexer.rows.len() {
        table.put_plain(plain, end_is_a_symbol, &entries);
    }
    for index in 0..shallow.states.len() {
        table.put_shallow(index, &entries);
    }
    let mut modes = Vec::new();
    for (mode, row) in entries.iter().enumerate() {
        for (class, &cell) in row.iter().enumerate() {
            table.cells[class * state_count + first_entry + mode] = cell;
        }
        let start = table.number(Target::Plain(lexer.starts[mode].state));
        modes.extend([start.into(), (first_entry + mode) as u32, nested_entries[mode]]);
    }

    writer.number(state_count as u32);
    writer.number((lexer.first_later + shallow.fresh) as u32);
    writer.shorts(&table.cells);
    writer.shorts(&table.kinds);
    writer.shorts(table.details.as_flattened());
    writer.shorts(&table.conditional);
    writer.numbers(&modes);
}

impl Table<'_> {
    fn number(&self, target: Target) -> u16 {
        let fresh_plain = self.lexer.first_later;
        let fresh_shallow = self.shallow.fresh;
        match target {
            Target::Scanner => 0,
            Target::Plain(state) if (state as usize) < fresh_plain => state,
            Target::Plain(state) => state + fresh_shallow as u16,
            Target::Shallow(index) if index < fresh_shallow => (fresh_plain + index) as u16,
            Target::Shallow(index) => (self.lexer.rows.len() + index) as u16,
        }
    }

    /// Whether the next token can begin straight after a match with this action.
    fn leads_on(&self, action: u16) -> bool {
        let (own, changes) = &self.lexer.actions.all[usize::from(action)];
        action != 0 && changes.is_empty() && !own.is_partial
    }

    fn put_plain(&mut self, plain: usize, end_is_a_symbol: bool, entries: &[Vec<u16>]) {
        let lexer = self.lexer;
        let place = usize::from(self.number(Target::Plain(plain as u16)));
        let state = &lexer.states[plain];
        let row = &lexer.rows[plain][..];
        let is_start = (lexer.first_later..lexer.first_later + lexer.starts.len()).contains(&plain);
        let leads_on = !is_start && self.leads_on(state.action);
        let has_lookahead = !state.actions_before.is_empty();
        let entry = &entries[state.mode][..];
        // There can be millions, and without optimization an index beats an iterator several times.
        let mut class = 0;
        while class < row.len() {
            if row[class] != 0 {
                self.cells[class * self.state_count + place] =
                    self.number(Target::Plain(row[class]));
            } else if leads_on && (!has_lookahead || state.actions_before[class] == 0) {
                self.cells[class * self.state_count + place] = entry[class];
            }
            class += 1;
        }

        let (action, changes) = &lexer.actions.all[usize::from(state.action)];
        // An empty match is no token. ANTLR has them, and they are of use to leave a mode.
        let own = if is_start && changes.is_empty() { 0 } else { state.action };
        let mut conditional_row = 0;
        if has_lookahead && (!is_start || end_is_a_symbol) {
            conditional_row = (self.conditional.len() / row.len()) as u16;
            self.conditional.extend_from_slice(&state.actions_before);
        }
        self.kinds[place] = action.kind.0;
        self.details[place] = [own, conditional_row, state.unfinished];
    }

    /// The scanner never comes here, so it needs no details.
    fn put_shallow(&mut self, index: usize, entries: &[Vec<u16>]) {
        let state = &self.shallow.states[index];
        let place = usize::from(self.number(Target::Shallow(index)));
        for (class, &target) in state.row.iter().enumerate() {
            self.cells[class * self.state_count + place] = match target {
                Target::Plain(0) if self.leads_on(state.action) => entries[state.mode][class],
                _ => self.number(target),
            };
        }
        self.kinds[place] = self.lexer.actions.all[usize::from(state.action)].0.kind.0;
    }
}
