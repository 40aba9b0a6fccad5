//! Files as they are saved, decoded into one form: UTF-8, composed accents, and line feeds.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{UnicodeNormalization, is_nfc};

pub const LARGEST_FILE: u64 = 1 << 30;

pub struct Source {
    /// As messages show it.
    pub name: String,
    pub path: Option<PathBuf>,
    pub text: String,
    /// The text with its carriage returns, if it has any, until its syntax is known.
    saved: Option<String>,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    pub(super) fn from_file(path: &Path) -> Result<Source, String> {
        Source::uncomposed(path).map(Source::composed)
    }

    /// With its accents as they are saved, since OWL tells the forms apart.
    pub fn uncomposed(path: &Path) -> Result<Source, String> {
        let name = path.display().to_string();
        let file = std::fs::File::open(path).map_err(|error| format!("cannot read {name}: {error}"))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        Ok(Source { path: Some(path.into()), ..Source::from_reader(name, file, size)? })
    }

    pub(super) fn from_reader(name: String, reader: impl Read, expected_size: u64) -> Result<Source, String> {
        let mut bytes = Vec::new();
        if expected_size <= LARGEST_FILE {
            bytes.reserve(expected_size as usize + 1);
            reader
                .take(LARGEST_FILE + 1)
                .read_to_end(&mut bytes)
                .map_err(|error| format!("cannot read {name}: {error}"))?;
        }
        if expected_size.max(bytes.len() as u64) > LARGEST_FILE {
            return Err(format!("{name} is larger than the limit of 1 GiB"));
        }
        let text = match declared_encoding(&bytes).map(|label| (label, Encoding::for_label_no_replacement(label))) {
            Some((label, None)) => {
                return Err(format!("{name} declares the unknown encoding {}", String::from_utf8_lossy(label)));
            }
            Some((_, Some(encoding))) if encoding.output_encoding() != UTF_8 => {
                let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
                Some(text.ok_or_else(|| format!("{name} is not text in {}, as it declares", encoding.name()))?.into())
            }
            _ => decode(bytes),
        };
        match text {
            Some(text) if !text.contains('\0') => {
                let (text, saved) =
                    if text.contains('\r') { (with_line_feeds(&text), Some(text)) } else { (text, None) };
                Ok(Source { name, path: None, text, saved, line_starts: OnceLock::new() })
            }
            _ => Err(format!("{name} is not text in UTF-8, UTF-16, Latin-1 or Windows-1252")),
        }
    }

    /// For a syntax in which some carriage returns count. `revise` gets the text as it is saved, if that has any.
    pub fn revise_line_ends(&mut self, revise: impl FnOnce(&str) -> Option<String>) {
        if let Some(text) = self.saved.take().and_then(|saved| revise(&saved)) {
            (self.text, self.line_starts) = (text, OnceLock::new());
        }
    }

    pub(super) fn composed(mut self) -> Source {
        self.saved = None;
        if !self.text.is_ascii() && !is_nfc(&self.text) {
            self.text = self.text.nfc().collect();
        }
        self
    }

    /// The line and the column of a byte, both from 1.
    pub fn position(&self, offset: u32) -> (usize, usize) {
        let starts = self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(self.text.match_indices('\n').map(|(at, _)| at as u32 + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        let before = self.text.get(starts[line - 1] as usize..offset as usize).unwrap_or_default();
        (line, before.chars().count() + 1)
    }
}

fn decode(bytes: Vec<u8>) -> Option<String> {
    let zeros_at = |parity: usize| bytes.iter().take(256).skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let marked = Encoding::for_bom(&bytes).or(match (zeros_at(0), zeros_at(1)) {
        // A stray NUL does not make UTF-16.
        (even, odd) if 16 * (even + odd) < bytes.len().min(256) && str::from_utf8(&bytes).is_ok() => None,
        (even, odd) if odd > 4 * even => Some((UTF_16LE, 0)),
        (even, odd) if even > 4 * odd => Some((UTF_16BE, 0)),
        _ => None,
    });
    match marked {
        Some((encoding, mark)) => {
            encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]).map(Into::into)
        }
        None => Some(String::from_utf8(bytes).unwrap_or_else(|error| decode_mixed(error.as_bytes()))),
    }
}

/// Lines that are not UTF-8 are Windows-1252, which includes Latin-1. A file that two editors have saved has both.
fn decode_mixed(bytes: &[u8]) -> String {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    lines
        .map(|line| str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Into::into))
        .collect()
}

pub fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// The encoding that an XML declaration names.
fn declared_encoding(bytes: &[u8]) -> Option<&[u8]> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let start = declaration.windows(8).position(|word| word == b"encoding")?;
    declaration[start..].split(|byte| b"\"'".contains(byte)).nth(1)
}

/// Whether the text is the same after a KRSS file with it has been read.
pub fn keeps_its_text(text: &str) -> bool {
    !text.contains(['\r', '\0']) && is_nfc(text)
}
