//! The type of a bound name, as far as the macro knows it.
//!
//! Branches of a group may bind one name in different ways, as in `("c" f:F? | f:F)`. The name then
//! gets the wider type, here `Option<F>`, and the other branch's value is converted to that.

use cnf_compiler::internal::TypeId;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// A `Vec` can hold all that an `Option` can.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Container {
    Option,
    Vec,
}

#[derive(Clone, PartialEq)]
pub(super) struct Holding {
    /// The outermost comes first.
    containers: Vec<Container>,
    /// The spelling of the type within them, or `None` for a part of the input.
    item: Option<u32>,
}

impl Holding {
    pub(super) fn of(item: Option<TypeId>) -> Self {
        Self { containers: Vec::new(), item: item.map(|it| it.spelling) }
    }

    pub(super) fn within(mut self, container: Container) -> Self {
        self.containers.insert(0, container);
        self
    }

    pub(super) fn is_option(&self) -> bool {
        self.containers.first() == Some(&Container::Option)
    }

    /// Whether it can be converted to the other. Types that are spelled differently are left to
    /// rustc, since a rule's own type may be the `Option` that another branch makes.
    pub(super) fn is_narrower(&self, other: &Self) -> bool {
        let mut inner_first = self.containers.iter().rev().zip(other.containers.iter().rev());
        self.item == other.item
            && self.containers != other.containers
            && self.containers.len() <= other.containers.len()
            && inner_first.all(|(own, theirs)| own <= theirs)
    }

    pub(super) fn widen(&mut self, other: &Self) {
        if self.is_narrower(other) {
            self.clone_from(other);
        }
    }

    /// The value of a variable of this type, as the wider one.
    pub(super) fn converted(&self, value: &Ident, to: &Self, runtime: &TokenStream) -> TokenStream {
        if self.is_narrower(to) {
            convert(value, &self.containers, &to.containers, runtime)
        } else {
            quote!(#value)
        }
    }
}

fn convert(
    value: &Ident,
    from: &[Container],
    to: &[Container],
    runtime: &TokenStream,
) -> TokenStream {
    let vec = quote!(#runtime::__private::Vec);
    let iterator = quote!(::core::iter::Iterator);
    match to {
        _ if from == to => quote!(#value),
        [outer, rest @ ..] if from.len() < to.len() => {
            let inner = convert(value, from, rest, runtime);
            match outer {
                Container::Option => quote!(::core::option::Option::Some(#inner)),
                Container::Vec => quote!(::core::convert::Into::<#vec<_>>::into([#inner])),
            }
        }
        _ => {
            let inner = convert(value, &from[1..], &to[1..], runtime);
            let items = quote!(#iterator::map(::core::iter::IntoIterator::into_iter(#value), |#value| #inner));
            match to[0] {
                Container::Option => quote!(#iterator::next(&mut #items)),
                Container::Vec => quote!(#iterator::collect::<#vec<_>>(#items)),
            }
        }
    }
}
