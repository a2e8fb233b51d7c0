//! FLAC, Ogg Vorbis, tags and loudness, as ffmpeg reads them.

use std::process::Command;

use consort_tests::data;
use consort_tests::fixtures::{ROOT_KEY, Track, Wav};
use consort_tests::measure::{assert_near, assert_pitch};

use crate::player::marked;
use crate::shell::{Shell, assert_says};

const TAGS: [&str; 2] = ["Für Elise", "Public domain"];

fn shell() -> Shell {
    let shell = Shell::new();
    let [title, copyright] = TAGS.map(str::as_bytes);
    shell.song("tagged.mid", marked().meta(0.0, 3, title).meta(0.0, 2, copyright));
    shell
}

/// Its log, or `None` where it is not installed. The Windows tests may run under Wine, which
/// cannot start it.
fn ffmpeg(shell: &Shell, line: &str) -> Option<String> {
    let program = if cfg!(windows) { None } else { data::program("ffmpeg") };
    let mut command = Command::new(program?);
    command.args(["-nostdin", "-y"]).args(line.split(' ')).current_dir(shell.path(""));
    let output = command.output().unwrap();
    let log = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "{log}");
    Some(log.split_whitespace().collect::<Vec<_>>().join(" "))
}

#[test]
fn flac_holds_the_samples_of_the_wav_exactly() {
    let shell = shell();
    for (format, rate, codec) in [("i16", 48_000, "s16le"), ("i24", 44_100, "s24le")] {
        let options = format!("tagged.mid --loops 2 --format {format} --rate {rate}");
        shell.run(&format!("render {options} -o out.wav"));
        shell.run(&format!("render {options} -o out.FLAC"));
        let line = format!("-err_detect crccheck+explode -i out.FLAC -c:a pcm_{codec} back.wav");
        let Some(log) = ffmpeg(&shell, &line) else { return };
        let (wav, flac) = (shell.audio("out.wav"), shell.audio("back.wav"));
        assert!(wav.onset().is_some() && (wav.left, wav.right) == (flac.left, flac.right));
        assert_says(&log, &TAGS);
        assert_says(&log, &[&format!("LOOPSTART : {rate}"), &format!("LOOPLENGTH : {}", rate / 2)]);
    }
}

#[test]
fn ogg_holds_the_audio_and_its_tags() {
    let shell = shell();
    shell.run("render tagged.mid -o out.wav");
    shell.run("render tagged.mid -o out.ogg");
    let Some(log) = ffmpeg(&shell, "-i out.ogg back.wav") else { return };
    assert_says(&log, &["vorbis", TAGS[0], TAGS[1], "LOOPSTART : 24000", "LOOPLENGTH : 24000"]);
    let [wav, ogg] = ["out.wav", "back.wav"].map(|name| shell.audio(name).slice(0.6..0.8));
    assert_pitch(&ogg, 200.0);
    assert_near(ogg.rms_db(), wav.rms_db(), 0.2);
}

#[test]
fn a_wav_has_tags_and_its_loop_only_with_an_option_of_the_player() {
    let shell = shell();
    shell.run("render tagged.mid");
    assert_eq!(&shell.read("tagged.wav")[36..40], b"data");
    shell.run("render tagged.mid --loops 2");
    let bytes = shell.read("tagged.wav");
    let sampler = bytes.windows(4).position(|id| id == b"smpl").unwrap();
    assert_eq!(bytes[sampler + 52..][..8], [48_000_u32, 71_999].map(u32::to_le_bytes).concat());
    let Some(log) = ffmpeg(&shell, "-i tagged.wav -f null -") else { return };
    assert_says(&log, &TAGS);
}

#[test]
fn loudness_is_met_below_the_limiter_and_through_it() {
    let shell = Shell::new();
    let track = (0..6).fold(Track::new(), |track, n| {
        track.note(0.5 * f64::from(n), if n == 2 { 0.05 } else { 0.45 }, 0, ROOT_KEY + 4 * n)
    });
    let chord = (0..9).fold(track, |track, part| track.note(1.0, 0.05, part, ROOT_KEY));
    shell.song("tune.mid", chord);
    for target in [-30.0, -8.0] {
        assert_eq!(shell.run(&format!("render tune.mid --loudness {target}")).stderr, "");
        assert!(shell.audio("tune.wav").peak_db() <= 0.0);
        let Some(log) = ffmpeg(&shell, "-i tune.wav -af ebur128 -f null -") else { return };
        let lufs = log.rsplit(" I: ").next().and_then(|rest| rest.split(' ').next());
        assert_near(lufs.unwrap().parse::<f64>().unwrap(), target, 0.2);
    }
    assert_says(&shell.run("render song.mid --mute 1 --loudness -14").stderr, &["too quiet"]);
}

#[test]
fn a_loudness_that_is_out_of_reach_does_not_flatten_the_song() {
    let shell = Shell::new();
    // Notes sound for a tenth of the time, and the last is 30 dB softer.
    let hit = |track: Track, n| track.note(0.4 * f64::from(n), 0.04, 0, ROOT_KEY);
    let soft = (0..10).fold(Track::new(), hit).midi(5.9, &[0xB0, 11, 23]);
    shell.song("hits.mid", soft.note(6.0, 0.04, 0, ROOT_KEY));
    let ran = shell.run("render hits.mid --no-effects --loudness -5");
    assert_says(&ran.stderr, &["as near to -5"]);
    let audio = shell.audio("hits.wav");
    let contrast = audio.slice(..5.0).peak_db() - audio.slice(5.9..).peak_db();
    assert!(contrast > 15.0, "{contrast}");
}

#[test]
fn container_names_the_files_of_a_folder_and_the_stems() {
    let shell = shell();
    shell.run("render song.mid tagged.mid -o out --container ogg");
    assert_eq!(shell.list("out"), ["song.ogg", "tagged.ogg"]);
    assert!(shell.read("out/song.ogg").starts_with(b"OggS"));
    shell.run("render song.mid --stems stems -o mix.flac --rate 8000 --no-effects");
    assert!(shell.read("stems/part-16.flac").starts_with(b"fLaC"));
}

#[test]
fn a_dash_streams_to_standard_output() {
    let shell = Shell::new();
    shell.run("render song.mid");
    let piped = shell.command("render song.mid -o -").output().unwrap().stdout;
    assert!(piped.starts_with(b"RIFF") && piped[44..] == shell.read("song.wav")[44..]);
    assert!(!shell.path("-").exists());
}

#[test]
fn no_song_replaces_a_file_that_another_of_the_render_opens() {
    let shell = Shell::new();
    let sample = Wav::sine(600).bytes();
    shell.write("song.wav", &sample);
    shell.run("attach song.mid song.wav -o other.mid");
    let ran = shell.exits(1, "render song.mid other.mid --threads 1");
    assert_says(&ran.stderr, &["song.wav", "would replace"]);
    assert_eq!(shell.read("song.wav"), sample);
    assert!(shell.path("other.wav").exists());
}
