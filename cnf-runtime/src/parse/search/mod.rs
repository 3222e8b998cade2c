//! The fast way to one tree: recursive descent with full backtracking, over the rules as written.
//!
//! The search takes the options of each choice in order. Where the next symbol allows a later
//! option too, it leaves a **choice point** to come back to, as Prolog does. With
//! `Term -> Name "!" | Name` and the input `a+`, it takes the first option, fails at the `+`, goes
//! back to the choice point and takes the second. The first tree that it finds is the preferred
//! one, except where left recursion has been turned into a loop. `proof` gives the argument, and
//! deals with that exception.
//!
//! Plain backtracking can take exponential time. These mechanisms keep it linear on real grammars:
//!
//! | mechanism | what it saves | where |
//! | --- | --- | --- |
//! | Prediction | Options that would fail some symbols later. | `choices` |
//! | Left factoring | Reading again a call with which several options begin. | `returns` |
//! | The cut | Going back into a call that has found its only useful end. | `returns` |
//! | Dead ends | Returning through many calls only to fail on the same symbols. | `dead_ends` |
//! | The memo, a packrat table | Searching one call at one offset again. | `calls` |
//! | Delegation | Giving the whole input to the forest for the sake of one call. | `calls` |
//!
//! If all that is not enough, the search runs out of credit and gives up, and the forest takes the
//! whole input. So its time is always linear.
//!
//! The state is in parts, each of which keeps its own invariants: `stack`, `journal`, `memo`,
//! `dead_ends`, `doubts`, `tally` and `policy`. `state` puts them together. `run` is the inner
//! loop, and `choices`, `calls`, `returns` and `proof` take the steps that it cannot. `entry`
//! starts it.

mod calls;
mod choices;
mod dead_ends;
mod doubts;
mod entry;
mod frame;
mod journal;
mod memo;
mod outcome;
mod policy;
mod proof;
mod returns;
mod run;
mod stack;
mod state;
mod tally;

pub(super) use entry::search;
pub use outcome::GaveUp;
