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
    harmless: bool,
}

/// A line for each kind of fault.
pub(crate) struct Lines {
    pub all: Vec<String>,
    /// Those that can change the sound.
    pub audible: Vec<String>,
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

    /// Records a fault of the whole file that costs none of its sound.
    pub fn note_harmless(&mut self, text: impl Into<Cow<'static, str>>) {
        self.kind(text.into()).harmless = true;
    }

    pub fn note_harmless_in(&mut self, name: &str, text: &'static str) {
        self.note_in(name, text);
        self.note_harmless(text);
    }

    pub fn forget(&mut self, text: &str) {
        self.0.retain(|kind| kind.text != text);
    }

    fn kind(&mut self, text: Cow<'static, str>) -> &mut Kind {
        let index = self.0.iter().position(|kind| kind.text == text).unwrap_or_else(|| {
            self.0.push(Kind { text, named: Vec::new(), all: HashSet::new(), harmless: false });
            self.0.len() - 1
        });
        &mut self.0[index]
    }

    pub fn into_lines(self) -> Lines {
        let line = |Kind { text, named, all, .. }: &Kind| match all.len() - named.len() {
            _ if named.is_empty() => text.to_string(),
            0 => format!("{text}: {}", named.join(", ")),
            more => format!("{text}: {} and {more} more", named.join(", ")),
        };
        let audible = self.0.iter().filter(|kind| !kind.harmless).map(line).collect();
        Lines { all: self.0.iter().map(line).collect(), audible }
    }
}
