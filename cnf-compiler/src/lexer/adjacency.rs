//! Which tokens can stand side by side in a sentence.

use super::tokens::{Token, TokenId, Tokens};
use crate::base::{BitSet, Clauses, Graph};
use crate::check::{Checked, Term};
use std::rc::Rc;

/// For each token, the tokens that can follow it; and last, those that can begin a sentence. `None`
/// if that would take too long to find.
pub(super) fn followers(checked: &Checked, tokens: &Tokens) -> Option<Vec<Rc<BitSet>>> {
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
    Some(
        tokens
            .each()
            .map(|it| follow(it.0.0))
            .chain([start])
            .map(|node| Rc::clone(&sets[node as usize]))
            .collect::<Vec<_>>(),
    )
}

enum Shape {
    Choice(Vec<u32>),
    Sequence { items: Vec<u32>, is_optional: bool, repeats: bool },
}

struct Walker<'t> {
    tokens: &'t Tokens,
    next: u32,
    shapes: Vec<(u32, Shape)>,
}

impl Walker<'_> {
    fn node(&mut self, term: &Term) -> u32 {
        let token = match term {
            Term::Literal(terminals) => self.tokens.ids.get(&Token::Literal(terminals.clone())),
            Term::Rule(rule) if self.tokens.is_ordinary[rule.index()] => {
                return self.tokens.all.len() as u32 + rule.0;
            }
            Term::Rule(rule) => self.tokens.ids.get(&Token::Rule(*rule)),
            _ => None,
        };
        if let Some(&TokenId(node)) = token {
            return node;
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
        self.shapes.push((self.next, shape));
        self.next += 1;
        self.next - 1
    }
}
