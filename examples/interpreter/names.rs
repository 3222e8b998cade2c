//! Each name is stored once, so the evaluator compares numbers.

use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq)]
pub struct Name(usize);

#[derive(Default)]
pub struct Names {
    texts: Vec<String>,
    known: HashMap<String, Name>,
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        *self.known.entry(text.to_owned()).or_insert_with(|| {
            self.texts.push(text.to_owned());
            Name(self.texts.len() - 1)
        })
    }

    pub fn text(&self, name: Name) -> &str {
        &self.texts[name.0]
    }
}
