//! Fixture writers, audio measurements, test hosts and end-to-end tests.
