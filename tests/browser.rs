//! The HTML pages in headless Chromium, with no network.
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

/// Opens the page with the script at its end, and returns the parts of the title that it leaves.
fn seen_by(script: &str, html: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("page.html");
    std::fs::write(&page, html.replace("</body>", script)).unwrap();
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
    dom.split("<title>")
        .nth(1)
        .unwrap()
        .split("</title>")
        .next()
        .unwrap()
        .split('|')
        .map(str::to_owned)
        .collect()
}

#[test]
#[ignore = "needs Chromium"]
fn a_node_expands_and_a_search_finds_a_hidden_row() {
    let structure = Structure::new([&Model::read("samples/vise.json").unwrap().0], &Filter::new()).unwrap();
    let seen = seen_by(USER, &structure.tree(&structure.roots(), &TreeOptions::new()).to_html());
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

/// Unfolds the last group of a report, and counts what a hostile text would have made.
const READER: &str = r#"<script>
const group = [...document.querySelectorAll("details")].at(-1);
const rows = () => [...group.querySelectorAll("td")].filter((cell) => cell.checkVisibility()).length;
const seen = [document.querySelectorAll("details").length, rows()];
group.querySelector("summary").click();
seen.push(rows(), document.body.textContent.split("<img src=x " + "onerror=window.hit=1>").length - 1);
seen.push(document.images.length, window.hit ?? "unharmed", performance.getEntriesByType("resource").length);
document.title = seen.join("|");
</script></body>"#;

#[test]
#[ignore = "needs Chromium"]
fn a_report_unfolds_by_rule_and_hostile_names_stay_text() {
    const HOSTILE: &str = "<img src=x onerror=window.hit=1>";
    let rules: String =
        (1..=4).map(|number| format!("wr{number} : name <> '{HOSTILE}'; -- {HOSTILE}\n")).collect();
    let (folder, name) = (tempfile::tempdir().unwrap(), format!("{HOSTILE}.stp"));
    let data = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','{HOSTILE}','');FILE_SCHEMA(('S'));ENDSEC;\n\
         DATA;\n#1=BOLT('\\X2\\003C\\X0\\{}');\nENDSEC;END-ISO-10303-21;",
        &HOSTILE[1..]
    );
    std::fs::write(folder.path().join(&name), data).unwrap();
    std::fs::write(
        folder.path().join("s.exp"),
        format!("SCHEMA s; ENTITY bolt; name : STRING; WHERE {rules} END_ENTITY; END_SCHEMA;"),
    )
    .unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_expressgen"));
    let report = command
        .args(["validate", &name, "--schema", "s.exp", "--format", "html"])
        .current_dir(&folder)
        .output()
        .unwrap();
    // The text is in the file's name and header, and in each rule's remark, text, explanation and source line.
    assert_eq!(
        seen_by(READER, &String::from_utf8(report.stdout).unwrap()),
        ["4", "0", "3", "18", "0", "unharmed", "0"]
    );
}
