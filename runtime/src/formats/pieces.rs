//! Reads a run of instances in pieces, several at a time.
//!
//! Each piece starts where an instance seems to. That guess can be wrong, inside a string or a
//! comment, so a piece is used only if the one before it ended just there, and is otherwise read
//! again from the true place. The pieces do not depend on the number of threads.

use std::sync::Arc;

use crate::threads::Threads;
use crate::{Error, Finding, Findings, Result, Schema, Store};

pub(crate) const PIECE_BYTES: usize = 1 << 18;

/// Gives findings their lines and columns. Offsets mostly rise, so it counts from the last one.
pub(crate) struct Lines<'a> {
    text: &'a str,
    at: usize,
    line: u32,
}

impl<'a> Lines<'a> {
    /// Calls the line of offset `at` line 1.
    pub fn starting_at(text: &'a str, at: usize) -> Self {
        Lines { text, at, line: 1 }
    }

    #[inline]
    pub fn line(&mut self, at: usize) -> u32 {
        let between = &self.text.as_bytes()[self.at.min(at)..self.at.max(at)];
        let breaks = memchr::memchr_iter(b'\n', between).count() as u32;
        self.line = if at >= self.at { self.line + breaks } else { self.line.saturating_sub(breaks) };
        self.at = at;
        self.line
    }

    /// For a reader that has counted the lines itself.
    pub fn skip_to(&mut self, at: usize, line: u32) {
        self.at = at;
        self.line = line;
    }

    /// A very long line gives no column, since counting to it for every finding would be slow.
    pub fn place(&mut self, at: usize, finding: Finding) -> Finding {
        const LONGEST_LINE: usize = 2000;
        let at = at.min(self.text.len());
        let before = &self.text.as_bytes()[at.saturating_sub(LONGEST_LINE)..at];
        let start = memchr::memrchr(b'\n', before).map(|at| at + 1).or((at <= LONGEST_LINE).then_some(0));
        let column =
            start.map(|start| before[start..].iter().filter(|&&b| b & 0xC0 != 0x80).count() as u32 + 1);
        Finding { line: Some(self.line(at)), column, ..finding }
    }
}

/// Some instances, with lines counted from their own start.
pub(crate) struct Piece<'a, T = ()> {
    pub store: Store,
    pub findings: Findings,
    pub lines: Lines<'a>,
    /// Where the next instance starts, or what ends the run.
    pub end: usize,
    pub is_last: bool,
    /// What else its format has to remember.
    pub extra: T,
}

impl<'a, T: Default> Piece<'a, T> {
    pub fn new(schema: &Arc<Schema>, text: &'a str, start: usize) -> Self {
        let store = Store::new(Arc::clone(schema));
        let lines = Lines::starting_at(text, start);
        Piece { store, findings: Findings::default(), lines, end: start, is_last: false, extra: T::default() }
    }

    pub fn report(&mut self, at: usize, finding: Finding) {
        self.findings.push_with(finding.severity, || self.lines.place(at, finding));
    }

    /// Reports something that the file held and the store will not.
    pub fn lose(&mut self, at: usize, finding: Finding) {
        self.store.lose(self.lines.place(at, finding), &mut self.findings);
    }
}

/// What a format knows about its runs of instances.
pub(crate) trait Run<'a>: Sync {
    type Extra: Send;

    /// The first place in `from..limit` that looks like the start of an instance.
    fn likely_start(&self, from: usize, limit: usize) -> Option<usize>;

    /// Reads the instances that start in `start..limit`.
    fn read(&self, start: usize, limit: usize) -> Piece<'a, Self::Extra>;
}

/// Where the pieces go.
pub(crate) struct Target<'t, 'a> {
    pub store: &'t mut Store,
    pub findings: &'t mut Findings,
    pub lines: &'t mut Lines<'a>,
    pub section: u16,
}

impl Target<'_, '_> {
    fn add<T>(&mut self, mut piece: Piece<T>) -> Result<T> {
        let before = self.lines.line - 1;
        self.lines.line = before + piece.lines.line(piece.end);
        self.lines.at = piece.end;
        for (mut from, to) in [
            (piece.findings, &mut *self.findings),
            (std::mem::take(&mut piece.store.unread), &mut self.store.unread),
        ] {
            for finding in from.kept_mut().iter_mut() {
                finding.line = finding.line.map(|line| line + before);
            }
            to.append(from);
        }
        self.store.append(piece.store, before, self.section);
        if self.store.arena.is_full() { Err(Error::Full) } else { Ok(piece.extra) }
    }
}

/// Reads the run that starts at `start`, and returns where it ends, with the extras of its pieces.
pub(crate) fn read_run<'a, R: Run<'a>>(
    run: &R,
    start: usize,
    threads: Threads,
    mut target: Target,
) -> Result<(usize, Vec<R::Extra>)> {
    let length = target.lines.text.len();
    let next_start = |after: usize| {
        let from = after.saturating_add(PIECE_BYTES).min(length);
        let limit = from.saturating_add(PIECE_BYTES).min(length);
        if from == length { usize::MAX } else { run.likely_start(from, limit).unwrap_or(limit) }
    };
    let mut frontier = next_start(start);
    let first = run.read(start, frontier);
    if !first.is_last {
        target.store.reserve_like(
            &first.store,
            (length - start) as f64 / (first.end - start).max(PIECE_BYTES) as f64,
        );
    }
    let mut at = start;
    let mut done = first.is_last;
    let mut ready = vec![(start..frontier, first)];
    let mut extras = Vec::new();
    target.lines.line(start);
    while !ready.is_empty() {
        let mut ranges = Vec::new();
        while !done && frontier != usize::MAX && ranges.len() < threads.count() * 4 {
            ranges.push(frontier..next_start(frontier));
            frontier = ranges[ranges.len() - 1].end;
        }
        let merge = || -> Result<bool> {
            for (range, piece) in ready {
                let piece = if range.start == at { piece } else { run.read(at, range.end) };
                let is_last = piece.is_last;
                at = piece.end;
                extras.push(target.add(piece)?);
                if is_last {
                    return Ok(true);
                }
            }
            Ok(false)
        };
        let pool = threads.only_if(!ranges.is_empty());
        let (merged, next) = pool
            .join(merge, || threads.map(ranges, |range| (range.clone(), run.read(range.start, range.end))));
        done = merged?;
        ready = if done { Vec::new() } else { next };
    }
    Ok((at, extras))
}

/// Keeps recovery from faults linear: looking far ahead and then coming back is allowed only so often.
pub(crate) struct Backtracking {
    bytes_left: usize,
}

impl Backtracking {
    pub fn within(text: &str) -> Self {
        Backtracking { bytes_left: text.len().saturating_mul(4) }
    }

    /// Whether so many bytes may be read again. After one no, none may.
    pub fn allows(&mut self, bytes: usize) -> bool {
        let left = self.bytes_left.checked_sub(bytes);
        self.bytes_left = left.unwrap_or(0);
        left.is_some()
    }
}
