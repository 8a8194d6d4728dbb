//! How Part 21 and JSON spell values. Each format carries some text in the notation of another: Part 21 keeps the
//! further keys of a STEP-JSON file, and the others keep what only Part 21 can say. So the notations lie below all
//! formats, and no format needs another.

pub(crate) mod json;
pub(crate) mod part21;

use crate::{Code, Finding, Kind};

/// Why a statement or a value cannot be read.
pub(crate) struct Fault {
    pub at: usize,
    pub message: String,
    /// Whether the text ends before the statement does.
    pub is_cut_off: bool,
}

pub(crate) type Parsed<T> = Result<T, Box<Fault>>;

impl Fault {
    #[cold]
    pub fn new(at: usize, message: impl Into<String>) -> Box<Fault> {
        Box::new(Fault { at, message: message.into(), is_cut_off: false })
    }

    #[cold]
    pub fn cut_off(at: usize, message: &str) -> Box<Fault> {
        Box::new(Fault { at, message: message.to_owned(), is_cut_off: true })
    }

    /// The error for the text that is lost, with `consequence` after the message.
    pub fn finding(&self, consequence: &str) -> Finding {
        let code = if self.is_cut_off { Code::CutOff } else { Code::LostText };
        Finding::error(Kind::Syntax, format!("{}{consequence}", self.message)).with_code(code)
    }
}
