//! MIDI learn: which control each controller of each channel moves.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

use super::control::ControlId;

const CONTROLLERS: usize = 128;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Assignment {
    pub channel: u8,
    pub controller: u8,
    pub control: ControlId,
}

/// A control has one controller at most, and a controller one control. Nothing here waits.
pub(crate) struct MidiLearn {
    controls: Box<[AtomicU32]>,
    /// The control that takes the next controller.
    waiting: AtomicU32,
    has_learned: AtomicBool,
}

fn control_of(stored: u32) -> Option<ControlId> {
    (stored != NONE).then_some(ControlId(stored as usize))
}

/// Bank selects, registered parameters and channel modes are no knobs.
fn can_learn(controller: u8) -> bool {
    !matches!(controller, 0 | 6 | 32 | 38 | 96..=101 | 120..)
}

impl MidiLearn {
    pub(super) fn new() -> Self {
        Self {
            controls: (0..16 * CONTROLLERS).map(|_| AtomicU32::new(NONE)).collect(),
            waiting: AtomicU32::new(NONE),
            has_learned: AtomicBool::new(false),
        }
    }

    fn cell(&self, channel: u8, controller: u8) -> Option<&AtomicU32> {
        let place = usize::from(channel) * CONTROLLERS + usize::from(controller);
        self.controls.get(place).filter(|_| can_learn(controller))
    }

    pub(crate) fn waiting(&self) -> Option<ControlId> {
        control_of(self.waiting.load(Relaxed))
    }

    pub(crate) fn wait_for_controller(&self, control: Option<ControlId>) {
        self.waiting.store(control.map_or(NONE, |control| control.0 as u32), Relaxed);
    }

    /// The control that a controller moves, which may be the one that has been waiting for it.
    pub(crate) fn receive(&self, channel: u8, controller: u8) -> Option<ControlId> {
        let cell = self.cell(channel, controller)?;
        let waiting = self.waiting.swap(NONE, Relaxed);
        if waiting != NONE {
            for other in self.controls.iter().filter(|other| other.load(Relaxed) == waiting) {
                other.store(NONE, Relaxed);
            }
            cell.store(waiting, Relaxed);
            self.has_learned.store(true, Relaxed);
        }
        control_of(cell.load(Relaxed))
    }

    /// Whether a control has got its controller since the last call.
    pub(crate) fn take_learned(&self) -> bool {
        self.has_learned.swap(false, Relaxed)
    }

    pub(crate) fn assignments(&self) -> Vec<Assignment> {
        let assignment = |(place, cell): (usize, &AtomicU32)| {
            let (channel, controller) = ((place / CONTROLLERS) as u8, (place % CONTROLLERS) as u8);
            Some(Assignment { channel, controller, control: control_of(cell.load(Relaxed))? })
        };
        self.controls.iter().enumerate().filter_map(assignment).collect()
    }

    /// Replaces them all, and ends any waiting.
    pub(crate) fn assign(&self, assignments: &[Assignment]) {
        self.wait_for_controller(None);
        self.controls.iter().for_each(|cell| cell.store(NONE, Relaxed));
        for &Assignment { channel, controller, control } in assignments {
            self.cell(channel, controller).inspect(|cell| cell.store(control.0 as u32, Relaxed));
        }
    }
}
