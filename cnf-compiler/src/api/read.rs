//! From a source to plain rules.

use crate::base::{Diagnostic, Error, Location, SourceId};
use crate::check::{Part, Request};
use crate::driver::{check_rules, plain_rules, prepare};
use crate::grammar::Grammar;
use crate::readers;
use crate::source::{Name, Source};
use cnf_tables::InputKind;

/// How to read a [`Source`].
///
/// ```
/// use cnf_grammar::compiler::{Grammar, Notation, Options, Source};
///
/// let source = Source::new("example", "S → AA\nA → a", Notation::Textbook);
/// assert_eq!(Grammar::read(&source, &Options::default().start("A"))?.start(), "A");
/// # Ok::<(), cnf_grammar::compiler::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    start: Option<String>,
    words: bool,
    allow_undefined: bool,
    regular_differences: bool,
}

impl Options {
    /// Chooses the start rule, as `#[start(…)]` does.
    pub fn start(mut self, rule: &str) -> Self {
        self.start = Some(rule.to_owned());
        self
    }

    /// Makes each literal a whole word, as `for [&str]` does.
    pub fn words(mut self, words: bool) -> Self {
        self.words = words;
        self
    }

    /// Lets `A - B` be of any two regular languages, as it may in the macro, and not only of two
    /// sets of single characters. Such a difference becomes an invented rule for each state of its
    /// automaton.
    pub fn regular_differences(mut self, allow: bool) -> Self {
        self.regular_differences = allow;
        self
    }

    /// Lets an undefined rule match nothing, as `#[allow(undefined)]` does.
    pub fn allow_undefined(mut self, allow: bool) -> Self {
        self.allow_undefined = allow;
        self
    }
}

impl Grammar {
    /// Reads and checks a source, and spells out its groups and repetitions as plain rules.
    ///
    /// # Errors
    ///
    /// With every fault that the macro would report as an error.
    pub fn read(source: &Source, options: &Options) -> Result<Self, Error> {
        let kind = if options.words { InputKind::Words } else { InputKind::Text };
        let mut faults = Vec::new();
        let (loaded, _) = readers::load(source.clone(), SourceId(0), kind, &mut faults);
        let location = Location { source: SourceId::INLINE, offset: 0 };
        let request = Request {
            start: options.start.clone().map(|text| Name { text, location }),
            regular_differences: options.regular_differences,
            allow_undefined: options.allow_undefined,
            ..Request::new(location, kind, loaded.iter().map(|it| Part::new(&it.syntax)).collect())
        };
        let checked = check_rules(&request, &mut faults);
        let prepared = checked.and_then(|checked| prepare(checked, &request, &mut faults));
        let lowered = prepared.and_then(|it| plain_rules(&it.checked, true, None, &mut faults));
        lowered.map(|it| it.grammar).ok_or_else(|| {
            faults.retain(Diagnostic::is_error);
            faults.sort_by_key(|fault| fault.location);
            Diagnostic::cap(&mut faults);
            let describe = |Diagnostic { location, message, .. }: &Diagnostic| match location.source
            {
                SourceId::INLINE | SourceId::CORE => message.clone(),
                _ => format!(
                    "{message}\n{}",
                    loaded[location.source.0 as usize].source.describe(location.offset)
                ),
            };
            Error::new(faults.iter().map(describe).collect::<Vec<_>>().join("\n\n"))
        })
    }
}
