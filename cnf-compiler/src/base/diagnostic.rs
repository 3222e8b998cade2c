//! Errors and warnings, each with its place in a source.

use super::Lint;

/// Which text a [`Location`] is in. The caller numbers its sources.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SourceId(pub u32);

impl SourceId {
    /// The macro's own tokens.
    pub const INLINE: Self = Self(u32::MAX);
    /// The core rules of ABNF.
    pub(crate) const CORE: Self = Self(u32::MAX - 1);
}

/// A byte offset in a source, or for [`SourceId::INLINE`] the number of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Location {
    pub source: SourceId,
    pub offset: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    Error,
    Warning(Lint),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub severity: Severity,
    pub location: Location,
    pub message: String,
}

impl Diagnostic {
    pub fn error(location: Location, message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, location, message: message.into() }
    }

    /// The message gains the attribute that silences it.
    pub fn warning(lint: Lint, location: Location, message: impl Into<String>) -> Self {
        let message = format!("{}; or accept it with `#[allow({})]`", message.into(), lint.name());
        Self { severity: Severity::Warning(lint), location, message }
    }

    pub fn is_among(&self, lints: &[Lint]) -> bool {
        matches!(self.severity, Severity::Warning(lint) if lints.contains(&lint))
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Cuts a long list short, and says so. A file in the wrong notation has a fault on every line.
    pub fn cap(faults: &mut Vec<Self>) {
        const MOST: usize = 200;
        if faults.len() > MOST + 1 {
            let rest = faults.split_off(MOST);
            let first = rest.iter().find(|fault| fault.is_error()).unwrap_or(&rest[0]);
            let message = format!("{} (and {} more, not shown)", first.message, rest.len() - 1);
            faults.push(Self { message, ..*first });
        }
    }
}
