//! Renders General MIDI, GS and XG songs on DLS and SoundFont banks.

fn main() {}
