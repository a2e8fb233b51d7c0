//! All the voices: finding them, bringing them up to the clock, and stealing them.
//!
//! Voices lag behind the clock until an event concerns them or the block ends. They are counted,
//! ranked and removed only in a census at the end of each span, so which voice is stolen does not
//! depend on the host's blocks, and no event has to look at every voice.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::MaybeUninit;

use super::crew::Crew;
use super::tick::{Reach, Scene};
use super::{Desk, Struck, Voice};
use crate::kernel::{Isa, Job, Lanes};
use crate::setup::Setup;

const NONE: u16 = u16::MAX;

/// A voice's place in the pool's chains.
#[derive(Clone, Copy, Default)]
pub(super) struct Links {
    in_part: u16,
    on_key: u16,
    /// Its audibility at the last census, or at its start.
    rank: f32,
    /// It is fading out, and no longer counts against the limit.
    cut_off: bool,
    /// The census has taken it.
    gone: bool,
    /// It was the last voice of a note whose end a host wants to know.
    ends_note: bool,
}

/// A chain of voices, in no particular order.
#[derive(Clone, Copy)]
pub(crate) enum Among {
    Part(u8),
    /// A part and a key as it was received.
    Key(u8, u8),
}

/// The first voice of a part, and of each of its keys.
#[derive(Clone)]
struct Heads {
    part: u16,
    keys: [u16; 128],
}

pub(crate) struct Pool {
    voices: Vec<Voice>,
    heads: Vec<Heads>,
    /// The voices that count against the limit.
    counted: usize,
    /// Rank, serial and index, least audible first; empty until a span's first theft.
    victims: BinaryHeap<Reverse<(u32, u64, u16)>>,
    pub desk: Desk,
    crew: Option<Crew>,
    pub isa: Isa,
    /// The clock at the first frame of the buses.
    pub origin: u64,
    pub now: u64,
}

impl Pool {
    pub(crate) const MAX_VOICES: usize = 8192;

    /// The voices that may exist under a limit, with those that are fading out.
    fn room(limit: usize) -> usize {
        limit + (limit / 2).max(256)
    }

    pub(crate) fn new(parts: usize) -> Self {
        let capacity = Self::room(Self::MAX_VOICES);
        let mut voices = Vec::with_capacity(capacity);
        // Only memory that is written costs anything. Writing what most songs need spares the
        // audio thread those page faults.
        voices.spare_capacity_mut()[..256].fill_with(MaybeUninit::zeroed);
        Self {
            voices,
            heads: vec![Heads { part: NONE, keys: [NONE; 128] }; parts],
            counted: 0,
            victims: BinaryHeap::with_capacity(capacity),
            desk: Desk::new(parts),
            crew: None,
            isa: Isa::detect(),
            origin: 0,
            now: 0,
        }
    }

    /// Where threads cannot be had, the caller's does all the work.
    pub(crate) fn set_threads(&mut self, threads: usize) {
        self.crew = Crew::new(threads.clamp(1, 64) - 1, self.heads.len());
    }

    pub(crate) fn all(&self) -> &[Voice] {
        &self.voices
    }

    /// Marks every voice as having outlived its sound set.
    pub(crate) fn orphan(&mut self) {
        self.voices.iter_mut().for_each(|voice| voice.orphan = true);
    }

    fn first(&self, among: Among) -> u16 {
        match among {
            Among::Part(part) => self.heads[usize::from(part)].part,
            Among::Key(part, key) => self.heads[usize::from(part)].keys[usize::from(key & 0x7F)],
        }
    }

    pub(crate) fn iter(&self, among: Among) -> impl Iterator<Item = &Voice> {
        let first = self.voices.get(usize::from(self.first(among)));
        std::iter::successors(first, move |voice| self.voices.get(usize::from(voice.next(among))))
    }

    /// Brings the chosen voices up to the clock and then calls `change` on each.
    fn visit(
        &mut self,
        setup: &Setup,
        among: Among,
        reach: Reach,
        choose: impl Fn(&Voice) -> bool,
        mut change: impl FnMut(&mut Voice),
    ) {
        let scene = Scene { setup, origin: self.origin, now: self.now };
        let mut index = self.first(among);
        while let Some(voice) = self.voices.get_mut(usize::from(index)) {
            index = voice.next(among);
            if choose(voice) {
                let voices = std::slice::from_mut(voice);
                self.isa.run(CatchUp { voices, scene, desk: &mut self.desk, reach });
                change(voice);
            }
        }
    }

    /// To be called before the set-up changes in a way that these voices must follow.
    pub(crate) fn before_change(&mut self, setup: &Setup, among: Among) {
        self.visit(setup, among, Reach::Change, |voice| !voice.links.cut_off, |_| ());
    }

    /// Changes the notes of the chosen voices, which then follow that.
    pub(crate) fn change(
        &mut self,
        setup: &Setup,
        among: Among,
        choose: impl Fn(&Struck) -> bool,
        mut change: impl FnMut(&mut Struck),
    ) {
        self.visit(
            setup,
            among,
            Reach::Change,
            |voice| choose(&voice.note),
            |voice| change(&mut voice.note),
        );
    }

    /// Changes what keys and pedals do to the notes. That makes no sound until
    /// [`release`](Self::release).
    pub(crate) fn mark(&mut self, among: Among, mut mark: impl FnMut(&mut Struck)) {
        let mut index = self.first(among);
        while let Some(voice) = self.voices.get_mut(usize::from(index)) {
            index = voice.next(among);
            mark(&mut voice.note);
        }
    }

    pub(crate) fn release(
        &mut self,
        setup: &Setup,
        among: Among,
        choose: impl Fn(&Struck) -> bool,
    ) {
        let choose = |voice: &Voice| !voice.is_released() && choose(&voice.note);
        self.visit(setup, among, Reach::Cut, choose, Voice::release);
    }

    /// Fades the chosen voices out in their own shutdown time, or with `steal` as fast as is clean.
    pub(crate) fn shut_down(
        &mut self,
        setup: &Setup,
        among: Among,
        steal: bool,
        choose: impl Fn(&Voice) -> bool,
    ) {
        let mut count = 0;
        let choose = |voice: &Voice| !voice.note.stolen && choose(voice);
        self.visit(setup, among, Reach::Cut, choose, |voice| {
            count += usize::from(!voice.links.cut_off && steal);
            voice.links.cut_off = steal;
            voice.note.stolen = steal;
            voice.shut_down();
        });
        self.counted -= count;
    }

    /// Hands the voices of one note on to another of the same part. Returns whether any of them
    /// was still sounding.
    pub(crate) fn take_over(
        &mut self,
        setup: &Setup,
        old: &Struck,
        new: Struck,
        portamento: bool,
    ) -> bool {
        let (now, mut sounding) = (self.now, false);
        let choose = |voice: &Voice| voice.note.serial == old.serial && !voice.is_released();
        let among = Among::Key(old.part, old.key);
        self.visit(setup, among, Reach::Cut, choose, |voice| {
            if !voice.has_ended(now) {
                voice.take_over(new, portamento);
                sounding = true;
            }
        });
        let heads = &mut self.heads[usize::from(new.part)];
        heads.keys.fill(NONE);
        let mut index = heads.part;
        while let Some(Voice { note, links, .. }) = self.voices.get_mut(usize::from(index)) {
            links.on_key = std::mem::replace(&mut heads.keys[usize::from(note.key & 0x7F)], index);
            index = links.in_part;
        }
        sounding
    }

    /// Whether a census must remove the fading voices before another can start.
    pub(crate) fn is_crowded(&self, limit: usize) -> bool {
        self.voices.len() >= Self::room(limit)
    }

    /// Steals notes other than `spared` until at most `limit` voices count. Returns how many it
    /// stole, or `None` if there were not enough.
    pub(crate) fn trim(&mut self, setup: &Setup, limit: usize, spared: u64) -> Option<u32> {
        let mut stolen = 0;
        while self.counted > limit {
            if self.victims.is_empty() {
                let voices = self.voices.iter().enumerate();
                let others =
                    voices.filter(|(_, voice)| !voice.links.cut_off && voice.note.serial != spared);
                self.victims.extend(others.map(|(index, voice)| voice.as_victim(index)));
            }
            let Reverse((_, _, index)) = self.victims.pop()?;
            let Voice { note, links, .. } = self.voices[usize::from(index)];
            if !links.cut_off {
                // The whole note goes, so that a stereo pair is never split.
                let among = Among::Key(note.part, note.key);
                self.shut_down(setup, among, true, |voice| voice.note.serial == note.serial);
                stolen += 1;
            }
        }
        Some(stolen)
    }

    /// Adds a voice; the caller has made room.
    pub(crate) fn start(&mut self, mut voice: Voice) {
        if self.voices.len() < self.voices.capacity() {
            voice.links.rank = voice.audibility();
            self.voices.push(voice);
            self.link(self.voices.len() - 1);
            self.counted += 1;
        }
    }

    /// Lets the voices of the note that has just started be stolen too.
    pub(crate) fn enlist(&mut self, serial: u64) {
        if !self.victims.is_empty() {
            let newest = self
                .voices
                .iter()
                .enumerate()
                .rev()
                .take_while(|(_, voice)| voice.note.serial == serial);
            let room = self.victims.capacity() - self.victims.len();
            self.victims.extend(newest.take(room).map(|(index, voice)| voice.as_victim(index)));
        }
    }

    /// Mixes every voice up to the clock.
    pub(crate) fn render(&mut self, setup: &Setup) {
        let scene = Scene { setup, origin: self.origin, now: self.now };
        let frames = (self.now - self.origin) as usize;
        let isa = self.isa;
        let render = move |voices: &mut [Voice], desk: &mut Desk| {
            isa.run(CatchUp { voices, scene, desk, reach: Reach::Frames });
        };
        match &mut self.crew {
            Some(crew) => crew.render(&mut self.voices, &mut self.desk, frames, render),
            None => render(&mut self.voices, &mut self.desk),
        }
    }

    /// Ranks the voices, which have been rendered, and removes those that have ended or that
    /// `doomed` picks. `bury` gets each, with whether it was the last of its note.
    pub(crate) fn census(
        &mut self,
        doomed: impl Fn(&Struck) -> bool,
        mut bury: impl FnMut(Voice, bool),
    ) {
        self.victims.clear();
        let mut any_gone = false;
        for index in 0..self.voices.len() {
            let voice = &mut self.voices[index];
            voice.links.rank = voice.audibility();
            if voice.has_ended(self.now) || doomed(&voice.note) {
                (voice.links.gone, any_gone) = (true, true);
                self.counted -= usize::from(!voice.links.cut_off);
                let note = voice.note;
                let lives_on =
                    |other: &Voice| other.note.serial == note.serial && !other.links.gone;
                self.voices[index].links.ends_note = note.host.is_some()
                    && !self.iter(Among::Key(note.part, note.key)).any(lives_on);
            }
        }
        if any_gone {
            self.unlink();
            let mut index = 0;
            while let Some(links) = self.voices.get(index).map(|voice| voice.links) {
                if links.gone {
                    bury(self.voices.swap_remove(index), links.ends_note);
                } else {
                    self.link(index);
                    index += 1;
                }
            }
        }
    }

    fn unlink(&mut self) {
        for Voice { note, .. } in &self.voices {
            let heads = &mut self.heads[usize::from(note.part)];
            (heads.part, heads.keys[usize::from(note.key & 0x7F)]) = (NONE, NONE);
        }
    }

    fn link(&mut self, index: usize) {
        let Voice { note, links, .. } = &mut self.voices[index];
        let heads = &mut self.heads[usize::from(note.part)];
        links.in_part = std::mem::replace(&mut heads.part, index as u16);
        links.on_key =
            std::mem::replace(&mut heads.keys[usize::from(note.key & 0x7F)], index as u16);
    }
}

impl Voice {
    fn next(&self, among: Among) -> u16 {
        match among {
            Among::Part(_) => self.links.in_part,
            Among::Key(..) => self.links.on_key,
        }
    }

    fn as_victim(&self, index: usize) -> Reverse<(u32, u64, u16)> {
        // The bits of positive floats sort as their values do.
        Reverse((self.links.rank.to_bits(), self.note.serial, index as u16))
    }
}

struct CatchUp<'a> {
    voices: &'a mut [Voice],
    scene: Scene<'a>,
    desk: &'a mut Desk,
    reach: Reach,
}

impl Job for CatchUp<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        for voice in self.voices {
            voice.catch_up(lanes, self.scene, self.desk, self.reach);
        }
    }
}
