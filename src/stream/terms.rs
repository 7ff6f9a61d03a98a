//! The nonlinear terms of a public key, which are products of entries of its recent inputs. This
//! file checks how they are written, and evaluates them on a stream.

use std::{collections::HashMap, fmt::Write, sync::Arc};

use crate::{
    algebra::{Field, copy_symbol},
    error::{Error, Result},
    limits::{MAX_FACTORS, MAX_TERMS},
    wiped::Wiped,
};

/// Entry `entry` of the input `lag` steps ago: `x_(t−lag)[entry]`. Both are counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Factor {
    /// How many steps ago.
    pub lag: usize,
    /// Which entry of that symbol.
    pub entry: usize,
}

/// Products of entries of the recent inputs, in the order of their columns. Each has its factors in
/// ascending order.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Terms(Vec<Vec<Factor>>);

impl Terms {
    /// `x_t[i] · x_(t−1)[i]` for each i.
    pub(crate) fn entrywise(l: usize) -> Self {
        Self((0..l).map(|entry| vec![Factor { lag: 0, entry }, Factor { lag: 1, entry }]).collect())
    }

    /// Checks that the terms are in their standard form, in which a transducer has only one set of
    /// coefficients. Each term has two factors or more, one of them from the latest input, and none
    /// q times. In any other form, the linear attack could mistake a product that is linear, or
    /// already known, for a new unknown.
    pub(crate) fn new(mut terms: Vec<Vec<Factor>>, field: Field, l: usize) -> Result<Self> {
        if terms.len() > MAX_TERMS || terms.iter().map(Vec::len).sum::<usize>() > MAX_FACTORS {
            return Err(Self::too_many());
        }
        for term in terms.iter_mut() {
            term.sort_unstable();
        }
        let mut numbers = HashMap::new();
        for (number, term) in (1..).zip(&terms) {
            let repeat = numbers
                .insert(term, number)
                .map(|first| format!("is term {first} again; add their columns, and keep one"));
            if let Some(fault) = fault_of(term, field, l).or(repeat) {
                return Err(Error::argument(format!("term {number}, {}, {fault}", spelled(term))));
            }
        }
        Ok(Self(terms))
    }

    /// The terms that belong to these columns of the product coefficients, in the given order.
    pub(crate) fn only(&self, columns: &[usize]) -> Self {
        Self(columns.iter().map(|&column| self.0[column].clone()).collect())
    }

    pub(crate) fn too_many() -> Error {
        Error::limit(format!(
            "the terms are past the limits of {MAX_TERMS} terms and {MAX_FACTORS} factors in all"
        ))
    }

    pub(crate) fn list(&self) -> &[Vec<Factor>] {
        &self.0
    }

    pub(crate) fn is_entrywise(&self, l: usize) -> bool {
        *self == Self::entrywise(l)
    }

    pub(crate) fn greatest_lag(&self) -> usize {
        self.0.iter().flatten().map(|factor| factor.lag).max().unwrap_or(0)
    }
}

/// Says why a term is not in the standard form, and how to rewrite it. The term's factors must be
/// in ascending order.
fn fault_of(term: &[Factor], field: Field, l: usize) -> Option<String> {
    let q = field.order() as usize;
    if let Some(Factor { entry, .. }) = term.iter().find(|factor| factor.entry >= l) {
        return Some(format!(
            "has entry {entry}, but entries count from 0 to l − 1 = {}; a factor is [lag, entry]",
            l - 1
        ));
    }
    let runs = || term.chunk_by(Factor::eq);
    let reduced =
        Vec::from_iter(runs().flat_map(|run| &run[..(run.len() - 1) % (q - 1) + 1]).copied());
    let power = if reduced == term {
        String::new()
    } else {
        format!("has a factor {q} times, but x^{q} = x over {field}, so it ")
    };
    Some(match reduced[..] {
        [] => "is a constant, which a public key cannot have; leave it out, and add the constant to the outputs yourself".into(),
        [Factor { lag, entry }] => format!(
            "{power}is linear; add its column of product_coefficients[j] to column {entry} of input_coefficients[j + {lag}]"
        ),
        [Factor { lag: least @ 1.., .. }, ..] => {
            let earlier = Vec::from_iter(reduced.iter().map(|&factor| Factor { lag: factor.lag - least, ..factor }));
            format!(
                "{power}has no factor with lag 0; write {}, and move its column from product_coefficients[j] to [j + {least}]",
                spelled(&earlier)
            )
        }
        _ if reduced != term => format!("{power}must be written {}", spelled(&reduced)),
        _ => return None,
    })
}

/// A term as it is written in a file, for an error message. Only its first few factors are shown.
fn spelled(term: &[Factor]) -> String {
    const SHOWN: usize = 12;
    let mut text = String::new();
    for Factor { lag, entry } in term.iter().take(SHOWN) {
        let _ = write!(text, "{}[{lag}, {entry}]", if text.is_empty() { "" } else { ", " });
    }
    format!("[{text}{}]", if term.len() > SHOWN { ", …" } else { "" })
}

/// Computes the values of the terms, one input symbol at a time. Terms that start with the same
/// factors share the product of those factors, so an S-box takes one multiplication for each term.
#[derive(Clone)]
pub(crate) struct Evaluator {
    field: Field,
    l: usize,
    pub(super) is_entrywise: bool,
    /// The entries of the last message symbols, the latest first. From the index `first_product` on
    /// come the products.
    values: Wiped<u8>,
    first_product: usize,
    /// For each product, the indices in `values` of its two factors. Both come before the product
    /// itself.
    products: Arc<[[usize; 2]]>,
    /// For each term, the index of its value in `values`.
    results: Arc<[usize]>,
}

impl Evaluator {
    /// An evaluator whose past inputs are all zero.
    pub(crate) fn new(terms: &Terms, field: Field, l: usize) -> Self {
        let first_product = (terms.greatest_lag() + 1) * l;
        let (mut products, mut known) = (Vec::new(), HashMap::new());
        let results = terms.0.iter().map(|term| {
            let product =
                term.iter().map(|factor| factor.lag * l + factor.entry).reduce(|so_far, factor| {
                    *known.entry([so_far, factor]).or_insert_with(|| {
                        products.push([so_far, factor]);
                        first_product + products.len() - 1
                    })
                });
            product.expect("a term has factors")
        });
        let results = results.collect();
        let values = Wiped::zeroed(first_product + products.len());
        Self {
            field,
            l,
            is_entrywise: terms.is_entrywise(l),
            values,
            first_product,
            products: products.into(),
            results,
        }
    }

    /// The number of terms.
    pub(crate) fn len(&self) -> usize {
        self.results.len()
    }

    /// The past symbols that the next step needs, the latest first.
    pub(crate) fn recent(&self) -> &[u8] {
        &self.values[..self.first_product - self.l]
    }

    pub(super) fn set_recent(&mut self, recent: &[u8]) {
        self.values[..recent.len()].copy_from_slice(recent);
    }

    /// The greatest lag in a term.
    pub(super) fn lag(&self) -> usize {
        self.first_product / self.l - 1
    }

    /// As [`step`](Self::step), for many symbols at once. A *plane* is the values of one entry, or
    /// of one term, in time order.
    ///
    /// `entries` holds a plane for each entry of the input. `terms` receives a plane for each term.
    /// Those are shorter by [`lag`](Self::lag) values, since the first symbols serve only as the
    /// past of the later ones. `products` is working space.
    pub(super) fn evaluate_planes(
        &self,
        entries: &[u8],
        products: &mut Wiped<u8>,
        terms: &mut [u8],
    ) {
        let longer = entries.len() / self.l;
        let len = longer - self.lag();
        products.resize(self.products.len() * len);
        for (index, factors) in self.products.iter().enumerate() {
            let (earlier, product) = products.split_at_mut(index * len);
            let [left, right] = factors.map(|value| match value.checked_sub(self.first_product) {
                Some(product) => &earlier[product * len..][..len],
                None => &entries[value % self.l * longer + self.lag() - value / self.l..][..len],
            });
            for ((product, &left), &right) in product.iter_mut().zip(left).zip(right) {
                *product = self.field.mul(left, right);
            }
        }
        for (term, value) in terms.chunks_exact_mut(len).zip(&*self.results) {
            term.copy_from_slice(&products[(value - self.first_product) * len..][..len]);
        }
    }

    /// Takes the next symbol, and writes the value of each term.
    #[inline]
    pub(crate) fn step(&mut self, symbol: &[u8], terms: &mut [u8]) {
        let values = &mut *self.values;
        values.copy_within(..self.first_product - self.l, self.l);
        copy_symbol(&mut values[..self.l], symbol);
        for (index, &[left, right]) in (self.first_product..).zip(&*self.products) {
            values[index] = self.field.mul(values[left], values[right]);
        }
        terms.iter_mut().zip(&*self.results).for_each(|(term, &index)| *term = values[index]);
    }
}
