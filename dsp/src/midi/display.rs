use serde::{Deserialize, Serialize};

/// The text that a song has put on a sound module's display.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct DisplayText([u8; 32]);

impl DisplayText {
    pub(crate) fn new(letters: &[u8]) -> Self {
        let mut text = Self::default();
        for (to, &from) in text.0.iter_mut().zip(letters) {
            *to = if from.is_ascii_graphic() { from } else { b' ' };
        }
        text
    }

    /// Printable ASCII only.
    pub fn as_str(&self) -> &str {
        let length = self.0.iter().take_while(|letter| (b' '..=b'~').contains(letter)).count();
        str::from_utf8(&self.0[..length]).unwrap_or_default().trim_end()
    }
}
