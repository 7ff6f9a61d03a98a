//! Figures of which only bounds may be known. Where the two bounds agree in all the digits shown, those
//! digits are the figure's own. Otherwise both are shown, each rounded away from the other, so that the
//! figure still lies between them.

use fapkc_keygen::{
    Count,
    num_bigint::BigUint,
    plumbing::{Bounds, KeyCount},
};

use super::figures;

/// The sentence that a report prints once, if any of its figures rests on bounds.
pub const PROVED_BY_BOUNDS: &str = "Where an exact count would take too long, the figures are proved by bounds. \
    A single figure is right in all its digits, and \"a to b\" gives both bounds.";

#[derive(Clone, Copy, PartialEq)]
enum Rounding {
    Down,
    Up,
}

/// `7.33e96`, or `7.32e96 to 7.35e96`.
pub fn count(bounds: &Bounds) -> String {
    agreed_or_both([&bounds.least, &bounds.greatest], figures::count, rounded_count)
}

/// The base-2 logarithm, as in `321.78`. It is `None` for a count of zero.
pub fn bits(bounds: &Bounds) -> Option<String> {
    let ends = [bounds.least.log2()?, bounds.greatest.log2()?];
    Some(agreed_or_both(
        ends,
        |bits| format!("{bits:.2}"),
        |bits, way| format!("{:.2}", way.to_decimals(bits, 2)),
    ))
}

/// `7.33e96 (321.78 bits)`.
pub fn count_and_bits(bounds: &Bounds) -> String {
    bits(bounds).map_or("0".into(), |bits| format!("{} ({bits} bits)", count(bounds)))
}

/// A count, or what is known of one that was too costly.
pub fn key_count(count: &KeyCount) -> String {
    match count {
        KeyCount::Exact(count) => count_and_bits(&Bounds::exactly(count.clone())),
        KeyCount::Between(least, greatest) => {
            count_and_bits(&Bounds { least: least.clone(), greatest: greatest.clone() })
        }
        KeyCount::Unknown => "an unknown number".into(),
    }
}

/// `at most 7.34e96 (321.79 bits)`.
pub fn at_most(count: &Count) -> String {
    let bits = Rounding::Up.to_decimals(count.log2().unwrap_or(0.0), 2);
    format!("at most {} ({bits:.2} bits)", rounded_count(count, Rounding::Up))
}

/// The least and the greatest share that `part` can be of `whole`, each as a part and a whole.
pub fn shares<'a>(part: &'a Bounds, whole: &'a Bounds) -> [(&'a Count, &'a Count); 2] {
    [(&part.least, &whole.greatest), ((&part.greatest).min(&whole.least), &whole.least)]
}

/// `part` as a percentage of `whole`.
pub fn percent(part: &Bounds, whole: &Bounds, decimals: usize) -> String {
    agreed_or_both(
        shares(part, whole),
        |(part, whole)| figures::percent(part, whole, decimals),
        |(part, whole), way| rounded_percent(part, whole, decimals, way),
    )
}

fn agreed_or_both<T: Copy>(
    [low, high]: [T; 2],
    nearest: impl Fn(T) -> String,
    rounded: impl Fn(T, Rounding) -> String,
) -> String {
    match nearest(low) {
        agreed if agreed == nearest(high) => agreed,
        _ => format!("{} to {}", rounded(low, Rounding::Down), rounded(high, Rounding::Up)),
    }
}

fn rounded_count(count: &Count, way: Rounding) -> String {
    let nearest = figures::count(count);
    let Some(exponent) =
        nearest.split_once('e').and_then(|(_, exponent)| exponent.parse::<u32>().ok())
    else {
        return nearest;
    };
    // The nearest figure may have been rounded up to a power of ten, and then the count has a digit fewer.
    let (count, ten) = (count.as_biguint(), BigUint::from(10u8));
    let unit = ten.pow(if *count < ten.pow(exponent) { exponent - 3 } else { exponent - 2 });
    let digits = match way {
        Rounding::Down => count / &unit,
        Rounding::Up => (count + &unit - 1u8) / &unit,
    };
    format!("{:e}", Count::from(digits * unit))
}

fn rounded_percent(part: &Count, whole: &Count, decimals: usize, way: Rounding) -> String {
    let Some(log10) = figures::log10_of_percent(part, whole).filter(|_| part != whole) else {
        return figures::percent(part, whole, decimals);
    };
    let value = 100.0 * part.share_of(whole);
    if value >= 0.1f64.powi(decimals as i32) {
        return format!("{:.decimals$}%", way.to_decimals(value, decimals).min(100.0));
    }
    let digits = way.to_decimals(10f64.powf(log10 - log10.floor()), 1);
    format!("{digits:.1}e{}%", log10.floor())
}

impl Rounding {
    fn to_decimals(self, value: f64, decimals: usize) -> f64 {
        // The value is a float, so it moves a little first, by more than its error.
        let (scale, margin) = (10f64.powi(decimals as i32), 1e-9);
        match self {
            Self::Down => ((value - margin) * scale).floor().max(0.0) / scale,
            Self::Up => ((value + margin) * scale).ceil() / scale,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn between(least: u64, greatest: u64) -> Bounds {
        Bounds { least: least.into(), greatest: greatest.into() }
    }

    #[test]
    fn bounds_that_differ_are_rounded_outwards() {
        assert_eq!(count(&between(123_400_000, 123_499_999)), "1.23e8");
        assert_eq!(count(&between(123_900_000, 125_100_000)), "1.23e8 to 1.26e8");
        assert_eq!(count(&between(999_900_000, 1_020_000_000)), "9.99e8 to 1.02e9");
        assert_eq!(count(&between(500_000_000, 999_100_000)), "5.00e8 to 1.00e9");
        assert_eq!(count(&between(7, 9)), "7 to 9");
        assert_eq!(bits(&between(1023, 1025)).unwrap(), "10.00");
        assert_eq!(bits(&between(1023, 1029)).unwrap(), "9.99 to 10.01");

        let whole = between(1_000_000_000, 1_000_000_000);
        assert_eq!(percent(&between(123_490_000, 123_510_000), &whole, 2), "12.35%");
        assert_eq!(percent(&between(123_490_000, 123_610_000), &whole, 2), "12.34% to 12.37%");
        assert_eq!(percent(&between(19, 21), &whole, 2), "1.8e-6% to 2.2e-6%");
        assert_eq!(percent(&between(0, 2_000_000_000), &whole, 2), "0% to 100%");
        assert_eq!(percent(&between(999_999_999, 1_000_000_000), &whole, 2), "99.99% to 100%");
    }
}
