//! Signs exchange files and verifies them, by running `openssl cms`. `docs/signatures.md` says what is signed.
//!
//! ```no_run
//! use express_tools::signature::Provider;
//!
//! let verdict = Provider::new().verify(&std::fs::read("signed.stp")?, None, "authority.pem")?;
//! assert!(verdict.is_trusted(), "{verdict:?}");
//! # Ok::<(), express_runtime::Error>(())
//! ```

mod openssl;
mod pem;
mod sections;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use express_runtime::{Error, Format, ReadOptions, Result, Source};

use openssl::Session;
use sections::SignedText;

/// Each costs a run of the program over the whole file.
const MOST_SIGNATURES: usize = 64;

/// The program that does the cryptography.
#[derive(Debug, Clone)]
pub struct Provider {
    program: OsString,
    arguments: Vec<OsString>,
}

/// Who signs, and where.
#[derive(Debug, Clone)]
pub struct Signer {
    certificate: PathBuf,
    key: OsString,
    is_before_end: bool,
}

/// What signing gives.
#[derive(Debug, Clone, PartialEq)]
pub enum Signed {
    /// A Part 21 file with one more section.
    Embedded(Vec<u8>),
    /// The content of the `.sig` file for one of another format.
    Detached(Vec<u8>),
}

/// What verifying finds.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Verdict {
    /// Those of the file, and then the detached ones.
    pub signatures: Vec<Signature>,
    /// What is wrong beside them, such as that there is none.
    pub faults: Vec<String>,
}

/// One signature.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Signature {
    /// Where it starts, unless it is detached.
    pub line: Option<usize>,
    /// The subjects of the certificates that made it. With a fault, they are only claimed.
    pub signers: Vec<String>,
    /// Why it does not hold.
    pub fault: Option<String>,
}

impl Verdict {
    /// Whether there is a signature, each holds and is trusted, and the last covers all of the data.
    pub fn is_trusted(&self) -> bool {
        self.faults.is_empty() && self.signatures.iter().all(|signature| signature.fault.is_none())
    }
}

impl Signer {
    /// The certificate's file may go on with those of its issuers. `key` is a file, or what else the provider takes.
    pub fn new(certificate: impl Into<PathBuf>, key: impl Into<OsString>) -> Signer {
        Signer { certificate: certificate.into(), key: key.into(), is_before_end: false }
    }

    /// Puts the section before `END-ISO-10303-21;`, as GOST R 77.404 has it, and not after, as ISO 10303-21 has.
    pub fn before_end(self, is_before_end: bool) -> Signer {
        Signer { is_before_end, ..self }
    }
}

impl Default for Provider {
    fn default() -> Self {
        Provider { program: "openssl".into(), arguments: Vec::new() }
    }
}

impl Provider {
    /// The `openssl` that is on the path.
    pub fn new() -> Provider {
        Provider::default()
    }

    /// Another program that takes the arguments of `openssl`.
    pub fn program(self, program: impl Into<OsString>) -> Provider {
        Provider { program: program.into(), ..self }
    }

    /// One more argument for `cms`, such as `-engine` and then its name.
    pub fn argument(mut self, argument: impl Into<OsString>) -> Provider {
        self.arguments.push(argument.into());
        self
    }

    /// Signs a file. Those of its `detached` signatures that still fit it are kept beside a new detached one.
    ///
    /// # Errors
    ///
    /// It is no whole exchange file, or the program is missing or refuses.
    pub fn sign(&self, file: &[u8], detached: Option<&[u8]>, signer: &Signer) -> Result<Signed> {
        let session = Session::new(self)?;
        if format_of(file)? == Format::Part21 {
            let signed = SignedText::new(file)?
                .with_section(signer.is_before_end, |content| session.sign(content, signer));
            return signed.map(Signed::Embedded);
        }
        let mut signatures = Vec::new();
        for earlier in pem::blocks(detached.unwrap_or_default()).into_iter().flatten().take(MOST_SIGNATURES) {
            if session.verify_detached(&earlier, file, None)?.fault.is_none() {
                signatures.push(earlier);
            }
        }
        signatures.push(session.sign(file, signer)?);
        Ok(Signed::Detached(signatures.iter().flat_map(|der| pem::block("CMS", der).into_bytes()).collect()))
    }

    /// Verifies the signatures in a file and the `detached` ones against the certificates in the file `trust`.
    ///
    /// # Errors
    ///
    /// It is no exchange file, `trust` has no certificate, or the program is missing.
    pub fn verify(&self, file: &[u8], detached: Option<&[u8]>, trust: impl AsRef<Path>) -> Result<Verdict> {
        let session = Session::new(self)?;
        let mut verdict = Verdict::default();
        let trust = session.trust(trust.as_ref())?;
        let text = (format_of(file)? == Format::Part21).then(|| SignedText::new(file)).transpose()?;
        let sections = text.as_ref().map_or(&[][..], |text| &text.sections);
        let blocks = detached.map(pem::blocks).unwrap_or_default();
        if !(1..=MOST_SIGNATURES).contains(&(sections.len() + blocks.len())) {
            let count =
                if sections.is_empty() && blocks.is_empty() { "no signature" } else { "too many signatures" };
            return Ok(Verdict { faults: vec![format!("it has {count}")], ..verdict });
        }
        let garbage =
            || Signature { line: None, signers: Vec::new(), fault: Some("it is not base64".to_owned()) };
        if let Some(text) = text.as_ref().filter(|_| !sections.is_empty()) {
            for section in sections {
                let checked =
                    section.der.as_ref().map(|der| session.verify(der, text.before(section), Some(&trust)));
                verdict.signatures.push(Signature {
                    line: Some(text.line_of(section)),
                    ..checked.transpose()?.unwrap_or_else(garbage)
                });
            }
            verdict.faults.extend(text.unsigned_tail().into_iter().chain(text.unsigned_controls()?));
        }
        for der in blocks {
            let checked = der.map(|der| session.verify_detached(&der, file, Some(&trust)));
            verdict.signatures.push(checked.transpose()?.unwrap_or_else(garbage));
        }
        Ok(verdict)
    }
}

fn format_of(file: &[u8]) -> Result<Format> {
    Source::from_bytes(file, &ReadOptions::new()).map(|source| source.format())
}

fn refuse<T>(reason: impl Into<String>) -> Result<T> {
    Err(Error::Input(reason.into()))
}
