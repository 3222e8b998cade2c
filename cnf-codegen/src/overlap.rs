//! Whether one token can match two patterns, as far as their spelling tells.
//!
//! Names that differ are taken to stand for different values. A constant or an alias can make that
//! untrue, so where a proof rests on it, `expand/distinct.rs` has rustc check it.

use crate::tokens::is_punct;
use cnf_compiler::internal::Overlap;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::Lit;

pub(crate) enum Shape {
    /// `_`, or a binding.
    Any,
    Unknown(TokenStream),
    Either(Vec<Shape>),
    /// Characters or integers from the first to the last.
    Range(i128, i128, TokenStream),
    Text(Vec<u8>, TokenStream),
    Compound(Compound),
}

/// A constant, a variant, a struct or a tuple.
pub(crate) struct Compound {
    /// The path, after any `&`.
    pub(crate) head: TokenStream,
    /// The last name of the path. A tuple has none.
    pub(crate) name: String,
    /// By name or by place. `None` for a bare name.
    pub(crate) fields: Option<Vec<(String, Shape)>>,
}

impl Compound {
    pub(crate) fn fields(&self) -> &[(String, Shape)] {
        self.fields.as_deref().unwrap_or_default()
    }

    /// Whether one value can match the fields of both, if their heads are the same.
    pub(crate) fn overlap_of_fields(&self, other: &Self) -> Overlap {
        let pairs = self.fields().iter().flat_map(|(name, own)| {
            let same = other.fields().iter().filter(move |(theirs, _)| theirs == name);
            same.map(move |(_, theirs)| own.overlap(theirs))
        });
        let is_vague = self.fields().iter().chain(other.fields()).any(|(name, _)| name.is_empty());
        pairs.chain(is_vague.then_some(Overlap::Maybe)).min().unwrap_or(Overlap::Surely)
    }
}

impl Shape {
    pub(crate) fn of(tokens: TokenStream) -> Self {
        Self::read(&flattened(tokens))
    }

    fn read(trees: &[TokenTree]) -> Self {
        let cases: Vec<_> =
            trees.split(|it| is_punct(Some(it), "|")).filter(|it| !it.is_empty()).collect();
        if cases.len() > 1 {
            return Self::Either(cases.into_iter().map(Self::read).collect());
        }
        let mut whole = cases.first().copied().unwrap_or_default();
        if let Some(at) = whole.iter().position(|it| is_punct(Some(it), "@")) {
            whole = &whole[at + 1..];
        }
        let mut trees = whole;
        while let [first, rest @ ..] = trees
            && ["&", "ref", "mut"].contains(&first.to_string().as_str())
        {
            trees = rest;
        }
        let tokens = || whole.iter().cloned().collect();
        let range = |first, last| match (number(first), number(last)) {
            (Some(first), Some(last)) => Self::Range(first, last, tokens()),
            _ => Self::Unknown(tokens()),
        };
        match trees {
            [only @ TokenTree::Literal(literal)] => match Lit::new(literal.clone()) {
                Lit::Str(text) => Self::Text(text.value().into_bytes(), tokens()),
                Lit::ByteStr(bytes) => Self::Text(bytes.value(), tokens()),
                _ => range(only, only),
            },
            [first, _, _, equals, last]
                if is_punct(trees.get(1), ".") && is_punct(Some(equals), "=") =>
            {
                range(first, last)
            }
            [TokenTree::Ident(name)]
                if !name.to_string().starts_with(char::is_uppercase)
                    && name != "true"
                    && name != "false" =>
            {
                Self::Any
            }
            [path @ .., TokenTree::Group(group)]
                if is_path(path) && group.delimiter() != Delimiter::Bracket =>
            {
                let inside = flattened(group.stream());
                match path.last() {
                    None if !inside.iter().any(|it| is_punct(Some(it), ",")) => Self::read(&inside),
                    name => Self::Compound(Compound {
                        head: whole[..whole.len() - 1].iter().cloned().collect(),
                        name: name.map(ToString::to_string).unwrap_or_default(),
                        fields: Some(fields(&inside, group.delimiter())),
                    }),
                }
            }
            [.., name] if is_path(trees) => {
                Self::Compound(Compound { head: tokens(), name: name.to_string(), fields: None })
            }
            _ => Self::Unknown(tokens()),
        }
    }

    pub(crate) fn overlap(&self, other: &Self) -> Overlap {
        let surely_if = |holds: bool| if holds { Overlap::Surely } else { Overlap::Never };
        match (self, other) {
            (Self::Any, _) | (_, Self::Any) => Overlap::Surely,
            (Self::Either(cases), one) | (one, Self::Either(cases)) => {
                cases.iter().map(|it| it.overlap(one)).max().unwrap_or(Overlap::Never)
            }
            (Self::Range(a, b, _), Self::Range(c, d, _)) => surely_if(a <= d && c <= b),
            (Self::Text(a, _), Self::Text(b, _)) => surely_if(a == b),
            (Self::Compound(a), Self::Compound(b)) if a.name != b.name => Overlap::Never,
            (Self::Compound(a), Self::Compound(b)) => a.overlap_of_fields(b),
            _ => Overlap::Maybe,
        }
    }
}

/// Without the invisible groups of `macro_rules!`.
fn flattened(tokens: TokenStream) -> Vec<TokenTree> {
    tokens
        .into_iter()
        .flat_map(|tree| match &tree {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                flattened(group.stream())
            }
            _ => vec![tree],
        })
        .collect()
}

fn is_path(trees: &[TokenTree]) -> bool {
    trees.iter().all(|it| matches!(it, TokenTree::Ident(_)) || is_punct(Some(it), ":"))
}

fn number(tree: &TokenTree) -> Option<i128> {
    let TokenTree::Literal(literal) = tree else { return None };
    match Lit::new(literal.clone()) {
        Lit::Char(character) => Some(u32::from(character.value()).into()),
        Lit::Byte(byte) => Some(byte.value().into()),
        Lit::Int(number) => number.base10_parse().ok(),
        _ => None,
    }
}

/// A field after `..` has no known place, and so gets an empty name.
fn fields(trees: &[TokenTree], delimiter: Delimiter) -> Vec<(String, Shape)> {
    let mut fields = Vec::new();
    let mut is_place_known = true;
    for field in trees.split(|it| is_punct(Some(it), ",")).filter(|it| !it.is_empty()) {
        match field {
            [_, _] if field.iter().all(|it| is_punct(Some(it), ".")) => is_place_known = false,
            [name, _, pattern @ ..]
                if delimiter == Delimiter::Brace && is_punct(field.get(1), ":") =>
            {
                fields.push((name.to_string(), Shape::read(pattern)))
            }
            _ if delimiter == Delimiter::Brace => {}
            _ if is_place_known => fields.push((fields.len().to_string(), Shape::read(field))),
            _ => fields.push((String::new(), Shape::Unknown(TokenStream::new()))),
        }
    }
    fields
}

#[cfg(test)]
mod tests {
    use super::{Overlap::*, Shape};

    #[test]
    fn patterns_overlap_as_their_spelling_tells() {
        for (first, second, overlap) in [
            ("T::Plus", "T::Minus", Never),
            ("T::Plus", "Plus", Surely),
            ("T::Plus | T::Star", "t @ (T::Star | T::Dot)", Surely),
            ("T::Number(_)", "T::Number(0)", Surely),
            ("T::Number(1..=9)", "T::Number(0)", Never),
            ("T::Number(LIMIT)", "T::Number(0)", Maybe),
            ("T::Word(\"a\")", "T::Word(\"b\")", Never),
            ("T { kind: K::A, .. }", "T { text, kind: K::B }", Never),
            ("(K::A, _)", "(K::B, 1)", Never),
            ("T(.., 1)", "T(2, ..)", Maybe),
            ("T::Number(-1)", "T::Number(1)", Maybe),
        ] {
            let [a, b] = [first, second].map(|it| Shape::of(it.parse().unwrap()));
            assert_eq!([a.overlap(&b), b.overlap(&a)], [overlap; 2], "{first} and {second}");
        }
    }
}
