//! The `.pgc` file: a header, the three strings and a checksum. `docs/orderly.md` gives the layout.

use pdmlab_compact::bits::Bits;

use super::Encoding;
use super::code::{Code, read_edges};

/// The first bytes of every `.pgc` file. As in PNG, they do not survive a transfer as text.
pub const MAGIC: &[u8] = b"\x89PGC\r\n\x1a\n";

const VERSION: u32 = 1;
const HEADER_BYTES: usize = MAGIC.len() + 4 + 4 + 8 + 8;
const CHECKSUM_BYTES: usize = 4;

/// Why bytes are not a `.pgc` file that can be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    /// They do not start with [`MAGIC`].
    #[error("not a .pgc file: it does not start with the magic number")]
    NotPgc,
    /// They are in another version of the format.
    #[error("the .pgc file has version {0}, and this program reads version {VERSION}")]
    Version(u32),
    /// They end early.
    #[error("the .pgc file is truncated or damaged: it has {found} bytes and needs {needed}")]
    Truncated {
        /// The length of the file.
        found: u64,
        /// The length that its header implies, or that of an empty graph if the header is cut short.
        needed: u64,
    },
    /// The checksum does not match.
    #[error("the .pgc file is damaged: its checksum does not match")]
    Checksum,
    /// The contents are not the code of a graph, for the reason given.
    #[error("the .pgc file is malformed: {0}")]
    Malformed(&'static str),
}

impl Encoding {
    /// The contents of a `.pgc` file: the code and at most 39 bytes more. The index is rebuilt on reading.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = [MAGIC, &VERSION.to_le_bytes(), &self.vertices().to_le_bytes()].concat();
        self.with_strings(|strings| {
            bytes.extend(strings[1..].iter().flat_map(|bits| (bits.len() as u64).to_le_bytes()));
            for bits in strings {
                bytes.extend(bits.words().iter().flat_map(|word| word.to_le_bytes()).take(bits.len().div_ceil(8)));
            }
        });
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// Reads a `.pgc` file, which is checked in full. Time and memory are linear in `bytes`, whatever they claim.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, DecodeError> {
        if bytes.iter().zip(MAGIC).any(|(found, expected)| found != expected) {
            return Err(DecodeError::NotPgc);
        }
        let found = bytes.len() as u64;
        let frame = (HEADER_BYTES + CHECKSUM_BYTES) as u64;
        let mut rest = bytes.get(MAGIC.len()..).unwrap_or_default();
        let mut field = |width| {
            let field = rest.split_off(..width).ok_or(DecodeError::Truncated { found, needed: frame })?;
            Ok(little_endian(field))
        };
        let version = field(4)? as u32;
        if version != VERSION {
            return Err(DecodeError::Version(version));
        }
        let lengths = [2 * field(4)?, field(8)?, field(8)?];
        let needed = frame + lengths.iter().map(|bits| bits.div_ceil(8)).sum::<u64>();
        if found < needed {
            return Err(DecodeError::Truncated { found, needed });
        }
        let (contents, checksum) = bytes.split_at(needed as usize - CHECKSUM_BYTES);
        if crc32fast::hash(contents).to_le_bytes() != checksum[..CHECKSUM_BYTES] {
            return Err(DecodeError::Checksum);
        }
        if found > needed {
            return Err(DecodeError::Malformed("bytes follow the checksum"));
        }

        let [tree, layout, repeats] = lengths.map(|len| take_bits(&mut rest, len as usize));
        let code = Code { tree: tree?, layout: layout?, repeats: repeats? };
        let edges = read_edges([&code.tree, &code.layout, &code.repeats], |_, _, _| ());
        Ok(Self::index(code, edges.map_err(DecodeError::Malformed)?))
    }
}

fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// Takes a string of `len` bits, which are known to be there, off the front of `bytes`.
fn take_bits(bytes: &mut &[u8], len: usize) -> Result<Bits, DecodeError> {
    let taken;
    (taken, *bytes) = bytes.split_at(len.div_ceil(8));
    if !len.is_multiple_of(8) && taken[len / 8] >> (len % 8) != 0 {
        return Err(DecodeError::Malformed("the padding of a string is not zero"));
    }
    Ok(Bits::from_words(taken.chunks(8).map(little_endian).collect(), len))
}
