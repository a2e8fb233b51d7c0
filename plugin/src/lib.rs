//! Consort as a CLAP and VST3 plugin and a standalone.
