//! What only a separate crate or process can show.

mod builds;
mod examples;
mod messages;
mod project;
mod published;
