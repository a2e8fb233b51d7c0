//! The editor's drawn controls. Each fills a rectangle that its caller has laid out.

mod button;
mod choice;
mod control;
mod field;
mod focus;
mod icon;
mod knob;
mod menu;
mod meter;
mod param_menu;
mod surface;

pub(crate) use button::{Button, list_row, menu_item, stepped_row};
pub(crate) use choice::{choice, switch, toggle};
pub(crate) use control::{adjust, trim_value, value};
pub(crate) use field::{Field, path_field, select_all};
pub(crate) use focus::{begin_focus, end_focus, reachable, show_menu, takes_vertical_arrows};
pub(crate) use icon::Icon;
pub(crate) use knob::{dial, fader, knob};
pub(crate) use menu::menu;
pub(crate) use meter::{clip_light, meter, meter_place, progress};
pub(crate) use param_menu::{explain, param_menu};
pub(crate) use surface::*;
