//! The editor's drawn controls. Each fills a rectangle that its caller has laid out.

mod button;
mod choice;
mod control;
mod field;
mod icon;
mod knob;
mod menu;
mod meter;
mod surface;

pub(crate) use button::{Button, list_row};
pub(crate) use choice::{choice, switch, toggle};
pub(crate) use control::{adjust, value};
pub(crate) use field::{Field, path_field};
pub(crate) use icon::Icon;
pub(crate) use knob::{dial, fader, knob};
pub(crate) use menu::menu;
pub(crate) use meter::{clip_light, meter, meter_place, progress};
pub(crate) use surface::*;
