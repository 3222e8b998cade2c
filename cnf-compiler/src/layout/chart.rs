//! Lays out the runtime's `ChartRules`: the CNF rules by left child, and the sets that filter them.
//!
//! When the chart finds a `B`, it looks at each rule `A → B C`. The sets let it drop most at once:
//! `C` must be able to begin with the next symbol, and `A` must be a left corner of something that
//! is awaited. The sets of left corners can be quadratic in the number of rules, so they have a
//! limit.

use super::sets::SetPool;
use crate::base::{
    BitSet, Graph, Limit, MAX_TABLE_BYTES, RuleId, SymbolSet, TerminalId, TooLarge, Writer,
};
use crate::grammar::Cnf;
use crate::regular::Alphabet;
use cnf_tables::{Class, Nonterminal, Rule, SetRef, Tables};
use std::rc::Rc;

/// Returns the table, and the size of a bit set of its classes. `cnf` comes from the standard
/// passes, which leave no useless nonterminal, and none with more than one terminal rule. The
/// alphabet also tells the `extra` sets apart.
pub(crate) fn chart(cnf: &Cnf, extra: &[&SymbolSet]) -> Result<(Writer, usize), TooLarge> {
    let grammar = cnf.grammar();
    let mut terminals: Vec<_> =
        cnf.heads().filter_map(|head| Some(cnf.terminals(head).next()?.0)).collect();
    terminals.sort_unstable();
    terminals.dedup();
    let sets: Vec<_> = terminals
        .iter()
        .map(|&id| grammar.terminals.get(TerminalId(id)))
        .chain(extra.iter().copied())
        .collect();
    let alphabet = Alphabet::new(&sets, grammar.vocabulary.last_symbol());
    let rules = Rules::new(cnf, &alphabet);

    let mut writer = Writer::default();
    alphabet.write(&mut writer);
    writer.number(Tables::CHART);
    rules.write(&alphabet, &mut writer).map_err(|culprit| TooLarge {
        limit: Limit::TableBytes,
        rule: rules.owners[culprit as usize % rules.owners.len()],
    })?;
    Ok((writer, alphabet.set_bytes()))
}

/// The rules with the start wrapped, as the runtime describes. A nonterminal is numbered just after
/// its left corners, which keeps the sets of them narrow.
struct Rules {
    /// Each rule `head → left right`, as its three numbers.
    pairs: Vec<[u32; 3]>,
    terminals: Vec<Rc<BitSet>>,
    owners: Vec<RuleId>,
    accept: u32,
    begin: u32,
}

impl Rules {
    fn new(cnf: &Cnf, alphabet: &Alphabet) -> Self {
        let grammar = cnf.grammar();
        let count = grammar.bodies.len() as u32;
        let [accept, whole, begin, end] = [count, count + 1, count + 2, count + 3];
        // A fresh start that only copies the old one would have the chart try each of its rules
        // twice.
        let filled = |id| grammar.bodies(id).iter().filter(|body| !body.is_empty());
        let original = cnf.heads().skip(1).find(|&id| filled(id).eq(filled(grammar.start)));
        let mut pairs =
            vec![[accept, whole, end], [whole, begin, original.unwrap_or(grammar.start).0]];
        if cnf.accepts_empty() {
            pairs.push([accept, begin, end]);
        }
        for head in cnf.heads().skip(usize::from(original.is_some())) {
            pairs.extend(cnf.pairs(head).map(|(left, right)| [head.0, left.0, right.0]));
        }

        let mut left_children = Graph::new(count as usize + 4);
        for &[head, left, _] in &pairs {
            left_children.add(head, left);
        }
        let mut order = left_children.components().order;
        order.retain(|&id| grammar.bodies.get(id as usize).is_none_or(|bodies| !bodies.is_empty()));
        let mut numbers = vec![0; count as usize + 4];
        for (&id, number) in order.iter().zip(0..) {
            numbers[id as usize] = number;
        }
        let number = |id: u32| numbers[id as usize];

        let mut terminals = vec![Rc::default(); order.len()];
        let mut owners = vec![grammar.owner(grammar.start); order.len()];
        let mut classes = vec![None; grammar.terminals.all().len()];
        terminals[number(end) as usize] = Rc::new(BitSet::single(Class::END.0));
        for head in cnf.heads() {
            owners[number(head.0) as usize] = grammar.owner(head);

            if let Some(terminal) = cnf.terminals(head).next() {
                let make = || Rc::new(alphabet.classes_of(grammar.terminals.get(terminal)));
                terminals[number(head.0) as usize] =
                    Rc::clone(classes[terminal.0 as usize].get_or_insert_with(make));
            }
        }
        let pairs = pairs
            .into_iter()
            .map(|[head, left, right]| [number(head), number(left), number(right)]);
        Self {
            pairs: pairs.collect(),
            terminals,
            owners,
            accept: number(accept),
            begin: number(begin),
        }
    }

    fn count(&self) -> usize {
        self.terminals.len()
    }

    /// Three runs of class sets, a set for each nonterminal: first, opening and follow.
    fn lookaheads(&self) -> Result<Vec<Rc<BitSet>>, u32> {
        let count = self.count() as u32;
        let opening = count;
        let follow = 2 * count;
        let mut includes = Graph::new(3 * self.count());
        for id in 0..count {
            includes.add(id, opening + id);
        }
        for &[head, left, right] in &self.pairs {
            includes.add(opening + head, left);
            includes.add(follow + left, right);
            includes.add(follow + right, follow + head);
        }
        includes.gather(&|node| self.terminals.get(node as usize).map(|set| BitSet::clone(set)))
    }

    /// The strict left corners of each nonterminal, followed by those with itself included.
    fn left_corners(&self) -> Result<Vec<Rc<BitSet>>, u32> {
        let count = self.count() as u32;
        let mut includes = Graph::new(2 * self.count());
        for id in 0..count {
            includes.add(count + id, id);
        }
        for &[head, left, _] in &self.pairs {
            includes.add(head, count + left);
        }
        includes.gather(&|node| node.checked_sub(count).map(BitSet::single))
    }

    /// Fails with a number that is, modulo their count, the nonterminal at which the limit was
    /// passed.
    fn write(&self, alphabet: &Alphabet, writer: &mut Writer) -> Result<(), u32> {
        let count = self.count();
        let mut right_children = Graph::new(count);
        let mut is_awaited = vec![false; count];
        is_awaited[self.accept as usize] = true;
        for &[head, _, right] in &self.pairs {
            right_children.add(head, right);
            is_awaited[right as usize] = true;
        }
        let right_recursive = right_children.on_cycles();
        let lookaheads = self.lookaheads()?;
        let corners = self.left_corners()?;
        let mut by_left = vec![Vec::new(); count];
        for &[head, left, right] in &self.pairs {
            by_left[left as usize].push((head, right));
        }
        let mut rules = Vec::new();
        for (left, own) in by_left.iter().enumerate() {
            let is_only_a_corner = !is_awaited[left] || lookaheads[count + left].is_empty();
            let has_one_cause = is_only_a_corner && own.iter().all(|rule| rule.0 == own[0].0);
            for &(head, right) in own {
                let right_recursive = right_recursive[head as usize];
                let always_predicted = has_one_cause && !right_recursive;
                let head = Nonterminal(head);
                let right = Nonterminal(right);
                rules.push(Rule { head, right, right_recursive, always_predicted }.encode());
            }
        }

        let mut class_sets = SetPool::new(alphabet.class_count);
        let mut corner_sets = SetPool::new(count);
        let mut records = Vec::new();
        let mut first_rule = 0;
        for id in 0..count {
            let follow = class_sets.add(&lookaheads[2 * count + id]);
            // The chart asks for the other three only of what it waits for.
            let [opening, terminals, corners] = match is_awaited[id] {
                true => [
                    class_sets.add(&lookaheads[count + id]),
                    class_sets.add(&self.terminals[id]),
                    corner_sets.add(&corners[id]),
                ],
                false => [Some(SetRef::EMPTY); 3],
            };
            for set in [follow, opening, terminals, corners] {
                records.push(set.ok_or(id as u32)?.0);
            }
            let end = first_rule + by_left[id].len() as u64;
            records.push(first_rule | end << 32);
            first_rule = end;
        }

        writer.number(self.accept);
        writer.number(self.begin);
        writer.records(&records);
        writer.records(&rules);
        self.write_seeds(alphabet, &by_left, writer)?;
        class_sets.write(writer);
        corner_sets.write(writer);
        Ok(())
    }

    fn write_seeds(
        &self,
        alphabet: &Alphabet,
        by_left: &[Vec<(u32, u32)>],
        writer: &mut Writer,
    ) -> Result<(), u32> {
        let mut seeds = vec![Vec::new(); alphabet.class_count];
        let mut bytes = 0;
        for id in (0..self.count() as u32).filter(|&id| !by_left[id as usize].is_empty()) {
            for class in self.terminals[id as usize].members() {
                seeds[class as usize].push(id);
                bytes += size_of::<u32>();
            }
            if bytes > MAX_TABLE_BYTES {
                return Err(id);
            }
        }
        let ends = seeds.iter().scan(0, |end, list| {
            *end += list.len() as u32;
            Some(*end)
        });
        writer.numbers(&[0].into_iter().chain(ends).collect::<Vec<_>>());
        writer.numbers(&seeds.concat());
        Ok(())
    }
}
