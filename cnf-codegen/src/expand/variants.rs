//! The enum, and the names of its variants.

use crate::build::Built;
use crate::declaration::{Declaration, is_named};
use crate::report::Reporter;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use rustc_hash::{FxHashMap, FxHashSet};

/// A variant would hide a constant of its name, and cannot be called `Self`.
const RESERVED: [&str; 3] = ["CNF", "STEPS", "Self"];

pub(super) struct Variants {
    pub(super) idents: Vec<Ident>,
    /// The rules' names as written.
    pub(super) names: Vec<String>,
    attributes: Vec<TokenStream>,
}

impl Variants {
    /// A stub has every rule, since a fault may have cut some off from the start.
    pub(super) fn new(grammar: &Built<'_>, reporter: &Reporter<'_>) -> Self {
        let is_stub = grammar.output.compiled.is_none();
        let rules: Vec<_> =
            grammar.output.rules.iter().filter(|rule| rule.is_reachable || is_stub).collect();
        let mut names: Vec<_> = rules.iter().map(|rule| rule.name.text.clone()).collect();
        if names.is_empty() {
            names.push("Invalid".into());
        }
        let mut spans = rules.iter().map(|rule| reporter.span(rule.name.location));
        // Editors find the rule, but lints see generated code and keep quiet.
        let mut span =
            || Span::call_site().located_at(spans.next().unwrap_or_else(Span::call_site));
        let idents: Vec<_> =
            variant_names(&names).iter().map(|name| Ident::new(name, span())).collect();
        let attributes = names.iter().map(|name| {
            let own = grammar.blocks.iter().rev().find_map(|block| block.attributes.get(name));
            documented(own.map_or(&[], Vec::as_slice), || format!("The rule {}.", as_code(name)))
        });
        Self { idents, attributes: attributes.collect::<Vec<_>>(), names }
    }

    pub(super) fn definition(&self, declaration: &Declaration) -> TokenStream {
        let Declaration { name, visibility, settings, .. } = declaration;
        let Self { idents, attributes, .. } = self;
        // Clippy asks the enum's name whether it may lint the variants, which nobody wrote.
        let mut name = name.clone();
        name.set_span(name.span().resolved_at(Span::call_site()));
        let own =
            documented(&settings.others, || "A grammar, with a variant for each rule.".into());

        let traits = [
            ("clone", "Clone"),
            ("marker", "Copy"),
            ("cmp", "PartialEq"),
            ("cmp", "Eq"),
            ("cmp", "PartialOrd"),
            ("cmp", "Ord"),
            ("hash", "Hash"),
        ];
        let traits = traits.iter().filter(|(_, name)| !is_derived(declaration, name)).map(
            |(module, name)| {
                let [module, name] = [module, name].map(|word| Ident::new(word, Span::call_site()));
                quote!(::core::#module::#name)
            },
        );
        quote! {
            #own
            #[derive(#(#traits),*)]
            #visibility enum #name { #(#attributes #idents,)* }
        }
    }

    /// What `#[derive(Debug)]` would print. Its `match` takes rustc minutes on a large grammar.
    pub(super) fn debug(&self, declaration: &Declaration) -> Option<TokenStream> {
        let name = &declaration.name;
        let count = self.idents.len();
        let labels = self.idents.iter().map(Ident::to_string);
        (!is_derived(declaration, "Debug")).then(|| {
            quote! {
                static __CNF_LABELS: [&::core::primitive::str; #count] = [#(#labels),*];
                impl ::core::fmt::Debug for #name {
                    fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                        __f.write_str(__CNF_LABELS[*self as ::core::primitive::usize])
                    }
                }
            }
        })
    }
}

/// Whether the user derives the trait. Doing so again would be an error in code they cannot see.
fn is_derived(declaration: &Declaration, name: &str) -> bool {
    let mut derives = declaration.settings.others.iter().filter(|it| is_named(it, "derive"));
    derives.any(|list| {
        list.to_string().split(|it: char| !it.is_alphanumeric()).any(|word| word == name)
    })
}

fn documented(attributes: &[TokenStream], default: impl FnOnce() -> String) -> TokenStream {
    let default = (!attributes.iter().any(|it| is_named(it, "doc"))).then(default).into_iter();
    quote!(#(#[doc = #default])* #(#[#attributes])*)
}

/// A name as HTML, in which nothing is a link, a tag or a test.
fn as_code(name: &str) -> String {
    let escape = |it: char| {
        if it.is_ascii_alphanumeric() { it.into() } else { format!("&#{};", u32::from(it)) }
    };
    format!("<code>{}</code>", name.chars().map(escape).collect::<String>())
}

/// A rule that is spelled like its variant has first claim to it. A later one gets `_2`, `_3`….
fn variant_names(rules: &[String]) -> Vec<String> {
    let wishes: Vec<_> = rules.iter().map(|rule| upper_camel_case(rule)).collect();
    let is_spelled =
        |rule: &String, wish: &String| rule == wish && !RESERVED.contains(&wish.as_str());
    let spelled = rules.iter().zip(&wishes).filter(|(rule, wish)| is_spelled(rule, wish));
    let mut taken: FxHashSet<String> = spelled.map(|(rule, _)| rule.clone()).collect();
    let mut claimed = FxHashSet::default();
    let mut counters = FxHashMap::default();
    let name = |(rule, wish): (&String, &String)| {
        let mut name =
            if RESERVED.contains(&wish.as_str()) { format!("{wish}_") } else { wish.clone() };
        let has_claim = is_spelled(rule, wish) && claimed.insert(rule.clone());
        while !has_claim && !taken.insert(name.clone()) {
            let counter = counters.entry(wish.clone()).or_insert(1);
            *counter += 1;
            name = format!("{wish}_{counter}");
        }
        name
    };
    rules.iter().zip(&wishes).map(name).collect()
}

/// An identifier that begins with a capital stays as it is. Otherwise each word gets a capital.
fn upper_camel_case(rule: &str) -> String {
    use unicode_ident::{is_xid_continue, is_xid_start};
    if rule.starts_with(|it: char| it.is_uppercase() && is_xid_start(it))
        && rule.chars().all(is_xid_continue)
    {
        return rule.to_owned();
    }
    let plain = |it: char| match it {
        '\'' | '′' | '’' => " Prime ".to_owned(),
        '₀'..='₉' => (u32::from(it) - u32::from('₀')).to_string(),
        _ if is_xid_continue(it) && it != '_' => it.into(),
        _ => " ".to_owned(),
    };
    let mut name = String::new();
    for word in rule.chars().map(plain).collect::<String>().split(' ') {
        let mut letters = word.chars();
        name.extend(
            letters
                .next()
                .into_iter()
                .flat_map(char::to_uppercase)
                .filter(|&it| is_xid_continue(it)),
        );
        name.extend(letters);
    }
    if name.starts_with(is_xid_start) { name } else { format!("Rule{name}") }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_rule_gets_a_variant_of_its_own() {
        let cases = [
            ("path-abempty", "PathAbempty"),
            ("URI-reference", "URIReference"),
            ("PN_CHARS", "PN_CHARS"),
            ("valid semver", "ValidSemver"),
            ("np", "Np_2"),
            ("Np", "Np"),
            ("NP", "NP"),
            ("NP", "NP_2"),
            ("a-b", "AB"),
            ("a_b", "AB_2"),
            ("self", "Self_"),
            ("Self", "Self_2"),
            ("CNF", "CNF_"),
            ("3d", "Rule3d"),
            ("A'", "APrime"),
            ("S₀", "S0"),
            ("+", "Rule"),
            ("niño", "Niño"),
        ];
        let (rules, expected): (Vec<_>, Vec<_>) =
            cases.iter().map(|&(rule, it)| (rule.to_owned(), it)).unzip();
        assert_eq!(super::variant_names(&rules), expected);
    }
}
