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
