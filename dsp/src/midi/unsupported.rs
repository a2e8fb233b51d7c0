//! The names of the parameters that GS and XG define and Consort does not play.

use super::Standard;

/// A parameter's name, and the value at which it does nothing if it has one.
pub(super) type Unsupported = (&'static str, Option<u8>);

const CENTRE: Option<u8> = Some(64);

pub(super) fn at_address(standard: Standard, address: [u8; 3]) -> Option<Unsupported> {
    match standard {
        Standard::Xg => xg(address),
        _ => gs(address),
    }
}

fn gs(address: [u8; 3]) -> Option<Unsupported> {
    Some(match address {
        [0x00, 0x01, _] => ("receive port", None),
        [0x20, _, _] => ("user tone parameter", None),
        [0x21, _, _] => ("user kit parameter", None),
        [0x22..=0x27, _, _] => ("user effect or patch", None),
        [0x28..=0x2F, _, _] => ("user bulk dump", None),
        [0x40 | 0x50, 0x01, 0x20] => ("voice assigner", None),
        [0x40 | 0x50, 0x10..=0x1F, 0x38] => ("attack delay", CENTRE),
        [0x40 | 0x50, 0x40..=0x4F, 0x21] => ("output assign", Some(0)),
        [0x40 | 0x50, 0x40..=0x4F, 0x30..=0x38] => ("user tone edit", CENTRE),
        [0x68 | 0x69 | 0x78 | 0x79, _, _] => ("bulk dump of ports C and D", None),
        _ => return None,
    })
}

fn xg(address: [u8; 3]) -> Option<Unsupported> {
    Some(match address {
        [0x08, _, 0x69..=0x6C] => ("pitch envelope", CENTRE),
        [0x08, _, 0x70 | 0x71] => ("downward bend range", None),
        [0x09, _, _] => ("VL part setting", None),
        [0x0A, _, 0x10] => ("output select", Some(0)),
        [0x10 | 0x11, _, _] => ("audio input", None),
        [0x30..=0x33, _, 0x20 | 0x21] => ("drum equaliser", CENTRE),
        [0x30..=0x33, _, 0x22..=0x2D] => ("drum equaliser", None),
        [0x30..=0x33, _, 0x40] => ("drum output select", Some(0)),
        [0x30..=0x33, _, 0x50] => ("drum high-pass cutoff", CENTRE),
        [0x30..=0x33, _, 0x60 | 0x61] => ("drum velocity sensitivity", CENTRE),
        [0x70, _, _] => ("plug-in board part", Some(127)),
        [0x71, _, _] => ("plug-in board note filter", None),
        _ => return None,
    })
}

pub(super) fn nrpn(number: [u8; 2]) -> Option<&'static str> {
    Some(match number {
        [0x24, _] => "XG drum high-pass cutoff",
        [0x30 | 0x31 | 0x34 | 0x35, _] => "XG drum equaliser",
        _ => return None,
    })
}
