//! Compiles a model and runs it through the public interface, in place of generated code.

pub use crate::loaded::Loaded;
use crate::loaded::Statics;
use crate::model::{ALL_SYMBOLS, Expr, Model};
use crate::reference::Verdict;
use cnf_compiler::internal as compiler;
use cnf_compiler::internal::{
    Definition, ExprKind, Location, Member, Name, Part, Request, SourceId, Syntax,
};
use cnf_runtime::internal::{self as runtime, Input, InputKind, ParseTables};
use cnf_runtime::{Error, ErrorKind, Expected, Forest, Grammar, Limits, Tree};
use std::collections::BTreeSet;

pub const HERE: Location = Location { source: SourceId::INLINE, offset: 0 };

impl Loaded {
    /// Returns whether the model compiled.
    pub fn model(model: &Model, fold_regular: bool) -> bool {
        Self::keeping(model, fold_regular, &[])
    }

    pub fn keeping(model: &Model, fold_regular: bool, keep: &[usize]) -> bool {
        Self::adjusted(model, definitions(model), |request| {
            (request.keep, request.fold_regular) =
                (keep.iter().copied().map(name).collect(), fold_regular)
        })
    }

    pub fn adjusted(
        model: &Model,
        mut definitions: Vec<Definition>,
        adjust: impl FnOnce(&mut Request<'_>),
    ) -> bool {
        let mut skip = Vec::new();
        if let Some(tokens) = &model.tokens {
            definitions.iter_mut().zip(tokens).for_each(|(it, &is_token)| it.is_token = is_token);
            // Ambiguous and nullable, which must not show in any count.
            let space = || Expr::Literal(" ".into());
            let spaces = [
                Expr::Sequence(vec![space(), Expr::Repeat(space().into(), 0, Some(1))]),
                Expr::Sequence(vec![]),
            ];
            skip.push(name(model.rules.len()));
            definitions.push(Definition::new(skip[0].clone(), spaces.iter().map(expr).collect()));
        }
        let syntax = Syntax::new(compiler::Origin::Block, definitions);
        let mut request = Request { skip, ..request(&syntax) };
        adjust(&mut request);
        Self::request(&request, &mut Vec::new())
    }

    pub fn request(request: &Request<'_>, faults: &mut Vec<compiler::Diagnostic>) -> bool {
        let output = compiler::compile(request, faults);
        Statics::install(output, faults, |_, _| None).is_some()
    }

    pub fn program() -> &'static ParseTables<'static> {
        &Self::statics().programs[0]
    }

    pub fn source() -> runtime::Source {
        let generator = Self::statics().generator.as_ref().unwrap();
        runtime::Source { generator, parse_tables: Self::program() }
    }

    pub fn accepts(input: &str) -> bool {
        runtime::accepts(Self::__tables(), Input::Text(input))
    }

    pub fn parse(input: &str) -> Result<Tree<'_, Self>, Error<Self>> {
        Self::parse_with(input, Limits::DEFAULT)
    }

    pub fn parse_with(input: &str, limits: Limits) -> Result<Tree<'_, Self>, Error<Self>> {
        runtime::parse(Self::program(), input, Input::Text(input), limits)
    }

    /// Tells which engines `parse` runs.
    pub fn delegated_calls(input: &str) -> Result<usize, runtime::GaveUp> {
        Self::delegated_calls_with(input, Limits::DEFAULT)
    }

    pub fn delegated_calls_with(input: &str, limits: Limits) -> Result<usize, runtime::GaveUp> {
        runtime::delegated_calls::<Self>(Self::program(), Input::Text(input), limits)
    }

    pub fn forest(input: &str) -> Result<Forest<'_, Self>, Error<Self>> {
        runtime::forest(Self::program(), input, Input::Text(input), Limits::DEFAULT)
    }
}

pub fn request(syntax: &Syntax) -> Request<'_> {
    Request::new(HERE, InputKind::Text, vec![Part::new(syntax)])
}

pub fn definitions(model: &Model) -> Vec<Definition> {
    let rules = model.rules.iter().enumerate();
    rules
        .map(|(index, rule)| Definition::new(name(index), rule.iter().map(expr).collect()))
        .collect()
}

pub fn name(index: usize) -> Name {
    Name { text: format!("R{index}"), location: HERE }
}

pub fn expr(model: &Expr) -> compiler::Expr {
    let boxed = |it: &Expr| Box::new(expr(it));
    let member = |&it: &char| Member::Text { text: it.into(), any_case: false, location: HERE };
    let kind = match model {
        Expr::Literal(text) => ExprKind::Text { text: text.clone(), any_case: false },
        Expr::Class(members) => {
            ExprKind::Class { members: members.iter().map(member).collect(), negated: false }
        }
        Expr::Rule(index) => ExprKind::Name(name(*index).text),
        Expr::Sequence(items) => ExprKind::Sequence(items.iter().map(expr).collect()),
        Expr::Choice(options) => ExprKind::Choice(options.iter().map(expr).collect()),
        Expr::Repeat(item, min, max) => {
            ExprKind::Repeat { item: boxed(item), min: *min, max: *max }
        }
        Expr::Separated(item, separator) => {
            ExprKind::Separated { item: boxed(item), separator: boxed(separator) }
        }
    };
    compiler::Expr { kind, location: HERE }
}

pub fn as_set(expected: &Expected<Loaded>) -> BTreeSet<Option<char>> {
    let listed = expected.iter().flat_map(|terminal| match terminal {
        cnf_runtime::Terminal::Chars(range) => range.map(Some).collect(),
        _ => vec![None],
    });
    let listed: BTreeSet<_> = listed.collect();
    assert!(ALL_SYMBOLS.iter().all(|&it| expected.contains_char(it) == listed.contains(&Some(it))));
    assert_eq!(expected.contains_end(), listed.contains(&None));
    listed
}

#[track_caller]
pub fn assert_agrees(
    result: &Result<(), Error<Loaded>>,
    verdict: &Verdict,
    input: &str,
    model: &Model,
) {
    let Err(error) = result else {
        return assert!(verdict.accepted, "accepted {input:?} in {model:?}");
    };
    let found =
        Verdict { accepted: false, offset: error.offset(), expected: as_set(error.expected()) };
    assert_eq!(&found, verdict, "{input:?} in {model:?}");
    let at_end = verdict.offset == input.len();
    assert_eq!(
        error.kind(),
        if at_end { ErrorKind::UnexpectedEnd } else { ErrorKind::UnexpectedSymbol }
    );
    assert_eq!(error.column(), 1 + input[..verdict.offset].chars().count());
}
