//! Has rustc check what the proof of `#[unambiguous]`, or the removal of many lookaheads, assumes
//! of the patterns of a grammar `for [T]`.
//!
//! A macro sees only names. It takes `MINUS` and `Tok::Op(_)` to match different tokens, which is
//! untrue if `const MINUS: Tok = Tok::Op('-')`. So all names that stand at one place in the
//! patterns become the arms of one `match`, in which an unreachable arm is an error:
//!
//! ```text
//! match token {
//!     Tok::Op(_) => {}
//!     #[deny(unreachable_patterns)] MINUS => {}
//! }
//! ```
//!
//! A bare name is one value, so it overlaps an earlier arm only if that arm covers it. A second
//! `match` of the form `Tok { .. }`, `Alias { .. }` finds two names for one struct or variant.

use crate::overlap::{Compound, Shape};
use crate::pattern::may_bind;
use cnf_compiler::internal::Overlap;
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use std::collections::{BTreeMap, BTreeSet};

const REASON: &str = "`#[unambiguous]`, and many lookaheads in one place, take different names in \
    patterns for different values, but an earlier pattern matches this one too; spell out the value";

/// A compound pattern, within the compounds and fields that lead to it from the token.
#[derive(Clone)]
struct Occurrence<'s> {
    path: Vec<(&'s Compound, &'s str)>,
    own: &'s Compound,
}

/// The statements that check some patterns of the reference `token`.
pub(super) fn checks(shapes: &[Shape], token: &TokenStream) -> TokenStream {
    let mut by_place = BTreeMap::new();
    for shape in shapes {
        collect(shape, &mut Vec::new(), &mut by_place);
    }
    let matches = by_place.values().flat_map(|all| [arms_of_values(all), arms_of_heads(all)]);
    let matches = matches.filter(|arms| arms.len() > 1);
    matches.map(|arms| quote!(match (#token,) { #(#arms)* _ => {} })).collect()
}

fn collect<'s>(
    shape: &'s Shape,
    path: &mut Vec<(&'s Compound, &'s str)>,
    by_place: &mut BTreeMap<Vec<&'s str>, Vec<Occurrence<'s>>>,
) {
    match shape {
        Shape::Either(cases) => cases.iter().for_each(|it| collect(it, path, by_place)),
        Shape::Compound(own) => {
            let place = path.iter().map(|&(_, field)| field).collect();
            by_place.entry(place).or_default().push(Occurrence { path: path.clone(), own });
            for (field, inner) in own.fields() {
                path.push((own, field));
                collect(inner, path, by_place);
                path.pop();
            }
        }
        Shape::Any | Shape::Unknown(_) | Shape::Range(..) | Shape::Text(..) => {}
    }
}

/// The patterns with fields, and then each bare name, which none before it may cover.
fn arms_of_values(all: &[Occurrence<'_>]) -> Vec<TokenStream> {
    let (names, others): (Vec<_>, Vec<_>) = all.iter().partition(|it| it.own.fields.is_none());
    if names.is_empty() {
        return Vec::new();
    }
    let covering = others.iter().map(|it| {
        let pattern = unlinted(it.within_token(compound_pattern(it.own)));
        quote!((&#pattern,) => {})
    });
    covering.chain(distinct(names).map(|it| it.checked_arm(it.own.head.clone()))).collect()
}

/// The names with fields, but for those that their fields tell from all others.
fn arms_of_heads(all: &[Occurrence<'_>]) -> Vec<TokenStream> {
    let heads = || all.iter().filter(|it| it.own.fields.is_some() && !it.own.name.is_empty());
    let rests_on_name = |one: &&Occurrence<'_>| {
        heads().any(|it| {
            it.own.name != one.own.name && it.own.overlap_of_fields(one.own) != Overlap::Never
        })
    };
    let arms = distinct(heads().filter(rests_on_name).collect());
    arms.map(|it| it.checked_arm(with_fields(it.own, &[]))).collect()
}

/// The first of those that have the same names, which the proof knows to overlap.
fn distinct<'o, 's>(all: Vec<&'o Occurrence<'s>>) -> impl Iterator<Item = &'o Occurrence<'s>> {
    let mut seen = BTreeSet::new();
    all.into_iter().filter(move |it| {
        let outer = it.path.iter().map(|(outer, _)| &outer.name);
        seen.insert(outer.chain([&it.own.name]).collect::<Vec<_>>())
    })
}

impl Occurrence<'_> {
    /// A pattern for the token that has `inner` in this place, and anything elsewhere.
    fn within_token(&self, inner: TokenStream) -> TokenStream {
        self.path
            .iter()
            .rfold(inner, |inner, &(outer, field)| with_fields(outer, &[(field, inner)]))
    }

    /// rustc reports it at the user's name.
    fn checked_arm(&self, inner: TokenStream) -> TokenStream {
        let span =
            self.own.head.clone().into_iter().last().map_or_else(Span::call_site, |it| it.span());
        let pattern = self.within_token(inner);
        let arm = quote_spanned!(span=> (&#pattern,));
        quote!(#[deny(unreachable_patterns, reason = #REASON)] #arm => {})
    }
}

/// The head of a compound with these fields, and anything in the others.
fn with_fields(compound: &Compound, fields: &[(&str, TokenStream)]) -> TokenStream {
    let head = &compound.head;
    if compound.name.is_empty() {
        let count = fields
            .iter()
            .filter_map(|(place, _)| place.parse::<usize>().ok())
            .max()
            .map_or(0, |it| it + 1);
        let pattern_at = |place: usize| {
            let own = fields.iter().find(|(field, _)| field.parse() == Ok(place));
            own.map_or_else(|| quote!(_), |(_, pattern)| pattern.clone())
        };
        let patterns = (0..count).map(pattern_at);
        return quote!(#head (#(#patterns,)* ..));
    }
    let fields = fields.iter().filter(|(field, _)| !field.is_empty()).map(|(field, pattern)| {
        let field: TokenStream = field.parse().unwrap_or_default();
        quote!(#field: #pattern)
    });
    quote!(#head { #(#fields,)* .. })
}

fn compound_pattern(compound: &Compound) -> TokenStream {
    let Some(fields) = &compound.fields else { return compound.head.clone() };
    let fields: Vec<_> =
        fields.iter().map(|(name, shape)| (name.as_str(), pattern(shape))).collect();
    with_fields(compound, &fields)
}

/// A pattern that binds nothing, and matches at least what the shape does.
fn pattern(shape: &Shape) -> TokenStream {
    match shape {
        Shape::Any => quote!(_),
        Shape::Unknown(tokens) if may_bind(tokens.clone()) => quote!(_),
        Shape::Unknown(tokens) | Shape::Range(_, _, tokens) | Shape::Text(_, tokens) => {
            tokens.clone()
        }
        Shape::Either(cases) => {
            let cases = cases.iter().map(pattern);
            quote!(#(#cases)|*)
        }
        Shape::Compound(compound) => compound_pattern(compound),
    }
}

/// The same tokens as the macro's own, of which rustc does not say that they are unreachable.
fn unlinted(tokens: TokenStream) -> TokenStream {
    let own = |mut tree: TokenTree| {
        match &tree {
            TokenTree::Group(group) => {
                tree = Group::new(group.delimiter(), unlinted(group.stream())).into()
            }
            // `$crate` means nothing without its span.
            TokenTree::Ident(name) if name == "$crate" => {}
            _ => tree.set_span(Span::call_site()),
        }
        tree
    };
    tokens.into_iter().map(own).collect()
}
