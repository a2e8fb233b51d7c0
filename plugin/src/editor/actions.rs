//! Carries out what the user asks of the parameters, the banks and the song.

use consort_dsp::bank::PresetId;
use consort_library::{BankId, Error, Library};
use consort_ui::{BankAction, SongAction};
use nice_plug::prelude::Param;

use super::edits::Edit;
use super::errors::settings_failed;
use super::state::EditorState;
use crate::shared::{Command, SongCommand};

pub(super) fn begin_gesture(editor: &EditorState, name: consort_ui::Param) {
    editor.edits.push(Edit::Begin(editor.shared.params.named(name).id));
}

pub(super) fn set(editor: &EditorState, name: consort_ui::Param, position: f32) {
    editor.shared.note_edit();
    editor.edits.set(editor.shared.params.named(name), position);
}

pub(super) fn end_gesture(editor: &EditorState, name: consort_ui::Param) {
    editor.edits.push(Edit::End(editor.shared.params.named(name).id));
    editor.edits.push(Edit::Modified);
}

/// The parameters let the host record the choice, but they act only when they change.
pub(super) fn select(editor: &EditorState, part: usize, preset: PresetId) {
    fn set<P: Param>(editor: &EditorState, param: &P, value: P::Plain) {
        let entry = editor.shared.params.entry(param.as_ptr());
        editor.edits.set_in_gesture(entry, param.preview_normalized(value));
    }
    let params = &editor.shared.params.parts[part];
    editor.mark_edited();
    set(editor, &params.drums, preset.drum);
    set(editor, &params.bank, preset.msb().into());
    set(editor, &params.bank_lsb, preset.lsb().into());
    set(editor, &params.program, i32::from(preset.program) + 1);
    editor.shared.send(Command::Select { part, preset });
}

pub(super) fn bank(editor: &EditorState, action: BankAction) {
    use BankAction::*;
    let is_saved = match action {
        Remove(_) | Move(..) | Offset(..) | UseDefault(_) | CloseContext(_) | RemoveDump(_) => true,
        Reload(_) | RemoveFolder(_) | ClearProblems => false,
        AllowHost(_) | RefuseHost(_) | ForgetHost(_) => false,
    };
    editor.errors.report(change_banks(&editor.shared.library, action).map_err(settings_failed));
    if is_saved {
        editor.mark_edited();
    }
}

fn change_banks(library: &Library, action: BankAction) -> Result<(), Error> {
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

pub(super) fn song(editor: &EditorState, action: SongAction) {
    let player = |command| _ = editor.shared.send(Command::Song(command));
    match action {
        SongAction::Play => player(SongCommand::Play),
        SongAction::Pause => player(SongCommand::Pause),
        SongAction::Seek(seconds) => player(SongCommand::Seek(seconds)),
        SongAction::LoopPoints(beats) => {
            editor.shared.song_link.set_loop_points(beats);
            editor.mark_edited();
        }
        SongAction::Close => {
            player(SongCommand::Pause);
            editor.shared.library.unload_song();
            editor.shared.song_link.set_loop_points(None);
            editor.mark_edited();
        }
        SongAction::ChooseExport(choices) => editor.exporter.choose(choices),
        SongAction::CancelExport => editor.exporter.cancel(),
    }
}
