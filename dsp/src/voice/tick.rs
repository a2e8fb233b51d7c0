//! A voice's control ticks: beginning, cutting and mixing them.

use std::array;

use super::articulation::{Articulation, Gains, OPEN, within};
use super::envelope::Stage;
use super::{CUTS, Desk, SENDS, Voice, modulation};
use crate::kernel::{self, LANES, Lanes, Ramp};
use crate::setup::Setup;
use crate::units::{cents_to_hz, cents_to_ratio, db_to_gain};

/// A released voice ends when it has fallen to -96 dB.
const INAUDIBLE: f32 = 1.6e-5;

// A tick is shortened, down to an eighth, until it moves by less than each of these.
const PITCH_STEP_CENTS: f32 = 8.0;
const CUTOFF_STEP_CENTS: f32 = 25.0;
const GAIN_STEP_DB: f32 = 0.6;

/// The filter is retuned when its cutoff has moved this far.
const RETUNE_CENTS: f32 = 2.0;

/// The time and place of rendering.
#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    pub setup: &'a Setup,
    /// The clock at the first frame of the buses.
    pub origin: u64,
    pub now: u64,
}

/// How far a voice is brought up to the clock.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// It begins every tick that starts before now, so the set-up may change.
    Ticks,
    /// It mixes every frame before now.
    Frames,
    /// It also ends its tick, so whatever changes next acts on this very frame.
    Cut,
    /// As `Cut` while it has cuts left, else as `Ticks`; and it reads the set-up afresh.
    Change,
}

impl Voice {
    #[inline(always)]
    pub(super) fn catch_up<L: Lanes>(
        &mut self,
        lanes: L,
        scene: Scene,
        desk: &mut Desk,
        mut reach: Reach,
    ) {
        let now = scene.now;
        loop {
            let inside = self.end > now;
            if reach == Reach::Change && self.end >= now {
                self.stale = true;
                reach = if inside && self.cuts > 0 { Reach::Cut } else { Reach::Ticks };
                self.cuts -= u8::from(reach == Reach::Cut);
            }
            if inside && reach == Reach::Ticks {
                return;
            }
            self.mix(lanes, scene, desk, self.end.min(now));
            if inside && reach == Reach::Cut {
                self.cut(now);
            } else if self.end >= now || self.last {
                return;
            } else {
                self.begin(scene.setup);
            }
            // After a cut this is done only for the filter's state at the new end.
            if self.buses != 0 && (!inside || self.tuned.is_some()) {
                self.synthesise(lanes, scene.setup, desk);
            }
        }
    }

    /// Closes the tick and plans the next.
    #[inline(always)]
    fn begin(&mut self, setup: &Setup) {
        let played = (self.end - self.start) as u32;
        self.oscillator.advance(played);
        self.gains = array::from_fn(|i| self.gains[i] + self.slopes[i] * played as f32);
        self.motion = self.next_motion;
        self.filter_state = self.next_filter_state;
        self.start = self.end;
        if self.oscillator.has_ended() && !self.dying {
            // Only the filter's ringing is left.
            (self.last, self.buses) = (self.tuned.is_none(), 0);
            if self.last {
                return;
            }
            (self.dying, self.stale) = (true, true);
        }
        if self.stale || self.moving {
            self.refresh(setup);
        }

        let mut frames = self.motion.until_peak(&self.how, self.pace);
        if (self.released || self.dying) && self.motion.volume.stage != Stage::Release {
            match self.held_until.saturating_sub(self.start) {
                0 => {
                    self.begin_release();
                    frames = frames.min(setup.tick / 4);
                }
                wait => frames = frames.min(wait as u32),
            }
        }
        let how = &self.how;
        if self.motion.volume.stage <= Stage::Hold {
            // The envelope's corners fall on their own frames.
            frames = frames.min((self.motion.volume.frames_left(&how.volume).ceil() as u32).max(1));
        }
        self.end = self.start + u64::from(frames);
        let (from, to) = (&self.motion, &mut self.next_motion);
        *to = *from;
        to.advance(how, frames as f32);

        let pitch = [from.pitch(how), to.pitch(how)];
        self.oscillator.set_speed(
            pitch.map(|pitch| self.speed * f64::from(cents_to_ratio(how.pitch + pitch))),
            frames,
        );

        let change = self.former_cutoff - how.cutoff;
        let cutoff = [from.cutoff(how) + change * from.lag, to.cutoff(how) + change * to.lag];
        let cents = within(how.cutoff + 0.5 * (cutoff[0] + cutoff[1]), 1500.0, OPEN);
        let retune = match self.tuned {
            Some([tuned, damping]) => {
                (cents - tuned).abs() > RETUNE_CENTS || damping != how.damping
            }
            None => cents < OPEN || how.resonant,
        };
        if retune {
            if self.tuned.is_none() && played > 0 {
                // The filter comes in on a sounding voice as if it had been following it.
                self.filter_state = [0.0, self.audio.0.as_flattened()[played as usize - 1]];
            }
            self.filter.tune((cents_to_hz(cents) / setup.rate).min(0.45), how.damping);
            self.tuned = Some([cents, how.damping]);
        }

        let tremolo = [from.tremolo(how), to.tremolo(how)];
        let mut amplitude = to.volume.amplitude();
        let over = to.volume.level <= 0.0
            || (to.volume.stage == Stage::Release && amplitude * how.level < INAUDIBLE);
        self.last = over && to.volume.stage >= Stage::Decay;
        if tremolo[1] != 0.0 {
            amplitude *= db_to_gain(tremolo[1].min(48.0));
        }
        let scale = if self.last { 0.0 } else { amplitude * self.oscillator.scale };
        let target = smoothed(&self.former_gains, &how.gains, to.lag).map(|gain| gain * scale);
        let per_frame = 1.0 / frames as f32;
        // What rounding leaves of a gain that has fallen to nothing must not keep a bus open.
        let floor = 1e-9 * self.oscillator.scale;
        self.gains = self.gains.map(|gain| if gain > floor { gain } else { 0.0 });
        self.slopes = array::from_fn(|i| (target[i] - self.gains[i]) * per_frame);
        let sum: Gains = array::from_fn(|i| target[i] + self.gains[i]);
        self.buses = (0..4)
            .fold(0, |buses, bus| buses | u8::from(sum[2 * bus] + sum[2 * bus + 1] > 0.0) << bus);

        let fall = if from.volume.stage >= Stage::Decay {
            96.0 * (from.volume.level - to.volume.level)
        } else {
            0.0
        };
        let unrest = ((pitch[1] - pitch[0]).abs() * (1.0 / PITCH_STEP_CENTS))
            .max((cutoff[1] - cutoff[0]).abs() * (1.0 / CUTOFF_STEP_CENTS))
            .max((fall + (tremolo[1] - tremolo[0]).abs()) * (1.0 / GAIN_STEP_DB))
            * per_frame
            * setup.unrest_frames;
        // What has just turned a corner or is being smoothed may move faster than it has so far.
        let unrest =
            if from.stages() != to.stages() || to.lag > 0.0 { unrest.max(4.0) } else { unrest };
        self.pace = setup.tick
            >> (u32::from(unrest > 1.0) + u32::from(unrest > 2.0) + u32::from(unrest > 12.0));
        self.cuts = CUTS.min(self.cuts + u8::from(played >= setup.tick / 4));
    }

    /// Reads the routes and the part afresh, and starts smoothing what has changed.
    #[inline(never)]
    fn refresh(&mut self, setup: &Setup) {
        self.stale = false;
        let values = modulation::values(&self.region, &self.note, &self.motion, setup);
        let mut how = Articulation::new(&values, &self.region, &self.note, self.dying, setup);
        if self.dying && self.motion.volume.stage == Stage::Release {
            how.volume.release_slope = how.volume.release_slope.max(self.how.volume.release_slope);
        }
        if self.note.stolen {
            // It fades as it was: a reset must not make it louder or bend it.
            self.how.volume.release_slope = how.volume.release_slope;
            return;
        }
        if how.gains != self.how.gains || how.cutoff != self.how.cutoff {
            let lag = self.motion.lag;
            self.former_gains = smoothed(&self.former_gains, &self.how.gains, lag);
            self.former_cutoff = self.how.cutoff + (self.former_cutoff - self.how.cutoff) * lag;
            // Before its first frame a voice has nothing to smooth from.
            self.motion.lag = f32::from(self.motion.has_begun());
            let shorter = if how.cutoff == self.how.cutoff { 4 } else { 8 };
            self.pace = self.pace.min(setup.tick / shorter);
        }
        self.how = how;
    }

    /// Ends the tick at `now`, which lies inside it.
    #[inline(always)]
    fn cut(&mut self, now: u64) {
        self.end = now;
        self.last = false;
        self.next_motion = self.motion;
        self.next_motion.advance(&self.how, (now - self.start) as f32);
    }

    /// Renders the tick's audio, before gain.
    #[inline(always)]
    fn synthesise<L: Lanes>(&mut self, lanes: L, setup: &Setup, desk: &mut Desk) {
        let Some(Ok(pcm)) = self.region.sample.loaded() else { return };
        let frames = (self.end - self.start) as usize;
        let audio = &mut self.audio.0[..frames.div_ceil(LANES)];
        self.oscillator.render(lanes, setup.interpolator, pcm, &mut desk.seam, audio);
        if self.tuned.is_some() {
            self.next_filter_state = self.filter_state;
            self.filter.run(
                lanes,
                &mut self.next_filter_state,
                &mut audio.as_flattened_mut()[..frames],
            );
        }
    }

    /// Adds the tick's audio up to `until` to the buses.
    #[inline(always)]
    fn mix<L: Lanes>(&mut self, lanes: L, scene: Scene, desk: &mut Desk, until: u64) {
        if until <= self.mixed {
            return;
        }
        let done = (self.mixed - self.start) as usize;
        let offset = (self.mixed - scene.origin) as usize;
        let frames = (until - self.mixed) as usize;
        self.mixed = until;
        let audio = &self.audio.0.as_flattened()[done..];
        let mut buses = self.buses;
        while buses != 0 {
            let pair = buses.trailing_zeros() as usize % 4;
            buses &= buses - 1;
            let ramp = Ramp {
                start: [self.gains[2 * pair], self.gains[2 * pair + 1]],
                slope: [self.slopes[2 * pair], self.slopes[2 * pair + 1]],
                first: (done + 1) as i32 as f32,
            };
            let bus =
                pair.checked_sub(1).unwrap_or_else(|| SENDS + scene.setup.dry_bus(self.note.part));
            kernel::mix(lanes, audio, frames, ramp, desk.open(bus, offset));
        }
    }
}

#[inline(always)]
fn smoothed(former: &Gains, target: &Gains, lag: f32) -> Gains {
    array::from_fn(|i| target[i] + (former[i] - target[i]) * lag)
}
