//! Bus arrangements and processing.

use std::sync::atomic::Ordering::Relaxed;
use std::{ptr, slice};

use nice_assert_no_alloc::assert_no_alloc;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::Component;
use super::answer::answer;
use super::component::output_bus;
use super::processing::Processing;
use crate::buses;
use crate::exports::outputs;

fn is_offline(mode: i32) -> bool {
    mode == ProcessModes_::kOffline as i32
}

/// # Safety
/// `first` is null or points to `count` items that outlive `'a`.
unsafe fn items<'a, T>(first: *mut T, count: i32) -> &'a mut [T] {
    if first.is_null() || count <= 0 {
        return &mut [];
    }
    // SAFETY: as the caller promises.
    unsafe { slice::from_raw_parts_mut(first, count as usize) }
}

impl IProcessContextRequirementsTrait for Component {
    delegate! { IProcessContextRequirementsTrait:
        fn getProcessContextRequirements() -> u32;
    }
}

impl IAudioProcessorTrait for Component {
    delegate! { IAudioProcessorTrait:
        fn canProcessSampleSize(size: i32) -> tresult;
        fn getLatencySamples() -> u32;
        fn setProcessing(state: TBool) -> tresult;
    }

    unsafe fn setBusArrangements(
        &self,
        _inputs: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        // SAFETY: the host's array and its count.
        let accepted = match &*unsafe { items(outputs, output_count) } {
            [SpeakerArr::kStereo, others @ ..] if others.len() < buses::COUNT => {
                others.iter().all(|bus| [SpeakerArr::kStereo, SpeakerArr::kEmpty].contains(bus))
            }
            _ => false,
        };
        if accepted && input_count == 0 { kResultTrue } else { kResultFalse }
    }

    unsafe fn getBusArrangement(
        &self,
        direction: BusDirection,
        index: i32,
        arrangement: *mut SpeakerArrangement,
    ) -> tresult {
        let bus = output_bus(index).filter(|_| direction == BusDirections_::kOutput as i32);
        // SAFETY: the host's place for the answer.
        unsafe { answer(arrangement, bus.map(|_| SpeakerArr::kStereo)) }
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host's set-up is null or valid.
        if let Some(setup) = unsafe { setup.as_ref() } {
            self.max_frames.store(setup.maxSamplesPerBlock.max(0) as u32, Relaxed);
            self.processing.lock().set_up_offline = is_offline(setup.processMode);
        }
        // SAFETY: the host's own call, passed on.
        unsafe { self.inner.setupProcessing(setup) }
    }

    unsafe fn process(&self, block: *mut ProcessData) -> tresult {
        // SAFETY: the host's block is null or valid during the call.
        let block = unsafe { block.as_ref() }.copied();
        let (Some(mut block), Some(mut processing)) = (block, self.processing.try_lock()) else {
            return kResultFalse;
        };
        let Ok(frames) = usize::try_from(block.numSamples) else { return kInvalidArgument };
        self.shared.set_offline(processing.set_up_offline || is_offline(block.processMode));
        let Processing { inputs, replies, outputs, .. } = &mut *processing;

        // SAFETY: the host's array and its count.
        let host_buses = unsafe { items(block.outputs, block.numOutputs) };
        host_buses.iter_mut().for_each(|bus| bus.silenceFlags = 0);
        let host_bus = |index: usize| {
            let bus = host_buses.get(index)?;
            // SAFETY: the bus counts its own channels, and only 32-bit samples are accepted.
            unsafe {
                outputs::sides(bus.__field0.channelBuffers32, bus.numChannels.max(0) as usize)
            }
        };
        let active = self.active_buses.load(Relaxed) | 1;
        // A bus that was switched on since activation, as older Ardour does, is not in the layout.
        let in_layout = outputs.count();
        let is_active = |index: usize| index < in_layout && active >> index & 1 == 1;
        for side in (0..buses::COUNT).filter(|&bus| !is_active(bus)).filter_map(host_bus).flatten()
        {
            // SAFETY: a channel holds the block's frames.
            unsafe { side.write_bytes(0, frames) };
        }
        let Some(sides) = outputs.complete(frames, |bus| host_bus(bus).filter(|_| is_active(bus)))
        else {
            return kInvalidArgument;
        };
        let mut buses = [AudioBusBuffers {
            numChannels: 2,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 { channelBuffers32: ptr::null_mut() },
        }; buses::COUNT];
        for (bus, sides) in buses.iter_mut().zip(sides.iter_mut()) {
            bus.__field0.channelBuffers32 = sides.as_mut_ptr();
        }
        (block.outputs, block.numOutputs) = (buses.as_mut_ptr(), sides.len() as i32);

        // SAFETY: the host's own block, now with every bus of the layout and with our lists.
        unsafe {
            assert_no_alloc(|| inputs.replace(&mut block, &self.midi_values, &self.preset_menu));
            if let Some((channel, program)) = self.preset_menu.choice.take() {
                self.shared.menu_choice.set(channel, program);
            }
            replies.replace(&mut block);
            let result = self.inner.process(&mut block);
            outputs.add_spares_to_main(frames);
            result
        }
    }

    unsafe fn getTailSamples(&self) -> u32 {
        self.shared.tail()
    }
}
