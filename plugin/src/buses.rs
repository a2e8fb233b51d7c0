//! The stereo output buses: the main one, one for each part, and the effects return.

use nice_plug::prelude::*;

use crate::parts::PARTS;

pub(crate) const COUNT: usize = PARTS + 2;
pub(crate) const EFFECTS: usize = COUNT - 1;

pub(crate) const NAMES: [&str; COUNT] = [
    "Main", "Part 1", "Part 2", "Part 3", "Part 4", "Part 5", "Part 6", "Part 7", "Part 8",
    "Part 9", "Part 10", "Part 11", "Part 12", "Part 13", "Part 14", "Part 15", "Part 16",
    "Effects",
];

const STEREO: NonZeroU32 = new_nonzero_u32(2);

pub(crate) const LAYOUTS: [AudioIOLayout; 2] =
    [layout("Stereo", &[]), layout("Separate outputs", &[STEREO; COUNT - 1])];

const fn layout(name: &'static str, aux_output_ports: &'static [NonZeroU32]) -> AudioIOLayout {
    let aux_outputs = NAMES.split_at(1).1;
    AudioIOLayout {
        main_output_channels: Some(STEREO),
        aux_output_ports,
        names: PortNames { layout: Some(name), aux_outputs, ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }
}

/// The two sides of each of the host's buffers, then empty buses up to [`COUNT`].
pub(crate) fn gather<'a>(
    main: &'a mut Buffer,
    aux: &'a mut AuxiliaryBuffers,
) -> [[&'a mut [f32]; 2]; COUNT] {
    fn sides<'a>(buffer: &'a mut Buffer) -> [&'a mut [f32]; 2] {
        match buffer.as_slice() {
            [left, right] => [left, right],
            _ => Default::default(),
        }
    }
    let mut buses = std::iter::once(sides(main)).chain(aux.outputs.iter_mut().map(sides));
    std::array::from_fn(|_| buses.next().unwrap_or_default())
}
