//! The ground floor: what an input may cost, and the reasons for which work on it stops.

mod aids;
mod bounds;
#[cfg(feature = "std")]
mod spares;
mod stop;

pub use aids::Aids;
pub(crate) use bounds::Budget;
pub use bounds::Limits;
#[cfg(feature = "std")]
pub(crate) use spares::SpareKey;
#[cfg(feature = "std")]
pub use spares::release_caches;
pub use stop::ErrorKind;
pub(crate) use stop::Stop;
