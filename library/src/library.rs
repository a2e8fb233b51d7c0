use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use consort_dsp::bank::SoundSet;

use crate::link::link;
use crate::state::State;
use crate::worker::Handle;
use crate::{
    BankId, Environment, Error, LibraryStatus, RenderOptions, Rendered, Settings, Snapshot,
    SongFeed, SongFile, SoundLoader, render,
};

/// The sounds of one synth, for any thread but the audio thread. Clones share them.
///
/// From the lowest, they are: the default bank, the user's banks, the song's own bank, and the
/// File Reference selections and sample dumps in the order of their arrival. A change returns at
/// once, and its outcome shows in [`status`](Self::status).
#[derive(Clone)]
pub struct Library(Arc<Handle>);

impl Library {
    /// A library that loads on a thread of its own, with the user's settings. The thread is joined
    /// when the last of these three and their clones is dropped.
    pub fn live(environment: Environment) -> (Self, SoundLoader, SongFeed) {
        let (synth, songs, end) = link(true);
        let handle = Handle::new(State::new(environment, None, end));
        (
            Self(handle.clone()),
            SoundLoader::new(synth, handle.clone()),
            SongFeed::new(songs, handle),
        )
    }

    /// A library without a thread. It opens files when the synth or [`wait`](Self::wait) asks,
    /// loads only the samples that notes play, and leaves the settings file alone.
    pub fn offline(environment: Environment, settings: Settings) -> (Self, SoundLoader) {
        let (synth, _, end) = link(false);
        let handle = Handle::new(State::new(environment, Some(settings), end));
        (Self(handle.clone()), SoundLoader::new(synth, handle))
    }

    /// Makes the loader of a live library finish each load before it returns, for a host's offline
    /// bounce. Safe on the audio thread.
    pub fn set_waiting(&self, waiting: bool) {
        self.0.set_waiting(waiting);
    }

    /// Changes whenever the status may have. Safe on the audio thread.
    pub fn revision(&self) -> u64 {
        self.0.revision.get()
    }

    /// Blocks until nothing is loading.
    pub fn wait(&self) {
        self.0.finish_loading();
    }

    pub fn status(&self) -> LibraryStatus {
        self.0.lock().status()
    }

    pub fn sounds(&self) -> Arc<SoundSet> {
        let mut state = self.0.lock();
        state.publish();
        state.sounds.clone()
    }

    /// Puts a bank on top of the user's others.
    pub fn add_bank(&self, path: impl Into<PathBuf>) -> BankId {
        self.edit(|state| state.add_bank(&path.into()))
    }

    pub fn remove_bank(&self, id: BankId) {
        self.edit(|state| state.banks.retain(|bank| bank.id != id));
    }

    /// Moves a bank among the user's, where 0 is the lowest.
    pub fn move_bank(&self, id: BankId, index: usize) {
        self.edit(|state| state.move_bank(id, index));
    }

    /// `offset` is a 14-bit bank number: 128 is one step of CC0.
    pub fn set_bank_offset(&self, id: BankId, offset: u16) {
        self.edit(|state| state.set_bank_offset(id, offset));
    }

    /// Reads a bank again. Its old sounds play until that has succeeded.
    pub fn reload_bank(&self, id: BankId) {
        self.edit(|state| state.reload_bank(id));
    }

    /// Gives a bank another file, and keeps its place in the stack and its offset.
    pub fn relocate_bank(&self, id: BankId, path: impl Into<PathBuf>) {
        self.edit(|state| state.relocate_bank(id, &path.into()));
    }

    /// Whether the default bank lies under the others, as it does at first.
    pub fn use_default_bank(&self, on: bool) {
        self.edit(|state| state.use_default_bank(on));
    }

    /// The song before it stays until this one has loaded. The contexts and dumps then go with it.
    pub fn load_song(&self, path: impl Into<PathBuf>) {
        self.edit(|state| state.load_song(&path.into()));
    }

    pub fn unload_song(&self) {
        self.edit(State::unload_song);
    }

    pub fn song(&self) -> Option<Arc<SongFile>> {
        self.0.lock().song.file()
    }

    pub fn close_context(&self, context: u16) {
        self.edit(|state| state.contexts.close(context));
    }

    pub fn remove_dump(&self, number: u16) {
        self.edit(|state| state.dumps.remove(number));
    }

    pub fn clear_problems(&self) {
        self.edit(|state| state.problems.clear());
    }

    pub fn settings(&self) -> Settings {
        Settings::clone(&self.0.lock().settings)
    }

    /// Changes the settings and tries again whatever that may help. A live library saves them for
    /// every instance; if that fails, they still hold for this one.
    pub fn change_settings(&self, change: impl FnOnce(&mut Settings)) -> Result<(), Error> {
        self.edit(|state| state.change_settings(change))
    }

    /// Lets songs download from a host, now and in future.
    pub fn allow_host(&self, host: &str) -> Result<(), Error> {
        self.change_settings(|settings| {
            settings.allowed_hosts.retain(|allowed| allowed != host);
            settings.allowed_hosts.push(host.to_owned());
        })
    }

    /// Stops this library from asking for a host.
    pub fn refuse_host(&self, host: &str) {
        self.edit(|state| state.refused_hosts.insert(host.to_owned()));
    }

    /// All that is loaded or on its way, for a project to keep.
    pub fn snapshot(&self) -> Snapshot {
        self.0.lock().snapshot()
    }

    /// Returns to a snapshot. One that is damaged or from a newer version changes nothing.
    pub fn restore(&self, snapshot: &Snapshot) -> Result<(), Error> {
        snapshot.check()?;
        self.edit(|state| state.restore(snapshot));
        Ok(())
    }

    /// Plays a song on this library's banks, in a synth of its own, into WAV files. Blocks.
    ///
    /// `progress` gets the share that is done, and may cancel. The render starts with no contexts
    /// or dumps, and leaves this library as it is.
    pub fn render(
        &self,
        song: &Arc<SongFile>,
        options: &RenderOptions,
        progress: impl FnMut(f32) -> ControlFlow<()>,
    ) -> Result<Rendered, Error> {
        let (synth, _, end) = link(false);
        let handle = Handle::new(self.0.lock().fork(song.clone(), end));
        let mut inputs = handle.lock().input_paths();
        inputs.extend(song.referenced_paths(&self.settings()));
        let loader = SoundLoader::new(synth, handle.clone());
        let mut rendered = render::render(song, loader, &inputs, options, progress)?;
        rendered.warnings.splice(0..0, handle.lock().warnings());
        Ok(rendered)
    }

    fn edit<T>(&self, edit: impl FnOnce(&mut State) -> T) -> T {
        let mut state = self.0.lock();
        let result = edit(&mut state);
        state.touch();
        self.0.wake();
        result
    }
}
