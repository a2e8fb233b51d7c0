//! Carries out what the user asks of the parameters, the banks and the song.

use consort_dsp::bank::{FileId, PresetId};
use consort_library::{BankId, Error, Library};
use consort_ui::{BankAction, Param, PartParam, PlaylistAction, SongAction};

use super::change::Change;
use super::edits::Edit;
use super::errors::settings_failed;
use super::set_up;
use super::state::EditorState;
use crate::params::Control;
use crate::parts::PARTS;
use crate::shared::{Command, SongCommand};

pub(super) fn begin_gesture(editor: &EditorState, name: Param) {
    // A part that is handed back lets go of its file, or locking it again would change its sound.
    if let Param::Part(part, PartParam::Lock) = name {
        editor.change("", vec![Change::File(part, None)]);
    }
    let id = editor.shared.params.named(name);
    let (control, mut history) = (editor.shared.params.control(id), editor.history());
    history.note(&control.name(), [Change::Value(id, control.value())]);
    history.in_gesture = true;
    if let Control::Param(entry) = control {
        editor.edits.push(Edit::Begin(entry.id));
    }
}

pub(super) fn set(editor: &EditorState, name: Param, position: f32) {
    editor.shared.note_edit();
    match editor.shared.params.control(editor.shared.params.named(name)) {
        Control::Param(entry) => editor.edits.set(entry, position),
        drum => drum.set_position(position),
    }
}

pub(super) fn end_gesture(editor: &EditorState, name: Param) {
    editor.history().in_gesture = false;
    match editor.shared.params.control(editor.shared.params.named(name)) {
        Control::Param(entry) => {
            editor.edits.push(Edit::End(entry.id));
            editor.edits.push(Edit::Modified);
        }
        Control::Drum(..) => editor.mark_modified(),
    }
}

/// The parameters let the host record the choice, but they act only when they change. The lock
/// keeps it from the song.
pub(super) fn select(editor: &EditorState, part: usize, preset: PresetId, file: Option<FileId>) {
    let params = &editor.shared.params;
    let lock = Change::Value(params.named(Param::Part(part, PartParam::Lock)), Some(1.0));
    let mut changes = vec![lock, Change::File(part, file)];
    changes.extend(set_up::naming(params, part, preset));
    changes.push(Change::Preset(part, preset));
    editor.change(&format!("Part {} Preset", part + 1), changes);
}

pub(super) fn reset(editor: &EditorState) {
    editor.edit("Reset", Change::midi(&editor.shared), || editor.shared.send(Command::Reset));
}

pub(super) fn clear_mix(editor: &EditorState) {
    let params = &editor.shared.params;
    let of_part = |part| PartParam::MIX.map(|name| params.named(Param::Part(part, name)));
    let controls = (0..PARTS).flat_map(of_part).chain(params.drum_ids());
    let moved = controls.filter(|&id| params.control(id).value().is_some());
    editor.change("Clear the mix", moved.map(|id| Change::Value(id, None)).collect());
}

/// `None` ends the waiting.
pub(super) fn learn(editor: &EditorState, name: Option<Param>) {
    let params = &editor.shared.params;
    note_learned(editor);
    if name.is_some() {
        *editor.before_learning.lock() = params.learn.assignments();
    }
    params.learn.wait_for_controller(name.map(|name| params.named(name)));
}

/// Makes an edit of a controller that the audio thread has given to a control.
pub(super) fn note_learned(editor: &EditorState) {
    if editor.shared.params.learn.take_learned() {
        let before = editor.before_learning.lock().clone();
        editor.edit("MIDI learn", Change::Controllers(before), || ());
    }
}

pub(super) fn forget_controller(editor: &EditorState, name: Param) {
    let params = &editor.shared.params;
    let mut assignments = params.learn.assignments();
    assignments.retain(|assignment| assignment.control != params.named(name));
    editor.change("Forget a controller", vec![Change::Controllers(assignments)]);
}

pub(super) fn playlist(editor: &EditorState, action: PlaylistAction) {
    editor.edit_playlist(|list| list.change(action));
}

pub(super) fn undo(editor: &EditorState) {
    if editor.history().undo(editor.subject()) {
        editor.mark_edited();
    }
}

pub(super) fn redo(editor: &EditorState) {
    if editor.history().redo(editor.subject()) {
        editor.mark_edited();
    }
}

pub(super) fn bank(editor: &EditorState, action: BankAction) {
    use BankAction::*;
    let shared = &editor.shared;
    let step = match action {
        Remove(_) => Some(("Remove a bank", Change::banks(shared))),
        Move(..) => Some(("Move a bank", Change::banks(shared))),
        Offset(..) => Some(("Bank offset", Change::banks(shared))),
        UseDefault(_) => Some(("Default bank", Change::banks(shared))),
        CloseContext(_) | RemoveDump(_) => {
            Some(("Remove sounds", Change::Library(shared.library.snapshot())))
        }
        Reload(_) | RemoveFolder(_) | ClearProblems | Favourite(..) => None,
        AllowHost(_) | RefuseHost(_) | ForgetHost(_) => None,
    };
    let change = || change_banks(&shared.library, action).map_err(settings_failed);
    editor.errors.report(match step {
        Some((name, opposite)) => editor.edit(name, opposite, change),
        None => change(),
    });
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
        BankAction::Favourite(favourite, marked) => library.change_settings(|settings| {
            settings.favourites.retain(|kept| *kept != favourite);
            settings.favourites.extend(marked.then_some(favourite));
        })?,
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
            editor.change("Loop points", vec![Change::LoopPoints(beats)]);
        }
        SongAction::Close => {
            player(SongCommand::Pause);
            editor.change("Close the song", vec![Change::LoopPoints(None)]);
            let library = &editor.shared.library;
            editor.edit("Close the song", Change::Library(library.snapshot()), || {
                library.unload_song();
            });
        }
        SongAction::ChooseExport(choices) => editor.exporter.choose(choices),
        SongAction::CancelExport => editor.exporter.cancel(),
    }
}
