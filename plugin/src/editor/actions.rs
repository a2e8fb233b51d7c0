//! Carries out what the user asks for.

use std::sync::Arc;

use consort_dsp::bank::PresetId;
use consort_library::BankId;
use consort_ui::{Action, BankAction, Log, Snapshot, SongAction};
use nice_plug::prelude::*;
use parking_lot::Mutex;

use super::Desk;
use super::files::Overwrite;
use crate::shared::{Command, SongCommand};

pub(super) struct Hands<'a> {
    pub desk: &'a Arc<Desk>,
    pub setter: ParamSetter<'a>,
    pub snapshot: &'a Mutex<Snapshot>,
}

impl Hands<'_> {
    pub(super) fn carry_out(&self, action: Action) {
        let desk = self.desk;
        match action {
            Action::Begin(_) | Action::Set(..) | Action::End(_) => {
                desk.params.gesture(&self.setter, &action);
            }
            Action::Select { part, preset } => self.select(part, preset),
            Action::Midi(bytes) => self.send(Command::Midi(bytes)),
            Action::Panic => self.send(Command::Panic),
            Action::Reset => self.send(Command::Reset),
            Action::ClearClip => self.snapshot.lock().meters.clipped = false,
            Action::ClearLog => self.snapshot.lock().log = Log::default(),
            Action::Browse(role) => desk.report(desk.browse(role)),
            Action::Open(role, path) => desk.report(desk.open(role, &path, Overwrite::Refuse)),
            Action::Bank(action) => desk.report(self.bank(action).map_err(settings_failed)),
            Action::Song(action) => self.song(action),
            Action::Dismiss(error) => desk.dismiss(error),
        }
    }

    /// The queue fills only while no audio runs, and the window says so then.
    fn send(&self, command: Command) {
        self.desk.shared.send(command);
    }

    /// The parameters let the host record the choice, but they act only when they change.
    fn select(&self, part: usize, preset: PresetId) {
        fn set<P: Param>(setter: &ParamSetter, param: &P, value: P::Plain) {
            setter.begin_set_parameter(param);
            setter.set_parameter(param, value);
            setter.end_set_parameter(param);
        }
        let params = &self.desk.params.parts[part];
        set(&self.setter, &params.drums, preset.drum);
        set(&self.setter, &params.bank, preset.msb().into());
        set(&self.setter, &params.bank_lsb, preset.lsb().into());
        set(&self.setter, &params.program, i32::from(preset.program) + 1);
        self.send(Command::Select { part, preset });
    }

    fn bank(&self, action: BankAction) -> Result<(), consort_library::Error> {
        let library = &self.desk.shared.library;
        match action {
            BankAction::Remove(id) => library.remove_bank(BankId(id)),
            BankAction::Reload(id) => library.reload_bank(BankId(id)),
            BankAction::Move(id, place) => library.move_bank(BankId(id), place),
            BankAction::Offset(id, offset) => library.set_bank_offset(BankId(id), offset),
            BankAction::UseDefault(on) => library.use_default_bank(on),
            BankAction::RemoveFolder(folder) => {
                library.change_settings(|s| s.bank_folders.retain(|kept| *kept != folder))?;
            }
            BankAction::AllowHost(host) => library.allow_host(&host)?,
            BankAction::RefuseHost(host) => library.refuse_host(&host),
            BankAction::ForgetHost(host) => {
                library.change_settings(|s| s.allowed_hosts.retain(|kept| *kept != host))?;
            }
            BankAction::CloseContext(context) => library.close_context(context),
            BankAction::RemoveDump(number) => library.remove_dump(number),
            BankAction::ClearProblems => library.clear_problems(),
        }
        Ok(())
    }

    fn song(&self, action: SongAction) {
        let player = |command| self.send(Command::Song(command));
        match action {
            SongAction::Play => player(SongCommand::Play),
            SongAction::Pause => player(SongCommand::Pause),
            SongAction::Seek(seconds) => player(SongCommand::Seek(seconds)),
            SongAction::Loop(on) => player(SongCommand::Loop(on)),
            SongAction::Close => {
                player(SongCommand::Pause);
                self.desk.shared.library.unload_song();
            }
            SongAction::CancelExport => self.desk.exporter.cancel(),
        }
    }
}

pub(super) fn settings_failed(error: consort_library::Error) -> String {
    format!("The change holds for now, but could not be saved. {error}.")
}
