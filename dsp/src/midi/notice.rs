use std::fmt;

use super::Standard;
use crate::bank::PresetId;

/// Something that the synth ignored or substituted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    Substituted {
        asked: PresetId,
        playing: PresetId,
    },
    /// Neither the preset nor a substitute is loaded.
    Missing(PresetId),
    /// A message of this kind broke its own format.
    Malformed(&'static str),
    /// A well-formed message that Consort does not implement.
    Unsupported(&'static str),
    /// SysEx of the maker with this id.
    Foreign(u8),
    /// SysEx for the device with this id.
    OtherDevice(u8),
    /// The message was applied all the same.
    WrongChecksum,
    UnknownAddress(Standard, [u8; 3]),
    OutOfRange,
    InsertionEffect(Standard),
    UnknownRpn([u8; 2]),
    UnknownNrpn([u8; 2]),
    NrpnOff,
    BankSelectInGm,
    /// The part's receive switch for the message is off. Parts count from 0.
    NotReceived(u8),
    /// The part is locked to its preset.
    Locked(u8),
    /// A note was ended to stay within the voice limit.
    NoteStolen,
    /// Stands for every notice for which the record had no room.
    Others,
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Substituted { asked, playing } => {
                write!(f, "{asked} is in no bank, so {playing} plays")
            }
            Self::Missing(asked) => {
                write!(f, "{asked} is in no bank and has no substitute, so it is silent")
            }
            Self::Malformed(kind) => write!(f, "a malformed {kind} message was ignored"),
            Self::Unsupported(what) => write!(f, "{what} is not supported"),
            Self::Foreign(maker) => {
                write!(f, "SysEx for another synth (maker {maker:02X}) was ignored")
            }
            Self::OtherDevice(id) => {
                write!(f, "SysEx for another device id ({id:02X}) was ignored")
            }
            Self::WrongChecksum => {
                f.write_str("SysEx with a wrong checksum was applied all the same")
            }
            Self::UnknownAddress(standard, [a, b, c]) => {
                write!(f, "{standard} parameter {a:02X} {b:02X} {c:02X} is not supported")
            }
            Self::OutOfRange => f.write_str("a value outside its parameter's range was ignored"),
            Self::InsertionEffect(standard) => {
                write!(f, "{standard} insertion effects are not supported, so their parts play dry")
            }
            Self::UnknownRpn([high, low]) => write!(f, "RPN {high:02X} {low:02X} is not supported"),
            Self::UnknownNrpn([high, low]) => {
                write!(f, "NRPN {high:02X} {low:02X} is not supported")
            }
            Self::NrpnOff => f.write_str("an NRPN was ignored because their reception is off"),
            Self::BankSelectInGm => f.write_str("bank select was ignored after General MIDI 1 On"),
            Self::NotReceived(part) => {
                write!(f, "part {} is set not to receive a message", u16::from(part) + 1)
            }
            Self::Locked(part) => {
                write!(f, "part {} is locked and kept its preset", u16::from(part) + 1)
            }
            Self::NoteStolen => f.write_str("a note was cut short by the voice limit"),
            Self::Others => f.write_str("other messages were ignored or other presets substituted"),
        }
    }
}
