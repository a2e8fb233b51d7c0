//! The command line. nice-plug parses its own options, and lets none be added.

use std::ffi::OsString;
use std::path::PathBuf;

pub(super) const USAGE: &str = "Usage: Consort [SONG] [--bank FILE]... [OPTIONS]\n";
pub(super) const HELP: &str = "\
A 16-part DLS and SoundFont instrument. With no options it uses JACK or else the default audio
device, listens to every MIDI keyboard, and comes back as it was left.

  [SONG]             A MIDI, RMID or XMF file to play
      --bank <FILE>  A bank to add to the stack; later ones lie on top
  -V, --version      Print the version

The audio and MIDI options:
";

/// The only options that take no value.
const FLAGS: [&str; 4] = ["-h", "--help", "-V", "--version"];

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Options {
    pub song: Option<PathBuf>,
    pub banks: Vec<PathBuf>,
    /// The others, as names and values.
    pub passed: Vec<(String, String)>,
}

impl Options {
    pub(super) fn parse(arguments: impl IntoIterator<Item = OsString>) -> Result<Self, String> {
        let (mut options, mut arguments) = (Self::default(), arguments.into_iter());
        let mut only_paths = false;
        while let Some(argument) = arguments.next() {
            let option = argument.to_str().filter(|text| text.starts_with('-') && !only_paths);
            match option {
                None if options.song.is_some() => return Err("give one song at most".to_owned()),
                None => options.song = Some(argument.into()),
                Some("--") => only_paths = true,
                Some(flag) if FLAGS.contains(&flag) => {
                    options.passed.push((flag.into(), String::new()))
                }
                Some(option) => {
                    let (name, attached) = split(option);
                    let value = attached.map(OsString::from).or_else(|| arguments.next());
                    let value =
                        value.ok_or_else(|| format!("{name:?} is unknown or needs a value"))?;
                    if name == "--bank" {
                        options.banks.push(value.into());
                    } else {
                        options
                            .passed
                            .push((name.to_owned(), value.to_string_lossy().into_owned()));
                    }
                }
            }
        }
        Ok(options)
    }

    pub(super) fn value(&self, short: &str, long: &str) -> Option<&str> {
        let found = self.passed.iter().find(|(name, _)| name == short || name == long);
        found.map(|(_, value)| value.as_str())
    }

    pub(super) fn has(&self, short: &str, long: &str) -> bool {
        self.value(short, long).is_some()
    }

    /// The back end that the user has named.
    pub(super) fn backend(&self) -> Option<&str> {
        self.value("-b", "--backend").filter(|&name| name != "auto")
    }
}

/// Takes `--name=value`, `-n=value` and `-nvalue` apart.
fn split(option: &str) -> (&str, Option<&str>) {
    match (option.split_once('='), option.split_at_checked(2)) {
        (Some((name, value)), _) if option.starts_with("--") => (name, Some(value)),
        (_, Some((name, value))) if name != "--" && !value.is_empty() => {
            (name, Some(value.strip_prefix('=').unwrap_or(value)))
        }
        _ => (option, None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Result<Options, String> {
        Options::parse(line.split(' ').map(OsString::from))
    }

    #[test]
    fn songs_and_banks_are_told_from_the_values_of_other_options() {
        let options =
            parse("-b jack --bank a.sf2 -r44100 tune.mid --bank=b.dls --midi-input=x=y").unwrap();
        assert_eq!(options.song, Some("tune.mid".into()));
        assert_eq!(options.banks, ["a.sf2", "b.dls"].map(PathBuf::from));
        assert_eq!(options.backend(), Some("jack"));
        assert_eq!(options.value("-r", "--sample-rate"), Some("44100"));
        assert_eq!(options.value("", "--midi-input"), Some("x=y"));
        assert_eq!(parse("-- -odd.mid").unwrap().song, Some("-odd.mid".into()));
    }

    #[test]
    fn a_second_song_or_a_missing_value_is_refused() {
        assert!(parse("a.mid b.mid").is_err());
        assert!(parse("--bank").unwrap_err().contains("--bank"));
    }
}
