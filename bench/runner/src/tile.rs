//! Makes a large Part 21 file by repeating the data of a small one under fresh instance names.

use std::fs::File;
use std::io::{BufWriter, Seek, Write};
use std::path::Path;

use anyhow::{Context, Result};
use regex::bytes::Regex;

pub fn tile(text: &[u8], megabytes: f64, target: &Path) -> Result<()> {
    let start = Regex::new(r"\bDATA\s*;")?.find(text).context("there is no DATA section")?.end();
    let end = Regex::new("ENDSEC")?.find_iter(text).last().context("there is no ENDSEC")?.start();
    // Each name, with the text before it. A `#` in a string or a comment is no name.
    let mut pieces = Vec::new();
    let mut at = start;
    for token in Regex::new(r"(?s-u)'[^']*'|/\*.*?\*/|#(\d+)")?.captures_iter(&text[start..end]) {
        if let Some(name) = token.get(1) {
            pieces.push((&text[at..start + name.start()], str::from_utf8(name.as_bytes())?.parse::<u64>()?));
            at = start + name.end();
        }
    }
    let largest = pieces.iter().map(|piece| piece.1).max().context("there are no instances")?;
    let mut to = BufWriter::new(File::create(target)?);
    to.write_all(&text[..start])?;
    let mut offset = 0;
    while offset == 0 || (to.stream_position()? as f64) < megabytes * 1e6 {
        for (before, name) in &pieces {
            to.write_all(before)?;
            write!(to, "{}", name + offset)?;
        }
        to.write_all(&text[at..end])?;
        offset += largest;
    }
    to.write_all(&text[end..])?;
    Ok(to.flush()?)
}
