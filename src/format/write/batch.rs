//! Draws and writes many keys on many threads, in order.

use std::{
    io::Write,
    ops::{Range, RangeInclusive},
};

use super::Writer;
use crate::{
    error::Result,
    key::{Key, KeyGenerator},
    threads::{self, Turns},
    watch,
    wiped::Wiped,
};

/// About the entries that a thread draws before it takes its turn to write.
const CHUNK_ENTRIES: usize = 1 << 17;

/// What [`write_keys`] can say of the keys once they are gone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Batch {
    /// From the least delay to the greatest.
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
    let turns = Turns::new(output);

    let batches = threads::share_chunks(chunks, |chunks| -> Result<Option<Batch>> {
        let mut writer = Writer::one_per_line(Wiped::<u8>::default());
        let mut batch: Option<Batch> = None;
        for chunk in chunks {
            let ticket = turns.ticket(chunk);
            let first = indices.start + chunk * chunk_len;
            let end = indices.end.min(first.saturating_add(chunk_len));
            for index in first..end {
                let key = watch::unwatched(|| generator.key(index));
                writer.write_key(&key)?;
                batch = Some(match batch {
                    Some(so_far) => so_far.merged(Batch::from(&key)),
                    None => Batch::from(&key),
                });
            }
            let text = writer.flushed()?;
            if !ticket.take_turn(|output| output.write_all(text))? {
                break;
            }
            text.truncate(0);
        }
        Ok(batch)
    });
    let batches = batches.into_iter().collect::<Result<Vec<_>>>()?;
    turns.into_inner().flush()?;
    Ok(batches.into_iter().flatten().reduce(Batch::merged))
}
