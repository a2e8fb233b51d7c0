//! Vorbis streams with right checksums and forged headers.

use consort_dsp::bank::Pcm;
use consort_tests::fixtures::vorbis::{Codebook, Stream};
use consort_tests::fixtures::{self, specimens};

fn load(stream: &Stream) -> Result<usize, String> {
    let file = fixtures::bank(specimens::sf3_of(&stream.bytes()));
    file.samples[0].load().map(Pcm::bytes).map_err(Into::into)
}

#[track_caller]
fn assert_damaged(stream: Stream) {
    assert!(load(&stream).unwrap_err().contains("Vorbis data is damaged"));
}

fn with_books(count: usize, dimensions: u32, length: u32) -> Stream {
    let book = Codebook { dimensions, lengths: vec![(length, 1 << length)], side: 1 };
    let mut stream = Stream::default();
    stream.codebooks.extend(vec![book; count]);
    stream
}

#[test]
fn mono_and_stereo_streams_decode_to_their_stated_length() {
    for submaps in [vec![0], vec![0, 0], vec![0, 1]] {
        assert_eq!(load(&Stream { submaps, ..Stream::default() }), Ok(2 * Stream::FRAMES));
    }
}

#[test]
fn a_floor_with_two_points_at_one_place_is_damage() {
    assert_damaged(Stream { floor_points: vec![0], ..Stream::default() });
    assert_damaged(Stream { floor_points: vec![9, 9], ..Stream::default() });
}

#[test]
fn a_floor_of_type_0_is_damage() {
    assert_damaged(Stream { floor_type: 0, ..Stream::default() });
}

#[test]
fn more_than_two_channels_are_damage() {
    assert_damaged(Stream { submaps: vec![0, 1, 1], ..Stream::default() });
}

#[test]
fn a_setup_cannot_hide_in_the_identification_header() {
    let forged = Stream { floor_points: vec![0], ..Stream::default() };
    assert_damaged(Stream { after_identification: forged.setup(), ..Stream::default() });
}

#[test]
fn codebooks_cannot_unpack_without_bound() {
    assert!(load(&with_books(1, 32, 15)).is_ok());
    assert_damaged(with_books(2, 32, 15));
    assert_damaged(with_books(1, 17, 16));
    assert_damaged(with_books(1, 33, 1));
}

#[test]
fn codewords_must_fit_their_tree() {
    for lengths in [vec![(32, 1), (33, 1)], vec![(1, 3)]] {
        let mut stream = Stream::default();
        stream.codebooks.push(Codebook { dimensions: 2, lengths, side: 1 });
        assert_damaged(stream);
    }
}

#[test]
fn a_codebook_with_no_words_is_damage() {
    let mut stream = Stream::default();
    stream.codebooks[0] = Codebook { dimensions: 1, lengths: Vec::new(), side: 1 };
    assert_damaged(stream);
}
