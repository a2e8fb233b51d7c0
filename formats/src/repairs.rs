//! The record of the faults that a reader worked around.

use std::borrow::Cow;
use std::collections::HashSet;

/// How many of the things that have one fault are named.
const NAMED: usize = 8;

/// Gathers faults by kind, so that each kind makes one line however often it occurs.
#[derive(Default)]
pub(crate) struct Repairs(Vec<Kind>);

struct Kind {
    text: Cow<'static, str>,
    named: Vec<String>,
    all: HashSet<String>,
}

impl Repairs {
    /// Records a fault of the whole file.
    pub fn note(&mut self, text: impl Into<Cow<'static, str>>) {
        self.kind(text.into());
    }

    /// Records a fault of the sample, instrument or preset called `name`.
    pub fn note_in(&mut self, name: &str, text: &'static str) {
        let kind = self.kind(text.into());
        if !kind.all.contains(name) {
            kind.all.insert(name.to_owned());
            if kind.named.len() < NAMED {
                kind.named.push(format!("\"{name}\""));
            }
        }
    }

    pub fn forget(&mut self, text: &str) {
        self.0.retain(|kind| kind.text != text);
    }

    fn kind(&mut self, text: Cow<'static, str>) -> &mut Kind {
        let index = self.0.iter().position(|kind| kind.text == text).unwrap_or_else(|| {
            self.0.push(Kind { text, named: Vec::new(), all: HashSet::new() });
            self.0.len() - 1
        });
        &mut self.0[index]
    }

    pub fn into_lines(self) -> Vec<String> {
        let line = |Kind { text, named, all }| match all.len() - named.len() {
            _ if named.is_empty() => text.into_owned(),
            0 => format!("{text}: {}", named.join(", ")),
            more => format!("{text}: {} and {more} more", named.join(", ")),
        };
        self.0.into_iter().map(line).collect()
    }
}
