/// What the pool keeps in each voice.
#[derive(Clone, Copy, Default)]
pub(super) struct PoolEntry {
    /// The index of the next voice of its part, and of the next on its key.
    pub in_part: u16,
    pub on_key: u16,
    /// Its audibility when voices were last removed, or at its start.
    pub rank: f32,
    /// It is fading out, and no longer counts against the limit.
    pub uncounted: bool,
    /// It is about to be removed.
    pub removed: bool,
    /// It was the last voice of a note whose end a host wants to know.
    pub ends_note: bool,
}
