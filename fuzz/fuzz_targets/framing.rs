//! Bytes come back exactly, and the decoder accepts only what the runner gives.
#![no_main]

use fapkc_keygen::{ByteDecoder, ByteRunner, KeySpace, Lft, Result, Seed};

fn run(lft: &Lft, data: &[u8]) -> Result<Vec<u8>> {
    let mut runner = ByteRunner::new(lft, None)?;
    Ok([runner.push(data)?, runner.finish()?].concat())
}

fn invert(lft: &Lft, output: &[u8], piece_len: usize) -> Result<Vec<u8>> {
    let (mut decoder, mut data) = (ByteDecoder::new(lft, None)?, Vec::new());
    for piece in output.chunks(piece_len) {
        data.extend(decoder.push(piece)?);
    }
    Ok([data, decoder.finish()?].concat())
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((header, data)) = input.split_first_chunk::<7>() else { return };
    let [bits, l, excess, n, delay, piece, repeats] = header.map(usize::from);
    let (l, n) = (1 + l % 9, 1 + n % 20);
    let space = KeySpace::of_size(l, l + excess % 4, n, n as u64).unwrap();
    let space = space.with_q(2 << (bits % 8)).unwrap().with_min_delay(delay % (n + 1)).unwrap();
    let keys = space.keys(&Seed::from_text(header));
    let key = keys.unwrap().key(0);

    // Repeats make some inputs long enough for the tables.
    let long = data.repeat(if repeats > 250 { 20 } else { 1 });
    assert_eq!(invert(key.lft(), &run(key.lft(), &long).unwrap(), 1 + piece).unwrap(), long);
    if let Ok(recovered) = invert(key.lft(), data, 1 + piece) {
        assert_eq!(run(key.lft(), &recovered).unwrap(), data);
    }
});
