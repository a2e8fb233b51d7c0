//! CLAP's remote-control pages: the parameters in eights, for a control surface's knobs.

use nice_plug::prelude::*;

use super::{ConsortParams, PartParams};

impl ConsortParams {
    pub(crate) fn add_remote_pages(&self, context: &mut impl RemoteControlsContext) {
        context.add_section("Mixer", |section| {
            self.add_row(section, "Levels", |part| &part.level);
            self.add_row(section, "Pans", |part| &part.pan);
            self.add_row(section, "Mutes", |part| &part.mute);
            self.add_row(section, "Programs", |part| &part.program);
        });
        context.add_section("Master", |section| {
            section.add_page("Master", |page| {
                page.add_param(&self.master.level);
                page.add_param(&self.master.tuning);
                page.add_param(&self.master.limiter);
                page.add_param(&self.master.effects);
                page.add_param(&self.master.quality);
                page.add_param(&self.master.voice_limit);
                page.add_param(&self.master.standard);
                page.add_param(&self.master.routing);
            });
            section.add_page("Song", |page| {
                page.add_param(&self.song.sync);
                page.add_param(&self.song.looping);
                page.add_param(&self.song.tempo);
                page.add_param(&self.song.key);
            });
            section.add_page("Reverb", |page| {
                page.add_param(&self.reverb.kind);
                page.add_param(&self.reverb.level);
                page.add_param(&self.reverb.time);
                page.add_param(&self.reverb.pre_delay);
            });
            section.add_page("Chorus", |page| {
                page.add_param(&self.chorus.kind);
                page.add_param(&self.chorus.level);
                page.add_param(&self.chorus.rate);
                page.add_param(&self.chorus.depth);
                page.add_param(&self.chorus.feedback);
            });
            section.add_page("Delay", |page| {
                page.add_param(&self.delay.kind);
                page.add_param(&self.delay.level);
                page.add_param(&self.delay.time);
                page.add_param(&self.delay.feedback);
                page.add_param(&self.delay.to_reverb);
            });
            section.add_page("Equalisers", |page| {
                self.equalisers.bands.iter().for_each(|band| page.add_param(&band.gain));
            });
        });
        context.add_section("Effects", |section| {
            for (block, number) in self.insertions.iter().zip(1..) {
                // nice-plug cuts a long page into eights.
                section.add_page(format!("Effect {number}"), |page| {
                    page.add_param(&block.kind);
                    block.values.iter().for_each(|value| page.add_param(&value.share));
                });
            }
        });
        for ((part, playing), number) in self.parts.iter().zip(&self.playing).zip(1..) {
            context.add_section(format!("Part {number}"), |section| {
                section.add_page(format!("Part {number} Mix"), |page| {
                    page.add_param(&part.level);
                    page.add_param(&part.pan);
                    page.add_param(&part.reverb);
                    page.add_param(&part.chorus);
                    page.add_param(&part.mute);
                    page.add_param(&part.solo);
                    page.add_param(&part.lock);
                    page.add_param(&part.output);
                });
                section.add_page(format!("Part {number} Tone"), |page| {
                    page.add_param(&part.bank);
                    page.add_param(&part.program);
                    page.add_param(&part.transpose);
                    page.add_param(&part.fine_tune);
                    page.add_param(&part.cutoff);
                    page.add_param(&part.resonance);
                    page.add_param(&part.attack);
                    page.add_param(&part.release);
                });
                section.add_page(format!("Part {number} Playing"), |page| {
                    page.add_param(&playing.decay);
                    page.add_param(&playing.vibrato);
                    page.add_param(&playing.vibrato_rate);
                    page.add_param(&playing.glide);
                    page.add_param(&playing.mono);
                    page.add_param(&playing.bend_range);
                    page.add_param(&playing.lowest_key);
                    page.add_param(&playing.highest_key);
                });
            });
        }
    }

    /// One parameter of every part, on two pages.
    fn add_row<P: Param>(
        &self,
        section: &mut impl RemoteControlsSection,
        name: &str,
        pick: impl Fn(&PartParams) -> &P,
    ) {
        for (parts, span) in self.parts.chunks(8).zip(["1-8", "9-16"]) {
            section.add_page(format!("{name} {span}"), |page| {
                parts.iter().for_each(|part| page.add_param(pick(part)));
            });
        }
    }
}
