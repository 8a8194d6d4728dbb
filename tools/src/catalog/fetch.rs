//! Downloads published schemas. It is the only code that uses the network.

use std::sync::Arc;
use std::time::Duration;

use express_sema::published::{Edition, Published};
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, Error};

use super::editions::fetch_command;
use super::folder::{Entry, FolderChange, SchemaFolder};

const HOST: &str = "https://raw.githubusercontent.com";
/// Ten times the largest of the files.
const MOST_BYTES: u64 = 24 << 20;
const MOST_REDIRECTS: u32 = 10;

/// How to download published schemas.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FetchOptions {
    /// A mirror: the address of the file, or of a folder that has it as `NAME.exp`.
    pub mirror: Option<String>,
    /// How long one download may take.
    pub timeout: Duration,
}

impl Default for FetchOptions {
    fn default() -> Self {
        FetchOptions { mirror: None, timeout: Duration::from_secs(120) }
    }
}

struct Download {
    schema: &'static str,
    edition: &'static Edition,
}

impl SchemaFolder {
    /// Downloads published schemas by their short names, checks them against their checksums, and stores them.
    ///
    /// # Errors
    ///
    /// A name is unknown or a download is not sound, and then nothing is stored; or a file cannot be written.
    pub fn fetch(&self, names: &[String], options: &FetchOptions) -> Result<Vec<FolderChange>, crate::Error> {
        let downloads: Vec<_> = names.iter().map(|name| download_named(name)).collect::<Result<_, _>>()?;
        let agent = agent(options.timeout);
        let mut changes = Vec::new();
        let mut entries = Vec::new();
        for download in downloads {
            let Edition { name, sha256: checksum, .. } = download.edition;
            let file = self.file(name);
            if std::fs::read(&file).is_ok_and(|content| sha256(&content) == *checksum) {
                changes.push(FolderChange(format!("{name} is stored already")));
                continue;
            }
            let content = download.fetch(&agent, options).map_err(|reason| {
                let help = "nothing was stored; `--from URL` takes a mirror, and `schemas add` a file";
                crate::Error::cannot(format!("cannot fetch {name}: {reason}")).with_help([help.to_owned()])
            })?;
            let profile = std::fs::read(file.with_extension("toml")).ok();
            entries.push((Entry { name: name.clone(), content, profile }, download.schema));
        }
        for (entry, schema) in &entries {
            changes.push(self.put(entry, schema)?);
        }
        Ok(changes)
    }
}

fn download_named(name: &str) -> Result<Download, crate::Error> {
    if let Some((published, edition)) =
        Published::editions().find(|(_, it)| it.name.eq_ignore_ascii_case(name))
    {
        return Ok(Download { schema: &published.name, edition });
    }
    let names = Vec::from_iter(Published::editions().map(|(_, edition)| edition.name.as_str())).join(", ");
    let help = fetch_command(name, &[]).into_iter().chain([format!("the names are {names}")]);
    Err(crate::Error::cannot(format!("no published schema has the short name `{}`", name.escape_debug()))
        .with_help(help))
}

/// It takes its proxy from the environment, and trusts the certificates that the system does.
#[allow(
    deprecated,
    reason = "ring has no post-quantum keys, but the files are public and their checksums known"
)]
fn agent(timeout: Duration) -> Agent {
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::PlatformVerifier)
        .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()));
    let config = Agent::config_builder()
        .tls_config(tls.build())
        .timeout_global(Some(timeout))
        .max_redirects(MOST_REDIRECTS)
        .user_agent(concat!("expressgen/", env!("CARGO_PKG_VERSION")));
    config.build().into()
}

fn sha256(content: &[u8]) -> String {
    super::cache::hex(ring::digest::digest(&ring::digest::SHA256, content))
}

impl Download {
    /// Where it may be, in order. A mirror may also copy the layout of the public host.
    fn addresses(&self, mirror: Option<&str>) -> Vec<String> {
        match mirror {
            None => vec![format!("{HOST}/{}", self.edition.source)],
            Some(file) if file.to_lowercase().ends_with(".exp") || file.contains('?') => {
                vec![file.to_owned()]
            }
            Some(mirror) => {
                let folder = mirror.trim_end_matches('/');
                let inside = [
                    format!("{folder}/{}.exp", self.edition.name),
                    format!("{folder}/{}", self.edition.source),
                ];
                inside.into_iter().chain((folder == mirror).then(|| mirror.to_owned())).collect()
            }
        }
    }

    fn fetch(&self, agent: &Agent, options: &FetchOptions) -> Result<Vec<u8>, String> {
        let addresses = self.addresses(options.mirror.as_deref());
        for address in &addresses {
            let body = agent
                .get(address)
                .call()
                .and_then(|mut response| response.body_mut().with_config().limit(MOST_BYTES).read_to_vec());
            let reason = match body {
                Ok(content) if sha256(&content) == self.edition.sha256 => return Ok(content),
                Ok(content) => format!(
                    "it is not the published file: its {} bytes have the SHA-256 {}, not {}",
                    content.len(),
                    sha256(&content),
                    self.edition.sha256
                ),
                Err(Error::StatusCode(404)) => continue,
                Err(Error::StatusCode(status)) => format!("the server answers {status}"),
                Err(Error::TooManyRedirects) => format!("it is redirected more than {MOST_REDIRECTS} times"),
                Err(Error::Timeout(_)) => {
                    format!("timed out after {} s; `--timeout` allows more", options.timeout.as_secs())
                }
                Err(Error::BodyExceedsLimit(_)) => "it is far larger than the published file".to_owned(),
                Err(Error::Io(error)) if error.kind() == std::io::ErrorKind::UnexpectedEof => {
                    "the download was cut off".to_owned()
                }
                Err(Error::Io(error)) => error.to_string(),
                Err(error) => error.to_string(),
            };
            return Err(format!("{}: {reason}", without_password(address)));
        }
        Err(format!("{}: the server answers 404, not found", without_password(&addresses[0])))
    }
}

/// Errors end up in logs.
fn without_password(address: &str) -> String {
    let Some((scheme, rest)) = address.split_once("://") else { return address.to_owned() };
    let host = rest[..rest.find('/').unwrap_or(rest.len())].rfind('@').map_or(0, |at| at + 1);
    format!("{scheme}://{}", &rest[host..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_password_is_left_out_of_an_address() {
        assert_eq!(without_password("https://me:secret@mirror/a@b"), "https://mirror/a@b");
    }
}
