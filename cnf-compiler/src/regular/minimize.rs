//! Minimizes a DFA by Hopcroft's method.
//!
//! The states begin in one block, apart from the dead one. A block is split when some class leads
//! only a part of it into another block. In the DFA of `ab | cb`, nothing ever parts the states
//! after `a` and after `c`, so they become one. Only the smaller half of a split is used to split
//! others, so the time is `n log n` for each class.

use super::Dfa;

/// The states, arranged so that each block is a run of them.
struct Partition {
    states: Vec<u32>,
    place_of: Vec<usize>,
    block_of: Vec<usize>,
    blocks: Vec<Block>,
}

/// The first `marked` of `states[start..end]` are to be split off.
#[derive(Clone, Copy)]
struct Block {
    start: usize,
    end: usize,
    marked: usize,
}

impl Partition {
    /// Splits each block into its states among `marked`, which holds none twice, and the rest. The
    /// smaller part becomes the new block.
    fn split(&mut self, marked: &[u32]) {
        let mut touched = Vec::new();
        for &state in marked {
            let index = self.block_of[state as usize];
            let place = self.place_of[state as usize];
            let block = &mut self.blocks[index];
            let front = block.start + block.marked;
            debug_assert!(front <= place && place < block.end, "a state is marked once");
            if block.marked == 0 {
                touched.push(index);
            }
            block.marked += 1;
            self.place_of.swap(state as usize, self.states[front] as usize);
            self.states.swap(place, front);
        }
        for index in touched {
            let Block { start, end, marked } = self.blocks[index];
            let front = Block { start, end: start + marked, marked: 0 };
            let back = Block { start: start + marked, end, marked: 0 };
            let (small, large) =
                if 2 * marked <= end - start { (front, back) } else { (back, front) };
            self.blocks[index] = large;
            if small.start < small.end {
                for &state in &self.states[small.start..small.end] {
                    self.block_of[state as usize] = self.blocks.len();
                }
                self.blocks.push(small);
            }
        }
    }
}

pub(crate) fn minimize(dfa: &Dfa) -> Dfa {
    let count = dfa.states();
    let classes = dfa.classes;
    debug_assert!(dfa.row(0).iter().all(|&to| to == 0), "state 0 is dead");
    let mut incoming = vec![Vec::new(); count];
    for (row, state) in dfa.cells.chunks(classes).zip(0u32..) {
        for (class, &target) in row.iter().enumerate().filter(|(_, target)| **target != 0) {
            incoming[target as usize].push((class, state));
        }
    }
    let mut partition = Partition {
        states: (0..count as u32).collect(),
        place_of: (0..count).collect(),
        block_of: vec![0; count],
        blocks: vec![
            Block { start: 0, end: 1, marked: 0 },
            Block { start: 1, end: count, marked: 0 },
        ],
    };
    partition.block_of[1..].fill(1);

    // Every block but the dead one is a splitter once. Accepting states part from the others by
    // their move on the end of the input.
    let mut sources = vec![Vec::new(); classes];
    let mut splitter = 1;
    while let Some(&Block { start, end, .. }) = partition.blocks.get(splitter) {
        for &state in &partition.states[start..end] {
            for &(class, source) in &incoming[state as usize] {
                sources[class].push(source);
            }
        }
        for marked in sources.iter_mut().filter(|marked| !marked.is_empty()) {
            partition.split(marked);
            marked.clear();
        }
        splitter += 1;
    }

    let block = |state: &u32| partition.block_of[*state as usize] as u32;
    let row = |it: &Block| {
        dfa.cells[partition.states[it.start] as usize * classes..][..classes].iter().map(block)
    };
    let mut cells = Vec::new();
    for it in &partition.blocks {
        cells.extend(row(it));
    }
    Dfa { cells, classes, start: block(&dfa.start) }
}
