//! Trees as indented text and as Graphviz.

use super::{Node, Tree};
use crate::input::Grammar;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter, Write};
use core::ops::{Index, Range};

/// Deeper lines give their depth as a number, or a deep tree's print would be of quadratic size.
const MAX_INDENT: usize = 64;

impl<'t, 'i, G: Grammar, I: ?Sized> Tree<'i, G, I> {
    /// Calls `line` on each node in order, with its ancestors.
    fn walk(
        &'t self,
        mut line: impl FnMut(Node<'t, 'i, G, I>, &[Node<'t, 'i, G, I>]) -> fmt::Result,
    ) -> fmt::Result {
        let mut ancestors: Vec<Node<'t, 'i, G, I>> = Vec::new();
        for node in self.nodes() {
            while ancestors.pop_if(|it| it.after() == node.index).is_some() {}
            line(node, &ancestors)?;
            ancestors.push(node);
        }
        Ok(())
    }

    fn write_indented(
        &'t self,
        f: &mut Formatter<'_>,
        label: impl Fn(&mut Formatter<'_>, Node<'t, 'i, G, I>) -> fmt::Result,
    ) -> fmt::Result {
        self.walk(|node, ancestors| {
            write!(f, "{:1$}", "", 2 * ancestors.len().min(MAX_INDENT))?;
            if ancestors.len() > MAX_INDENT {
                write!(f, "[{}] ", ancestors.len())?;
            }
            label(f, node)?;
            f.write_char('\n')
        })
    }
}

impl<G: Grammar, I: ?Sized + Debug + Index<Range<usize>, Output = I>> Tree<'_, G, I> {
    /// The tree in Graphviz's DOT language. Terminals are boxes.
    pub fn graphviz(&self) -> impl Display {
        Graphviz(self)
    }

    fn write_label(&self, f: &mut dyn Write, node: Node<'_, '_, G, I>) -> fmt::Result {
        if node.is_missing() {
            write!(f, "missing ({})", node.rule().__name())
        } else if node.is_terminal() {
            write!(f, "{:?}", &self.input[node.span()])
        } else {
            f.write_str(node.rule().__name())
        }
    }
}

/// Shows rules by name and terminals by what they matched.
impl<G: Grammar, I: ?Sized + Debug + Index<Range<usize>, Output = I>> Display for Tree<'_, G, I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write_indented(f, |f, node| self.write_label(f, node))
    }
}

/// Shows alternatives and spans, and asks nothing of the tokens.
impl<G: Grammar, I: ?Sized> Debug for Tree<'_, G, I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write_indented(f, |f, node| node.fmt(f))
    }
}

impl<G: Grammar, I: ?Sized> Debug for Node<'_, '_, G, I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.is_terminal() {
            write!(f, "terminal {:?}", self.span())
        } else {
            write!(f, "{}#{} {:?}", self.rule().__name(), self.alternative(), self.span())
        }
    }
}

struct Graphviz<'t, 'i, G, I: ?Sized>(&'t Tree<'i, G, I>);

impl<G, I> Display for Graphviz<'_, '_, G, I>
where
    G: Grammar,
    I: ?Sized + Debug + Index<Range<usize>, Output = I>,
{
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("digraph {\n  ordering=out;\n")?;
        self.0.walk(|node, ancestors| {
            write!(f, "  n{} [label=\"", node.index)?;
            self.0.write_label(&mut DotString(f), node)?;
            writeln!(f, "\"{}];", if node.is_terminal() { ", shape=box" } else { "" })?;
            match ancestors.last() {
                Some(parent) => writeln!(f, "  n{} -> n{};", parent.index, node.index),
                None => Ok(()),
            }
        })?;
        f.write_str("}\n")
    }
}

/// Escapes what DOT would read as the end of a label, an escape or an entity.
struct DotString<'a, 'f>(&'a mut Formatter<'f>);

impl Write for DotString<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|character| match character {
            '"' | '\\' => write!(self.0, "\\{character}"),
            '&' => self.0.write_str("&amp;"),
            _ if character.is_control() => write!(self.0, "\\{}", character.escape_default()),
            _ => self.0.write_char(character),
        })
    }
}
