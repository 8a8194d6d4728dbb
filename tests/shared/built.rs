//! What cargo has built beside the tests.

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;

/// Under `cargo test --workspace` all of this is built already, and cargo only names it.
static MESSAGES: LazyLock<Vec<Value>> = LazyLock::new(|| {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--workspace", "--examples", "--message-format", "json"]);
    // ring's build script watches variables that cargo sets for a test, and would be built again.
    for (name, _) in std::env::vars_os() {
        let is_of_package = |start: &&str| name.to_string_lossy().starts_with(start);
        if ["CARGO_PKG_", "CARGO_MANIFEST_", "OUT_DIR"].iter().any(is_of_package) {
            cargo.env_remove(name);
        }
    }
    let output = cargo.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::Deserializer::from_slice(&output.stdout).into_iter().map(Result::unwrap).collect()
});

/// The file of the `lib` or the `example` of that name.
pub fn artifact(kind: &str, name: &str) -> PathBuf {
    let is_wanted =
        |message: &&Value| message["target"]["kind"][0] == kind && message["target"]["name"] == name;
    let mut artifacts = MESSAGES.iter().filter(|message| message["reason"] == "compiler-artifact");
    artifacts.find(is_wanted).unwrap()["filenames"][0].as_str().unwrap().into()
}
