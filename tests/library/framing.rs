//! The byte framing.

use fapkc_keygen::{ByteDecoder, ByteRunner, ErrorKind, Lft, Result};

use crate::{
    key_with_delay,
    model::{Dice, Model},
};

fn run(lft: &Lft, state: Option<&[u8]>, data: &[u8]) -> Vec<u8> {
    let mut runner = ByteRunner::new(lft, state).unwrap();
    [runner.push(data).unwrap(), runner.finish().unwrap()].concat()
}

fn invert(lft: &Lft, output: &[u8]) -> Result<Vec<u8>> {
    let mut decoder = ByteDecoder::new(lft, None)?;
    Ok([decoder.push(output)?, decoder.finish()?].concat())
}

/// The framing as `docs/formats.md` specifies it, bit by bit.
fn run_by_specification(model: &Model, delay: usize, state: &[u8], data: &[u8]) -> Vec<u8> {
    let (k, (l, m, _)) = (model.gf.q.ilog2() as usize, model.dimensions());
    let regroup = |values: &[u8], from: usize, to: usize| -> Vec<u8> {
        let bits: Vec<u8> =
            values.iter().flat_map(|value| (0..from).map(move |i| value >> i & 1)).collect();
        bits.chunks(to)
            .map(|bits| bits.iter().rev().fold(0, |value, bit| value << 1 | bit))
            .collect()
    };
    let group = (1..).find(|g| g * l * k % 8 == 0 && g * m * k % 8 == 0).unwrap();
    let group_bytes = group * l * k / 8;
    let mut padded = [data, &[1]].concat();
    padded.resize(
        padded.len().next_multiple_of(group_bytes) + delay.div_ceil(group) * group_bytes,
        0,
    );
    regroup(&model.run(state, &regroup(&padded, 8, k)), k, 8)
}

#[test]
fn every_shape_follows_the_specification_and_round_trips_in_pieces() {
    let mut dice = Dice::new(20);
    for round in 0..400 {
        let (q, l, n) = (
            dice.pick(&[2, 2, 2, 4, 8, 16, 32, 64, 128, 256]),
            1 + dice.below(9),
            1 + dice.below(20),
        );
        let (m, delay) = (l + dice.pick(&[0, 0, 1, 2, 7]), dice.below(n + 1));
        let (key, state) = (key_with_delay(q, l, m, n, delay), dice.entries(q, n));
        // The long ones reach the tables.
        let len = if round % 10 == 0 { 40_000 } else { dice.pick(&[0, 1, 2, 7, 8, 9, 100]) };
        let alphabet = dice.pick(&[1, 2, 256, 256]);
        let data = dice.entries(alphabet, len);

        let mut runner = ByteRunner::new(key.lft(), Some(&state)).unwrap();
        let output =
            [dice.in_pieces(&data, |piece| runner.push(piece).unwrap()), runner.finish().unwrap()]
                .concat();
        assert!(
            output == run_by_specification(&Model::of(key.lft()), delay, &state, &data),
            "{key:?}"
        );
        let mut decoder = ByteDecoder::new(key.lft(), Some(&state)).unwrap();
        let recovered = [
            dice.in_pieces(&output, |piece| decoder.push(piece).unwrap()),
            decoder.finish().unwrap(),
        ]
        .concat();
        assert!(recovered == data, "{key:?}");
    }
}

#[test]
fn the_widest_symbols_round_trip() {
    let data = Dice::new(21).entries(256, 3000);
    for (q, l, m) in [(2, 1, 128), (2, 127, 128), (2, 128, 128), (128, 127, 127), (256, 128, 128)] {
        let key = key_with_delay(q, l, m, 5, 2);
        assert_eq!(invert(key.lft(), &run(key.lft(), None, &data)).unwrap(), data);
    }
}

#[test]
fn whatever_the_decoder_accepts_is_what_the_runner_gives() {
    let mut dice = Dice::new(22);
    let (mut accepted, mut refused) = (0, 0);
    for (q, l, m, n, delay) in [
        (2, 8, 8, 16, 0),
        (2, 8, 8, 16, 10),
        (2, 1, 1, 3, 1),
        (2, 3, 5, 7, 4),
        (4, 2, 3, 4, 2),
        (256, 1, 1, 2, 1),
    ] {
        let key = key_with_delay(q, l, m, n, delay);
        for round in 0..500 {
            let len = if round % 50 == 0 { 30_000 } else { dice.below(40) };
            let mut output = run(key.lft(), None, &dice.entries(256, len));
            let anywhere = dice.below(output.len());
            let place = dice.pick(&[0, anywhere, anywhere, output.len() - 1]);
            match dice.below(3) {
                0 => output[place] ^= 1 << dice.below(8),
                1 => output.truncate(place),
                _ => output.insert(place, dice.pick(&[0, 1, 77])),
            }
            match invert(key.lft(), &output) {
                Ok(data) => {
                    assert!(run(key.lft(), None, &data) == output);
                    accepted += 1;
                }
                Err(error) => {
                    assert_eq!(error.kind(), ErrorKind::InvalidData);
                    refused += 1;
                }
            }
        }
    }
    assert!(accepted > 0 && refused > 2000);
}

#[test]
fn damage_deep_in_a_stream_is_placed() {
    let key = key_with_delay(2, 8, 16, 10, 0);
    let mut output = run(key.lft(), None, &Dice::new(23).entries(256, 100_000));
    output[2 * 77_777] ^= 1;
    assert!(invert(key.lft(), &output).unwrap_err().to_string().contains("symbol 77778"));
}
