//! How a command ends, and what it says on standard error.

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::process::ExitCode;

use express_sema::{Diagnostic, Diagnostics};

pub type Outcome = Result<Status, Failure>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done,
    InputHasErrors,
    CouldNotBeDone,
}

impl Status {
    pub fn of(has_errors: bool) -> Status {
        if has_errors { Status::InputHasErrors } else { Status::Done }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(status as u8)
    }
}

#[derive(Clone)]
pub struct Failure {
    status: Status,
    diagnostics: Vec<Diagnostic>,
}

impl Failure {
    pub fn cannot(reason: impl Display) -> Failure {
        Failure { status: Status::CouldNotBeDone, diagnostics: vec![Diagnostic::error(reason.to_string())] }
    }

    /// A file or a folder could not be read or written.
    pub fn io(path: &std::path::Path, error: std::io::Error) -> Failure {
        Failure::cannot(format!("{}: {error}", path.display()))
    }

    pub fn bad_input(reason: impl Display) -> Failure {
        Failure { status: Status::InputHasErrors, ..Failure::cannot(reason) }
    }

    /// Several faults of the input.
    pub fn several(reasons: impl IntoIterator<Item = String>) -> Failure {
        Failure {
            status: Status::InputHasErrors,
            diagnostics: reasons.into_iter().map(Diagnostic::error).collect(),
        }
    }

    /// For a command whose job is not the schema itself.
    pub fn without_schema(diagnostics: Diagnostics) -> Failure {
        Failure { status: Status::CouldNotBeDone, ..diagnostics.into() }
    }

    pub fn with_help(mut self, help: impl IntoIterator<Item = String>) -> Failure {
        if let Some(first) = self.diagnostics.first_mut() {
            first.help.extend(help);
        }
        self
    }

    /// For a command that can do without what has failed.
    pub fn warn(mut self) {
        self.diagnostics.iter_mut().for_each(|diagnostic| diagnostic.is_error = false);
        tell_all(&self.diagnostics);
    }

    pub fn report(self) -> Status {
        tell_all(&self.diagnostics);
        self.status
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(render_all(&self.diagnostics, false).trim_end())
    }
}

impl From<Diagnostics> for Failure {
    fn from(diagnostics: Diagnostics) -> Failure {
        let status =
            if diagnostics.is_unavailable() { Status::CouldNotBeDone } else { Status::InputHasErrors };
        Failure { status, diagnostics: diagnostics.iter().filter(|one| one.is_error).cloned().collect() }
    }
}

pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Writes to standard error. If that is closed there is nobody to tell.
pub fn tell(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

pub fn note(text: &str) {
    tell(&format!("note: {}\n", printable(text)));
}

/// Without what would act on a terminal, or break a line.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub fn tell_all(diagnostics: &[Diagnostic]) {
    tell(&render_all(diagnostics, wants_colour(&std::io::stderr())));
}

pub fn render_all(diagnostics: &[Diagnostic], colour: bool) -> String {
    let texts = diagnostics.iter().map(|diagnostic| diagnostic.render(colour));
    texts.map(|text| if text.contains('\n') { text + "\n\n" } else { text + "\n" }).collect()
}

/// `1 error`, `2 errors`.
pub fn count(number: usize, noun: &str) -> String {
    match (number, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{number} {stem}ies"),
        _ => format!("{number} {noun}s"),
    }
}
