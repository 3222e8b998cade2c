//! The manual. Begin with the [`tutorial`], and look things up in [`syntax`].

#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/tutorial.md"))]
pub mod tutorial {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/recipes.md"))]
pub mod recipes {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/syntax.md"))]
pub mod syntax {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/lexer.md"))]
pub mod lexer {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/context.md"))]
pub mod context {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/values.md"))]
pub mod values {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/trees.md"))]
pub mod trees {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/ambiguity.md"))]
pub mod ambiguity {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/recovery.md"))]
pub mod recovery {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/notations.md"))]
pub mod notations {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/recognizing.md"))]
pub mod recognizing {}
// Its example needs `proptest`, so `tests/ui` runs it.
#[cfg(not(doctest))]
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/generating.md"))]
pub mod generating {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/normal-forms.md"))]
pub mod normal_forms {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/diagnostics.md"))]
pub mod diagnostics {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/limits.md"))]
pub mod limits {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/how-it-works.md"))]
pub mod how_it_works {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/how-lexing-works.md"))]
pub mod how_lexing_works {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/how-parsing-works.md"))]
pub mod how_parsing_works {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/how-recognition-works.md"))]
pub mod how_recognition_works {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/how-recovery-works.md"))]
pub mod how_recovery_works {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/how-the-ambiguity-check-works.md"))]
pub mod how_the_ambiguity_check_works {}
#[doc = concat!(include_str!("../docs/rustdoc-links.md"), include_str!("../docs/performance.md"))]
pub mod performance {}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
