//! A guard against hosts that pass fewer output buses than the layout has.
//!
//! nice-plug would read past the end of the host's array, and then render nothing. It is given
//! spare buffers in their place, and what lands in those is added to the main output.

use std::{ptr, slice};

use crate::buses::COUNT;

/// The left and right buffers of a bus.
pub(super) type ChannelPair = [*mut f32; 2];

/// A host's bus, if it has two usable channels.
///
/// # Safety
/// `channels` is null or points to `count` pointers.
pub(super) unsafe fn sides(channels: *mut *mut f32, count: usize) -> Option<ChannelPair> {
    if channels.is_null() || count < 2 {
        return None;
    }
    // SAFETY: the array has at least two pointers.
    let sides = unsafe { channels.cast::<ChannelPair>().read() };
    sides.iter().all(|side| !side.is_null()).then_some(sides)
}

#[derive(Default)]
pub(super) struct Outputs {
    buses: Vec<ChannelPair>,
    missing: [bool; COUNT],
    spare: Vec<f32>,
    max_frames: usize,
}

impl Outputs {
    pub(super) fn new(buses: usize, max_frames: usize) -> Self {
        let buses = vec![[ptr::null_mut(); 2]; buses.min(COUNT)];
        let spare = vec![0.0; buses.len() * 2 * max_frames];
        Self { buses, missing: [false; COUNT], spare, max_frames }
    }

    pub(super) fn count(&self) -> usize {
        self.buses.len()
    }

    /// Every bus of the layout: the one that `host` finds at its index, or else a spare one.
    /// `None` if a spare is needed and the block is longer than the host said it would be.
    pub(super) fn complete(
        &mut self,
        frames: usize,
        host: impl Fn(usize) -> Option<ChannelPair>,
    ) -> Option<&mut [ChannelPair]> {
        let spare = self.spare.as_mut_ptr();
        for (index, bus) in self.buses.iter_mut().enumerate() {
            let given = host(index);
            self.missing[index] = given.is_none();
            *bus = match given {
                Some(sides) => sides,
                None if frames > self.max_frames => return None,
                None => [0, 1].map(|side| spare.wrapping_add((index * 2 + side) * self.max_frames)),
            };
        }
        Some(&mut self.buses)
    }

    /// Adds the spare buses to the main one.
    ///
    /// # Safety
    /// [`complete`](Self::complete) has succeeded for this block, whose buffers are still valid.
    pub(super) unsafe fn add_spares_to_main(&self, frames: usize) {
        let Some((main, others)) = self.buses.split_first() else { return };
        let spares = others.iter().zip(&self.missing[1..]).filter(|(_, missing)| **missing);
        for (&spare, &main) in spares.flat_map(|(spare, _)| spare.iter().zip(main)) {
            // SAFETY: both hold `frames` samples, and no other bus shares a spare buffer.
            let (spare, main) = unsafe {
                (slice::from_raw_parts(spare, frames), slice::from_raw_parts_mut(main, frames))
            };
            main.iter_mut().zip(spare).for_each(|(sum, sample)| *sum += sample);
        }
    }
}
