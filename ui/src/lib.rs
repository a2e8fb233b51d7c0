//! Consort's editor.
