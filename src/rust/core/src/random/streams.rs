//! Named streams of random numbers.

use rand::{RngExt, SeedableRng};

pub type Rng = rand::rngs::Xoshiro256PlusPlus;

/// The stream named by a seed and a path, such as `[chain, leg]`. Work that owns its stream gives
/// the same result on any thread or machine.
pub fn stream(seed: u64, path: &[u64]) -> Rng {
    path.iter().fold(Rng::seed_from_u64(seed), |mut rng, step| {
        Rng::seed_from_u64(rng.random::<u64>() ^ step)
    })
}
