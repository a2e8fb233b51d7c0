//! The readers of banks and songs, judged by the audio that their files give.

mod containers;
mod conversions;
mod dls_connections;
mod dls_structure;
mod mutation;
mod play;
mod public_songs;
mod refusals;
mod sf2;
mod smf;
mod spec_test;
mod vorbis;
mod wav;
