//! **Adaptive prediction** (Parr, Harwell and Fisher, 2014) looks as far ahead as it takes to rule
//! out the options of a choice that cannot lead to a tree.
//!
//! Take `Assign -> Sum | Name "=" Assign`. Both options begin with a name, so one symbol of
//! lookahead leaves the search to try one and come back for the other. Prediction follows both at
//! once. After `a` both are alive, and after `a +` only the first is. It writes down what it found
//! as edges of a deterministic automaton, so the next `a +` at this choice costs two lookups.
//!
//! A prediction may keep an option that then fails, but it never drops one that leads to the
//! preferred tree. So it changes how long the search takes, and never what it finds. That leaves
//! room for three shortcuts:
//!
//! - It knows the caller of the routine that holds the choice, but not the caller's caller. An
//!   option that returns further than that has **escaped**, and stays in the answer.
//! - It does not read what stands between brackets. After `f(…)`, the symbol behind the closer
//!   tells a call from an assignment, however long the arguments are.
//! - It gives up after a fixed number of symbols, and answers with the options still alive.
//!
//! So a prediction takes constant time once its edges are known. The work of making edges is
//! bounded for each input, and the automaton is cleared when it outgrows its bound.
//!
//! | file | job |
//! | --- | --- |
//! | `options` | A set of options, which is what a prediction answers. |
//! | `simulation` | Follows all options over one symbol. |
//! | `automaton` | Remembers the results of that. |
//! | `closers` | Finds the closer of each opener in the input. |
//! | `sight` | Keeps track of how far predictions have read. |
//! | `predictor` | Runs the automaton on the input. |

mod automaton;
mod closers;
mod options;
mod predictor;
mod sight;
mod simulation;

pub(super) use options::Options;
pub(super) use predictor::{Predictor, Question};
pub(super) use sight::Sight;
pub(super) use simulation::Caller;
