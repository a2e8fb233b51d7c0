//! The form of the tables.

use super::scale::Scale;
use crate::effects::chain::Chain;

pub(super) const PARAMETERS: usize = 20;

/// A type's parameters as MIDI sends them, in the maker's order.
pub(crate) type Values = [u16; PARAMETERS];

/// In place of a parameter's number, this plus a value gives a section that value for good.
pub(super) const FIXED: u8 = 128;

/// Takes each parameter's value in its unit, in the section's order.
type Build = fn(&mut Chain, [f32; 16]) -> &mut Chain;

pub(super) struct Section {
    pub name: &'static str,
    pub parameters: &'static [(&'static str, Scale)],
    pub build: Build,
}

pub(super) const fn section(
    name: &'static str,
    parameters: &'static [(&'static str, Scale)],
    build: Build,
) -> Section {
    Section { name, parameters, build }
}

/// Each section, with the number, from 1, that each of its parameters has in the type.
pub(super) type Layout = &'static [(&'static Section, &'static [u8])];

pub(super) struct Definition {
    /// The two bytes that select it.
    pub number: u16,
    pub name: &'static str,
    pub layout: Layout,
    /// The parameter that each control source moves, or 0.
    pub controlled: [u8; 2],
    /// Of parameter 1 onwards.
    pub defaults: &'static [u16],
}

pub(super) const fn define(
    number: u16,
    name: &'static str,
    controlled: [u8; 2],
    layout: Layout,
    defaults: &'static [u16],
) -> Definition {
    Definition { number, name, layout, controlled, defaults }
}
