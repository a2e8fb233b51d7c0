//! The editor at its smallest size, on a synth and on parameters that stand in for a host's.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use consort_dsp::bank::{Bank, FileId, SoundSet};
use consort_dsp::{InlineLoader, PartControls, Report, Synth, builtin_bank};
use consort_ui::*;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Shape, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

static BUILT_IN: LazyLock<Arc<SoundSet>> = LazyLock::new(|| in_files(&[&builtin_bank()]));

/// The banks as files 0 onwards, the lowest first.
pub fn in_files(banks: &[&Bank]) -> Arc<SoundSet> {
    let layers = (0..).zip(banks).map(|(file, bank)| (Some(FileId(file)), bank.sounds(0)));
    Arc::new(SoundSet::from_files(layers))
}

/// Levels run from -60 to 12 dB, menus have nine entries, and the rest run from -100 to 100.
#[derive(Default)]
pub struct Params(pub HashMap<Param, f32>);

struct Plain {
    label: String,
    position: Option<f32>,
    range: [f32; 2],
    unit: &'static str,
    steps: Option<usize>,
}

impl Parameters for Params {
    fn get(&self, param: Param) -> Box<dyn Parameter + '_> {
        use Param::*;
        use PartParam::*;
        let label = match param {
            Part(part, param) => format!("Part {} {param:?}", part + 1),
            Drum(part, key, param) => format!("Part {} {} {param:?}", part + 1, key_name(key)),
            Effects => "Effects switch".to_owned(),
            _ => format!("{param:?}"),
        };
        let (range, unit, steps) = match param {
            MasterLevel | Part(_, Level) => ([-60.0, 12.0], "dB", None),
            Limiter
            | Effects
            | SongLoop
            | Part(_, Lock | Mute | Solo)
            | Drum(_, _, DrumParam::Mute) => ([0.0, 1.0], "", Some(1)),
            ReverbType | ChorusType | DelayType | Part(_, Output) => ([0.0, 8.0], "th", Some(8)),
            Insertion(_, InsertionParam::Type) => ([0.0, 184.0], "th", Some(184)),
            Insertion(_, InsertionParam::Part(_)) => ([0.0, 2.0], "th", Some(2)),
            Part(_, Channel) => ([0.0, 18.0], "th", Some(18)),
            Part(_, LowestKey | LowestVelocity) => ([0.0, 127.0], "", Some(127)),
            Part(_, HighestKey | HighestVelocity) => ([-127.0, 0.0], "", Some(127)),
            ReverbLevel | Insertion(..) => ([0.0, 200.0], "%", None),
            _ => ([-100.0, 100.0], "%", None),
        };
        Box::new(Plain { label, position: self.0.get(&param).copied(), range, unit, steps })
    }

    fn controller(&self, _: Param) -> Option<(u8, u8)> {
        None
    }
}

impl Parameter for Plain {
    fn label(&self) -> &str {
        &self.label
    }

    fn position(&self) -> f32 {
        self.position.unwrap_or(self.default_position())
    }

    fn default_position(&self) -> f32 {
        self.range[0] / (self.range[0] - self.range[1])
    }

    fn steps(&self) -> Option<usize> {
        self.steps
    }

    fn text(&self, position: f32) -> String {
        format!("{:.1} {}", egui::lerp(self.range[0]..=self.range[1], position), self.unit)
    }

    fn parse(&self, text: &str) -> Option<f32> {
        let value: f32 = text.split(' ').next()?.parse().ok()?;
        Some(egui::remap_clamp(value, self.range[0]..=self.range[1], 0.0..=1.0))
    }
}

pub struct World {
    pub editor: Editor,
    pub snapshot: Snapshot,
    pub params: Params,
    pub synth: Synth,
    pub actions: Vec<Action>,
    /// The parameter whose gesture is open.
    pub gesture: Option<Param>,
    installed: bool,
}

impl World {
    fn frame(&mut self, ui: &mut egui::Ui) {
        // Fonts arrive in the frame after they are set.
        if !std::mem::replace(&mut self.installed, true) {
            return install(ui.ctx());
        }
        self.synth.render(&mut [0.0; 64], &mut [0.0; 64]);
        self.synth.status(&mut self.snapshot.status);
        while let Some(report) = self.synth.next_report() {
            if let Report::Heard(heard) = report {
                self.snapshot.log.push(heard);
            }
        }
        for action in self.editor.show(ui, &self.snapshot, &self.params) {
            match action {
                Action::Begin(param) => assert_eq!(self.gesture.replace(param), None),
                Action::End(param) => assert_eq!(self.gesture.take(), Some(param)),
                Action::Set(param, position) => {
                    assert_eq!(self.gesture, Some(param), "a change lies within its gesture");
                    self.params.0.insert(param, position);
                }
                Action::Select { part, preset, file } => {
                    let mut controls = PartControls::default();
                    controls.file = file;
                    self.synth.set_part_controls(part, &controls);
                    self.synth.select(part, preset);
                }
                Action::Midi(bytes) => self.synth.midi(0, &bytes),
                _ => {}
            }
            self.actions.push(action);
        }
    }
}

pub struct Rig(pub Harness<'static, World>);

impl Rig {
    pub fn new(view: &str) -> Self {
        Self::with_sounds(view, BUILT_IN.clone())
    }

    pub fn with_sounds(view: &str, sounds: Arc<SoundSet>) -> Self {
        let mut synth = Synth::new(48_000, 1, InlineLoader::new(sounds.clone()));
        synth.set_monitor(true);
        let mut snapshot = Snapshot { sounds, ..Snapshot::default() };
        let file = BankInfo { file: Some(FileId(0)), ..bank(0, "GM", BankState::Ready) };
        (snapshot.banks.default, snapshot.banks.recent) = (Some(file), vec!["/last.sf2".into()]);
        let mut editor = Editor::default();
        editor.view = View::ALL.into_iter().find(|it| it.name() == view).unwrap();
        let world = World {
            editor,
            snapshot,
            params: Params::default(),
            synth,
            actions: Vec::new(),
            gesture: None,
            installed: false,
        };
        let size = MIN_SIZE.map(|side| side as f32 + 16.0);
        let builder = Harness::builder().with_size(size).with_step_dt(0.02);
        let mut rig = Self(builder.build_ui_state(|ui, world: &mut World| world.frame(ui), world));
        rig.settle();
        rig
    }

    pub fn world(&mut self) -> &mut World {
        self.0.state_mut()
    }

    pub fn settle(&mut self) -> &mut Self {
        self.0.run_steps(3);
        self
    }

    pub fn change(&mut self, change: impl FnOnce(&mut Snapshot)) -> &mut Self {
        change(&mut self.world().snapshot);
        self.settle()
    }

    pub fn midi(&mut self, bytes: &[u8]) -> &mut Self {
        self.world().synth.midi(0, bytes);
        self.settle()
    }

    pub fn rect(&self, name: &str) -> Rect {
        self.0.get_by_label(name).rect()
    }

    pub fn button(&mut self, pos: Pos2, pressed: bool) -> &mut Self {
        let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
        self.0.event(Event::PointerMoved(pos));
        self.0.event(Event::PointerButton { pos, button, pressed, modifiers });
        self.0.step();
        self
    }

    pub fn click_at(&mut self, pos: Pos2) -> &mut Self {
        self.button(pos, true).button(pos, false).settle()
    }

    pub fn click(&mut self, name: &str) -> &mut Self {
        self.click_at(self.rect(name).center())
    }

    /// Waits first, so that an earlier click does not make it a triple one.
    pub fn double_click(&mut self, name: &str) -> &mut Self {
        let pos = self.rect(name).center();
        self.0.run_steps(35);
        self.button(pos, true).button(pos, false).click_at(pos)
    }

    /// Leaves the button down.
    pub fn start_drag(&mut self, name: &str, by: Vec2) -> Pos2 {
        let from = self.rect(name).center();
        self.button(from, true).0.hover_at(from + by);
        self.settle();
        from + by
    }

    pub fn drag(&mut self, name: &str, by: Vec2) -> &mut Self {
        let to = self.start_drag(name, by);
        self.button(to, false).settle()
    }

    pub fn press(&mut self, key: Key) -> &mut Self {
        self.0.key_press(key);
        self.settle()
    }

    pub fn type_into(&mut self, name: &str, text: &str) -> &mut Self {
        self.click(name).0.event(Event::Text(text.to_owned()));
        self.settle()
    }

    /// The actions since the last call.
    pub fn actions(&mut self) -> Vec<Action> {
        std::mem::take(&mut self.world().actions)
    }

    pub fn value(&self, param: Param) -> String {
        let parameter = self.0.state().params.get(param);
        parameter.text(parameter.position())
    }

    /// The keys that sound on a part.
    pub fn keys(&self, part: usize) -> Vec<u8> {
        let keys = self.0.state().snapshot.status.parts[part].keys;
        (0..128).filter(|key| keys >> key & 1 == 1).collect()
    }

    /// Each text of the last frame, and whether it was cut short.
    pub fn texts(&self) -> Vec<(String, bool)> {
        let text = |shape: &Shape| match shape {
            Shape::Text(text) => Some((text.galley.text().to_owned(), text.galley.elided)),
            _ => None,
        };
        self.0.output().shapes.iter().filter_map(|clipped| text(&clipped.shape)).collect()
    }

    pub fn shows(&self, words: &str) -> bool {
        self.texts().iter().any(|(text, _)| text.contains(words))
    }
}

pub fn bank(id: u64, name: &str, state: BankState) -> BankInfo {
    let path = Some(format!("/banks/{name}.sf2").into());
    BankInfo {
        id,
        path,
        name: name.to_owned(),
        format: "SF2".to_owned(),
        state,
        ..BankInfo::default()
    }
}
