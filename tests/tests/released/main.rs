//! A program that uses consort-dsp, consort-formats and consort-library as version 0.1.0 offered
//! them. It stands for other people's programs, so a change that breaks it is undone, and this
//! program is not edited to suit.
//!
//! Each file pins its crate's items by their full types. Structs that callers can take apart are
//! taken apart in full, and enums that they can match are matched in full, so a new field or
//! variant does not compile either. The tests then play something through each crate.

// A variant that is gone would otherwise be read as a variable that matches anything.
#![deny(unreachable_patterns)]
#![allow(clippy::type_complexity, reason = "signatures are spelt out")]

/// Each function or constant has this type.
macro_rules! typed {
    ($($item:expr => $type:ty;)*) => { $(const _: $type = $item;)* };
}

/// The struct has these fields of these types, and without `..` no others.
macro_rules! fields {
    ($name:ident { $($field:ident: $type:ty),* } $($rest:tt)?) => {
        const _: fn(&$name) = |$name { $($field,)* $($rest)? }| {
            $(let _: &$type = $field;)*
        };
    };
}

/// Each enum has these variants, and without a last `_` no others.
macro_rules! variants {
    ($($name:ident { $($variant:pat),* })*) => {
        $(const _: fn($name) = |value| {
            use $name::*;
            match value { $($variant => {})* }
        };)*
    };
}

/// Each type has the traits.
macro_rules! traits {
    ($($type:ty),+ => $($bounds:tt)+) => {
        const _: () = {
            const fn has<T: $($bounds)+>() {}
            $(has::<$type>();)+
        };
    };
}

mod dsp;
mod formats;
mod library;

/// A Standard MIDI File that plays key 69 for half a second.
const SONG: &[u8] =
    b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x0C\0\x90\x45\x64\x60\x80\x45\0\0\xFF\x2F\0";

/// A WAV file with a second of a square wave.
fn wav() -> Vec<u8> {
    let head =
        b"RIFF\x64\x1F\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1F\0\0\x40\x1F\0\0\x01\0\x08\0";
    [&head[..], b"data\x40\x1F\0\0", &[64, 64, 64, 64, 192, 192, 192, 192].repeat(1000)].concat()
}
