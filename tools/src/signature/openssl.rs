//! Runs the provider's program on files in a temporary folder. No shell is involved.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use express_runtime::internal::read_file;
use express_runtime::{Error, Result};

use super::{Provider, Signature, Signer, pem, refuse};

/// How the identifiers of Russia's algorithms, 1.2.643.7.1.1, stand in DER.
const GOST_ALGORITHM: &[u8] = b"\x2A\x85\x03\x07\x01\x01";

pub(super) struct Session<'p> {
    provider: &'p Provider,
    folder: tempfile::TempDir,
}

/// What the program printed, or else its complaint.
type Run = std::result::Result<String, String>;

macro_rules! words {
    ($($word:expr),* $(,)?) => { vec![$(AsRef::<OsStr>::as_ref($word)),*] };
}

/// The causes in OpenSSL's lines of `…:error:CODE:LIBRARY:FUNCTION:CAUSE:FILE:LINE:DETAIL`, or else its first line.
fn causes(complaint: &str) -> String {
    let cause = |line: &str| {
        let fields = Vec::from_iter(line.split_once(":error:")?.1.splitn(7, ':'));
        let detail = fields
            .get(6)
            .filter(|detail| detail.starts_with("Verify error"))
            .and_then(|detail| detail.split_once(':'));
        detail.map(|detail| detail.1).or(fields.get(3).copied()).map(|cause| cause.trim().to_owned())
    };
    let plain = complaint.lines().find(|line| {
        !line.contains(":error:") && !line.starts_with("Engine") && !line.contains("Verification failure")
    });
    let mut causes = Vec::from_iter(
        plain.map(str::to_owned).into_iter().chain(complaint.lines().filter_map(cause)).take(3),
    );
    causes.dedup();
    causes.join("; ")
}

impl<'p> Session<'p> {
    pub fn new(provider: &'p Provider) -> Result<Self> {
        Ok(Session { provider, folder: tempfile::tempdir()? })
    }

    fn file(&self, name: &str, content: impl AsRef<[u8]>) -> Result<PathBuf> {
        let path = self.folder.path().join(name);
        std::fs::write(&path, content)?;
        Ok(path)
    }

    fn run(&self, arguments: Vec<&OsStr>) -> Result<Run> {
        let program = &self.provider.program;
        let output = Command::new(program).args(arguments).stdin(Stdio::null()).output().map_err(|error| {
            Error::Input(format!("cannot run {}: {error}; install OpenSSL 3, which is the package `openssl`, or name a program that takes its arguments", program.display()))
        })?;
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Ok(if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr)) })
    }

    /// If `der` shows a GOST key that the program cannot use as it is set up, it tries the engine for those.
    fn cms(&self, arguments: &[&OsStr], der: &[u8]) -> Result<Run> {
        let mut all = [
            words!["cms", "-binary"],
            Vec::from_iter(self.provider.arguments.iter().map(AsRef::as_ref)),
            arguments.to_vec(),
        ]
        .concat();
        let first = self.run(all.clone())?;
        let is_gost = der.windows(GOST_ALGORITHM.len()).any(|window| window == GOST_ALGORITHM);
        let lacks_algorithm = |complaint: &String| {
            ["unsupported", "unknown digest", "decode error", "Could not read"]
                .iter()
                .any(|sign| complaint.contains(sign))
        };
        if !is_gost || all.contains(&OsStr::new("-engine")) || !first.as_ref().is_err_and(lacks_algorithm) {
            return Ok(first);
        }
        if self.run(words!["engine", "gost"])?.is_err() {
            return refuse(
                "a GOST key needs an engine; install `libengine-gost-openssl`, or name the program of your provider",
            );
        }
        all.splice(1..1, words!["-engine", "gost"]);
        self.run(all)
    }

    fn certificates(path: &Path) -> Result<Vec<Vec<u8>>> {
        let all: Option<Vec<_>> = pem::blocks(&read_file(path)?).into_iter().collect();
        all.filter(|all| !all.is_empty())
            .map_or_else(|| refuse(format!("{} holds no certificate", path.display())), Ok)
    }

    fn certificate_file(&self, name: &str, all: &[Vec<u8>]) -> Result<PathBuf> {
        self.file(name, String::from_iter(all.iter().map(|der| pem::block("CERTIFICATE", der))))
    }

    /// The certificates in a form that the program takes.
    pub fn trust(&self, path: &Path) -> Result<PathBuf> {
        let trust = self.certificate_file("trust.pem", &Session::certificates(path)?)?;
        match self.run(words!["x509", "-noout", "-in", &trust])? {
            Ok(_) => Ok(trust),
            Err(_) => refuse(format!("{} holds no certificate", path.display())),
        }
    }

    pub fn sign(&self, content: &[u8], signer: &Signer) -> Result<Vec<u8>> {
        let chain = Session::certificates(&signer.certificate)?;
        let own = self.certificate_file("signer.pem", &chain[..1])?;
        let issuers = self.certificate_file("issuers.pem", &chain[1..])?;
        let content = self.file("content", content)?;
        let signature = self.file("signature", "")?;
        let mut arguments = words![
            "-sign",
            "-nosmimecap",
            "-in",
            &content,
            "-signer",
            &own,
            "-inkey",
            &signer.key,
            "-outform",
            "DER",
            "-out",
            &signature
        ];
        arguments.extend(words!["-certfile", &issuers].into_iter().filter(|_| chain.len() > 1));
        let outcome = self.cms(&arguments, &chain[0])?;
        match (outcome, read_file(&signature)?) {
            (Ok(_), der) if !der.is_empty() => Ok(der),
            (outcome, _) => refuse(format!(
                "{} did not sign: {}",
                self.provider.program.display(),
                outcome.map_or_else(|complaint| causes(&complaint), |_| "it wrote nothing".to_owned())
            )),
        }
    }

    /// With no `trust`, only whether it fits the content.
    pub fn verify(&self, der: &[u8], content: &[u8], trust: Option<&Path>) -> Result<Signature> {
        let signature = self.file("signature", der)?;
        let content = self.file("content", content)?;
        let signers = self.file("signers.pem", "")?;
        let copy = self.folder.path().join("copy");
        let common = words![
            "-verify", "-inform", "DER", "-in", &signature, "-content", &content, "-signer", &signers,
            "-out", &copy
        ];
        let run = |more: Vec<&OsStr>| self.cms(&[&common[..], &more].concat(), der);
        // Only the given certificates are trusted, whichever level of a chain they are at.
        let trusted = trust.map(|trust| {
            run(words!["-CAfile", trust, "-no-CApath", "-no-CAstore", "-partial_chain", "-purpose", "any"])
        });
        let fault = match trusted.transpose()? {
            Some(Ok(_)) => None,
            distrust => match run(words!["-noverify"])? {
                Err(complaint) => Some(format!("it does not fit what it is to sign: {}", causes(&complaint))),
                Ok(_) => distrust
                    .and_then(Result::err)
                    .map(|complaint| format!("its signer is not trusted: {}", causes(&complaint))),
            },
        };
        let subjects = pem::blocks(&read_file(&signers)?).into_iter().flatten().map(|der| self.subject(&der));
        let signers = subjects.collect::<Result<Vec<_>>>()?;
        let fault = fault.or_else(|| signers.is_empty().then(|| "the program names no signer".to_owned()));
        Ok(Signature { line: None, signers, fault })
    }

    /// Line ends mean nothing in JSON and XML, and transfers change them.
    pub fn verify_detached(&self, der: &[u8], file: &[u8], trust: Option<&Path>) -> Result<Signature> {
        let as_it_is = self.verify(der, file, trust)?;
        // The program names the signers only of a signature that fits.
        if !as_it_is.signers.is_empty() {
            return Ok(as_it_is);
        }
        let lines = Vec::from_iter(
            file.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line)),
        );
        for line_end in [&b"\n"[..], b"\r\n"] {
            let converted = self.verify(der, &lines.join(line_end), trust)?;
            if !converted.signers.is_empty() {
                return Ok(converted);
            }
        }
        Ok(as_it_is)
    }

    fn subject(&self, der: &[u8]) -> Result<String> {
        let certificate = self.file("subject.pem", pem::block("CERTIFICATE", der))?;
        let printed = self.run(words![
            "x509",
            "-noout",
            "-subject",
            "-nameopt",
            "utf8,esc_ctrl,sep_comma_plus_space",
            "-in",
            &certificate
        ])?;
        Ok(printed.unwrap_or_default().trim().trim_start_matches("subject=").to_owned())
    }
}
