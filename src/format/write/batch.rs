//! Draws and writes many keys on many threads, in order.

use std::{
    io::{self, Write},
    ops::{Range, RangeInclusive},
    sync::{Condvar, Mutex, PoisonError},
};

use super::Writer;
use crate::{
    error::Result,
    key::{Key, KeyGenerator},
    threads,
    wiped::Wiped,
};

/// About the entries that a thread draws before it takes its turn to write.
const CHUNK_ENTRIES: usize = 1 << 17;

/// What [`write_keys`] can say of the keys once they are gone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Batch {
    /// From the least true delay to the greatest.
    pub delays: RangeInclusive<usize>,
    /// From the least total delay to the greatest.
    pub total_delays: RangeInclusive<usize>,
}

impl Batch {
    fn merged(self, other: Self) -> Self {
        let span = |a: RangeInclusive<usize>, b: RangeInclusive<usize>| {
            *a.start().min(b.start())..=*a.end().max(b.end())
        };
        Self {
            delays: span(self.delays, other.delays),
            total_delays: span(self.total_delays, other.total_delays),
        }
    }
}

impl From<&Key> for Batch {
    fn from(key: &Key) -> Self {
        Self {
            delays: key.delay()..=key.delay(),
            total_delays: key.total_delay()..=key.total_delay(),
        }
    }
}

/// The output, and whose turn it is.
struct Turns<W> {
    output: W,
    next_chunk: u64,
    outcome: io::Result<()>,
}

/// Writes the keys with these indices, one a line and in order, drawing them
/// [on all cores](crate::with_threads). Memory does not grow with their number. The result is `None` for
/// an empty range.
///
/// # Errors
/// If writing fails.
pub fn write_keys(
    generator: &KeyGenerator,
    indices: Range<u64>,
    output: impl Write + Send,
) -> Result<Option<Batch>> {
    let (l, m) = (generator.space().l(), generator.space().m());
    let n = generator.space().greatest_size();
    // The rest of a key's line is as long as about 100 entries.
    let chunk_len = CHUNK_ENTRIES.div_ceil((n + l) * (n + m) + 100) as u64;
    let chunks = indices.end.saturating_sub(indices.start).div_ceil(chunk_len);
    let turn_passed = Condvar::new();
    let turns = Mutex::new(Turns { output, next_chunk: 0, outcome: Ok(()) });

    let batches = threads::share_chunks(chunks, |chunks| -> Result<Option<Batch>> {
        let (mut writer, mut batch) = (Writer::one_per_line(Wiped::<u8>::default()), None);
        for chunk in chunks {
            let first = indices.start + chunk * chunk_len;
            for key in (first..indices.end.min(first.saturating_add(chunk_len)))
                .map(|index| generator.key(index))
            {
                writer.write_key(&key)?;
                batch = batch.into_iter().chain([Batch::from(&key)]).reduce(Batch::merged);
            }
            let text = writer.flushed()?;
            let waiting = turns.lock().unwrap_or_else(PoisonError::into_inner);
            let is_early =
                |turns: &mut Turns<_>| turns.next_chunk != chunk && turns.outcome.is_ok();
            let mut turn =
                turn_passed.wait_while(waiting, is_early).unwrap_or_else(PoisonError::into_inner);
            if turn.outcome.is_err() {
                break;
            }
            // The others wake once the lock is free, even if the caller's writer panics.
            turn_passed.notify_all();
            turn.next_chunk += 1;
            turn.outcome = Err(io::ErrorKind::Other.into());
            turn.outcome = turn.output.write_all(text);
            drop(turn);
            text.truncate(0);
        }
        Ok(batch)
    });
    let Turns { mut output, outcome, .. } =
        turns.into_inner().unwrap_or_else(PoisonError::into_inner);
    outcome.and_then(|()| output.flush())?;
    Ok(batches.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().reduce(Batch::merged))
}
