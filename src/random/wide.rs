//! The ChaCha20 key stream from a vector kernel, a kilobyte at a time.

use crate::{
    algebra::simd::{self, CHACHA_BYTES, ChaChaBlocks},
    wiped::wipe,
};

const BLOCK_BYTES: usize = 64;

pub(super) struct Wide {
    buffer: [u8; CHACHA_BYTES],
    used: usize,
    kernel: ChaChaBlocks,
    key: [u8; 32],
    nonce: u64,
    next_block: u64,
}

impl Wide {
    /// The stream from its start, if the processor can run the kernel.
    pub(super) fn new(key: [u8; 32], nonce: u64) -> Option<Self> {
        Some(Self {
            kernel: simd::chacha20_blocks()?,
            buffer: [0; CHACHA_BYTES],
            used: CHACHA_BYTES,
            key,
            nonce,
            next_block: 0,
        })
    }

    #[inline]
    pub(super) fn next_u64(&mut self) -> u64 {
        let word = u64::from_le_bytes(self.unused().as_chunks().0[0]);
        self.used += size_of::<u64>();
        word
    }

    /// The length must be a multiple of 8.
    pub(super) fn fill_bytes(&mut self, mut bytes: &mut [u8]) {
        while !bytes.is_empty() {
            let unused = self.unused();
            let (now, later) = bytes.split_at_mut(unused.len().min(bytes.len()));
            now.copy_from_slice(&unused[..now.len()]);
            (self.used, bytes) = (self.used + now.len(), later);
        }
    }

    #[inline]
    fn unused(&mut self) -> &[u8] {
        if self.used == CHACHA_BYTES {
            (self.kernel)(&self.key, self.nonce, self.next_block, &mut self.buffer);
            (self.used, self.next_block) =
                (0, self.next_block + (CHACHA_BYTES / BLOCK_BYTES) as u64);
        }
        &self.buffer[self.used..]
    }
}

impl Drop for Wide {
    /// The key is derived from a seed, and would let guesses of that be tested.
    fn drop(&mut self) {
        wipe(&mut self.key);
        wipe(&mut self.buffer);
    }
}

#[cfg(test)]
mod tests {
    use crate::{algebra::simd, random::Seed};

    #[test]
    fn it_is_the_stream_of_rand_chacha_on_every_path() {
        simd::on_every_path(|| {
            for nonce in [0, 1, u64::MAX] {
                let draws = || Seed::from_text("wide").draws(nonce);
                let (mut plain, mut wide) = (draws(), draws().for_samples());
                for len in [8, 1016, 1024, 0, 2304, 5000] {
                    let (mut expected, mut found) = (vec![0; len], vec![0; len]);
                    plain.fill_bytes(&mut expected);
                    wide.fill_bytes(&mut found);
                    assert_eq!((expected, plain.bits(64)), (found, wide.bits(64)));
                }
            }
        });
    }
}
