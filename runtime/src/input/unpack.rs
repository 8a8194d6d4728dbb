//! gzip and zip, told by content.

use crate::{Error, Findings, Result};

const GZIP: &[u8] = b"\x1f\x8b";
const ZIP: &[u8] = b"PK\x03\x04";

/// Without the feature, only what is not compressed.
#[cfg(not(feature = "compression"))]
pub fn unpack(bytes: Vec<u8>, _: &mut Findings) -> Result<Vec<u8>> {
    if bytes.starts_with(GZIP) || bytes.starts_with(ZIP) {
        return Err(Error::Input("the input is compressed, and the `compression` feature is off".to_owned()));
    }
    Ok(bytes)
}

#[cfg(feature = "compression")]
pub(crate) use compressed::expands_too_much;
#[cfg(feature = "compression")]
pub use compressed::unpack;

#[cfg(feature = "compression")]
mod compressed {
    use std::io::{Cursor, Read};

    use super::*;
    use crate::input::{check_size, refuse_zeros};
    use crate::limits::{EXPANSION_ALLOWANCE, EXPANSION_RATIO};
    use crate::{Finding, Format, Kind};

    /// Whether a file that we have made unpacks to more than the limit allows.
    pub(crate) fn expands_too_much(bytes: &[u8]) -> bool {
        const GREATEST_RATIO_OF_DEFLATE: u64 = 1032;
        bytes.len() as u64 * GREATEST_RATIO_OF_DEFLATE > EXPANSION_ALLOWANCE
            && unpack(bytes.to_vec(), &mut Findings::default()).is_err()
    }

    /// The content of gzip or zip; any other bytes as they are.
    pub fn unpack(bytes: Vec<u8>, findings: &mut Findings) -> Result<Vec<u8>> {
        if bytes.starts_with(GZIP) {
            gunzip(&bytes, findings)
        } else if bytes.starts_with(ZIP) {
            unzip(bytes)
        } else {
            Ok(bytes)
        }
    }

    fn damaged(error: impl std::fmt::Display) -> Error {
        Error::Input(format!("cannot unpack the input: {error}"))
    }

    fn check_expansion(packed: u64, unpacked: u64) -> Result<()> {
        if unpacked > packed.saturating_mul(EXPANSION_RATIO).saturating_add(EXPANSION_ALLOWANCE) {
            return Err(Error::Input(format!(
                "the input unpacks to more than {EXPANSION_RATIO} times its size; unpack it yourself if that is right"
            )));
        }
        check_size(unpacked)
    }

    /// Checks the ratio as it goes, so that a bomb is refused long before its end.
    fn expand<R: Read>(mut reader: R, packed: impl Fn(&R) -> u64, bytes: &mut Vec<u8>) -> Result<()> {
        while reader.by_ref().take(1 << 20).read_to_end(bytes).map_err(damaged)? > 0 {
            refuse_zeros(bytes)?;
            check_expansion(packed(&reader), bytes.len() as u64)?;
        }
        Ok(())
    }

    /// Every member. Like gzip, it passes over the zeros that pad a file to the size of a block.
    fn gunzip(packed: &[u8], findings: &mut Findings) -> Result<Vec<u8>> {
        let mut rest = packed;
        let mut bytes = Vec::new();
        while rest.starts_with(GZIP) {
            let decoder = flate2::bufread::GzDecoder::new(&mut rest);
            expand(decoder, |decoder| (packed.len() - decoder.get_ref().len()) as u64, &mut bytes)?;
        }
        if rest.iter().any(|&byte| byte != 0) {
            findings
                .push(Finding::warning(Kind::Syntax, "bytes follow the compressed data, and are ignored"));
        }
        Ok(bytes)
    }

    fn unzip(bytes: Vec<u8>) -> Result<Vec<u8>> {
        let size = bytes.len() as u64;
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut names = Vec::new();
        for index in 0..archive.len() {
            let name = String::from_utf8_lossy(archive.by_index_raw(index).map_err(damaged)?.name_raw())
                .into_owned();
            if !name.ends_with('/') && !name.starts_with("__MACOSX/") {
                names.push((index, name));
            }
        }
        let entry = archive.by_index(exchange_file(&names)?).map_err(damaged)?;
        let packed = entry.compressed_size().min(size);
        check_expansion(packed, entry.size())?;
        let mut bytes = Vec::new();
        expand(entry, |_| packed, &mut bytes).map(|()| bytes)
    }

    /// The root that Part 21 (annex A.4) names, else the only file, else the only exchange file.
    fn exchange_file(names: &[(usize, String)]) -> Result<usize> {
        let only = |test: &dyn Fn(&str) -> bool| {
            let mut fitting = names.iter().filter(|(_, name)| test(&name.to_lowercase()));
            fitting.next().filter(|_| fitting.next().is_none()).map(|(index, _)| *index)
        };
        let format_of = |name: &str| Format::of_ending(name.rsplit_once('.')?.1);
        let found = only(&|name| name == "iso-10303.p21").or_else(|| only(&|_| true));
        found
            // Beside another exchange file, XML is more likely a manifest or a copy.
            .or_else(|| only(&|name| format_of(name).is_some_and(|format| format != Format::Xml)))
            .or_else(|| only(&|name| format_of(name).is_some()))
            .ok_or_else(|| {
                let listed: Vec<_> = names.iter().map(|entry| entry.1.as_str()).collect();
                let listed = crate::finding::excerpt(&listed.join(", "));
                Error::Input(format!(
                    "the zip file does not hold exactly one exchange file ({listed}); unpack the one to read"
                ))
            })
    }
}
