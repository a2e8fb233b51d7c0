//! Finds, loads and shares the sounds that Consort plays.
