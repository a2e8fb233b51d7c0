//! MIDI as text: steps with commas between them.
//!
//! | Step | Numbers | Meaning |
//! |---|---|---|
//! | `channel n` | decimal | The channel of later steps, from 1 |
//! | `on key [velocity]`, `off key`, `cc number value`, `program n`, `bend n` | decimal | |
//! | `bank msb lsb program`, `rpn number msb [lsb]` | decimal | |
//! | `wait ms` | decimal | Renders |
//! | `nrpn msb lsb data` | hex | |
//! | `gs address data`, `xg address data`, `sysex body` | hex | Framed, with any checksum |
//! | `raw bytes` | hex | |
//! | `generator number offset`, `awe number offset` | decimal | An NRPN with data from 8192 |

use consort_tests::measure::Audio;
use consort_tests::rig::Rig;

pub const GM_ON: &str = "sysex 7E 7F 09 01";
pub const GM2_ON: &str = "sysex 7E 7F 09 03";
pub const GS_RESET: &str = "gs 40 00 7F 00";
pub const XG_ON: &str = "xg 00 00 7E 00";

pub fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).expect(text)).collect()
}

pub fn checksum(bytes: &[u8]) -> u8 {
    ((128 - bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>() % 128) % 128) as u8
}

pub fn sysex(body: &[u8]) -> Vec<u8> {
    [&[0xF0], body, &[0xF7]].concat()
}

pub fn gs(addressed: &[u8]) -> Vec<u8> {
    sysex(&[&[0x41, 0x10, 0x42, 0x12], addressed, &[checksum(addressed)]].concat())
}

pub fn xg(addressed: &[u8]) -> Vec<u8> {
    sysex(&[&[0x43, 0x10, 0x4C], addressed].concat())
}

pub trait Script {
    /// Takes the steps, and gives what their waits have rendered.
    fn run(&mut self, script: &str) -> Audio;
}

impl Script for Rig {
    fn run(&mut self, script: &str) -> Audio {
        let mut audio = Audio { rate: self.rate, ..Audio::default() };
        for step in script.split(',').map(str::trim).filter(|step| !step.is_empty()) {
            let (word, rest) = step.split_once(' ').expect(step);
            match word {
                "wait" => audio.append(&self.render(rest.parse::<f64>().expect(step) / 1000.0)),
                "gs" => _ = self.send(&gs(&hex(rest))),
                "xg" => _ = self.send(&xg(&hex(rest))),
                "sysex" => _ = self.send(&sysex(&hex(rest))),
                "raw" => _ = self.send(&hex(rest)),
                "nrpn" => _ = self.nrpn(hex(rest)[0], hex(rest)[1], hex(rest)[2]),
                _ => {
                    let numbers: Vec<_> = rest.split(' ').map(|n| n.parse().expect(step)).collect();
                    decimal_step(self, word, &numbers);
                }
            }
        }
        audio
    }
}

fn decimal_step(rig: &mut Rig, word: &str, numbers: &[i32]) {
    let bytes: Vec<_> = numbers.iter().map(|&number| number as u8).collect();
    let data = numbers[numbers.len() - 1] + 8192;
    let (high, low) = ((data >> 7) as u8, data as u8 & 0x7F);
    match (word, &bytes[..]) {
        ("channel", &[channel]) => rig.channel(channel - 1),
        ("on", &[key]) => rig.note_on(key, 127),
        ("on", &[key, velocity]) => rig.note_on(key, velocity),
        ("off", &[key]) => rig.note_off(key),
        ("cc", &[number, value]) => rig.cc(number, value),
        ("program", &[program]) => rig.program(program),
        ("bank", &[msb, lsb, program]) => rig.cc(0, msb).cc(32, lsb).program(program),
        ("bend", _) => rig.bend(data as u16),
        ("rpn", &[number, msb]) => rig.rpn(number, msb),
        ("rpn", &[number, msb, lsb]) => rig.rpn(number, msb).cc(38, lsb),
        ("generator", &[number, _]) => rig.cc(99, 120).cc(98, number).cc(38, low).cc(6, high),
        ("awe", &[number, _]) => rig.nrpn(127, number, high).cc(38, low),
        _ => panic!("no step is called {word} {numbers:?}"),
    };
}
