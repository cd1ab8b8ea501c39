//! What lies between a file's bytes and its text: compression, and an encoding that the file marks.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use bzip2::bufread::BzDecoder;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

/// The most memory that a packed file may ask for. It is what `zstd` allows, and twice what `xz -9` takes.
const MAX_WINDOW_BYTES: u32 = 128 << 20;

type Source = Box<dyn Read>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Packing {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Packing {
    pub(crate) const EXTENSIONS: [&str; 4] = [".gz", ".bz2", ".xz", ".zst"];

    pub(crate) fn name(self) -> &'static str {
        ["gzip", "bzip2", "xz", "zstd"][self as usize]
    }

    fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // The mark of a first block, or of the end.
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..] | [b'B', b'Z', b'h', _, 0x17, ..] => {
                Some(Self::Bzip2)
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    /// Each of them reads on through files that were joined, as parallel packers make them.
    fn unpack(self, source: Source) -> Source {
        let source = BufReader::new(source);
        match self {
            Self::Gzip => Box::new(Members {
                current: Some(GzDecoder::new(source)),
                start: GzDecoder::new,
                end: GzDecoder::into_inner,
            }),
            Self::Bzip2 => Box::new(Members {
                current: Some(BzDecoder::new(source)),
                start: BzDecoder::new,
                end: BzDecoder::into_inner,
            }),
            Self::Xz => Box::new(lzma_rust2::XzReader::new_mem_limit(source, true, MAX_WINDOW_BYTES >> 10)),
            Self::Zstd => {
                let mut frame = FrameDecoder::new();
                frame.set_max_window_size(MAX_WINDOW_BYTES.into());
                Box::new(ZstdFrames { source, frame })
            }
        }
    }
}

/// Packed files that were joined. Tapes and some servers pad them with zeros, which `gzip` and `bzip2` skip, and the
/// libraries' own readers of several members do not.
struct Members<D> {
    current: Option<D>,
    start: fn(BufReader<Source>) -> D,
    end: fn(D) -> BufReader<Source>,
}

impl<D: Read> Read for Members<D> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.current.as_mut().filter(|_| !into.is_empty()) {
            if let size @ 1.. = member.read(into)? {
                return Ok(size);
            }
            let Some(mut source) = self.current.take().map(self.end) else { break };
            while source.fill_buf()?.first() == Some(&0) {
                source.consume(1);
            }
            self.current = (!source.fill_buf()?.is_empty()).then(|| (self.start)(source));
        }
        Ok(0)
    }
}

/// The decoder's own reader stops after one frame, and does not compare checksums.
struct ZstdFrames {
    source: BufReader<Source>,
    frame: FrameDecoder,
}

impl Read for ZstdFrames {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let Self { source, frame } = self;
        while frame.can_collect() == 0 {
            if !frame.is_finished() {
                frame.decode_blocks(&mut *source, BlockDecodingStrategy::UptoBlocks(1)).map_err(io::Error::other)?;
                continue;
            }
            if frame.get_checksum_from_data().is_some_and(|stored| Some(stored) != frame.get_calculated_checksum()) {
                return Err(io::Error::other("the checksum is wrong"));
            }
            if source.fill_buf()?.is_empty() {
                return Ok(0);
            }
            match frame.reset(&mut *source) {
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                    io::copy(&mut source.take(length.into()), &mut io::sink())?;
                }
                outcome => outcome.map_err(io::Error::other)?,
            }
        }
        frame.read(into)
    }
}

/// Says of an error that it arose in unpacking.
struct Unpacked(Packing, Source);

impl Read for Unpacked {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.1.read(into).map_err(|cause| {
            io::Error::new(cause.kind(), format!("{} cannot unpack it ({cause}); is it truncated?", self.0.name()))
        })
    }
}

/// Reads the first bytes of a source without losing them.
fn first_bytes(mut source: Source, count: u64) -> io::Result<(Vec<u8>, Source)> {
    let mut head = Vec::new();
    source.by_ref().take(count).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(source))))
}

/// The code page in an XML declaration.
fn declared_encoding(head: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(head);
    let (_, rest) = head.split_once("?>")?.0.split_once("encoding")?;
    let encoding = Encoding::for_label_no_replacement(rest.split(['"', '\'']).nth(1)?.as_bytes())?;
    (encoding != UTF_8 && encoding.is_ascii_compatible()).then_some(encoding)
}

/// The unpacked bytes, as UTF-8 if they mark their encoding.
pub(crate) fn unwrap(source: Source) -> io::Result<(Source, Option<Packing>)> {
    // Few bytes, since a pipe may be waiting for an answer to its first line.
    let (mut head, mut source) = first_bytes(source, 4)?;
    if matches!(head[..], [b'B', b'Z', b'h', _] | [0xfd, ..]) {
        (head, source) = first_bytes(source, 8)?;
    }
    let packing = Packing::of(&head);
    if let Some(packing) = packing {
        (head, source) = first_bytes(Box::new(Unpacked(packing, packing.unpack(source))), 4)?;
    }
    let encoding = match head[..] {
        [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => return Err(io::Error::other("it is UTF-32; save it as UTF-8")),
        [b'P', b'K', 3, 4] => {
            return Err(io::Error::other("it is a zip archive or a workbook; unpack it or save as CSV"));
        }
        [1..=127, 0, 1..=127, 0] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127] => Some(UTF_16BE),
        [b'<', b'?', b'x', b'm'] => {
            (head, source) = first_bytes(source, 128)?;
            declared_encoding(&head)
        }
        _ => None,
    };
    if encoding.is_some() || Encoding::for_bom(&head).is_some() {
        let mut decoder = DecodeReaderBytesBuilder::new();
        source = Box::new(decoder.encoding(encoding).utf8_passthru(true).strip_bom(true).build(source));
    }
    Ok((source, packing))
}
