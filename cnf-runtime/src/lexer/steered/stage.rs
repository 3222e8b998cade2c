//! The state of a contest: what may compete, and how far it has got. A stream can stop it anywhere.

use super::probe::Probes;
use crate::lexer::attempt::Match;
use crate::lexer::{Edges, Token};
use cnf_tables::Kind;

/// How far the contest at an offset has got. A stream can stop it anywhere.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    Open,
    /// The candidates before the index `next` have had their probes.
    UnderWay {
        next: usize,
        leader: Option<Leader>,
    },
    Lost,
}

/// The best match so far.
#[derive(Clone, Copy)]
pub(super) struct Leader {
    pub(super) found: Match,
    pub(super) kind: Kind,
    /// Whether a contextual token has matched, this or another.
    pub(super) is_in_context: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Contest {
    pub(super) stage: Stage,
    pub(super) probes: Probes,
}

impl Contest {
    pub(super) const NEW: Self = Self { stage: Stage::Open, probes: Probes::NEW };

    /// Whether the text from the start of the next token on may have to be read again.
    pub(super) fn needs_text(&self) -> bool {
        !matches!(self.stage, Stage::Lost) || self.probes.has_doomed()
    }
}

/// What may compete at an offset.
#[derive(Clone, Copy)]
pub(super) struct Ground {
    /// The filter of the candidates that can follow the token before.
    pub(super) filter: u64,
    /// What the rules would get before the winner, or `None` if no contextual token may compete.
    pub(super) edges: Option<Edges>,
}

impl Ground {
    pub(super) const fn within_line(filter: u64) -> Self {
        Self { filter, edges: Some(Edges::NONE) }
    }
}

pub(super) enum Outcome {
    Won(Token),
    /// The reader's token stands.
    Lost,
    NextChunk,
}
