//! Linear codes grown a column at a time, by the method of conditional expectations.
//!
//! Each message carries a *risk*, which is multiplied by a fixed penalty for every zero in its
//! codeword. A random column would raise the total risk by a known factor, and that gives the
//! Gilbert–Varshamov bound. Choosing the column's letters in turn does at least as well: letter i
//! fixes the new letter of the messages whose last non-zero letter is i, and each of those rules out one value.

use alloc::vec::Vec;
use core::iter::successors;

use streamcode_field::Field;

/// A systematic generator matrix that can grow.
#[derive(Debug)]
pub(crate) struct GreedyCode<'a, K> {
    alphabet: &'a K,
    rows: Vec<Vec<u8>>,
    /// The codeword's weight for each message whose last non-zero letter is 1, shortest first.
    /// Every other message is a multiple of one of these.
    weights: Vec<u32>,
    distance: u32,
    /// The risk of a message whose weight is this far above the distance.
    risks: Vec<f64>,
    /// The inverse of the penalty.
    relief: f64,
    /// The product of the new column's letters so far with every message of that many letters.
    products: Vec<u8>,
}

impl<'a, K: Field<Symbol = u8>> GreedyCode<'a, K> {
    /// The identity matrix, set to grow towards the relative distance `aim` < 1 − 1/|K|.
    pub(crate) fn new(alphabet: &'a K, dimension: usize, aim: f64) -> Self {
        let (order, bits) = (alphabet.order(), alphabet.bits() as usize);
        let unit = |i| (0..dimension).map(|j| u8::from(i == j)).collect();
        let weight = |head: usize, letters: usize| {
            (0..letters).filter(|i| head >> (i * bits) & (order - 1) != 0).count() as u32
        };
        let weights = (0..dimension).flat_map(|i| (0..1 << (i * bits)).map(move |head| (head, i)));
        let relief = aim / ((1.0 - aim) * (order - 1) as f64);
        Self {
            alphabet,
            rows: (0..dimension).map(unit).collect(),
            weights: weights.map(|(head, letters)| 1 + weight(head, letters)).collect(),
            distance: 1,
            risks: successors(Some(1.0), |risk| Some(risk * relief)).take(dimension).collect(),
            relief,
            products: Vec::new(),
        }
    }

    pub(crate) fn rows(&self) -> &[Vec<u8>] {
        &self.rows
    }

    pub(crate) fn distance(&self) -> u32 {
        self.distance
    }

    /// Adds one column.
    pub(crate) fn grow(&mut self) {
        // Risks too small to matter stop at a floor, clear of the slow subnormal numbers.
        self.risks.push((self.risks[self.risks.len() - 1] * self.relief).max(1e-200));
        self.products.clear();
        self.products.push(0);
        let (order, dimension) = (self.alphabet.order(), self.rows.len());
        let mut unsettled = &mut self.weights[..];
        for (i, row) in self.rows.iter_mut().enumerate() {
            let (weights, rest) = unsettled.split_at_mut(self.products.len());
            unsettled = rest;
            let mut at_risk = [0.0; 256];
            for (&weight, &product) in weights.iter().zip(&self.products) {
                at_risk[usize::from(product)] += self.risks[(weight - self.distance) as usize];
            }
            let letter = (0..order).min_by(|&a, &b| at_risk[a].total_cmp(&at_risk[b]));
            let letter = letter.unwrap_or_default() as u8;
            row.push(letter);
            for (weight, &product) in weights.iter_mut().zip(&self.products) {
                *weight += u32::from(product != letter);
            }
            if i + 1 < dimension {
                for coefficient in 1..order {
                    let (term, start) =
                        (self.alphabet.mul(coefficient as u8, letter), self.products.len());
                    self.products.extend_from_within(..weights.len());
                    self.products[start..].iter_mut().for_each(|product| *product ^= term);
                }
            }
        }
        self.distance = self.weights.iter().copied().min().unwrap_or_default();
    }
}
