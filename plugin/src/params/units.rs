//! Kinds of parameter, each with the text that it shows and the text that it accepts.

use std::ops::RangeInclusive;
use std::sync::Arc;

use consort_dsp::units::cents_to_ratio;
use consort_ui::key_name;
use nice_plug::prelude::*;

use super::changes;

/// What an effect's setting shows while the song decides it.
pub(crate) const SONG: &str = "Song";

/// A number's unit, and how many decimals it is set and shown with.
#[derive(Clone, Copy)]
pub(super) struct Unit(&'static str, u8);

pub(super) const DECIBELS: Unit = Unit(" dB", 2);
pub(super) const CENTS: Unit = Unit(" cents", 1);
pub(super) const SEMITONES: Unit = Unit(" st", 2);
pub(super) const PERCENT: Unit = Unit(" %", 1);
pub(super) const SECONDS: Unit = Unit(" s", 2);
pub(super) const MILLISECONDS: Unit = Unit(" ms", 1);
pub(super) const HERTZ: Unit = Unit(" Hz", 2);
pub(super) const WHOLE_HERTZ: Unit = Unit(" Hz", 0);

impl Unit {
    fn step(self) -> f32 {
        0.1_f32.powi(self.1.into())
    }

    fn show(self, value: f32) -> String {
        // Adding zero drops the sign of -0.
        format!("{:.*}", usize::from(self.1), value + 0.0)
    }
}

/// The number at the start of typed text, whatever unit follows it.
fn leading_number(text: &str) -> Option<f32> {
    let text = text.trim().replace(',', ".").replace('−', "-");
    let is_numeric = |c: char| c.is_ascii_digit() || "+-.".contains(c);
    text.split(|c| !is_numeric(c)).next()?.parse().ok().filter(|value: &f32| value.is_finite())
}

/// An amount that changes nothing at its default of zero.
pub(super) fn trim(name: String, range: RangeInclusive<f32>, unit: Unit) -> FloatParam {
    changes::float(name, 0.0, FloatRange::Linear { min: *range.start(), max: *range.end() })
        .with_step_size(unit.step())
        .with_unit(unit.0)
        .with_value_to_string(Arc::new(move |value| unit.show(value)))
        .with_string_to_value(Arc::new(leading_number))
}

/// Whole percents, which change nothing at their default of 100.
pub(super) fn factor(name: &str, range: RangeInclusive<f32>) -> FloatParam {
    changes::float(name, 100.0, FloatRange::Linear { min: *range.start(), max: *range.end() })
        .with_step_size(1.0)
        .with_unit(PERCENT.0)
        .with_value_to_string(Arc::new(|value| format!("{value:.0}")))
        .with_string_to_value(Arc::new(leading_number))
}

/// -100 to 100, shown as "L 30", "C" or "R 30".
pub(super) fn pan(name: String) -> FloatParam {
    let show = |value: f32| match value.round() as i32 {
        0 => "C".to_owned(),
        left @ ..0 => format!("L {}", -left),
        right => format!("R {right}"),
    };
    let read = |text: &str| {
        let text = text.to_ascii_uppercase();
        let amount = leading_number(text.trim_start_matches(['L', 'R']));
        match text.as_str() {
            "C" => Some(0.0),
            "L" => Some(-100.0),
            "R" => Some(100.0),
            _ if text.contains('L') => Some(-amount?),
            _ => amount,
        }
    };
    trim(name, -100.0..=100.0, Unit("", 1))
        .with_value_to_string(Arc::new(show))
        .with_string_to_value(Arc::new(read))
}

/// Time cents, shown as a percentage of the preset's own time.
pub(super) fn time_scale(name: String) -> FloatParam {
    scale(name, 6000.0)
}

/// Up to so many cents either way, shown as a percentage of the preset's own value.
pub(super) fn scale(name: String, cents: f32) -> FloatParam {
    let read = |text: &str| Some(1200.0 * (leading_number(text)?.max(1.0) / 100.0).log2());
    trim(name, -cents..=cents, Unit(PERCENT.0, 0))
        .with_value_to_string(Arc::new(|cents| format!("{:.0}", 100.0 * cents_to_ratio(cents))))
        .with_string_to_value(Arc::new(read))
}

pub(super) fn whole(name: String, default: i32, range: RangeInclusive<i32>) -> IntParam {
    changes::int(name, default, IntRange::Linear { min: *range.start(), max: *range.end() })
        .with_string_to_value(Arc::new(|text| Some(leading_number(text)?.round() as i32)))
}

/// A key, which is shown by its name and typed by that or by its number.
pub(super) fn key(name: String, default: i32) -> IntParam {
    let read = |text: &str| {
        let named = (0..128).find(|&key| key_name(key).eq_ignore_ascii_case(text.trim()));
        named.map(i32::from).or_else(|| Some(leading_number(text)?.round() as i32))
    };
    whole(name, default, 0..=127)
        .with_value_to_string(Arc::new(|key| key_name(key as u8)))
        .with_string_to_value(Arc::new(read))
}

/// "Song", and then 0 to `most` semitones. Read it with [`chosen`].
pub(super) fn semitones_or_song(name: String, most: i32) -> IntParam {
    let show = |step| if step == 0 { SONG.to_owned() } else { format!("{} st", step - 1) };
    let read = |text: &str| match text.eq_ignore_ascii_case(SONG) {
        true => Some(0),
        false => Some(leading_number(text)?.round().clamp(0.0, 127.0) as i32 + 1),
    };
    whole(name, 0, 0..=most + 1)
        .with_value_to_string(Arc::new(show))
        .with_string_to_value(Arc::new(read))
}

/// One of several names, counted from 0. Saved states hold the number, so the order is fixed.
pub(super) fn choice(name: String, default: usize, names: &[&str]) -> IntParam {
    let shown: Arc<[String]> = names.iter().map(|&name| name.to_owned()).collect();
    let typed = shown.clone();
    let show = move |index: i32| shown.get(index as usize).cloned().unwrap_or_default();
    let read = move |text: &str| {
        typed.iter().position(|name| name.eq_ignore_ascii_case(text)).map(|index| index as i32)
    };
    whole(name, default as i32, 0..=names.len() as i32 - 1)
        .with_value_to_string(Arc::new(show))
        .with_string_to_value(Arc::new(read))
}

/// A [`choice`] with "Song" before the names, as its default. Read it with [`chosen`].
pub(super) fn choice_or_song(name: &str, names: &[&str]) -> IntParam {
    choice(name.to_owned(), 0, &[&[SONG], names].concat())
}

/// The place among the names of a choice whose first entry leaves the matter open.
pub(super) fn chosen(param: &IntParam) -> Option<usize> {
    usize::try_from(param.value()).ok()?.checked_sub(1)
}

/// A setting with "Song" one step below its range, as its default. A `skew` under 1 gives more
/// of the travel to low values. Read it with [`setting`].
pub(super) fn setting_or_song(
    name: &str,
    range: RangeInclusive<f32>,
    skew: f32,
    unit: Unit,
) -> FloatParam {
    let (lowest, max) = range.into_inner();
    let min = lowest - unit.step();
    // The unit is part of the text here, since "Song" has none.
    let show = move |value: f32| {
        if value < lowest - unit.step() / 2.0 { SONG.to_owned() } else { unit.show(value) + unit.0 }
    };
    let read = move |text: &str| {
        if text.eq_ignore_ascii_case(SONG) {
            Some(min)
        } else {
            Some(leading_number(text)?.max(lowest))
        }
    };
    changes::float(name, min, FloatRange::Skewed { min, max, factor: skew })
        .with_step_size(unit.step())
        .with_value_to_string(Arc::new(show))
        .with_string_to_value(Arc::new(read))
}

/// The value of a [`setting_or_song`] in `unit`, unless it follows the song.
pub(super) fn setting(param: &FloatParam, unit: Unit) -> Option<f32> {
    Some(param.value()).filter(|value| *value > param.default_plain_value() + unit.step() / 2.0)
}

/// A share of some other range, shown in percent, with "Song" at 0 as its default. Read it with
/// [`share`].
pub(super) fn share_or_song(name: String) -> FloatParam {
    const LEAST: f32 = 0.0001;
    let show = |share: f32| {
        if share > 0.0 { format!("{:.2} %", 100.0 * share.max(LEAST)) } else { SONG.to_owned() }
    };
    let read = |text: &str| {
        if text.eq_ignore_ascii_case(SONG) {
            Some(0.0)
        } else {
            Some((leading_number(text)? / 100.0).max(LEAST))
        }
    };
    changes::float(name, 0.0, FloatRange::Linear { min: 0.0, max: 1.0 })
        .with_value_to_string(Arc::new(show))
        .with_string_to_value(Arc::new(read))
}

pub(super) fn share(param: &FloatParam) -> Option<f32> {
    Some(param.value()).filter(|share| *share > 0.0)
}
