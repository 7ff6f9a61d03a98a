//! Each shortcut beside the stepper, on pieces that end on every side of its blocks.

use super::{super::prepare::Prepared, *};
use crate::{
    algebra::{Field, Matrix, convolution::BLOCK, simd},
    lft::{Lft, MemoryForm},
    random::{Draws, Seed},
};

/// Enough symbols to repay preparing blocks, for the transducers here.
const LONG: usize = 4000;

/// A memory form with l inputs and m outputs. Its input shows in full after two steps.
fn transducer(draws: &mut Draws, field: Field, [l, m, h, k]: [usize; 4]) -> Lft {
    let mut inputs = Vec::from_iter((0..=h).map(|_| draws.matrix(field, m, l)));
    inputs[..3].fill(Matrix::zero(field, m, l));
    (0..l).for_each(|i| inputs[2].set(i, i, 1));
    let outputs = (0..k).map(|_| draws.matrix(field, m, m)).collect();
    MemoryForm::new(inputs, outputs).unwrap().to_lft()
}

fn entries(draws: &mut Draws, field: Field, len: usize) -> Vec<u8> {
    draws.matrix(field, 1, len).entries().to_vec()
}

fn stepping(machine: Machine) -> Pump {
    Pump { shortcut: Shortcut::None, ..Pump::new(machine, 8) }
}

/// Compares the outputs and the states after pieces of so many symbols, and returns the way that was
/// taken, with all the output.
fn compare(machine: &Machine, input: &[u8], pieces: &[usize]) -> (Shortcut, Vec<u8>) {
    let (mut fast, mut slow) = (Pump::new(machine.clone(), 8), stepping(machine.clone()));
    let (mut rest, mut all) = (input, Vec::new());
    for &symbols in pieces {
        let piece = rest.split_off(..symbols * machine.input_len).unwrap();
        let output = fast.push_entries(piece).unwrap();
        assert!(output == slow.push_entries(piece).unwrap(), "{symbols} in {:?}", machine.field());
        assert_eq!(fast.state(), slow.state(), "{symbols} in {:?}", machine.field());
        all.extend(output);
    }
    (fast.shortcut, all)
}

#[test]
fn blocks_match_the_stepper_at_every_boundary_on_every_path() {
    let mut draws = Seed::from_text("blocks").draws(0);
    for (q, l, m, h) in [
        (3, 8, 8, 16),
        (251, 3, 5, 7),
        (256, 8, 9, 16),
        (16, 9, 9, 40),
        (9, 9, 9, 4),
        (243, 1, 2, 3),
    ] {
        let field = Field::new(q).unwrap();
        let lft = transducer(&mut draws, field, [l, m, h, 0]);
        let state = entries(&mut draws, field, lft.n());
        let ends = [3 * h + BLOCK / 4, BLOCK, h + BLOCK, h + 2 * BLOCK];
        let around = ends.into_iter().flat_map(|end| end - 1..end + 2);
        let pieces = Vec::from_iter([LONG, 1, 0].into_iter().chain(around));
        let input = entries(&mut draws, field, l * pieces.iter().sum::<usize>());
        simd::on_every_path(|| {
            let machine = Prepared::new(&lft, Some(&state)).unwrap().forward();
            assert!(matches!(compare(&machine, &input, &pieces).0, Shortcut::Blocks(_)), "{q}");
        });
    }
}

#[test]
fn the_greatest_sums_do_not_overflow_a_lane() {
    let (field, l, h) = (Field::new(251).unwrap(), 128, 30);
    let mut full = Matrix::zero(field, 1, l);
    (0..l).for_each(|j| full.set(0, j, 250));
    let lft = MemoryForm::new(vec![full; h + 1], vec![]).unwrap().to_lft();
    let machine = Prepared::new(&lft, None).unwrap().forward();
    let (way, _) = compare(&machine, &vec![250; l * 3 * LONG], &[3 * LONG]);
    assert!(matches!(way, Shortcut::Blocks(_)));
}

#[test]
fn feedback_is_left_to_the_stepper() {
    let (mut draws, field) = (Seed::from_text("feedback").draws(0), Field::new(3).unwrap());
    let lft = transducer(&mut draws, field, [2, 2, 3, 2]);
    let machine = Prepared::new(&lft, None).unwrap().forward();
    let (way, _) = compare(&machine, &entries(&mut draws, field, 2 * LONG), &[LONG]);
    assert!(matches!(way, Shortcut::None));
}

#[test]
fn packed_tables_match_the_stepper_at_every_boundary_in_both_directions() {
    let mut draws = Seed::from_text("packed").draws(0);
    for (q, shape) in [(2, [8, 8, 16, 1]), (2, [3, 5, 4, 2]), (4, [2, 3, 3, 1]), (8, [3, 3, 3, 1])]
    {
        let field = Field::new(q).unwrap();
        let lft = transducer(&mut draws, field, shape);
        let prepared = Prepared::new(&lft, Some(&entries(&mut draws, field, lft.n()))).unwrap();
        let pieces = Vec::from_iter([10 * LONG].into_iter().chain(0..300));
        let input = entries(&mut draws, field, lft.l() * pieces.iter().sum::<usize>());
        let (way, output) = compare(&prepared.forward(), &input, &pieces);
        assert!(matches!(way, Shortcut::PackedTables(..)), "{q}");
        let (way, recovered) = compare(&prepared.backward().unwrap(), &output, &pieces);
        assert!(matches!(way, Shortcut::PackedTables(..)), "{q}");
        assert!(recovered == input[..input.len() - 2 * lft.l()]);
    }
}

#[test]
fn a_symbol_that_no_input_gives_is_named_wherever_it_stands_in_a_block() {
    let (mut draws, field) = (Seed::from_text("checks").draws(0), Field::new(2).unwrap());
    let prepared = Prepared::new(&transducer(&mut draws, field, [3, 5, 4, 2]), None).unwrap();
    let input = entries(&mut draws, field, 3 * (10 * LONG + 400));
    let output = stepping(prepared.forward()).push_entries(&input).unwrap();
    let (start, end) = output.split_at(5 * 10 * LONG);
    let decoder = prepared.backward().unwrap();
    let mut pumps = [Pump::new(decoder.clone(), 8), stepping(decoder)];
    for pump in &mut pumps {
        pump.push_entries(start).unwrap();
    }
    assert!(matches!(pumps[0].shortcut, Shortcut::PackedTables(..)));
    for symbol in 0..300 {
        let mut damaged = end.to_vec();
        damaged[5 * symbol + 4] ^= 1;
        let [fast, slow] = pumps.clone().map(|mut pump| {
            let mut output = Wiped::default();
            assert!(pump.push(&damaged, &mut output).is_err());
            (pump.invalid_symbol(), output)
        });
        assert!(fast == slow, "{symbol}");
    }
}
