//! The generated code. It names everything by absolute path, and holds no logic but the
//! loop that runs actions.

mod actions;
mod distinct;
mod functions;
mod generate;
mod holding;
mod tokens;
mod values;
mod variants;

use crate::build::Built;
use crate::declaration::{Call, is_named};
use crate::report::Reporter;
use crate::sources::Sources;
use actions::Actions;
use cnf_compiler::internal::{Compiled, InputKind};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use variants::Variants;

pub(crate) fn call(call: &Call, sources: &Sources, grammars: &[Built<'_>]) -> TokenStream {
    let mut reporter = Reporter::new(call, sources);
    reporter.add(&call.faults, &quote!());
    let mut enums = TokenStream::new();
    let mut impls = TokenStream::new();
    for grammar in grammars {
        let conditions = grammar.declaration.settings.conditions();
        let conditions = quote!(#(#[#conditions])*);
        let error = reporter.add(&grammar.faults, &conditions);
        let variants = Variants::new(grammar, &reporter);
        let items = items(grammar, call, &reporter, &variants, error);
        enums.extend(variants.definition(grammar.declaration));
        impls.extend(quote!(#conditions #items));
    }
    let diagnostics = reporter.finish();
    // Tells Cargo to rebuild when a file changes. An unused constant leaves nothing in the binary.
    let paths = sources.loaded.iter().filter_map(|loaded| {
        std::path::absolute(loaded.0.source.path()?).ok()?.into_os_string().into_string().ok()
    });
    let variables = &call.variables;
    quote! {
        #enums
        const _: () = {
            #diagnostics
            #impls
            #(const _: &::core::primitive::str = ::core::env!(#variables);)*
            #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*
        };
    }
}

/// After an error this is a stub with the same interface. Its tables are computed from the
/// constant that holds the `error`, so rustc gives up quietly on a const assertion that uses them.
fn items(
    grammar: &Built<'_>,
    call: &Call,
    reporter: &Reporter<'_>,
    variants: &Variants,
    error: Option<Ident>,
) -> TokenStream {
    let declaration = grammar.declaration;
    let name = &declaration.name;
    let settings = &declaration.settings;
    let runtime = settings.runtime.clone().unwrap_or_else(|| quote!(::cnf_grammar));
    let internal = quote!(#runtime::__private);
    let compiled = grammar.output.compiled.as_ref();
    let idents = &variants.idents;
    let names = &variants.names;
    let count = variants.idents.len();

    let vocabulary = compiled.map(|it| {
        let view = quote!(#internal::Vocabulary);
        let bytes = Literal::byte_string(&it.vocabulary);
        quote!(static __CNF_VOCABULARY: #view<'static> = #view::new(#bytes);)
    });
    let table = |view: TokenStream, of: fn(&Compiled) -> &[u8]| {
        let Some(compiled) = compiled else { return quote!(match #error {}) };
        let bytes = Literal::byte_string(of(compiled));
        quote!(#internal::#view::new(__CNF_VOCABULARY, #bytes))
    };
    let tables = table(quote!(Tables), |it| &it.tables);
    let scans = scan_functions(grammar, call, &internal);
    let cnf_tables = table(quote!(CnfTables), |it| &it.cnf_tables);
    let program = table(quote!(ParseTables), |it| &it.parse_tables);
    let generator = settings.generate.then(|| {
        let table = table(quote!(Generator), |it| it.generator.as_deref().unwrap_or_default());
        quote!(static __CNF_GENERATOR: #internal::Generator<'static> = #table;)
    });
    let set_bytes = compiled.map_or(1, |it| it.set_bytes);
    let kind = match declaration.input.kind {
        InputKind::Text => quote!(Text),
        InputKind::Bytes => quote!(Bytes),
        InputKind::Words => quote!(Words),
        InputKind::Tokens | InputKind::Lexed => quote!(Tokens),
    };
    let debug = variants.debug(declaration);
    let actions = Actions { grammar, code: &call.code, reporter, runtime: &runtime };
    let functions = functions::functions(grammar, &runtime, &|signature| {
        values::functions(&actions, signature)
    });
    let value_tables = compiled.map(|it| &it.value_tables).filter(|it| !it.is_empty()).map(|all| {
        let view = quote!(#internal::ParseTables);
        let count = all.len();
        let bytes = all.iter().map(|it| Literal::byte_string(it));
        let views = quote!([#(#view::new(__CNF_VOCABULARY, #bytes)),*]);
        quote!(static __CNF_VALUES: [#view<'static>; #count] = #views;)
    });
    let classify = tokens::classify(grammar, call, &internal);
    let rule_attributes =
        grammar.blocks.iter().flat_map(|block| block.attributes.values()).flatten();
    let is_deprecated =
        settings.others.iter().chain(rule_attributes).any(|it| is_named(it, "deprecated"));
    let allow = is_deprecated.then(|| quote!(#[allow(deprecated)]));

    quote! {
        #allow
        const _: () = {
            #vocabulary
            static __CNF_TABLES: #internal::Tables<'static> = #tables #scans;
            static __CNF_RULES: #internal::CnfTables<'static> = #cnf_tables;
            #internal::with_alloc! {
                static __CNF_PROGRAM: #internal::ParseTables<'static> = #program;
                #value_tables
                #generator
            }
            static __CNF_VARIANTS: [#name; #count] = [#(#name::#idents),*];
            static __CNF_NAMES: [&::core::primitive::str; #count] = [#(#names),*];

            impl #runtime::Grammar for #name {
                type Kind = #internal::#kind;
                type __Classes = [::core::primitive::u8; #set_bytes];

                #[inline]
                fn __tables() -> &'static #internal::Tables<'static> {
                    &__CNF_TABLES
                }

                #[inline]
                fn __rule(__index: ::core::primitive::usize) -> Self {
                    __CNF_VARIANTS[__index]
                }

                #[inline]
                fn __name(self) -> &'static ::core::primitive::str {
                    self.name()
                }
            }

            impl #name {
                #functions
            }

            #debug
            #classify
        };
    }
}

/// The call that gives the tables the functions of `#[scan]`, if there are any. rustc reports a
/// wrong signature at the function's path.
fn scan_functions(grammar: &Built<'_>, call: &Call, internal: &TokenStream) -> Option<TokenStream> {
    let scans = &grammar.output.compiled.as_ref().filter(|it| !it.scans.is_empty())?.scans;
    let is_text = grammar.declaration.input.kind == InputKind::Text;
    let variant = if is_text { quote!(Text) } else { quote!(Bytes) };
    let paths = scans.iter().map(|id| &call.code.scans[id.0 as usize]);
    Some(quote!(.with_scan_functions(&[#(#internal::ScanFunction::#variant(#paths)),*])))
}
