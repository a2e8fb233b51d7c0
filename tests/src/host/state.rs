use consort_library::{Environment, Library, Settings};
use serde_json::Value;

/// A saved state, opened up so that a test can read or change it.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub params: Value,
    /// All that is not a parameter.
    pub session: Value,
}

impl State {
    pub fn parse(bytes: &[u8]) -> Self {
        let mut state: Value = serde_json::from_slice(bytes).expect("a state is JSON");
        let session = state["fields"]["session"].as_str().expect("a state has a session");
        let session = serde_json::from_str(session).expect("a session is JSON");
        Self { params: state["params"].take(), session }
    }

    /// Replaces the banks and the song with those that `arrange` loads.
    pub fn set_library(&mut self, arrange: impl FnOnce(&Library)) {
        let (library, _loader) = Library::offline(Environment::default(), Settings::default());
        arrange(&library);
        library.wait();
        self.session["library"] = serde_json::to_value(library.snapshot()).expect("it is JSON");
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let state = serde_json::json!({
            "version": env!("CARGO_PKG_VERSION"),
            "params": self.params,
            "fields": { "session": self.session.to_string() },
        });
        state.to_string().into_bytes()
    }
}
