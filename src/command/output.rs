//! Where a result goes, and the files that it must not go to.

use std::io::{ErrorKind, Write};
use std::path::Path;

use express_runtime::Format;
use express_runtime::internal::{replace_file, unpacked_name};

use crate::files::is_stream;
use crate::outcome::Failure;

/// Endings that name a format, which a file must then have, with the names that our commands use.
/// Those of data come from the runtime.
const FORMATS: [(&str, &[&str]); 7] = [
    ("csv", &["csv"]),
    ("html", &["html", "htm"]),
    ("dot", &["dot", "gv"]),
    ("xlsx", &["xlsx"]),
    ("rust", &["rs"]),
    ("xsd", &["xsd"]),
    (
        "",
        &[
            "3mf", "doc", "docx", "dwg", "dxf", "exp", "glb", "gltf", "iges", "igs", "jpg", "jt", "obj",
            "ods", "pdf", "png", "stl", "stpx", "svg", "toml", "xls", "yaml", "yml",
        ],
    ),
];

const OTHER_ARCHIVES: [&str; 9] = ["7z", "bz2", "lz4", "rar", "stpxz", "tar", "tgz", "xz", "zst"];

/// The format that a file's ending names, if it names one. `chosen` is that of a flag, which
/// prevails unless the ending is that of an archive.
pub fn format_of<F: Copy>(
    path: Option<&Path>,
    chosen: Option<F>,
    written: &[(&str, F)],
) -> Result<Option<F>, Failure> {
    let Some(path) = path else { return Ok(chosen) };
    let ending = unpacked_name(path).extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let refusal = |ours: &str| {
        Failure::cannot(format!("{}: this command does not write .{ending} files; {ours}", path.display()))
    };
    if OTHER_ARCHIVES.contains(&ending.as_str()) {
        return Err(refusal("it compresses .gz, .zip, .stpZ and .ifczip"));
    }
    let of_data = Format::ALL.iter().map(|format| (format.names().flag, format.names().endings));
    match of_data
        .chain(FORMATS)
        .find(|format| format.1.contains(&ending.as_str()))
        .filter(|_| chosen.is_none())
    {
        None => Ok(chosen),
        Some((name, _)) => {
            written.iter().find(|ours| ours.0 == name).map(|ours| Some(ours.1)).ok_or_else(|| {
                let names: Vec<_> = written.iter().map(|ours| ours.0).collect();
                refusal(&format!("its formats are {}", names.join(", ")))
            })
        }
    }
}

/// Fails if writing `output` would destroy one of `inputs`.
pub fn refuse_to_overwrite(output: Option<&Path>, inputs: &[impl AsRef<Path>]) -> Result<(), Failure> {
    let file = |path: &Path| {
        let path = if is_stream(path) { Path::new("/dev/stdin") } else { path };
        std::fs::canonicalize(path).ok().filter(|path| path.is_file())
    };
    match output.filter(|path| !is_stream(path)).and_then(|path| Some((path, file(path)?))) {
        Some((path, target)) if inputs.iter().any(|input| file(input.as_ref()).as_ref() == Some(&target)) => {
            Err(Failure::cannot(format!(
                "{} is an input, and is not replaced; choose another output",
                path.display()
            )))
        }
        _ => Ok(()),
    }
}

/// A reader that has seen enough, as `head` has, is no failure.
pub fn is_closed_pipe(error: &express_runtime::Error) -> bool {
    matches!(error, express_runtime::Error::Io { source, .. } if source.kind() == ErrorKind::BrokenPipe)
}

/// Writes a result to standard output, or replaces a file with it.
pub fn write(path: Option<&Path>, content: impl AsRef<[u8]>) -> Result<(), Failure> {
    write_with(path, &|to| to.write_all(content.as_ref()).and_then(|()| to.flush()))
}

/// Likewise, for a result that `write` makes as it goes.
pub fn write_with(
    path: Option<&Path>,
    write: &dyn Fn(&mut dyn Write) -> std::io::Result<()>,
) -> Result<(), Failure> {
    let (written, name) = match path.filter(|path| !is_stream(path)) {
        Some(path) => {
            crate::process::tidy_up_on_interrupt();
            (replace_file(path, write), "")
        }
        None => (write(&mut std::io::stdout().lock()).map_err(Into::into), "standard output: "),
    };
    written.or_else(|error| {
        if is_closed_pipe(&error) { Ok(()) } else { Err(Failure::cannot(format!("{name}{error}"))) }
    })
}
