//! The runtime's `CnfTables`: the CNF rules by head, with their names.

use crate::base::Writer;
use crate::grammar::{Atom, Cnf};
use cnf_tables::CnfTables;

pub(crate) fn cnf_tables(cnf: &Cnf) -> Vec<u8> {
    let grammar = cnf.grammar();
    let mut numbers = vec![0; grammar.bodies.len()];
    for (head, number) in cnf.heads().zip(0..) {
        numbers[head.index()] = number;
    }

    let mut classes = vec![None; grammar.terminals.all().len()];
    let mut rules = Vec::new();
    let mut bounds = vec![0];
    let mut ranges = Vec::new();
    for head in cnf.heads() {
        for body in grammar.bodies(head) {
            let [left, right] = match body[..] {
                [Atom::Nonterminal(left), Atom::Nonterminal(right)] => {
                    [numbers[left.index()], numbers[right.index()]]
                }
                [Atom::Terminal(terminal)] => {
                    let class = classes[terminal.0 as usize].get_or_insert_with(|| {
                        let set = grammar.terminals.get(terminal);
                        for &(first, last) in set.ranges() {
                            ranges.extend_from_slice(&[first, last]);
                        }
                        bounds.push(ranges.len() as u32 / 2);
                        bounds.len() as u32 - 2
                    });
                    [CnfTables::TERMINAL, *class]
                }
                _ => [CnfTables::EMPTY, 0],
            };
            rules.extend_from_slice(&[numbers[head.index()], left, right]);
        }
    }
    let mut writer = Writer::default();
    writer.strings(cnf.heads().map(|head| grammar.name(head)));
    writer.numbers(&rules);
    writer.numbers(&bounds);
    writer.numbers(&ranges);
    writer.finish()
}
