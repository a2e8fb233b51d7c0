//! What a VST3 host learns from the controller: units, program lists and MIDI mappings.

use std::array;

use vst3::ComPtr;
use vst3::Steinberg::Vst::*;

use super::midi::{ProgramRoute, Routes};
use super::objects::ask;

pub(super) fn text(string: &String128) -> String {
    String::from_utf16_lossy(string.split(|&unit| unit == 0).next().unwrap_or_default())
}

pub(super) struct Layout {
    units: ComPtr<IUnitInfo>,
    mapping: ComPtr<IMidiMapping>,
    pub(super) params: Vec<ParameterInfo>,
}

impl Layout {
    pub(super) fn read(controller: &ComPtr<IEditController>) -> Self {
        // SAFETY: the calls answer into locals.
        let params = unsafe {
            let info = |index| ask(|info| controller.getParameterInfo(index, info));
            (0..controller.getParameterCount()).map(|index| info(index).expect("an info")).collect()
        };
        let (units, mapping) = (controller.cast(), controller.cast());
        Self { units: units.expect("units"), mapping: mapping.expect("a MIDI mapping"), params }
    }

    pub(super) fn routes(&self) -> Routes {
        let mapped = |channel| array::from_fn(|number| self.mapped(channel as i16, number as u8));
        Routes {
            program_route: ProgramRoute::Controller130,
            note_tuning: 0.0,
            programs: array::from_fn(|channel| self.program_param(channel as i16)),
            controllers: array::from_fn(mapped),
        }
    }

    pub(super) fn program_params(&self) -> impl DoubleEndedIterator<Item = &ParameterInfo> {
        let flag = ParameterInfo_::ParameterFlags_::kIsProgramChange;
        self.params.iter().filter(move |info| info.flags & flag != 0)
    }

    pub(super) fn unit(&self, id: UnitID) -> UnitInfo {
        // SAFETY: the calls answer into locals.
        unsafe {
            let unit = |index| ask(|info| self.units.getUnitInfo(index, info));
            let mut units = (0..self.units.getUnitCount()).filter_map(unit);
            units.find(|unit| unit.id == id).expect("the unit is listed")
        }
    }

    fn channel_unit(&self, channel: i16) -> UnitInfo {
        let (event, input) = (MediaTypes_::kEvent as i32, BusDirections_::kInput as i32);
        // SAFETY: the call answers into a local.
        let id = unsafe { ask(|id| self.units.getUnitByBus(event, input, 0, channel.into(), id)) };
        self.unit(id.expect("the channel has a unit"))
    }

    /// The names in the program list of a channel's unit.
    pub(super) fn program_names(&self, channel: i16) -> Vec<String> {
        let id = self.channel_unit(channel).programListId;
        // SAFETY: the calls answer into locals.
        unsafe {
            let list = |index| ask(|info| self.units.getProgramListInfo(index, info));
            let mut lists = (0..self.units.getProgramListCount()).filter_map(list);
            let count = lists.find(|list| list.id == id).expect("the list exists").programCount;
            let name = |program| ask(|name| self.units.getProgramName(id, program, name));
            (0..count).filter_map(name).map(|name| text(&name)).collect()
        }
    }

    pub(super) fn pitch_name(&self, channel: i16, key: i16) -> Option<String> {
        let id = self.channel_unit(channel).programListId;
        // SAFETY: the call answers into a local.
        unsafe {
            let has_names = self.units.hasProgramPitchNames(id, 0) == vst3::Steinberg::kResultTrue;
            let name = ask(|name| self.units.getProgramPitchName(id, 0, key, name));
            name.filter(|_| has_names).map(|name| text(&name))
        }
    }

    fn program_param(&self, channel: i16) -> ParamID {
        let unit = self.channel_unit(channel).id;
        let param = self.program_params().find(|info| info.unitId == unit);
        let param = param.expect("the unit has a program parameter");
        assert_eq!(param.stepCount, 127);
        param.id
    }

    fn mapped(&self, channel: i16, controller: u8) -> ParamID {
        // SAFETY: the call answers into a local.
        let id = unsafe {
            ask(|id| self.mapping.getMidiControllerAssignment(0, channel, controller.into(), id))
        };
        id.expect("the controller is mapped")
    }
}
