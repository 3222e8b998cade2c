//! What only a program that uses the compiler at run time needs. The macro is built without it,
//! which shortens every user's first build.

mod greibach;
mod read;
mod triangle;

pub use read::Options;
pub use triangle::Triangle;
