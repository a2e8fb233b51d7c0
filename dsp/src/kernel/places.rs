//! Where each output of a run reads its frames and its taps.
//!
//! Working that out for the whole run first, in vectors, takes a fraction of the instructions that
//! it would among the multiplications.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;
use std::slice;

use super::lanes::Words;
use super::rows::Rows;
use super::{Chunk, Cursor, LANES, Lanes, MAX_RUN};

/// Eight consecutive positions, each as 32 of its 64 bits.
struct Counter<W> {
    positions: W,
    strides: W,
    growth: W,
}

impl<W: Words> Counter<W> {
    /// Drops the bits below `shift`, here and as it goes.
    #[inline(always)]
    fn new<L: Lanes<Words = W>>(lanes: L, cursor: Cursor, shift: u32) -> Self {
        let (step, change) = (cursor.step >> shift, cursor.step_change >> shift);
        let changes = lanes.words([change as u32; LANES]);
        let moved = lanes.words([step as u32; LANES]).times(lanes.words([0, 1, 2, 3, 4, 5, 6, 7]));
        // A step has changed once for each frame before it, so these are sums of counts.
        let bent = changes.times(lanes.words([0, 0, 1, 3, 6, 10, 15, 21]));
        let widened = changes.times(lanes.words([28, 36, 44, 52, 60, 68, 76, 84]));
        Self {
            positions: lanes
                .words([(cursor.position >> shift) as u32; LANES])
                .plus(moved)
                .plus(bent),
            strides: lanes.words([(8 * step) as u32; LANES]).plus(widened),
            growth: lanes.words([((64 * cursor.step_change) >> shift) as u32; LANES]),
        }
    }

    #[inline(always)]
    fn take(&mut self) -> W {
        let positions = self.positions;
        (self.positions, self.strides) =
            (positions.plus(self.strides), self.strides.plus(self.growth));
        positions
    }
}

/// Where a row starts is counted in these bytes, so that it fits half a word.
const ROW_UNIT: usize = 8;

/// A word for each of eight outputs.
#[repr(C, align(32))]
struct Aligned([u32; LANES]);

/// A wide window is faster with these apart, and a narrow one with fewer loads.
struct Unpacked {
    frames: Aligned,
    rows: Aligned,
    ways: Aligned,
}

/// What eight outputs are made of.
pub(super) struct Places<'a, F, C> {
    source: &'a [F],
    cells: &'a [C],
    length: usize,
    /// Written for cells without slopes: the first frame above the start of the row.
    packed: &'a MaybeUninit<Aligned>,
    /// Written for cells with slopes.
    unpacked: &'a MaybeUninit<Unpacked>,
}

impl<'a, F, C: Cell<F>> Places<'a, F, C> {
    /// The frames of an output, the row at or before its fraction, and the fraction's way from
    /// there to the next row: from 0 to 2¹⁵, in both halves of the word.
    #[inline(always)]
    pub(super) fn at(&self, lane: usize) -> (&'a [C::Frames], &'a [C], u32) {
        // SAFETY: `for_each` has written the words that this kind of cell reads, and checked that a
        // row's worth of frames follows every position. A row's number is the top `phase_bits` of a
        // fraction, and the table has a row for each.
        unsafe {
            let [frame, row, way] = if C::SLOPES {
                let Unpacked { frames, rows, ways } = self.unpacked.assume_init_ref();
                [frames.0[lane], rows.0[lane], ways.0[lane]]
            } else {
                let word = self.packed.assume_init_ref().0[lane];
                [word >> 16, word & 0xFFFF, 0]
            };
            let frames = self.source.as_ptr().add(frame as usize).cast();
            let row = self.cells.as_ptr().byte_add(row as usize * ROW_UNIT);
            (
                slice::from_raw_parts(frames, self.length),
                slice::from_raw_parts(row, self.length),
                way,
            )
        }
    }
}

/// A piece of a row of taps.
///
/// # Safety
///
/// `Frames` is an array of `F`.
pub(super) unsafe trait Cell<F> {
    /// Those that its taps multiply.
    type Frames: 'static;
    const SLOPES: bool;
}

/// Fills `out` with what `convolve` gives for each eight positions of the cursor, unless a window
/// would reach outside `source`.
#[inline(always)]
pub(super) fn for_each<L: Lanes, F, C: Cell<F>>(
    lanes: L,
    rows: &Rows<C>,
    source: &[F],
    cursor: Cursor,
    out: &mut [Chunk],
    convolve: impl Fn(Places<F, C>) -> Chunk,
) {
    let (cells, length, phase_bits) = (rows.cells(), rows.length(), rows.phase_bits());
    let width = length * size_of::<C::Frames>() / size_of::<F>();
    let fits = size_of_val(cells) <= ROW_UNIT << 16;
    if !(fits && cursor.stays_within(out.len() * LANES, width, source.len().min(1 << 16))) {
        return;
    }
    let mut packed = [const { MaybeUninit::uninit() }; MAX_RUN / LANES];
    let mut unpacked = [const { MaybeUninit::uninit() }; MAX_RUN / LANES];
    let (mut rough, mut exact) = (Counter::new(lanes, cursor, 16), Counter::new(lanes, cursor, 0));
    const { assert!(size_of::<C>().is_multiple_of(ROW_UNIT)) };
    let row_units = lanes.words([(length * size_of::<C>() / ROW_UNIT) as u32; LANES]);
    // A rough position is in 16.16, and falls short by less than a tenth of a frame. Half a frame
    // later and less its exact fraction, it lies well inside the exact frame.
    rough.positions = rough.positions.plus(lanes.words([1 << 15; LANES]));
    for (packed, unpacked) in packed[..out.len()].iter_mut().zip(&mut unpacked) {
        let fractions = exact.take();
        let frames = rough.take().minus(fractions.shifted_down(16)).shifted_down(16);
        let rows = fractions.shifted_down(32 - phase_bits).times(row_units);
        if C::SLOPES {
            let ways = fractions.shifted_up(phase_bits).shifted_down(17);
            unpacked.write(Unpacked {
                frames: Aligned(frames.to_array()),
                rows: Aligned(rows.to_array()),
                ways: Aligned(ways.shifted_up(16).plus(ways).to_array()),
            });
        } else {
            packed.write(Aligned(frames.shifted_up(16).plus(rows).to_array()));
        }
    }
    for ((chunk, packed), unpacked) in out.iter_mut().zip(&packed).zip(&unpacked) {
        *chunk = convolve(Places { source, cells, length, packed, unpacked });
    }
}
