//! The HTML page in headless Chromium, with no network.
//!
//! `cargo test --test browser -- --ignored`, with `chromium` on the path or named by `CHROMIUM`.

use std::process::Command;

use expressgen::gost_r_2_525::Model;
use expressgen::structure::{Filter, Structure, TreeOptions};

/// Acts as a user, and leaves what it saw after each step in the page.
const USER: &str = r#"<script>
const seen = [];
const look = () => seen.push([...document.querySelectorAll("tbody tr")].filter((row) => row.offsetHeight > 0).map((row) => row.cells[1].textContent).join(","));
look();
document.querySelectorAll(".toggle")[1].click();
look();
const box = document.getElementById("search");
box.value = "КАЛЁНЫЙ";
box.dispatchEvent(new Event("input"));
look();
seen.push(document.querySelector(".node.match .name").textContent, performance.getEntriesByType("resource").length);
document.title = seen.join("|");
</script></body>"#;

#[test]
#[ignore = "needs Chromium"]
fn a_node_expands_and_a_search_finds_a_hidden_row() {
    let structure = Structure::new([&Model::read("samples/vise.json").unwrap().0], &Filter::new()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("vise.html");
    std::fs::write(
        &page,
        structure.tree(&structure.roots(), &TreeOptions::new()).to_html().replace("</body>", USER),
    )
    .unwrap();

    let mut chromium = Command::new(std::env::var_os("CHROMIUM").unwrap_or_else(|| "chromium".into()));
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
    ]);
    chromium.args([
        "--disable-component-update",
        "--disable-sync",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--dump-dom",
    ]);
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&page.metadata().unwrap()) == 0 {
        // Chromium does not start as root with its sandbox on.
        chromium.arg("--no-sandbox");
    }
    let output = chromium
        .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
        .arg(&page)
        .output()
        .unwrap();
    let dom = String::from_utf8(output.stdout).unwrap();
    let seen: Vec<_> =
        dom.split("<title>").nth(1).unwrap().split("</title>").next().unwrap().split('|').collect();
    assert_eq!(
        seen,
        [
            "Тиски,Губка,Корпус,Винт ходовой,Рукоятка,Смазка",
            "Тиски,Губка,Накладка,Винт М5,Корпус,Винт ходовой,Рукоятка,Смазка",
            "Тиски,Винт ходовой,Винт ходовой калёный",
            "Винт ходовой калёный",
            "0"
        ]
    );
}
