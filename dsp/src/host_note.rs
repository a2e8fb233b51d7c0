/// A note as a host names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Note {
    /// The MIDI channel, from 0; 16 and up are those of the later ports.
    pub part: u8,
    pub key: u8,
    pub id: Option<i32>,
}
