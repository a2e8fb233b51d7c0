//! The 128 General MIDI programs, a line or two each.

use super::kit::{tom, wood};
use super::layer::{Layer, one_shot, wave};
use super::one_shot::{noise, tone};
use super::timbres::*;
use super::wave::Wave;

#[rustfmt::skip]
pub fn layers(program: u8) -> Vec<Layer> {
    match program {
        // Pianos
        0 => piano(3_800.0, 1.2),
        1 => piano(6_500.0, 1.2),
        2 => vec![plucked(STEEL, 5e3, 8.0), plucked(PIANO, 3e3, 3.0).tune(1.5)],
        3 => piano(5e3, 14.0),
        4 => vec![plucked(TINE, 2_500.0, 8.0), wave(TONGUE).decay(0.4).gain(-22.0)],
        5 => vec![plucked(TINE, 1_800.0, 8.0), wave(PING).decay(1.4).filter(6e3).gain(-14.0)],
        6 => vec![wave(QUILL).closing(12e3, 3_500.0, 2.0).decay(5.0).release(0.2)],
        7 => vec![wave(PULSE).closing(7e3, 1_800.0, 0.6).resonance(4.0).decay(4.0).release(0.05)],

        // Chromatic percussion
        8 => mallet(2.5, TUNED_BAR, 0.8, -15.0),
        9 => mallet(4.0, FREE_BAR, 2.0, -5.0),
        10 => mallet(3.5, TONGUE, 1.2, -8.0),
        11 => vec![
            wave(SINE).decay(7.0).release(0.6).tremolo(5.0, 2.0),
            wave(TUNED_BAR).decay(1.8).release(0.4).gain(-10.0),
        ],
        12 => mallet(1.1, TUNED_BAR, 0.25, -7.0),
        13 => mallet(0.9, XYLOPHONE_BAR, 0.35, -2.0),
        14 => mallet(7.0, TUBE, 5.0, 3.0),
        15 => vec![
            plucked(STEEL, 7e3, 4.0).release(1.5),
            plucked(QUILL, 5e3, 3.0).release(1.5).tune(4.0).gain(-7.0),
        ],

        // Organs
        16 => vec![wave(DRAWBARS).release(0.05).tremolo(6.5, 0.7)],
        17 => vec![
            wave(DRAWBARS).release(0.05).tremolo(6.5, 0.7),
            wave(XYLOPHONE_BAR).decay(0.6).gain(-2.0),
        ],
        18 => wave(FULL_DRAWBARS).release(0.05).tremolo(6.8, 1.5).section(6.0),
        19 => wave(PIPES).attack(0.05).release(0.7).section(3.0),
        20 => vec![blown(FREE_REED, 2_200.0).attack(0.06)],
        21 => blown(FREE_REED, 4_500.0).section(11.0),
        22 => vec![blown(MUTE, 3e3).tremolo(5.0, 1.0)],
        23 => blown(FREE_REED, 6e3).section(4.0),

        // Guitars
        24 => vec![plucked(NYLON, 3_200.0, 4.0), knock(-20.0)],
        25 => vec![plucked(STEEL, 7e3, 5.0), knock(-20.0)],
        26 => vec![plucked(NYLON, 1_700.0, 4.5)],
        27 => vec![plucked(PICKUP, 5e3, 5.0)],
        28 => vec![wave(PICKUP).closing(3e3, 600.0, 0.12).decay(0.6).release(0.08)],
        29 => vec![wave(DRIVEN).closing(4_200.0, 2_400.0, 2.0).decay(18.0)],
        30 => wave(DRIVEN).filter(5_500.0).decay(30.0).section(5.0),
        31 => vec![wave(GLASS).filter(4e3).decay(5.0)],

        // Basses
        32 => vec![wave(BASS).closing(3e3, 900.0, 0.3).attack(0.008).decay(2.0), knock(-18.0)],
        33 => vec![wave(BASS).closing(4e3, 1_500.0, 0.5).decay(4.0)],
        34 => vec![wave(BASS).closing(11e3, 2_500.0, 0.3).decay(3.5), knock(-16.0)],
        35 => vec![wave(BASS).opening(1_200.0, 3_500.0, 0.12).attack(0.015).decay(5.0)],
        36 => vec![
            wave(BASS).filter(2e3).decay(3.5),
            wave(BUZZ).closing(14e3, 2e3, 0.2).decay(0.5).gain(-2.0),
        ],
        37 => vec![
            wave(BASS).filter(3e3).decay(3.5),
            wave(QUILL).closing(14e3, 4e3, 0.3).decay(0.8),
        ],
        38 => vec![wave(SAW).closing(9e3, 1_100.0, 0.25).resonance(7.0).decay(8.0).release(0.06)],
        39 => vec![
            wave(SQUARE).closing(7e3, 1_200.0, 0.18).resonance(4.0).decay(6.0).release(0.06),
        ],

        // Strings
        40 => vec![bowed(VIOLIN, 4_500.0)],
        41 => vec![bowed(VIOLIN, 2_800.0)],
        42 => vec![bowed(CELLO, 4e3)],
        43 => vec![bowed(CELLO, 2_500.0)],
        44 => bowed(VIOLIN, 3_500.0).tremolo(11.0, 5.0).release(0.5).section(8.0),
        45 => wave(CELLO).closing(2_500.0, 600.0, 0.2).ring(0.7).section(5.0),
        46 => vec![wave(NYLON).closing(2_600.0, 700.0, 0.7).ring(3.5)],
        47 => vec![wave(SINE).ring(1.4), wave(KETTLE).ring(1.0).gain(-1.0), knock(-4.0)],

        // Ensembles
        48 => bowed(VIOLIN, 3_200.0).release(0.6).section(9.0),
        49 => bowed(VIOLIN, 2_400.0).attack(0.35).release(1.0).section(9.0),
        50 => pad(SAW, 3_500.0, 0.12).section(10.0),
        51 => pad(PULSE, 2_400.0, 0.3).section(10.0),
        52 => pad(AAH, 5e3, 0.15).vibrato(12.0).section(10.0),
        53 => pad(OOH, 4e3, 0.05).vibrato(10.0).release(0.4).section(6.0),
        54 => with(pad(OOH, 6e3, 0.1).section(9.0), breath(-24.0)),
        55 => with(
            wave(TRUMPET).closing(7e3, 1_500.0, 0.5).ring(0.9).section(8.0),
            wave(CELLO).tune(-1_200.0).ring(0.9).gain(-3.0),
        ),

        // Brass
        56 => vec![brass(TRUMPET, 4_500.0, 0.04).vibrato(6.0)],
        57 => vec![brass(TROMBONE, 3_500.0, 0.06)],
        58 => vec![brass(HORN, 2_500.0, 0.06)],
        59 => vec![brass(MUTE, 6e3, 0.03)],
        60 => brass(HORN, 1_800.0, 0.08).release(0.3).section(4.0),
        61 => brass(TRUMPET, 5e3, 0.05).section(8.0),
        62 => brass(SAW, 6e3, 0.07).resonance(3.0).section(9.0),
        63 => brass(SAW, 2_600.0, 0.12).section(7.0),

        // Reeds
        64 => vec![blown(HIGH_SAX, 2_600.0).vibrato(11.0), breath(-32.0)],
        65 => vec![blown(HIGH_SAX, 4_200.0).vibrato(11.0), breath(-30.0)],
        66 => vec![blown(LOW_SAX, 4_500.0).vibrato(10.0), breath(-28.0)],
        67 => vec![blown(LOW_SAX, 6_500.0).vibrato(6.0), breath(-30.0)],
        68 => vec![blown(OBOE, 3_500.0).vibrato(7.0)],
        69 => vec![blown(ENGLISH_HORN, 3e3).vibrato(7.0)],
        70 => vec![blown(BASSOON, 3e3).vibrato(4.0)],
        71 => vec![blown(CLARINET, 2_600.0)],

        // Pipes
        72 => vec![blown(FLUTE, 1_100.0).vibrato(8.0), breath(-28.0)],
        73 => vec![blown(FLUTE, 3e3).vibrato(8.0).tremolo(5.0, 0.8), breath(-28.0)],
        74 => vec![blown(STOPPED_PIPE, 3e3), chiff(-18.0)],
        75 => vec![blown(STOPPED_PIPE, 4e3).vibrato(10.0), breath(-19.0), chiff(-7.0)],
        76 => vec![blown(SINE, 2e3).attack(0.07), breath(-15.0), chiff(-12.0)],
        77 => vec![
            wave(FLUTE).attack(0.08).slide(-70.0, 0.12).vibrato(18.0),
            breath(-16.0),
            chiff(-10.0),
        ],
        78 => vec![wave(SINE).attack(0.04).slide(-80.0, 0.06).vibrato(20.0)],
        79 => vec![blown(TRIANGLE, 900.0).vibrato(6.0)],

        // Leads
        80 => vec![wave(SQUARE).filter(8e3)],
        81 => wave(SAW).filter(10e3).section(6.0),
        82 => vec![blown(TRIANGLE, 5e3).vibrato(8.0), breath(-18.0)],
        83 => vec![wave(SQUARE).closing(7e3, 1_800.0, 0.15), chiff(-6.0)],
        84 => vec![wave(DRIVEN).filter(7e3).resonance(3.0)],
        85 => blown(AAH, 4e3).vibrato(14.0).section(5.0),
        86 => vec![wave(SAW).filter(5e3), wave(SAW).filter(5e3).tune(700.0).gain(-3.0)],
        87 => vec![
            wave(SAW).closing(9e3, 3e3, 0.3),
            wave(SQUARE).filter(1e3).tune(-1_200.0).gain(-5.0),
        ],

        // Pads
        88 => with(pad(OOH, 3e3, 0.2).section(8.0), wave(GLASS).ring(3.0).gain(3.0)),
        89 => pad(SAW, 900.0, 0.35).section(8.0),
        90 => wave(SAW).closing(7e3, 1_800.0, 0.8).release(0.6).section(10.0),
        91 => pad(AAH, 3e3, 0.35).section(12.0),
        92 => pad(GLASS, 2_200.0, 0.35).section(5.0),
        93 => with(pad(BUZZ, 2_500.0, 0.3).section(7.0), pad(TUBE, 4e3, 0.5).gain(-6.0)),
        94 => with(pad(AAH, 7e3, 0.25).section(9.0), pad(GLASS, 6e3, 0.6).gain(-4.0)),
        95 => pad(SAW, 600.0, 0.25).opening(600.0, 6e3, 1.6).resonance(7.0).section(9.0),

        // Synthesiser effects
        96 => with(
            wave(GLASS).ring(5.0).section(9.0),
            wave(PING).ring(5.0).tremolo(8.0, 10.0).gain(-12.0),
        ),
        97 => with(
            pad(SAW, 1_600.0, 0.4).section(8.0),
            pad(SAW, 1_600.0, 0.8).tune(700.0).gain(-3.0),
        ),
        98 => with(wave(GLASS).ring(4.0).section(6.0), wave(FREE_BAR).ring(2.5).gain(-2.0)),
        99 => with(
            pad(SAW, 1_200.0, 0.4).gain(-6.0).section(8.0),
            plucked(NYLON, 4e3, 4.0).release(1.0),
        ),
        100 => wave(BUZZ).closing(10e3, 3e3, 2.0).decay(10.0).release(1.5).section(10.0),
        101 => pad(SQUARE, 900.0, 0.7).resonance(9.0).wah(0.7, 1_200.0).section(14.0),
        102 => pad(AAH, 4e3, 0.01).tremolo(3.0, 5.0).release(2.0).section(7.0),
        103 => pad(PULSE, 2_500.0, 0.03).resonance(8.0).wah(0.4, 1_500.0).section(12.0),

        // Ethnic
        104 => vec![
            plucked(STEEL, 5e3, 4.0),
            wave(BUZZ).opening(1_500.0, 8e3, 0.3).resonance(6.0).ring(5.0).tune(2.0),
        ],
        105 => vec![plucked(QUILL, 6e3, 1.6), knock(-14.0)],
        106 => vec![plucked(BUZZ, 5e3, 1.4), knock(-10.0)],
        107 => vec![plucked(STEEL, 4e3, 2.2).release(0.8), knock(-18.0)],
        108 => mallet(1.4, TONGUE, 0.2, -9.0),
        109 => blown(BUZZ, 6e3).section(3.0),
        110 => vec![bowed(VIOLIN, 7e3).attack(0.025).vibrato(6.0)],
        111 => vec![blown(OBOE, 8e3).vibrato(14.0)],

        // Percussive
        112 => mallet(2.5, FREE_BAR, 2.5, -1.0),
        113 => mallet(0.6, FREE_BAR, 0.35, -2.0),
        114 => vec![wave(PAN).opening(700.0, 3e3, 0.03).ring(1.6), knock(-16.0)],
        115 => vec![one_shot(wood(700.0, 0.14))],
        116 => vec![one_shot([
            tone(70.0, 1.0, 1.0).bent(1.6, 0.05),
            tone(118.0, 0.5, 0.5),
            noise(80.0, 900.0, 0.6, 0.25),
        ])],
        117 => vec![one_shot(tom(130.0))],
        118 => vec![one_shot([tone(95.0, 1.0, 0.7).bent(3.0, 0.35), noise(1e3, 6e3, 0.15, 0.08)])],
        119 => vec![one_shot([noise(2_500.0, 11e3, 1.0, 0.05).swelling(1.4)]).release(0.1)],

        // Sound effects
        120 => vec![one_shot([
            tone(1_900.0, 1.0, 0.08).bent(0.5, 0.15).swelling(0.04).held(0.06).pulsed(170.0),
            noise(2e3, 5e3, 0.3, 0.08).swelling(0.04).held(0.06),
        ])],
        121 => vec![one_shot([noise(700.0, 3_500.0, 1.0, 0.4).swelling(0.06)]).release(0.2)],
        122 => vec![
            breath(0.0).attack(0.8).release(2.0).filter(2e3).tremolo(0.17, 5.0).wah(0.17, 1_400.0),
        ],
        123 => vec![one_shot([0.0, 0.13, 0.26].map(|start| {
            tone(3_800.0, 1.0, 0.06).bent(0.6, 0.06).swelling(0.015).held(0.03).after(start)
        }))],
        124 => vec![
            one_shot([1_180.0, 1_520.0, 3_100.0].map(|hz| tone(hz, 1.0, 0.0).steady().pulsed(20.0)))
                .release(0.3),
        ],
        125 => vec![
            one_shot([noise(50.0, 900.0, 1.0, 0.0).steady().pulsed(12.0)]).attack(0.4).release(0.8),
        ],
        126 => vec![one_shot([7.0, 9.0, 11.0, 13.0, 17.0, 23.0].map(|claps| {
            noise(60.0 * claps + 300.0, 4e3, 1.0, 0.0).steady().pulsed(claps)
        })).attack(0.4).release(1.2)],
        127.. => vec![one_shot([
            noise(300.0, 7e3, 1.0, 0.2),
            noise(60.0, 900.0, 0.6, 1.0),
            tone(60.0, 0.7, 0.2).bent(4.0, 0.03),
        ])],
    }
}

fn with(mut layers: Vec<Layer>, layer: Layer) -> Vec<Layer> {
    layers.push(layer);
    layers
}

/// A bright sound that falls quickly, over a second string that lingers and beats with it.
fn piano(brightness: f32, detune: f32) -> Vec<Layer> {
    let prompt = wave(PIANO).closing(brightness, 0.4 * brightness, 1.0).decay(3.0);
    let after = wave(PIANO).closing(0.7 * brightness, 900.0, 5.0).decay(13.0).gain(-5.0);
    vec![
        prompt.tune(-0.4 * detune).release(0.3),
        after.tune(0.6 * detune).release(0.3),
        knock(-19.0),
    ]
}

fn plucked(timbre: Wave, brightness: f32, decay: f32) -> Layer {
    wave(timbre).closing(brightness, 0.25 * brightness, 0.3 * decay).decay(decay).release(0.2)
}

/// A pure note, and overtones that die sooner.
fn mallet(decay: f32, overtones: Wave, overtone_decay: f32, overtone_db: f32) -> Vec<Layer> {
    let layers = [wave(SINE).ring(decay), wave(overtones).ring(overtone_decay).gain(overtone_db)];
    layers.map(|layer| layer.attack(0.001_5)).into()
}

fn bowed(timbre: Wave, brightness: f32) -> Layer {
    wave(timbre).filter(brightness).attack(0.07).release(0.25).vibrato(13.0)
}

fn blown(timbre: Wave, brightness: f32) -> Layer {
    wave(timbre).filter(brightness).attack(0.03)
}

fn brass(timbre: Wave, brightness: f32, seconds: f32) -> Layer {
    wave(timbre).opening(0.2 * brightness, brightness, seconds).attack(0.02).release(0.15)
}

fn pad(timbre: Wave, brightness: f32, attack: f32) -> Layer {
    wave(timbre).filter(brightness).attack(attack).release(1.0)
}

/// The thump of a hammer, a finger or a pick.
fn knock(db: f32) -> Layer {
    one_shot([noise(90.0, 1_400.0, 1.0, 0.09)]).gain(db)
}

/// The burst of air with which a pipe starts.
fn chiff(db: f32) -> Layer {
    one_shot([noise(900.0, 3_500.0, 1.0, 0.12).swelling(0.01)]).gain(db)
}

fn breath(db: f32) -> Layer {
    one_shot([noise(400.0, 4e3, 1.0, 0.0).steady()]).attack(0.04).release(0.12).gain(db)
}
