//! Any text is refused, or gives a transfer function that writes back and is its transducer's.
#![no_main]

use fapkc_keygen::{
    TransferFunction,
    format::{self, Document, Writer},
};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&field, text)) = input.split_first() else { return };
    let (q, text) = ([2, 3, 4, 9, 251, 256][usize::from(field) % 6], String::from_utf8_lossy(text));
    let (matrix, denominator) =
        text.split_once('|').map_or((&*text, None), |(above, below)| (above, Some(below)));
    let rows = Vec::from_iter(matrix.split(';').map(|row| Vec::from_iter(row.split(','))));
    let Ok(function) = TransferFunction::from_text(q, &rows, denominator) else { return };
    if function.numerator().len().max(function.denominator().len()) * function.l() > 64 {
        return;
    }
    let (lft, mut written) = (function.to_lft().unwrap(), Vec::new());
    assert!(lft.is_canonical() && lft.is_reachable());
    assert_eq!(lft.transfer().unwrap(), function);
    Writer::new(&mut written).write_transfer(&function).unwrap();
    assert_eq!(format::read_one(&written[..]).unwrap(), Document::Transfer(lft));
});
