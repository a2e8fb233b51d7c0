//! A parameter of any type, with the ids by which hosts and saved states know it.

#![allow(unsafe_code, reason = "nice-plug lists and sets parameters through raw pointers")]

use nice_plug::params::InternalParamMut;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::*;

/// One parameter of any type. A position is its value normalised to 0..=1.
pub(crate) struct ParamEntry {
    /// Its name in a saved state.
    pub key: String,
    /// Its id in CLAP and VST3.
    pub id: u32,
    /// Points into the table's parameters, and an entry is only ever borrowed from its table.
    pub(super) pointer: ParamPtr,
}

/// The id that nice-plug's wrappers derive from a key.
fn host_id(key: &str) -> u32 {
    let hash =
        key.bytes().fold(0_u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    hash & 0x7FFF_FFFF
}

/// Evaluates an expression with an entry's parameter as its own type.
macro_rules! with {
    ($entry:expr, |$param:ident| $body:expr) => {
        // SAFETY: the table keeps the parameter alive. Its value is atomic, so any thread may set it.
        unsafe {
            match $entry.pointer {
                ParamPtr::FloatParam(param) => with!(@as $param = param, $body),
                ParamPtr::IntParam(param) => with!(@as $param = param, $body),
                ParamPtr::BoolParam(param) => with!(@as $param = param, $body),
                ParamPtr::EnumParam(param) => with!(@as $param = param, $body),
            }
        }
    };
    (@as $param:ident = $pointer:expr, $body:expr) => {{
        let $param = &*$pointer;
        $body
    }};
}

impl ParamEntry {
    /// For a table, which keeps the parameter alive.
    pub(super) fn new(key: String, pointer: ParamPtr) -> Self {
        Self { id: host_id(&key), key, pointer }
    }

    pub(crate) fn name(&self) -> &str {
        with!(self, |param| param.name())
    }

    pub(crate) fn position(&self) -> f32 {
        with!(self, |param| param.unmodulated_normalized_value())
    }

    pub(crate) fn set_position(&self, position: f32) {
        with!(self, |param| param._internal_set_normalized_value(position));
    }

    pub(crate) fn default_position(&self) -> f32 {
        with!(self, |param| param.default_normalized_value())
    }

    /// One less than the number of values, unless it is continuous.
    pub(crate) fn steps(&self) -> Option<usize> {
        with!(self, |param| param.step_count())
    }

    pub(crate) fn text(&self, position: f32) -> String {
        with!(self, |param| param.normalized_value_to_string(position, true))
    }

    pub(crate) fn parse(&self, text: &str) -> Option<f32> {
        with!(self, |param| param.string_to_normalized_value(text))
    }

    /// The value as a state holds it: in its own unit.
    pub(crate) fn saved_value(&self) -> ParamValue {
        // SAFETY: the table keeps the parameter alive.
        let plain = unsafe { self.pointer.unmodulated_plain_value() };
        match self.pointer {
            ParamPtr::FloatParam(_) => ParamValue::F32(plain),
            ParamPtr::BoolParam(_) => ParamValue::Bool(plain > 0.5),
            ParamPtr::IntParam(_) | ParamPtr::EnumParam(_) => ParamValue::I32(plain as i32),
        }
    }

    /// The value in its own unit, unless it is the default.
    pub(super) fn changed_value(&self) -> Option<f32> {
        // SAFETY: the table keeps the parameter alive.
        let plain = unsafe { self.pointer.unmodulated_plain_value() };
        // The steps of a parameter need not fall on its default exactly.
        ((self.position() - self.default_position()).abs() > 1e-6).then_some(plain)
    }

    /// The position of a saved value, held to the range. The default's, if there is no number.
    pub(crate) fn position_of(&self, saved: Option<&ParamValue>) -> f32 {
        // SAFETY: the table keeps the parameter alive.
        let position = |plain| unsafe { self.pointer.preview_normalized(plain) }.clamp(0.0, 1.0);
        match saved {
            Some(&ParamValue::F32(plain)) if plain.is_finite() => position(plain),
            Some(&ParamValue::I32(plain)) => position(plain.clamp(-(1 << 24), 1 << 24) as f32),
            Some(&ParamValue::Bool(on)) => f32::from(u8::from(on)),
            _ => self.default_position(),
        }
    }

    pub(crate) fn restore(&self, saved: Option<&ParamValue>) {
        // SAFETY: the table keeps the parameter alive. Its value is atomic, so any thread may set it.
        unsafe {
            match (self.pointer, saved, self.position_of(saved)) {
                // These two ways keep a number exact, where its position would round it.
                (ParamPtr::FloatParam(param), Some(&ParamValue::F32(plain)), position)
                    if plain.is_finite() && position > 0.0 && position < 1.0
                        || plain == (*param).default_plain_value() =>
                {
                    (*param)._internal_set_plain_value(plain);
                }
                (ParamPtr::FloatParam(param), None, _) => {
                    (*param)._internal_set_plain_value((*param).default_plain_value());
                }
                (_, _, position) => self.set_position(position),
            }
        }
    }
}
