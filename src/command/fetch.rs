//! `expressgen schemas fetch`: the only code that uses the network.

use std::sync::Arc;
use std::time::Duration;

use express_sema::published::Published;
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, Error};

use crate::outcome::Failure;
use crate::output;
use crate::store::{Entry, Store};

const HOST: &str = "https://raw.githubusercontent.com";
/// Ten times the largest of the files.
const MOST_BYTES: u64 = 24 << 20;
const MOST_REDIRECTS: u32 = 10;

struct Download {
    name: &'static str,
    /// A repository, a commit, and the file there.
    path: &'static str,
    sha256: &'static str,
}

const DOWNLOADS: [Download; 8] = [
    Download {
        name: "ap203",
        path: "stepcode/stepcode/c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab/data/ap203/ap203.exp",
        sha256: "020b4d25dbd0b6ee7d15099b978e3448f6699a72cb862d381e416e32187562f1",
    },
    Download {
        name: "ap203e2",
        path: "stepcode/stepcode/c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab/data/ap203e2/ap203e2_mim_lf.exp",
        sha256: "c68dd02200e2f4213e311553a4f6295effd168209de1fdc4e8003ce4c9ddd088",
    },
    Download {
        name: "ap214e3",
        path: "stepcode/stepcode/c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab/data/ap214e3/AP214E3_2010.exp",
        sha256: "71ab140fe7f774321beee6a31e6fee2afc3973fd60350ae2018c74c211fb4295",
    },
    Download {
        name: "ap242e1",
        path: "stepcode/stepcode/c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab/data/ap242/242_n8324_mim_lf.exp",
        sha256: "cbfcb485ddfef7a5583cb1a3d088a27b8a828ac475ef9d17e26972db405abf4f",
    },
    Download {
        name: "ap242e2",
        path: "elgar328/step-io-blueprint/1cee88978c98b1169613280b8980a0e13beac1f9/schemas/ap242e2.exp",
        sha256: "b83d2ace667ea015173a832a547ab6fa7a37466328c9de07923cf5021352a1ca",
    },
    Download {
        name: "ap242e3",
        path: "elgar328/step-io-blueprint/1cee88978c98b1169613280b8980a0e13beac1f9/schemas/ap242e3.exp",
        sha256: "1bc8e74e12c7f33e13b96f3469bd4933e9e5263382464cdc72050dcccfd9ddf0",
    },
    Download {
        name: "ifc2x3",
        path: "stepcode/stepcode/c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab/data/ifc2x3/IFC2X3_TC1.exp",
        sha256: "3648aa29f85b99e1c5fe374fd0d04b35d4f7da627ce1ac699dc7531fa2fe948e",
    },
    Download {
        name: "ifc4",
        path: "LTplus-AG/ifc-lite/201a0221ad56b065eb94ef916db4634496971485/packages/codegen/schemas/IFC4_ADD2_TC1.exp",
        sha256: "e0c50ac913c8617090dda3f7e24203ff0e13b30ec5fe2575941839a6edf3ac1c",
    },
];

#[derive(clap::Args)]
pub struct Arguments {
    /// Short names, such as ap214e3; `schemas list` has them
    #[arg(required = true, value_name = "NAME")]
    names: Vec<String>,
    /// A mirror: the address of the file, or of a folder that has it as NAME.exp
    #[arg(long, value_name = "URL")]
    from: Option<String>,
    /// How long one download may take
    #[arg(long, value_name = "SECONDS", default_value_t = 120, value_parser = clap::value_parser!(u64).range(1..=86_400))]
    timeout: u64,
}

/// Nothing is stored unless every download is sound.
pub fn run(arguments: &Arguments, store: &Store) -> Result<(), Failure> {
    let downloads: Vec<_> =
        arguments.names.iter().map(|name| download_named(name)).collect::<Result<_, _>>()?;
    let agent = agent(arguments.timeout);
    let mut entries = Vec::new();
    for download in downloads {
        let file = store.file(download.name);
        if std::fs::read(&file).is_ok_and(|content| sha256(&content) == download.sha256) {
            output::write(None, format!("{} is stored already\n", download.name))?;
        } else {
            let content = download.fetch(&agent, arguments).map_err(|reason| {
                Failure::cannot(format!("cannot fetch {}: {reason}", download.name))
                    .with_help(["nothing was stored; `--from URL` takes a mirror, and `schemas add` a file"
                        .to_owned()])
            })?;
            let profile = std::fs::read(file.with_extension("toml")).ok();
            entries.push(Entry { name: download.name.to_owned(), content, profile });
        }
    }
    let schema_of = |entry: &Entry| {
        let has_it =
            |published: &&Published| published.editions.iter().any(|edition| edition.name == entry.name);
        Published::all().iter().find(has_it).map_or("", |published| &published.name)
    };
    entries.iter().try_for_each(|entry| store.put(entry, schema_of(entry)))
}

fn download_named(name: &str) -> Result<&'static Download, Failure> {
    DOWNLOADS.iter().find(|download| download.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
        let names = DOWNLOADS.map(|download| download.name).join(", ");
        Failure::cannot(format!("no published schema has the short name `{}`", name.escape_debug()))
            .with_help(
                crate::editions::fetch_command(name, &[])
                    .into_iter()
                    .chain([format!("the names are {names}")]),
            )
    })
}

/// It takes its proxy from the environment, and trusts the certificates that the system does.
#[allow(
    deprecated,
    reason = "ring has no post-quantum keys, but the files are public and their checksums known"
)]
fn agent(seconds: u64) -> Agent {
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::PlatformVerifier)
        .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()));
    let config = Agent::config_builder()
        .tls_config(tls.build())
        .timeout_global(Some(Duration::from_secs(seconds)))
        .max_redirects(MOST_REDIRECTS)
        .user_agent(concat!("expressgen/", env!("CARGO_PKG_VERSION")));
    config.build().into()
}

fn sha256(content: &[u8]) -> String {
    crate::cache::hex(ring::digest::digest(&ring::digest::SHA256, content))
}

impl Download {
    /// Where it may be, in order. A mirror may also copy the layout of the public host.
    fn addresses(&self, mirror: Option<&str>) -> Vec<String> {
        match mirror {
            None => vec![format!("{HOST}/{}", self.path)],
            Some(file) if file.to_lowercase().ends_with(".exp") || file.contains('?') => {
                vec![file.to_owned()]
            }
            Some(mirror) => {
                let folder = mirror.trim_end_matches('/');
                let inside = [format!("{folder}/{}.exp", self.name), format!("{folder}/{}", self.path)];
                inside.into_iter().chain((folder == mirror).then(|| mirror.to_owned())).collect()
            }
        }
    }

    fn fetch(&self, agent: &Agent, arguments: &Arguments) -> Result<Vec<u8>, String> {
        let addresses = self.addresses(arguments.from.as_deref());
        for address in &addresses {
            let body = agent
                .get(address)
                .call()
                .and_then(|mut response| response.body_mut().with_config().limit(MOST_BYTES).read_to_vec());
            let reason = match body {
                Ok(content) if sha256(&content) == self.sha256 => return Ok(content),
                Ok(content) => format!(
                    "it is not the published file: its {} bytes have the SHA-256 {}, not {}",
                    content.len(),
                    sha256(&content),
                    self.sha256
                ),
                Err(Error::StatusCode(404)) => continue,
                Err(Error::StatusCode(status)) => format!("the server answers {status}"),
                Err(Error::TooManyRedirects) => format!("it is redirected more than {MOST_REDIRECTS} times"),
                Err(Error::Timeout(_)) => {
                    format!("timed out after {} s; `--timeout` allows more", arguments.timeout)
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
    fn every_published_edition_can_be_fetched() {
        let editions = Published::all().iter().flat_map(|published| &published.editions);
        assert_eq!(
            Vec::from_iter(editions.map(|edition| edition.name.as_str())),
            DOWNLOADS.map(|one| one.name)
        );
    }

    #[test]
    fn a_password_is_left_out_of_an_address() {
        assert_eq!(without_password("https://me:secret@mirror/a@b"), "https://mirror/a@b");
    }
}
