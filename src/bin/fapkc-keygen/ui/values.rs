//! Numbers, lists and ranges on the command line.

use std::{num::IntErrorKind, ops::RangeInclusive};

use fapkc_keygen::{limits::MAX_SWEEP_POINTS, plumbing::field_orders};

/// Numbers, in the order given. There is at least one.
#[derive(Clone)]
pub struct List(pub Vec<u64>);

/// The orders of fields, in the order given.
#[derive(Clone)]
pub struct Orders(pub Vec<u32>);

impl List {
    pub fn sizes(&self) -> Vec<usize> {
        self.0.iter().copied().map(saturated_size).collect()
    }
}

/// A number too large for its type becomes the largest: any τ is valid, and for the rest the
/// library's error names the true limit.
pub fn natural(text: &str) -> Result<u64, String> {
    match text.trim().parse() {
        Ok(number) => Ok(number),
        Err(error)
            if *error.kind() == IntErrorKind::PosOverflow
                && text.bytes().all(|byte| byte.is_ascii_digit()) =>
        {
            Ok(u64::MAX)
        }
        Err(_) => Err("expected a whole number that is not negative".into()),
    }
}

pub fn size(text: &str) -> Result<usize, String> {
    natural(text).map(saturated_size)
}

pub fn order(text: &str) -> Result<u32, String> {
    natural(text).map(saturated_order)
}

pub fn count(text: &str) -> Result<u64, String> {
    let count = natural(text).ok().filter(|&count| count > 0);
    count.ok_or("expected a whole number, at least 1".into())
}

pub fn list(text: &str) -> Result<List, String> {
    let mut numbers = Vec::new();
    for item in text.split(',') {
        // The library refuses a list that is longer than its limit.
        numbers.extend(range(item)?.take(MAX_SWEEP_POINTS + 1 - numbers.len()));
    }
    Ok(List(numbers))
}

/// As [`list`], but a range stands for the prime powers in it. The library checks a number that stands alone.
pub fn orders(text: &str) -> Result<Orders, String> {
    let mut orders = Vec::new();
    for item in text.split(',') {
        let numbers = range(item)?.map(saturated_order);
        if item.contains("..") {
            orders.extend(field_orders(numbers).map_err(|error| error.to_string())?);
        } else {
            orders.extend(numbers);
        }
    }
    Ok(Orders(orders))
}

/// One item of a list: a range, or a number.
fn range(item: &str) -> Result<RangeInclusive<u64>, String> {
    let bound = |text| {
        natural(text)
            .map_err(|_| "expected a whole number, a list such as 2,4,8 or a range such as 1..10")
    };
    let (first, last) = item.split_once("..=").or(item.split_once("..")).unwrap_or((item, item));
    let (first, last) = (bound(first)?, bound(last)?);
    if first > last {
        return Err(format!("the range {first}..{last} is empty; put the smaller number first"));
    }
    Ok(first..=last)
}

fn saturated_order(number: u64) -> u32 {
    u32::try_from(number).unwrap_or(u32::MAX)
}

fn saturated_size(number: u64) -> usize {
    usize::try_from(number).unwrap_or(usize::MAX)
}
