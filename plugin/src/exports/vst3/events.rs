//! Turns the host's queues into what the wrapper reads: one list of all MIDI in playing order,
//! and the parameter changes that are not MIDI.

use std::cell::RefCell;
use std::mem::MaybeUninit;
use std::{ptr, slice};

use nice_plug::util::permit_alloc;
use vst3::Steinberg::Vst::Event_::EventTypes_::*;
use vst3::Steinberg::Vst::NoteExpressionTypeIDs_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComRef, ComWrapper};

use super::answer::answer;
use super::midi_param::{self, MidiParam};
use super::order::{Arrival, Message, Rank, arrange};
use super::preset_menu::PresetMenu;
use crate::plugin::EVENT_CAPACITY;

/// Appends without allocating, up to the capacity. Past it, to allocate does less harm than to
/// drop a note-off.
fn push<T>(list: &mut Vec<T>, item: T) {
    if list.len() == list.capacity() {
        permit_alloc(|| list.reserve(1));
    }
    list.push(item);
}

pub(super) struct Inputs {
    arrivals: Vec<Arrival<Event>>,
    /// The id last made up for a detuned note that came without one.
    made_up_id: u16,
    /// The channel of the last note.
    played: u8,
    events: ComWrapper<EventList>,
    changes: ComWrapper<Changes>,
}

impl Inputs {
    pub(super) fn new() -> Self {
        Self {
            arrivals: Vec::with_capacity(EVENT_CAPACITY),
            made_up_id: 0,
            played: 0,
            events: ComWrapper::new(EventList(Vec::with_capacity(EVENT_CAPACITY).into())),
            changes: ComWrapper::new(Changes(Vec::with_capacity(1024).into())),
        }
    }

    /// Replaces the block's input events and parameter changes with ours.
    ///
    /// # Safety
    /// `block` is a copy of the host's, and is used only during the host's call.
    pub(super) unsafe fn replace(
        &mut self,
        block: &mut ProcessData,
        values: &midi_param::Values,
        menu: &PresetMenu,
    ) {
        // SAFETY: the host's lists are null or valid during its call.
        unsafe {
            self.read_changes(block.inputParameterChanges, values, menu);
            self.read_events(block.inputEvents);
        }
        let mut events = self.events.0.borrow_mut();
        events.clear();
        if block.numSamples > 0 {
            let last = block.numSamples - 1;
            arrange(&mut self.arrivals, |frame, message| {
                push(&mut events, (frame.clamp(0, last), message));
            });
            self.arrivals.clear();
        } else {
            // The wrapper drops the events of an empty block, so they wait for the next one.
            // SysEx cannot: its bytes are the host's.
            self.arrivals.retain(|arrival| !matches!(arrival.rank, Rank::SysEx | Rank::DrumSetUp));
            for (serial, arrival) in self.arrivals.iter_mut().enumerate() {
                (arrival.frame, arrival.serial) = (-1, serial);
            }
        }
        block.inputEvents = self.events.as_com_ref().map_or(ptr::null_mut(), |list| list.as_ptr());
        block.inputParameterChanges =
            self.changes.as_com_ref().map_or(ptr::null_mut(), |list| list.as_ptr());
    }

    fn add(&mut self, frame: i32, rank: Rank, message: Message<Event>) {
        let serial = self.arrivals.len();
        push(&mut self.arrivals, Arrival { frame, rank, serial, message });
    }

    fn add_midi(&mut self, frame: i32, bytes: [u8; 3]) {
        self.add(frame, Rank::of_midi(bytes), Message::Midi(bytes));
    }

    unsafe fn read_changes(
        &mut self,
        list: *mut IParameterChanges,
        values: &midi_param::Values,
        menu: &PresetMenu,
    ) {
        self.changes.0.borrow_mut().clear();
        // SAFETY: the host's list and its queues are valid, and are asked within their counts.
        unsafe {
            let Some(list) = ComRef::from_raw(list) else { return };
            for index in 0..list.getParameterCount() {
                let Some(queue) = ComRef::from_raw(list.getParameterData(index)) else { continue };
                let Some(param) = MidiParam::from_id(queue.getParameterId()) else {
                    push(&mut self.changes.0.borrow_mut(), queue.as_ptr());
                    continue;
                };
                for point in 0..queue.getPointCount() {
                    let (mut frame, mut value) = (0, 0.0);
                    if queue.getPoint(point, &mut frame, &mut value) == kResultOk {
                        values.set(param, value);
                        let value = param.value(value);
                        if param != MidiParam::PRESET_MENU {
                            self.add_midi(frame, param.message(value));
                        } else if menu.is_choice(value) {
                            menu.choice.set(self.played, value as u8);
                            self.add_midi(frame, param.on_channel(self.played).message(value));
                        }
                    }
                }
            }
        }
    }

    unsafe fn read_events(&mut self, list: *mut IEventList) {
        // SAFETY: the host's list is valid and is asked within its count. Zero is a valid event.
        unsafe {
            let Some(list) = ComRef::from_raw(list) else { return };
            for index in 0..list.getEventCount() {
                let mut event = MaybeUninit::zeroed();
                if list.getEvent(index, event.as_mut_ptr()) == kResultOk {
                    self.add_event(event.assume_init());
                }
            }
        }
    }

    /// # Safety
    /// The event's type names the live member of its union, and its data is valid.
    unsafe fn add_event(&mut self, mut event: Event) {
        let frame = event.sampleOffset;
        let kind = Event_::EventTypes::from(event.r#type);
        if kind == kLegacyMIDICCOutEvent {
            // JUCE hosts send Program Change this way.
            // SAFETY: the type names this member.
            let midi = unsafe { event.__field0.midiCCOut };
            if let Some(param) = MidiParam::new(midi.channel.into(), midi.controlNumber.into()) {
                let value = (midi.value2 as u16 & 0x7F) << 7 | midi.value as u16 & 0x7F;
                self.add_midi(frame, param.message(value));
            }
        } else if kind == kDataEvent {
            // SAFETY: the type names this member.
            let data = unsafe { event.__field0.data };
            if !data.bytes.is_null() {
                // SAFETY: the event has that many bytes.
                let bytes = unsafe { slice::from_raw_parts(data.bytes, data.size as usize) };
                self.add(frame, Rank::of_sysex(bytes), Message::Other(event));
            }
        } else if kind == kNoteOnEvent {
            // SAFETY: the type names this member.
            self.add_note_on(event, unsafe { event.__field0.noteOn });
        } else {
            if kind == kNoteExpressionValueEvent {
                // SAFETY: the type names this member.
                let id = unsafe { &mut event.__field0.noteExpressionValue.typeId };
                // The wrapper takes each of these for the other.
                if *id == kBrightnessTypeID as u32 {
                    *id = kExpressionTypeID as u32;
                } else if *id == kExpressionTypeID as u32 {
                    *id = kBrightnessTypeID as u32;
                }
            }
            self.add(frame, Rank::Note, Message::Other(event));
        }
    }

    /// The wrapper ignores a note's own tuning, so that follows as an expression.
    fn add_note_on(&mut self, mut event: Event, mut note: NoteOnEvent) {
        self.played = note.channel as u8 & 15;
        let detuned = note.tuning != 0.0;
        if detuned && note.noteId < 0 {
            self.made_up_id = self.made_up_id.wrapping_add(1);
            note.noteId = i32::MAX - i32::from(self.made_up_id);
        }
        event.__field0.noteOn = note;
        self.add(event.sampleOffset, Rank::Note, Message::Other(event));
        if detuned {
            event.r#type = kNoteExpressionValueEvent as u16;
            event.__field0.noteExpressionValue = NoteExpressionValueEvent {
                typeId: kTuningTypeID as u32,
                noteId: note.noteId,
                // 0 to 1 spans ten octaves each way.
                value: 0.5 + f64::from(note.tuning) / 24_000.0,
            };
            self.add(event.sampleOffset, Rank::Note, Message::Other(event));
        }
    }
}

struct EventList(RefCell<Vec<(i32, Message<Event>)>>);

impl Class for EventList {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for EventList {
    unsafe fn getEventCount(&self) -> i32 {
        self.0.borrow().len() as i32
    }

    unsafe fn getEvent(&self, index: i32, place: *mut Event) -> tresult {
        let events = self.0.borrow();
        let event = events.get(index as usize).map(|(frame, message)| match message {
            Message::Other(event) => Event { sampleOffset: *frame, ..*event },
            // The wrapper parses a data event as raw MIDI, whatever its status byte.
            Message::Midi(bytes) => Event {
                busIndex: 0,
                sampleOffset: *frame,
                ppqPosition: 0.0,
                flags: 0,
                r#type: kDataEvent as u16,
                __field0: Event__type0 {
                    data: DataEvent { size: 3, r#type: 0, bytes: bytes.as_ptr() },
                },
            },
        });
        // SAFETY: the wrapper's place for the answer. The bytes stay put until the next block.
        unsafe { answer(place, event) }
    }

    unsafe fn addEvent(&self, _event: *mut Event) -> tresult {
        kNotImplemented
    }
}

/// Some of the host's queues.
struct Changes(RefCell<Vec<*mut IParamValueQueue>>);

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.borrow().len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        self.0.borrow().get(index as usize).copied().unwrap_or(ptr::null_mut())
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        ptr::null_mut()
    }
}
