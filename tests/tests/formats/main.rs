//! The readers of banks and songs, judged by the audio that their files give.

mod cases;
mod containers;
mod conversions;
mod dls_connections;
mod dls_structure;
mod mutation;
mod play;
mod presets;
mod public_songs;
mod refusals;
mod sf2;
mod sf2_extensions;
mod smf;
mod smf_ends;
mod smf_loops;
mod smf_tracks;
mod spec_test;
mod vorbis;
mod wav;
