use pdmlab_orderly::{DecodeError, Encoding, MAGIC};
use pdmlab_planarity::generate::Planar;

use crate::encoding::assert_encodes;

/// A file with a right checksum, written from the format's description. Strings are given in `0` and `1`.
fn file(vertices: u32, strings: [&str; 3]) -> Vec<u8> {
    let mut bytes = [MAGIC, &1u32.to_le_bytes(), &vertices.to_le_bytes()].concat();
    bytes.extend(strings[1..].iter().flat_map(|string| (string.len() as u64).to_le_bytes()));
    for byte in strings.iter().flat_map(|string| string.as_bytes().chunks(8)) {
        bytes.push(byte.iter().rev().fold(0, |value, digit| value << 1 | (digit - b'0')));
    }
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

fn refusal(bytes: &[u8]) -> DecodeError {
    Encoding::from_bytes(bytes).unwrap_err()
}

#[test]
fn a_version_1_file_still_reads() {
    let bytes = include_bytes!("../fixtures/version-1.pgc");
    let encoding = Encoding::from_bytes(bytes).unwrap();
    assert_eq!(encoding.vertices(), 5);
    assert_encodes(&encoding, &[(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]);
    assert_eq!(bytes[..], file(5, ["1101010010", "1110010101001111", ""]));
    assert_eq!(encoding.to_bytes(), bytes);
}

#[test]
fn every_truncation_and_every_flipped_bit_is_refused() {
    let bytes = Encoding::with_parallel_edges(&Planar::Grid.rotation(50, 1), |u, _| u % 2).0.to_bytes();
    for len in 0..bytes.len() {
        assert!(matches!(refusal(&bytes[..len]), DecodeError::Truncated { .. }), "{len}");
    }
    for bit in 0..8 * bytes.len() {
        let mut damaged = bytes.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        match (bit / 8, refusal(&damaged)) {
            (0..8, DecodeError::NotPgc) | (8..12, DecodeError::Version(_)) => (),
            (12..32, DecodeError::Truncated { .. }) | (12.., DecodeError::Checksum) => (),
            (byte, error) => panic!("byte {byte}: {error}"),
        }
    }
    assert_eq!(refusal(&[&bytes[..], &[0]].concat()), DecodeError::Malformed("bytes follow the checksum"));
}

#[test]
fn a_header_may_claim_any_size() {
    let mut bytes = file(u32::MAX, ["", "", ""]);
    bytes[16..32].fill(0xff);
    assert!(matches!(refusal(&bytes), DecodeError::Truncated { found: 36, needed } if needed > 1 << 62));
}

#[test]
fn malformed_codes_are_refused_with_the_reason() {
    let cases = [
        (1, ["101", "11", ""], "padding"),
        (1, ["01", "11", ""], "not balanced"),
        (1, ["11", "11", ""], "not balanced"),
        (1, ["10", "1", ""], "not laid out"),
        (1, ["10", "011", ""], "not laid out"),
        (1, ["10", "101", ""], "never started"),
        (2, ["1010", "110101", ""], "never ends"),
        (3, ["110100", "1110010011", ""], "parallel edges"),
        (2, ["1100", "1111", "101"], "do not add up"),
        (2, ["1100", "1111", "110"], "do not add up"),
        (2, ["1100", "1111", "1"], "do not add up"),
    ];
    for (vertices, strings, reason) in cases {
        let message = refusal(&file(vertices, strings)).to_string();
        assert!(message.contains("malformed") && message.contains(reason), "{strings:?}: {message}");
    }
}

#[test]
fn every_short_code_is_refused_or_answers_for_one_graph() {
    let strings = |len: usize| (0..1u32 << len).map(move |bits| format!("{bits:0len$b}"));
    let mut accepted = 0;
    for tree in strings(6) {
        for layout in (6..=10).flat_map(strings) {
            for repeats in ["", "111", "10101", "10110"] {
                if let Ok(encoding) = Encoding::from_bytes(&file(3, [&tree, &layout, repeats])) {
                    assert_encodes(&encoding, &encoding.to_edges());
                    accepted += 1;
                }
            }
        }
    }
    // For each S₃: five forests and a triangle; those and a triangle with a double edge; the five with the tree edge
    // 0-1; the three with the tree edge 0-2.
    assert_eq!(accepted, 6 + 7 + 5 + 3);
}
