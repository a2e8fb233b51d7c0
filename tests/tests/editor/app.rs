//! The standalone, under real clicks and keys.

use std::fs::{self, File};

use consort_tests::fixtures::{Smf, Track};
use consort_tests::host;

use crate::desktop::{Desktop, Process, is_at, painting, wait_until};
use crate::jack::Jack;

/// In the window at its first size, 1200 by 780.
pub type Place = [u32; 2];

pub struct App<'a> {
    desktop: &'a Desktop,
    pub process: Process,
}

impl<'a> App<'a> {
    pub fn start(desktop: &'a Desktop, arguments: &[&str]) -> Self {
        let mut command = desktop.command(host::bundle("Consort"));
        command.args(arguments).stderr(File::create(desktop.path("stderr")).unwrap());
        let process = Process(command.spawn().unwrap());
        desktop.xdotool(&format!("windowfocus {}", desktop.editor()));
        wait_until("a frame", || painting(process.0.id()) > 1_000_000);
        Self { desktop, process }
    }

    /// Gives input, then stirs the pointer until several frames have been drawn. That is counted in
    /// the renderer's own time, so it holds however busy the machine is.
    pub fn input(&self, line: &str) -> &Self {
        const NANOSECONDS: u64 = 200_000_000;
        self.desktop.xdotool(line);
        let before = painting(self.process.0.id());
        wait_until("some frames", || {
            self.desktop.xdotool("mousemove_relative 1 0 mousemove_relative -- -1 0");
            painting(self.process.0.id()) > before + NANOSECONDS
        });
        self
    }

    pub fn point(&self, [x, y]: Place) -> &Self {
        self.input(&format!("mousemove {x} {y}"))
    }

    pub fn click(&self, place: Place) -> &Self {
        self.point(place).input("click 1")
    }

    pub fn enter(&self, field: Place, text: &str) -> &Self {
        self.click(field).input(&format!("type {text}")).input("key Return")
    }

    /// Ends it as Ctrl-C or a log-out does, and gives what it said.
    pub fn end(mut self) -> String {
        let status = self.process.end();
        let said = fs::read_to_string(self.desktop.path("stderr")).unwrap();
        assert!(status.success(), "{status}: {said}");
        said
    }
}

#[track_caller]
pub fn hear(jack: &Jack, hz: f64) {
    wait_until(&format!("{hz} Hz"), || is_at(&jack.record(), hz));
}

pub fn write_song(desktop: &Desktop, seconds: f64) {
    desktop.write("song.mid", Smf::new([Track::new().note(0.0, seconds, 0, 69)]).bytes());
}
