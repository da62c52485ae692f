//! Seeded damage to text, for readers that must never panic.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

/// The same numbers on every run.
pub fn random() -> TestRng {
    TestRng::deterministic_rng(RngAlgorithm::XorShift)
}

/// Endless copies of `text`, each with a few stretches cut, repeated or replaced by `words`.
pub fn mutations(text: &str, words: &[&str]) -> impl Iterator<Item = String> {
    let mut random = random();
    std::iter::repeat_with(move || {
        let mut letters: Vec<char> = text.chars().collect();
        for _ in 0..random.random_range(1..4) {
            let start = random.random_range(0..=letters.len());
            let stretch = start..letters.len().min(start + random.random_range(0..5));
            let replacement = match random.random_range(0..4) {
                0 => Vec::new(),
                1 => letters[stretch.clone()].repeat(2),
                _ => words[random.random_range(0..words.len())].chars().collect(),
            };
            letters.splice(stretch, replacement);
        }
        letters.into_iter().collect()
    })
}
