//! Makes a forest: of a whole input, or of one call.

use super::{Graph, Invocation, choice, earley};
use crate::input::Input;
use crate::limits::{Budget, ErrorKind, Stop};
use crate::parse::meter::{Meter, Refusal};
use alloc::vec::Vec;
use cnf_tables::Program;

impl Graph {
    /// Stops with `UnexpectedSymbol` if the input has no tree.
    pub(crate) fn build(
        program: &Program<'static>,
        input: Input<'_>,
        budget: Budget,
    ) -> Result<Self, Refusal> {
        let mut graph = Self::empty(program, Meter::with(budget));
        let whole = Invocation { start: 0, entry: program.routines.entry };
        let chosen = graph.fill(input, whole, 0).and_then(|at| match graph.roots[..] {
            [] => Err(Stop { at, kind: ErrorKind::UnexpectedSymbol }),
            _ => Ok(()),
        });
        match chosen {
            Ok(()) => Ok(graph),
            Err(stop) if stop.kind == ErrorKind::UnexpectedSymbol => Err(graph.refusal(stop)),
            Err(stop) => Err(graph.refusal(Stop { at: graph.costliest_offset(), ..stop })),
        }
    }

    fn empty(program: &Program<'static>, meter: Meter) -> Self {
        Self {
            program: *program,
            items: Vec::new(),
            packs: Vec::new(),
            roots: Vec::new(),
            depends_on_order: false,
            meter,
        }
    }

    fn fill(&mut self, symbols: Input<'_>, call: Invocation, unread: usize) -> Result<usize, Stop> {
        let at = earley::fill(self, symbols, call, unread)?;
        choice::prefer(self).map_err(|kind| Stop { at, kind })?;
        Ok(at)
    }

    /// The forest of all matches of one call, and the offset up to which it has read. Only what it
    /// keeps stays charged to the meter.
    pub(in crate::parse) fn of_call(
        program: &Program<'static>,
        symbols: Input<'_>,
        call: Invocation,
        unread: usize,
        meter: &mut Meter,
    ) -> Result<(Self, usize), ErrorKind> {
        let mut graph = Self::empty(program, *meter);
        let read = graph.fill(symbols, call, unread);
        meter.budget = graph.meter.budget;
        let read = read.map_err(|stop| stop.kind)?;
        graph.items.shrink_to_fit();
        graph.packs.shrink_to_fit();
        meter.charge(size_of_val(&graph.items[..]) + size_of_val(&graph.packs[..]))?;
        Ok((graph, read))
    }
}
