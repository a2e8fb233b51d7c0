//! Runs the plugin for whichever audio device is open. It outlives them, so a change of device
//! loses nothing.

use std::sync::Arc;
use std::time::{Duration, Instant};

use nice_assert_no_alloc::assert_no_alloc;
use nice_plug::context::process::SendEventError;
use nice_plug::midi::MidiResult;
use nice_plug::prelude::*;
use parking_lot::Mutex;
use rtrb::{Consumer, Producer, RingBuffer};

use crate::plugin::{Consort, EVENT_CAPACITY};
use crate::sysex::SysEx;

/// The most frames that are rendered at once for a device with one stereo output.
pub(super) const MAX_FRAMES: usize = 4096;
const REPLY_CAPACITY: usize = 256;
/// A message that has waited this long came while no device was open, and would surprise.
const STALE: Duration = Duration::from_secs(2);

type Event = NoteEvent<SysEx>;

/// Takes the messages of the system's MIDI inputs, on their threads.
#[derive(Clone)]
pub(super) struct MidiSender(Arc<Mutex<Producer<(Instant, Event)>>>);

impl MidiSender {
    pub(super) fn send(&self, bytes: &[u8]) {
        // An event's frame can be moved only back, so it starts at the last there can be.
        if let Ok(event) = Event::from_midi(MAX_FRAMES as u32, bytes) {
            let _ = self.0.lock().push((Instant::now(), event));
        }
    }
}

/// The synth's replies, for one of the system's MIDI outputs.
pub(super) struct Replies(Consumer<Event>);

impl Replies {
    pub(super) fn take(&mut self, mut send: impl FnMut(&[u8])) {
        while let Ok(event) = self.0.pop() {
            with_bytes(&event, &mut send);
        }
    }
}

/// An open device's way to the processor. Only one device is open at a time, and nothing else holds
/// the lock meanwhile, so the audio thread always finds it free and never waits.
#[derive(Clone)]
pub(super) struct ProcessorHandle(Arc<Mutex<Processor>>);

impl ProcessorHandle {
    pub(super) fn new(plugin: Consort) -> (Self, MidiSender, Replies) {
        let (sender, arrivals) = RingBuffer::new(EVENT_CAPACITY);
        let (replies, receiver) = RingBuffer::new(REPLY_CAPACITY);
        let events = Vec::with_capacity(EVENT_CAPACITY);
        let processor = Processor { plugin, rate: 0, events, arrivals, replies };
        let sender = MidiSender(Arc::new(Mutex::new(sender)));
        (Self(Arc::new(Mutex::new(processor))), sender, Replies(receiver))
    }

    /// Call it while no device runs. Notes whose keys came up meanwhile would hang, so all end.
    pub(super) fn activate(&self, rate: u32) {
        let processor = &mut *self.0.lock();
        processor.rate = rate;
        processor.plugin.engine.activate(rate as f32, &processor.plugin.shared);
        processor.plugin.engine.silence();
    }

    /// Fills `buses` from a device's own timed MIDI, and gives it the replies.
    pub(super) fn process<'a>(
        &self,
        buses: &mut [[&mut [f32]; 2]],
        midi: impl Iterator<Item = (u32, &'a [u8])>,
        mut reply: impl FnMut(u32, &[u8]),
    ) {
        let Some(mut processor) = self.0.try_lock() else {
            return buses.as_flattened_mut().iter_mut().for_each(|side| side.fill(0.0));
        };
        let Processor { plugin, rate, events, .. } = &mut *processor;
        let parsed = midi.filter_map(|(frame, bytes)| Event::from_midi(frame, bytes).ok());
        events.extend(parsed.take(EVENT_CAPACITY));
        run(plugin, *rate, buses, events, |event| {
            with_bytes(&event, |bytes| reply(event.timing(), bytes));
        });
    }

    /// Renders `frames` for a device that has no MIDI of its own, and passes them to `write` in
    /// pieces. A message sounds one buffer after it arrived, so the time between two is kept.
    pub(super) fn process_stereo(
        &self,
        frames: usize,
        [left, right]: &mut [Vec<f32>; 2],
        mut write: impl FnMut(&[f32], &[f32]),
    ) {
        let Some(mut processor) = self.0.try_lock() else { return };
        let Processor { plugin, rate, events, arrivals, replies } = &mut *processor;
        let now = Instant::now();
        for start in (0..frames).step_by(MAX_FRAMES) {
            let length = MAX_FRAMES.min(frames - start);
            while let Ok(&(arrived, mut event)) = arrivals.peek() {
                let age = now.saturating_duration_since(arrived);
                let frame = frames.saturating_sub((age.as_secs_f64() * f64::from(*rate)) as usize);
                if frame >= start + length || events.len() == EVENT_CAPACITY {
                    break;
                }
                let _ = arrivals.pop();
                if age < STALE {
                    event.subtract_timing((MAX_FRAMES - frame.saturating_sub(start)) as u32);
                    events.push(event);
                }
            }
            let (left, right) = (&mut left[..length], &mut right[..length]);
            run(plugin, *rate, &mut [[left, right]], events, |event| _ = replies.push(event));
            write(left, right);
        }
    }
}

/// What [`ProcessorHandle::process_stereo`] renders into.
pub(super) fn stereo_buffer() -> [Vec<f32>; 2] {
    [vec![0.0; MAX_FRAMES], vec![0.0; MAX_FRAMES]]
}

struct Processor {
    plugin: Consort,
    rate: u32,
    /// Those of one block.
    events: Vec<Event>,
    arrivals: Consumer<(Instant, Event)>,
    replies: Producer<Event>,
}

fn run(
    plugin: &mut Consort,
    rate: u32,
    buses: &mut [[&mut [f32]; 2]],
    events: &mut Vec<Event>,
    reply: impl FnMut(Event),
) {
    let transport = Transport::new(rate as f32);
    let mut context = Context { transport, events: events.drain(..), reply };
    assert_no_alloc(|| plugin.engine.process(buses, &plugin.shared, &mut context));
}

fn with_bytes(event: &Event, take: impl FnOnce(&[u8])) {
    match event.as_midi() {
        Some(MidiResult::Basic(bytes)) => take(&bytes),
        Some(MidiResult::SysEx(bytes, length)) => take(&bytes[..length]),
        None => {}
    }
}

/// What the plugin asks of a host while it processes. The transport never runs.
struct Context<I, F> {
    transport: Transport,
    events: I,
    reply: F,
}

impl<I: Iterator<Item = Event>, F: FnMut(Event)> ProcessContext<Consort> for Context<I, F> {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Standalone
    }

    fn transport(&self) -> &Transport {
        &self.transport
    }

    fn next_event(&mut self) -> Option<Event> {
        self.events.next()
    }

    fn try_send_event(&mut self, event: Event) -> Result<(), (Event, SendEventError)> {
        if matches!(event, Event::MidiSysEx { .. }) {
            (self.reply)(event);
        }
        Ok(())
    }

    fn execute_background(&self, (): ()) {}
    fn execute_gui(&self, (): ()) {}
    fn set_latency_samples(&self, _: u32) {}
    fn request_restart(&self) {}
    fn set_current_voice_capacity(&self, _: u32) {}
}
