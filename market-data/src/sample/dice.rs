//! Seeded chance. The draws are spelled out here so that no library update can change the sample.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

pub(super) struct Dice(ChaCha8Rng);

impl Dice {
    pub(super) fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub(super) fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * f64::from(self.0.next_u32()) / 4_294_967_296.0
    }

    pub(super) fn chance(&mut self, probability: f64) -> bool {
        self.between(0.0, 1.0) < probability
    }

    pub(super) fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }

    pub(super) fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// Nearly normal, with mean 0 and deviation 1: the sum of four bytes, which is quick.
    pub(super) fn bell(&mut self) -> f64 {
        let [a, b, c, d] = self.0.next_u32().to_le_bytes();
        (f64::from(a) + f64::from(b) + f64::from(c) + f64::from(d) - 510.0) / 147.8
    }

    /// A log-normal multiplier around 1.
    pub(super) fn scatter(&mut self, deviation: f64) -> f64 {
        libm::exp(deviation * self.bell())
    }
}
