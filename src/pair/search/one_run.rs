//! Decoding with the tables of the search: finds a run of inputs that gives the next outputs.
//!
//! After as many outputs as the delay and one more, all the runs that give them start with the same
//! input. So a depth-first search may stop at the first whole run that it finds. Before that, many partial
//! runs can fit: if an entry of the input shows only d steps later, `q^d` of them do.

use super::runs::Transitions;
use crate::{
    algebra::{Row, Vector, copy_row},
    random::Seed,
    stream::Lookup,
    wiped::Wiped,
};

/// Decoding is called slow if more partial runs of one length than this can fit the same outputs.
const MANY_RUNS: usize = 1000;
/// How many messages of each kind are tried to find that out.
const SAMPLES: usize = 32;

impl Lookup for Transitions {
    fn find(&self, outputs: &[u8], recent: &[u8], message: &mut [u8]) -> bool {
        let (field, m) = (self.field, self.coefficients[0].rows());
        let len = outputs.len() / m;
        let mut packed = Vector::zeroed(len * self.block);
        for (output, words) in outputs.chunks(m).zip(packed.chunks_mut(self.block)) {
            field.pack(output, words);
        }
        self.try_runs(&packed, field.number_of(recent.iter().copied()), |run| {
            if run.len() == len {
                message
                    .iter_mut()
                    .zip(field.digits_of(run[0]))
                    .for_each(|(entry, digit)| *entry = digit);
            }
            run.len() == len
        })
    }

    /// Decodes some messages that repeat one symbol, and some random ones. The seed is fixed, so
    /// the answer is always the same.
    fn is_slow(&self, delay: usize) -> bool {
        let mut draws = Seed::from_text("fapkc-keygen/slow/1").draws(0);
        let len = self.lag + delay + 1;
        let repeated = (0..self.inputs.min(SAMPLES)).map(|input| vec![input; len]);
        let random = (0..SAMPLES)
            .map(|_| Vec::from_iter((0..len).map(|_| draws.bits(32) as usize % self.inputs)));
        repeated.chain(random).any(|message| {
            let (past, inputs) = message.split_at(self.lag);
            let window = past
                .iter()
                .fold(0, |window, input| self.window_after(input + self.inputs * window));
            let mut runs_by_length = vec![0; inputs.len() + 1];
            self.try_runs(&self.outputs_of(window, inputs), window, |run| {
                runs_by_length[run.len()] += 1;
                runs_by_length[run.len()] > MANY_RUNS
            })
        })
    }
}

impl Transitions {
    /// Visits each run that starts after `window`, and whose outputs equal the first one or more of
    /// the packed `outputs`. A run is given as its rows in the table. The search stops as soon as
    /// `is_enough` accepts a run, and the result says whether that happened.
    fn try_runs(
        &self,
        outputs: &Row,
        window: usize,
        mut is_enough: impl FnMut(&[usize]) -> bool,
    ) -> bool {
        let (field, block) = (self.field, self.block);
        let mut wanted = Vector::zeroed(block);
        let mut run = Wiped::<usize>::with_capacity(outputs.len() / block);
        loop {
            let mut next = outputs.chunks(block).nth(run.len()).and_then(|output| {
                // The next input must contribute this output, less what the earlier inputs of the
                // run add to it.
                copy_row(&mut wanted, output);
                for (age, &row) in (1..self.coefficients.len()).zip(run.iter().rev()) {
                    field.add_scaled(
                        &mut wanted,
                        field.neg(1),
                        &self.row(row)[age * block..][..block],
                    );
                }
                self.preimages
                    .first(run.last().map_or(window, |&row| self.window_after(row)), &wanted)
            });
            // At a dead end, the latest input that has an alternative is changed.
            while next.is_none() {
                let Some(&last) = run.last() else { return false };
                run.truncate(run.len() - 1);
                next = self.preimages.after(last);
            }
            run.extend(next.as_slice());
            if is_enough(&run) {
                return true;
            }
        }
    }

    /// The packed outputs that these inputs add after `window`.
    fn outputs_of(&self, mut window: usize, inputs: &[usize]) -> Vector {
        let mut outputs = Vector::zeroed(inputs.len() * self.block);
        for (step, input) in inputs.iter().enumerate() {
            let row = input + self.inputs * window;
            let later = &mut outputs[step * self.block..];
            let len = later.len().min(self.row(row).len());
            self.field.add_scaled(&mut later[..len], 1, &self.row(row)[..len]);
            window = self.window_after(row);
        }
        outputs
    }
}
