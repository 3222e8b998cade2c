//! Writes the sections of a table.

/// The counterpart of `cnf_tables::Sections`.
#[derive(Default)]
pub(crate) struct Writer(Vec<u8>);

impl Writer {
    pub(crate) fn number(&mut self, number: u32) {
        self.0.extend_from_slice(&number.to_le_bytes());
    }

    pub(crate) fn bytes(&mut self, bytes: &[u8]) {
        self.number(bytes.len() as u32);
        self.0.extend_from_slice(bytes);
    }

    pub(crate) fn numbers(&mut self, numbers: &[u32]) {
        self.number(4 * numbers.len() as u32);
        for &number in numbers {
            self.number(number);
        }
    }

    pub(crate) fn records(&mut self, fields: &[u64]) {
        self.number(8 * fields.len() as u32);
        for field in fields {
            self.0.extend_from_slice(&field.to_le_bytes());
        }
    }

    pub(crate) fn strings<'s>(&mut self, strings: impl Iterator<Item = &'s str>) {
        let mut bounds = vec![0];
        let mut text = String::new();
        for string in strings {
            text += string;
            bounds.push(text.len() as u32);
        }
        self.numbers(&bounds);
        self.bytes(text.as_bytes());
    }

    /// Numbers of 16 bits.
    pub(crate) fn shorts(&mut self, shorts: &[u16]) {
        self.number(2 * shorts.len() as u32);
        let start = self.0.len();
        self.0.resize(start + 2 * shorts.len(), 0);
        // A lexer has millions, and without optimization an index beats an iterator several times.
        let bytes = &mut self.0[start..];
        let mut index = 0;
        while index < shorts.len() {
            bytes[2 * index] = shorts[index] as u8;
            bytes[2 * index + 1] = (shorts[index] >> 8) as u8;
            index += 1;
        }
    }

    pub(crate) fn lists(&mut self, lists: impl Iterator<Item = Vec<u32>>) {
        let mut bounds = vec![0];
        let mut numbers = Vec::new();
        for mut list in lists {
            numbers.append(&mut list);
            bounds.push(numbers.len() as u32);
        }
        self.numbers(&bounds);
        self.numbers(&numbers);
    }

    pub(crate) fn append(&mut self, mut other: Self) {
        self.0.append(&mut other.0);
    }

    pub(crate) fn finish(self) -> Vec<u8> {
        self.0
    }
}
