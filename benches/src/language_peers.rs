//! The parsers of real languages, which take minutes to build.

use std::cell::RefCell;
use tree_sitter::{Language, Parser};

pub fn full_moon(input: &str) -> bool {
    full_moon::parse(input).is_ok()
}

pub fn tree_sitter_java(input: &str) -> bool {
    tree_sitter(&tree_sitter_java::LANGUAGE.into(), input)
}

pub fn tree_sitter_javascript(input: &str) -> bool {
    tree_sitter(&tree_sitter_javascript::LANGUAGE.into(), input)
}

pub fn tree_sitter_python(input: &str) -> bool {
    tree_sitter(&tree_sitter_python::LANGUAGE.into(), input)
}

/// Each thread keeps its parser, as an editor would.
fn tree_sitter(language: &Language, input: &str) -> bool {
    thread_local! {
        static PARSER: RefCell<Parser> = Parser::new().into();
    }
    let tree = PARSER.with_borrow_mut(|parser| {
        if parser.language().as_deref() != Some(language) {
            parser.set_language(language).expect("matching versions");
        }
        parser.parse(input, None)
    });
    tree.is_some_and(|it| !it.root_node().has_error())
}

pub fn oxc(input: &str) -> bool {
    let arena = oxc_allocator::Allocator::default();
    oxc_parser::Parser::new(&arena, input, oxc_span::SourceType::cjs()).parse().errors.is_empty()
}
