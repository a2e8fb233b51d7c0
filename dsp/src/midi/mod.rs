//! Bytes to typed messages, with a file for each standard.

pub(crate) mod cc;
mod describe;
pub(crate) mod gs;
pub(crate) mod matrix;
mod notice;
pub(crate) mod nrpn;
mod setting;
mod tuning;
mod universal;
mod xg;

pub(crate) use describe::describe;
pub use notice::Notice;
pub(crate) use setting::*;
pub(crate) use universal::{identity_reply, reverb_seconds};
pub(crate) use xg::XG_HALL_MILLISECONDS;

use crate::Standard;
use crate::state::DisplayText;

/// The device id that every device hears, and that hears every device.
const EVERY_DEVICE: u8 = 0x7F;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Message {
    /// For the parts that receive the channel.
    Channel(u8, ChannelMessage),
    Set(Setting, u8),
    /// Milliseconds.
    ReverbTime(u16),
    Reset(Standard),
    GmOff,
    SystemReset,
    ResetDrumMap(u8),
    Display(DisplayText),
    /// Tunes a key of a tuning program, in steps from equal temperament.
    TuneKey {
        program: [u8; 2],
        key: u8,
        steps: i32,
    },
    /// The tuning messages before this one reach the notes that are sounding.
    Retune,
    IdentityRequest,
    GsRequest {
        address: u32,
        size: u32,
    },
    /// A File Reference or Sample Dump message.
    ForLoader,
    ActiveSensing,
    /// Timing, transport and whatever else asks nothing of a sound module.
    Idle,
    /// A piece of a message that has no effect, or a fault in one that still has.
    Notice(Notice),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ChannelMessage {
    NoteOn {
        key: u8,
        velocity: u8,
    },
    NoteOff {
        key: u8,
    },
    KeyPressure {
        key: u8,
        value: u8,
    },
    Controller {
        number: u8,
        value: u8,
    },
    Program(u8),
    Pressure(u8),
    Bend(u16),
    Set(PartSetting, u8),
    SetDrum {
        key: u8,
        setting: DrumSetting,
        value: u8,
    },
    /// 128ths of a cent for each note of the octave.
    Scale([i16; 12]),
}

/// Where a parser sends what it finds.
type Emit<'a> = &'a mut dyn FnMut(Message);

/// A parser checks the whole message before it emits any of it, so an error changes nothing.
type Parsed = Result<(), Notice>;

/// Emits what one whole MIDI message says to the device with this id.
#[inline]
pub(crate) fn parse(bytes: &[u8], device: u8, mut emit: impl FnMut(Message)) {
    let message = match bytes {
        [status @ 0x80..0xF0, data @ ..] => channel(*status, data),
        [0xF0 | ..0x80, ..] => match system_exclusive(bytes, device, &mut emit) {
            Ok(()) => return,
            Err(notice) => Message::Notice(notice),
        },
        [0xFE, ..] => Message::ActiveSensing,
        [0xFF] | [0xFF, 0, 0] => Message::SystemReset,
        [0xF1..=0xF3 | 0xF6 | 0xF8 | 0xFA..=0xFC, ..] => Message::Idle,
        _ => Message::Notice(Notice::Malformed("MIDI")),
    };
    emit(message);
}

/// A SysEx message without its F0 and F7. Some hosts deliver it so.
pub(crate) fn sysex_body(bytes: &[u8]) -> &[u8] {
    let bytes = bytes.strip_prefix(&[0xF0]).unwrap_or(bytes);
    bytes.strip_suffix(&[0xF7]).unwrap_or(bytes)
}

/// Bytes after the message are padding: hosts pass every short message in three.
fn channel(status: u8, data: &[u8]) -> Message {
    let message = match (status >> 4, data) {
        (0x8, &[key @ ..0x80, ..0x80, ..]) | (0x9, &[key @ ..0x80, 0, ..]) => {
            ChannelMessage::NoteOff { key }
        }
        (0x9, &[key @ ..0x80, velocity @ ..0x80, ..]) => ChannelMessage::NoteOn { key, velocity },
        (0xA, &[key @ ..0x80, value @ ..0x80, ..]) => ChannelMessage::KeyPressure { key, value },
        (0xB, &[number @ ..0x80, value @ ..0x80, ..]) => {
            ChannelMessage::Controller { number, value }
        }
        (0xC, &[program @ ..0x80, ..]) => ChannelMessage::Program(program),
        (0xD, &[value @ ..0x80, ..]) => ChannelMessage::Pressure(value),
        (0xE, &[low @ ..0x80, high @ ..0x80, ..]) => {
            ChannelMessage::Bend(septets(&[high, low]) as u16)
        }
        _ => return Message::Notice(Notice::Malformed("channel")),
    };
    Message::Channel(status & 0x0F, message)
}

fn system_exclusive(bytes: &[u8], device: u8, emit: Emit) -> Parsed {
    let cut_short = bytes.first() == Some(&0xF0) && bytes.last() != Some(&0xF7);
    let body @ [maker, target, rest @ ..] = sysex_body(bytes) else {
        return Err(Notice::Malformed("SysEx"));
    };
    if cut_short || !body.is_ascii() {
        return Err(Notice::Malformed("SysEx"));
    }
    // Yamaha's device number is the low half of a byte whose high half is the kind of message.
    let mask = if *maker == xg::YAMAHA { 0x0F } else { 0x7F };
    let heard = *target == EVERY_DEVICE || device == EVERY_DEVICE || (target ^ device) & mask == 0;
    match *maker {
        gs::ROLAND | xg::YAMAHA | 0x7E | 0x7F if !heard => Err(Notice::OtherDevice(target & mask)),
        gs::ROLAND => gs::parse(rest, emit),
        xg::YAMAHA => xg::parse(target >> 4, rest, emit),
        0x7E => universal::parse_non_real_time(rest, emit),
        0x7F => universal::parse_real_time(rest, emit),
        maker => Err(Notice::Foreign(maker)),
    }
}

/// Sets a parameter, if the value is one that it can have.
fn set(setting: Setting, value: u8) -> Message {
    if setting.range().contains(&value) {
        Message::Set(setting, value)
    } else {
        Message::Notice(Notice::OutOfRange)
    }
}

/// Passes on all but the notices after the first, since one dump can hold hundreds of addresses.
fn with_one_notice(emit: Emit) -> impl FnMut(Message) {
    let mut noticed = false;
    move |message| {
        if !matches!(message, Message::Notice(_)) || !std::mem::replace(&mut noticed, true) {
            emit(message);
        }
    }
}

/// A number that is sent seven bits to the byte, highest first.
fn septets(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |sum, &byte| sum << 7 | u32::from(byte))
}

fn to_septets(number: u32) -> [u8; 3] {
    [number >> 14, number >> 7, number].map(|bits| bits as u8 & 0x7F)
}

/// What Roland and Yamaha append so that the bytes add up to a multiple of 128.
fn checksum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0u8, |sum, byte| sum.wrapping_sub(*byte)) & 0x7F
}
