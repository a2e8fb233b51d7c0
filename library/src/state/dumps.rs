//! The samples that have been dumped.

use std::sync::Arc;

use super::{Layer, State};
use crate::dump::{Assembly, Dump, Header, Receiver, Step};

/// They are saved inside a project, which is why the limits are low.
pub(super) const MAX_DUMPS: usize = 1024;
pub(super) const MAX_DUMP_BYTES: usize = 64 << 20;

#[derive(Default)]
pub(crate) struct Dumps {
    /// Each with the time of its arrival.
    pub(super) held: Vec<(u64, Dump)>,
    arriving: Option<Assembly>,
    /// In step with the one that answers on the audio thread.
    receiver: Receiver,
}

impl Dumps {
    pub fn remove(&mut self, number: u16) {
        self.held.retain(|(_, dump)| dump.header.number != number);
    }

    pub(super) fn layers(&self) -> impl Iterator<Item = (u64, Layer)> {
        self.held.iter().map(|(arrival, dump)| (*arrival, dump.layer.clone()))
    }

    /// What became of the dump under way, if nothing more of it comes.
    pub(super) fn unfinished(&self) -> Option<String> {
        let (number, missing) = self.arriving.as_ref().map(|a| (a.header.number, a.missing()))?;
        Some(format!(
            "sample dump {number} is dropped: {missing} of its packets are lost or damaged"
        ))
    }

    fn get(&mut self, number: u16) -> Option<&mut (u64, Dump)> {
        self.held.iter_mut().find(|(_, dump)| dump.header.number == number)
    }
}

impl State {
    pub(super) fn apply_dump(&mut self, body: &[u8]) {
        match self.dumps.receiver.receive(body, |_| true).0 {
            Step::Nothing => {}
            Step::Begin(header) => {
                self.abandon_dump();
                self.dumps.arriving = Some(Assembly::new(header));
            }
            Step::Packet { index, data } => {
                self.dumps.arriving.iter_mut().for_each(|assembly| assembly.add(index, data));
                if let Some(assembly) = self.dumps.arriving.take_if(|a| a.missing() == 0) {
                    self.keep_dump(assembly.header, assembly.into_data());
                }
            }
            Step::Cancel => self.abandon_dump(),
            Step::SetLoop { number, sustain } => {
                if let Some(assembly) =
                    self.dumps.arriving.as_mut().filter(|a| a.header.number == number)
                {
                    assembly.header.sustain = sustain;
                } else if let Some((_, dump)) = self.dumps.get(number) {
                    let (header, data) = (Header { sustain, ..dump.header }, dump.data.clone());
                    self.keep_dump(header, data);
                }
            }
            Step::Refuse(cause) => self.report(format!("a sample dump is refused: {cause}")),
        }
    }

    fn abandon_dump(&mut self) {
        self.dumps.unfinished().into_iter().for_each(|problem| self.report(problem));
        self.dumps.arriving = None;
    }

    pub(super) fn keep_dump(&mut self, header: Header, data: Arc<[u8]>) {
        let now = self.tick();
        let same = |(_, old): &&mut (u64, Dump)| old.header == header && old.data == data;
        if let Some((arrival, _)) = self.dumps.get(header.number).filter(same) {
            *arrival = now;
            return;
        }
        let others = self.dumps.held.iter().filter(|(_, dump)| dump.header.number != header.number);
        let bytes = data.len() + others.clone().map(|(_, dump)| dump.data.len()).sum::<usize>();
        if others.count() >= MAX_DUMPS || bytes > MAX_DUMP_BYTES {
            let (number, limit) = (header.number, MAX_DUMP_BYTES >> 20);
            return self.report(format!(
                "sample dump {number} is dropped: the limit is {MAX_DUMPS} samples and {limit} MiB"
            ));
        }
        self.dumps.remove(header.number);
        self.dumps.held.push((now, Dump::new(header, data)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::link::link;
    use crate::{Environment, Settings};

    fn header(number: u16) -> Header {
        Header { number, bits: 14, period: 20_000, frames: 1, sustain: None }
    }

    #[test]
    fn the_bytes_of_all_dumps_are_limited() {
        let mut state =
            State::new(Environment::default(), Some(Settings::default()), link(false).2);
        let word = |value| Arc::<[u8]>::from([value, 0]);
        // This stands for the dumps that it would take to come within one word of the limit.
        let data = vec![0; (64 << 20) - 2].into();
        state.dumps.held.push((0, Dump { data, ..Dump::new(header(0), word(0)) }));
        state.keep_dump(header(1), word(1));
        state.keep_dump(header(1), word(2));
        assert!(state.problems.is_empty());
        state.keep_dump(header(2), word(3));
        assert!(state.problems[0].contains("dump 2 is dropped"));
        let kept: Vec<_> = state.dumps.held.iter().map(|(_, dump)| dump.data[0]).collect();
        assert_eq!(kept, [0, 2]);
    }
}
