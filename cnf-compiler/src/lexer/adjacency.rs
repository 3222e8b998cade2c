//! Finds which tokens can stand side by side in a sentence, for the warnings of `traps`.
//!
//! These are FIRST and FOLLOW sets over the terms as written, so that each use of a token can keep
//! the lookaheads after it. In `"if" !Letter Name`, the pair of `"if"` and `Name` is known to be
//! guarded. It gives up if the sets would take too long to find.

use super::tokens::{Token, TokenId, Tokens};
use crate::base::{BitSet, Clauses, Graph};
use crate::check::{Ahead, Checked, Tag, Term};
use std::rc::Rc;

/// Some uses of a token, and the tokens that can follow it there.
pub(super) struct Adjacency {
    /// `None` stands for the start of the input.
    pub(super) token: Option<TokenId>,
    /// The lookaheads that the very next character must pass.
    pub(super) tests: Vec<Ahead>,
    pub(super) followers: Rc<BitSet>,
}

/// Each use that has lookaheads right after it stands by itself. `None` if that would take too long
/// to find.
pub(super) fn adjacencies(checked: &Checked, tokens: &Tokens) -> Option<Vec<Adjacency>> {
    // Each token, rule and term is a node, with a set of first tokens and a set of followers.
    let mut nodes = tokens.all.len() + checked.rules.len() + 1;
    for rule in &checked.rules {
        rule.walk(&mut |_| nodes += 1);
    }
    let mut walker = Walker {
        tokens,
        next: (tokens.all.len() + checked.rules.len()) as u32,
        shapes: Vec::new(),
    };
    for id in checked.ids().filter(|id| tokens.is_ordinary[id.index()]) {
        let options: Vec<_> =
            checked.rule(id).alternatives.iter().map(|it| walker.node(&it.term)).collect();
        walker.shapes.push((tokens.all.len() as u32 + id.0, Shape::Choice(options)));
    }
    let start = walker.node(&Term::Choice(checked.starts().map(Term::Rule).collect()));

    let mut clauses = Clauses::new(nodes);
    for (node, shape) in &walker.shapes {
        match shape {
            Shape::Choice(options) => {
                for &it in options {
                    clauses.add(*node, [it]);
                }
            }
            Shape::Guarded(..) => {}
            Shape::Sequence { items, is_optional, .. } => {
                let needed = if *is_optional { &[] } else { &items[..] };
                clauses.add(*node, needed.iter().copied());
            }
        }
    }
    let nullable = clauses.solve();
    let follow = |node: u32| nodes as u32 + node;
    let mut includes = Graph::new(2 * nodes);
    for (node, shape) in &walker.shapes {
        match shape {
            Shape::Choice(options) => {
                for &it in options {
                    includes.add(*node, it);
                    includes.add(follow(it), follow(*node));
                }
            }
            Shape::Guarded(token, _) => includes.add(*node, token.0),
            Shape::Sequence { items, repeats, .. } => {
                let leading = items
                    .iter()
                    .position(|&it| !nullable[it as usize])
                    .map_or(items.len(), |it| it + 1);
                for &it in &items[..leading] {
                    includes.add(*node, it);
                }
                for (place, &item) in items.iter().enumerate() {
                    let rest = &items[place + 1..];
                    let solid = rest.iter().position(|&it| !nullable[it as usize]);
                    for &it in &rest[..solid.map_or(rest.len(), |it| it + 1)] {
                        includes.add(follow(item), it);
                    }
                    if solid.is_none() {
                        includes.add(follow(item), follow(*node));
                    }
                    if solid.is_none() && *repeats {
                        includes.add(follow(item), *node);
                    }
                }
            }
        }
    }
    let sets = includes
        .gather(&|node| ((node as usize) < tokens.all.len()).then(|| BitSet::single(node)))
        .ok()?;
    let adjacency = |token, tests, node: u32| Adjacency {
        token,
        tests,
        followers: Rc::clone(&sets[node as usize]),
    };
    let plain = tokens.each().map(|(id, _)| adjacency(Some(id), Vec::new(), follow(id.0)));
    let guarded = walker.shapes.iter().filter_map(|(node, shape)| match shape {
        Shape::Guarded(token, tests) => Some(adjacency(Some(*token), tests.clone(), follow(*node))),
        _ => None,
    });
    Some(plain.chain(guarded).chain([adjacency(None, Vec::new(), start)]).collect())
}

enum Shape {
    Choice(Vec<u32>),
    /// A token, and the lookaheads right after it.
    Guarded(TokenId, Vec<Ahead>),
    Sequence {
        items: Vec<u32>,
        is_optional: bool,
        repeats: bool,
    },
}

struct Walker<'t> {
    tokens: &'t Tokens,
    next: u32,
    shapes: Vec<(u32, Shape)>,
}

impl Walker<'_> {
    fn node(&mut self, term: &Term) -> u32 {
        if let Term::Rule(rule) = term
            && self.tokens.is_ordinary[rule.index()]
        {
            return self.tokens.all.len() as u32 + rule.0;
        }
        match self.guarded(term) {
            Some((token, tests)) if tests.is_empty() => return token.0,
            Some((token, tests)) => return self.add(Shape::Guarded(token, tests)),
            None => {}
        }
        let parts = if term.is_lookahead() { Vec::new() } else { term.parts() };
        let mut items: Vec<_> = parts.into_iter().map(|part| self.node(part)).collect();
        let shape = match *term {
            Term::Choice(_) | Term::Literal(_) | Term::Table(_) => Shape::Choice(items),
            Term::Repeat { min, max, .. } => {
                Shape::Sequence { items, is_optional: min == 0, repeats: max != Some(1) }
            }
            Term::Separated { .. } => {
                items.push(items[0]);
                Shape::Sequence { items, is_optional: false, repeats: false }
            }
            _ => Shape::Sequence { items, is_optional: false, repeats: false },
        };
        self.add(shape)
    }

    /// The token that a term is, if it is one, and the lookaheads that are joined to it.
    fn guarded(&self, term: &Term) -> Option<(TokenId, Vec<Ahead>)> {
        let token = match term {
            Term::Literal(terminals) => Token::Literal(terminals.clone()),
            Term::Rule(rule) => Token::Rule(*rule),
            Term::Tagged(Tag::Unspaced, inner) => {
                let Term::Sequence(items) = &**inner else { return None };
                let [terminal, Term::Ahead(test)] = &items[..] else { return None };
                let (token, mut tests) = self.guarded(terminal)?;
                tests.push(*test);
                return Some((token, tests));
            }
            Term::Tagged(_, inner) => return self.guarded(inner),
            _ => return None,
        };
        Some((*self.tokens.ids.get(&token)?, Vec::new()))
    }

    fn add(&mut self, shape: Shape) -> u32 {
        self.shapes.push((self.next, shape));
        self.next += 1;
        self.next - 1
    }
}
