//! Compresses a file whose name asks for that.

use std::io;
use std::path::Path;

use super::file::Content;
use crate::packing::packing;

#[cfg(not(feature = "compression"))]
pub(super) fn packed(path: &Path, _: Content) -> io::Result<Option<Vec<u8>>> {
    match packing(path) {
        Some(_) => {
            Err(io::Error::other("the name asks for compression, and the `compression` feature is off"))
        }
        None => Ok(None),
    }
}

/// The bytes of the file, if it is to be compressed. What shrinks so much that the reader would
/// take it for a bomb is stored as it is.
#[cfg(feature = "compression")]
pub(super) fn packed(path: &Path, write: Content) -> io::Result<Option<Vec<u8>>> {
    use crate::packing::Packing;

    let Some((packing, inner)) = packing(path) else { return Ok(None) };
    let pack = |is_deflated: bool| match packing {
        Packing::Gzip => {
            let level =
                if is_deflated { flate2::Compression::default() } else { flate2::Compression::none() };
            let mut encoder = flate2::write::GzEncoder::new(Vec::new(), level);
            write(&mut encoder).and_then(|()| encoder.finish())
        }
        Packing::Zip => {
            let method =
                if is_deflated { zip::CompressionMethod::Deflated } else { zip::CompressionMethod::Stored };
            let options = zip::write::SimpleFileOptions::default().compression_method(method);
            let mut archive = zip::ZipWriter::new(io::Cursor::new(Vec::new()));
            archive.start_file(inner.file_name().unwrap_or_default().to_string_lossy(), options)?;
            write(&mut archive)?;
            Ok(archive.finish()?.into_inner())
        }
    };
    let deflated = pack(true)?;
    Ok(Some(if crate::input::expands_too_much(&deflated) { pack(false)? } else { deflated }))
}
