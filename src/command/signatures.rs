//! `sign` and `verify`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use express_runtime::internal::{read_file, unpacked_name};
use express_tools::detached_signatures;
use expressgen::signature::{Provider, Signed, Signer};

use crate::files::is_stream;
use crate::outcome::{Failure, Outcome, Status, count, note, printable};
use crate::output;

#[derive(clap::Args)]
struct Program {
    /// A program that takes the arguments of openssl, such as that of a certified provider
    #[arg(long, value_name = "FILE", default_value = "openssl")]
    program: OsString,
    /// One more argument for its `cms`, such as -passin and then env:PASSWORD
    #[arg(long, value_name = "ARG", allow_hyphen_values = true)]
    program_arg: Vec<OsString>,
}

#[derive(clap::Args)]
pub struct SignArguments {
    /// A Part 21, STEP-JSON or XML file
    file: PathBuf,
    /// The signer's certificate, which those of its issuers may follow
    #[arg(long, value_name = "FILE")]
    cert: PathBuf,
    /// The signer's private key
    #[arg(long, value_name = "FILE")]
    key: OsString,
    /// The signed file. For STEP-JSON and XML its signature goes to FILE.sig, or is all that is written if FILE ends so
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Put the signature before END-ISO-10303-21, as GOST R 77.404 has it
    #[arg(long)]
    before_end: bool,
    #[command(flatten)]
    program: Program,
}

#[derive(clap::Args)]
pub struct VerifyArguments {
    /// A Part 21, STEP-JSON or XML file
    file: PathBuf,
    /// The certificates that every signer must chain to
    #[arg(long, value_name = "FILE")]
    trust: PathBuf,
    /// Its detached signatures [default: FILE.sig, if there is one]
    #[arg(long, value_name = "FILE")]
    signature: Option<PathBuf>,
    #[command(flatten)]
    program: Program,
}

impl Program {
    fn provider(&self) -> Provider {
        self.program_arg.iter().fold(Provider::new().program(&self.program), Provider::argument)
    }
}

fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    read_file(if is_stream(path) { Path::new("/dev/stdin") } else { path })
        .map_err(|error| Failure::of_file(path, error))
}

pub fn sign(arguments: &SignArguments) -> Outcome {
    let SignArguments { file, cert, key, output, .. } = arguments;
    let is_signature =
        is_stream(output) || output.extension().is_some_and(|ending| ending == "sig" || ending == "p7s");
    let signature_path = if is_signature { output.clone() } else { output.with_added_extension("sig") };
    for path in [output, &signature_path] {
        output::refuse_to_overwrite(Some(path), &[cert, Path::new(key)])?;
    }
    let earlier = detached_signatures(file).or(Some(signature_path.clone()).filter(|path| path.is_file()));
    let content = read(file)?;
    let earlier = earlier.as_deref().map(read).transpose()?;
    let signer = Signer::new(cert, key).before_end(arguments.before_end);
    match arguments
        .program
        .provider()
        .sign(&content, earlier.as_deref(), &signer)
        .map_err(|error| Failure::of_file(file, error))?
    {
        Signed::Embedded(_) if is_signature && !is_stream(output) => {
            return Err(Failure::cannot(
                "a Part 21 file holds its own signatures; give the name of the signed file",
            ));
        }
        Signed::Embedded(signed) => output::write(Some(output), signed)?,
        Signed::Detached(signatures) if is_signature => {
            output::refuse_to_overwrite(Some(output), &[file])?;
            output::write(Some(output), signatures)?
        }
        Signed::Detached(signatures) => {
            if [file, output].iter().any(|path| unpacked_name(path) != path.as_path()) && output != file {
                return Err(Failure::cannot(
                    "a compressed file is signed where it is; give its own name to `-o`",
                ));
            }
            if output != file {
                output::write(Some(output), content)?;
            }
            output::write(Some(&signature_path), signatures)?;
            note(&format!("the signature is in {}; keep it beside the file", signature_path.display()));
        }
    }
    Ok(Status::Done)
}

pub fn verify(arguments: &VerifyArguments) -> Outcome {
    let VerifyArguments { file, trust, .. } = arguments;
    let beside = arguments.signature.clone().or_else(|| detached_signatures(file));
    let content = read(file)?;
    let signatures = beside.as_deref().map(read).transpose()?;
    let verdict = arguments
        .program
        .provider()
        .verify(&content, signatures.as_deref(), trust)
        .map_err(|error| Failure::of_file(file, error))?;
    let mut lines = Vec::new();
    for signature in &verdict.signatures {
        let place = match (signature.line, &beside) {
            (Some(line), _) => format!("{}:{line}", file.display()),
            (None, beside) => beside.as_ref().unwrap_or(file).display().to_string(),
        };
        let signers = signature.signers.join(" and ");
        lines.push(match &signature.fault {
            None => format!("{place}: signed by {signers}"),
            Some(fault) if signers.is_empty() => {
                format!("error: {place}: the signature fails, since {fault}")
            }
            Some(fault) => {
                format!("error: {place}: the signature that claims to be of {signers} fails, since {fault}")
            }
        });
    }
    lines.extend(verdict.faults.iter().map(|fault| format!("error: {}: {fault}", file.display())));
    let outcome = if verdict.is_trusted() { "verified" } else { "NOT verified" };
    lines.push(format!("{}: {}; {outcome}", file.display(), count(verdict.signatures.len(), "signature")));
    output::write(None, String::from_iter(lines.iter().map(|line| printable(line) + "\n")))?;
    Ok(Status::of(!verdict.is_trusted()))
}
