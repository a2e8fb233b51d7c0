//! Readers that turn bank and song files into Consort's sound model.
