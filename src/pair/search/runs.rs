//! Follows all the pairs of runs that give the same outputs, by a depth-first search.
//!
//! Whatever two runs have in common cancels in the difference of their outputs, and so does the
//! feedback. So a *node* needs only two things. One is each run's *window*, which is the past
//! inputs that the terms read. The other is the *pending sums*: what the differences between the
//! runs so far will add to the difference of their later outputs.
//!
//! A *move* is an input for each run that keeps the next outputs equal. The least delay is the
//! length of the longest path of moves that starts with different inputs after one window. If a
//! path returns to one of its nodes, the equation is not injective with any delay.
//!
//! A window and an input together are written as one number, with the input in the low digits. That
//! number is their *row* in a table, which holds what they add to the present output and to each
//! later one.

use std::sync::Arc;

use super::{Columns, Finding, Found, preimages::Preimages};
use crate::{
    algebra::{Field, Matrix, Row, Vector, copy_row},
    pair::{
        Collision,
        index::{Index, are_equal, hash},
    },
    stream::Factor,
    watch,
    wiped::Wiped,
};

/// The most words that the table may take, and also the most that the nodes may take.
const MAX_WORDS: usize = 1 << 24;
const MAX_NODES: usize = 1 << 21;
/// A lookup or a move takes two steps, and one more for each word of a node. Symbols and a whole
/// memory of eight bits each need about half of this.
const MAX_STEPS: usize = 5 << 26;
const STEPS_BETWEEN_REPORTS: usize = 1 << 20;

/// The table of what each input adds to the outputs after each window.
pub(super) struct Transitions {
    pub(super) field: Field,
    pub(super) l: usize,
    pub(super) lag: usize,
    pub(super) inputs: usize,
    windows: usize,
    pub(super) coefficients: Vec<Matrix>,
    /// The words that one output takes in a row of the table, or in the pending sums.
    pub(super) block: usize,
    pub(super) preimages: Preimages,
}

/// A move: for each of the two runs, the row of the table for its window and its input.
type Move = [u32; 2];

/// What is known of the paths from a node.
#[derive(Clone, Copy, Default)]
struct Paths {
    is_on_stack: bool,
    /// The number of moves in the longest path so far. The next two fields are that path's first
    /// move, and the node to which the move leads.
    longest: u32,
    first_move: Move,
    next: u32,
}

/// A node on the stack, with the move that is being tried.
#[derive(Clone, Copy, Default)]
struct Frame {
    node: u32,
    tried: Option<Move>,
}

enum Stop {
    Cycle,
    Budget,
}

struct Search<'a> {
    transitions: &'a Transitions,
    /// The nodes, end to end. Each is a word with the two windows, and then the pending sums.
    nodes: Vector,
    node_words: usize,
    index: Index,
    paths: Wiped<Paths>,
    stack: Wiped<Frame>,
    /// Working space for one node, and for one output.
    new_node: Vector,
    output: Vector,
    steps: usize,
}

impl Transitions {
    /// The most coefficients for which the table has room, if each has this number of `rows`. It is
    /// `None` if there are too many windows and inputs for any table.
    pub(super) fn most_coefficients(columns: &Columns, rows: usize) -> Option<usize> {
        let &Columns { field, l, lag, .. } = columns;
        Some(MAX_WORDS / (field.points(l * (lag + 1))? * field.words(rows)))
    }

    /// Builds the table, or returns `None` if it would be too large.
    pub(super) fn new(columns: &Columns, coefficients: Vec<Matrix>) -> Option<Self> {
        let &Columns { field, l, lag, .. } = columns;
        let (inputs, windows) = (field.points(l)?, field.points(l * lag)?);
        let block = field.words(coefficients[0].rows());
        if coefficients.len() > Self::most_coefficients(columns, coefficients[0].rows())? {
            return None;
        }
        let variables = (0..=lag).flat_map(|lag| (0..l).map(move |entry| Factor { lag, entry }));
        let table = columns.tabulate(&Vec::from_iter(variables), &coefficients);
        let preimages = Preimages::new(table, inputs, block);
        Some(Self { field, l, lag, inputs, windows, coefficients, block, preimages })
    }

    pub(super) fn search(self, collision_len: usize) -> Found {
        let mut search = Search::new(&self);
        let mut start = Paths::default();
        let outcome = search.try_every_start(&mut start);
        let len = match outcome {
            Err(Stop::Cycle) => collision_len,
            _ => collision_len.min(start.longest as usize),
        };
        let collision = (len > 0).then(|| search.collision(start, len));
        drop(search);
        let finding = match outcome {
            Ok(()) => Finding::Injective {
                delay: start.longest as usize,
                coefficients: self.coefficients.clone(),
                lookup: Arc::new(self),
            },
            Err(Stop::Cycle) => Finding::NotInjective,
            Err(Stop::Budget) => Finding::Undecided,
        };
        (finding, collision)
    }

    #[inline]
    pub(super) fn row(&self, row: usize) -> &Row {
        self.preimages.table.row(row)
    }

    /// The window of a run after it has taken the input of this row.
    #[inline]
    pub(super) fn window_after(&self, row: usize) -> usize {
        (row as u32 % self.windows as u32) as usize
    }
}

impl<'a> Search<'a> {
    fn new(transitions: &'a Transitions) -> Self {
        let (block, width) = (transitions.block, transitions.row(0).len());
        Self {
            transitions,
            nodes: Vector::default(),
            node_words: 1 + width - block,
            index: Index::with_room_for(64),
            paths: Wiped::default(),
            stack: Wiped::default(),
            new_node: Vector::zeroed(1 + width - block),
            output: Vector::zeroed(block),
            steps: 0,
        }
    }

    /// Follows every pair of different inputs that give the same output after the same window.
    /// Afterwards `start` describes the longest path, or a path that leads to a cycle.
    fn try_every_start(&mut self, start: &mut Paths) -> Result<(), Stop> {
        let preimages = &self.transitions.preimages;
        for first in 0..preimages.table.len() {
            // Exchanging the two runs changes nothing, so we try only the pairs in which the second
            // run has the greater input.
            for second in std::iter::successors(preimages.after(first), |&row| preimages.after(row))
            {
                let first_move = [first as u32, second as u32];
                let (next, is_new) = self.node_after(None, first_move)?;
                if is_new && let Err(stop) = self.explore(next) {
                    if let Stop::Cycle = stop {
                        (start.first_move, start.next) = (first_move, next);
                    }
                    return Err(stop);
                }
                start.consider(first_move, next, self.paths[next as usize].longest);
            }
        }
        Ok(())
    }

    /// Finds the longest path from a new node. If it meets a cycle, it stops, and following each
    /// node's `first_move` then goes round that cycle.
    fn explore(&mut self, node: u32) -> Result<(), Stop> {
        self.enter(node);
        while let Some(&Frame { node, tried }) = self.stack.last() {
            let top = self.stack.len() - 1;
            let Some(step) = self.move_after(node, tried)? else {
                self.paths[node as usize].is_on_stack = false;
                self.stack.truncate(top);
                if let Some(&Frame { node: before, tried: Some(step) }) = self.stack.last() {
                    let longest = self.paths[node as usize].longest;
                    self.paths[before as usize].consider(step, node, longest);
                }
                continue;
            };
            self.stack[top].tried = Some(step);
            let (next, is_new) = self.node_after(Some(node), step)?;
            let Paths { is_on_stack, longest, .. } = self.paths[next as usize];
            if is_new {
                self.enter(next);
            } else if is_on_stack {
                self.close_cycle(next);
                return Err(Stop::Cycle);
            } else {
                self.paths[node as usize].consider(step, next, longest);
            }
        }
        Ok(())
    }

    fn enter(&mut self, node: u32) {
        self.paths[node as usize].is_on_stack = true;
        self.stack.push(Frame { node, tried: None });
    }

    /// Points each node on the stack to the one above it, and the top one to `next`.
    fn close_cycle(&mut self, mut next: u32) {
        for &Frame { node, tried } in self.stack.iter().rev() {
            let paths = &mut self.paths[node as usize];
            (paths.first_move, paths.next) = (tried.unwrap_or_default(), next);
            next = node;
        }
    }

    /// The next move from `node`, in the order of the first run's input and then the second's.
    fn move_after(&mut self, node: u32, tried: Option<Move>) -> Result<Option<Move>, Stop> {
        let Transitions { field, inputs, block, preimages, .. } = self.transitions;
        let start = node as usize * self.node_words;
        let [first_window, second_window] =
            [self.nodes[start] as u32, (self.nodes[start] >> 32) as u32];
        let mut rows = first_window as usize * inputs..(first_window as usize + 1) * inputs;
        if let Some([first, second]) = tried {
            if let Some(second) = preimages.after(second as usize) {
                return Ok(Some([first, second as u32]));
            }
            rows.start = first as usize + 1;
        }
        for first in rows {
            self.spend()?;
            copy_row(&mut self.output, &self.transitions.row(first)[..*block]);
            if self.node_words > 1 {
                field.add_scaled(&mut self.output, 1, &self.nodes[start + 1..][..*block]);
            }
            if let Some(second) = preimages.first(second_window as usize, &self.output) {
                return Ok(Some([first as u32, second as u32]));
            }
        }
        Ok(None)
    }

    /// The node to which a move leads, and whether that node is new. The move starts at `node`, or
    /// is the first of its path if that is `None`.
    fn node_after(&mut self, node: Option<u32>, step: Move) -> Result<(u32, bool), Stop> {
        self.spend()?;
        let (transitions, words) = (self.transitions, self.node_words);
        let &Transitions { field, block, .. } = transitions;
        let [first, second] = step.map(|row| row as usize);
        let (windows, pending) = self.new_node.split_at_mut(1);
        windows[0] = transitions.window_after(first) as u64
            | (transitions.window_after(second) as u64) << 32;
        if words > 1 {
            copy_row(pending, &transitions.row(first)[block..]);
            field.add_scaled(pending, field.neg(1), &transitions.row(second)[block..]);
        }
        if let Some(node) = node.filter(|_| words > 1 + block) {
            let later = &self.nodes[node as usize * words..][1 + block..words];
            field.add_scaled(&mut pending[..later.len()], 1, later);
        }

        let new = &self.new_node[..];
        let (known, slot) =
            self.index.find(hash(0, new), |node| are_equal(new, &self.nodes[node * words..]));
        if let Some(node) = known {
            return Ok((node as u32, false));
        }
        let number = self.paths.len();
        if number == MAX_NODES.min(MAX_WORDS / words) {
            return Err(Stop::Budget);
        }
        self.index.put(slot, number);
        self.nodes.extend(new);
        self.paths.push(Paths::default());
        if self.paths.len() == self.index.room() {
            let hashes = self.nodes.chunks_exact(words).map(|node| hash(0, node));
            self.index = Index::of_distinct(2 * self.paths.len(), hashes);
        }
        Ok((number as u32, true))
    }

    #[inline]
    fn spend(&mut self) -> Result<(), Stop> {
        let cost = 2 + self.node_words;
        self.steps += cost;
        if self.steps % STEPS_BETWEEN_REPORTS < cost {
            watch::slow_step(self.steps.min(MAX_STEPS), MAX_STEPS);
        }
        if self.steps > MAX_STEPS { Err(Stop::Budget) } else { Ok(()) }
    }

    /// The first `len` moves of the path that starts with these `paths`.
    fn collision(&self, mut paths: Paths, len: usize) -> Collision {
        let &Transitions { field, l, lag, inputs, .. } = self.transitions;
        let mut collision = Collision::of_zeros(field, l, lag, len);
        let window = paths.first_move[0] as usize / inputs;
        for (index, digit) in field.digits_of(window).take(l * lag).enumerate() {
            collision.past.set(index / l, index % l, digit);
        }
        for t in 0..len {
            for (input, row) in
                [&mut collision.first, &mut collision.second].into_iter().zip(paths.first_move)
            {
                for (entry, digit) in field.digits_of(row as usize).take(l).enumerate() {
                    input.set(t, entry, digit);
                }
            }
            paths = self.paths[paths.next as usize];
        }
        collision
    }
}

impl Paths {
    /// Records the path that starts with the move `step` to the node `next`, if no longer path is
    /// known.
    #[inline]
    fn consider(&mut self, step: Move, next: u32, longest_from_next: u32) {
        if longest_from_next >= self.longest {
            (self.longest, self.first_move, self.next) = (longest_from_next + 1, step, next);
        }
    }
}
