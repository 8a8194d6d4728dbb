//! Signing and verifying, with keys that each test makes.

use crate::support::*;

const RSA: &str = "-newkey rsa:2048";
const GOST: &str = "-engine gost -newkey gost2012_256 -pkeyopt paramset:A";

fn openssl(folder: &Folder, line: &str) {
    let run = finished(
        std::process::Command::new("openssl")
            .args(line.split(' '))
            .current_dir(folder.path(""))
            .output()
            .unwrap(),
    );
    assert_eq!(run.status, 0, "{line}: {}", run.err);
}

/// `ca` has issued the certificates of `design` and `control`, and not that of `stranger`.
fn with_keys(algorithm: &str) -> Folder {
    let folder = Folder::with(&[]).and_sample();
    let issued = " -CA ca.pem -CAkey ca.key";
    for (name, issuer) in [("ca", ""), ("stranger", ""), ("design", issued), ("control", issued)] {
        let subject = format!("-utf8 -subj /O=Завод/CN={name}");
        openssl(
            &folder,
            &format!("req -x509 {algorithm} -nodes {subject} -keyout {name}.key -out {name}.pem{issuer}"),
        );
    }
    folder
}

fn sign(folder: &Folder, name: &str, arguments: &str) {
    folder.expect(&format!("sign --cert {name}.pem --key {name}.key {arguments}"), 0, &[]);
}

#[track_caller]
fn verify(folder: &Folder, file: impl AsRef<[u8]>, status: i32, said: &[&str]) {
    folder.write("tried.stp", file);
    folder.expect("verify tried.stp --trust ca.pem", status, said);
}

fn section(file: &str) -> &str {
    let start = file.rfind("SIGNATURE;").unwrap();
    &file[start..start + file[start..].find("ENDSEC;").unwrap()]
}

fn only_the_signed_file_is_verified(algorithm: &str) {
    let folder = with_keys(algorithm);
    folder.write("other.stp", part21("S", "#1=A();"));
    for place in ["", " --before-end"] {
        sign(&folder, "design", &format!("vise.stp -o once.stp{place}"));
        sign(&folder, "control", &format!("once.stp -o twice.stp{place}"));
        sign(&folder, "design", "other.stp -o swapped.stp");
        sign(&folder, "stranger", "once.stp -o stranger.stp");
        let [once, twice, swapped, stranger] =
            ["once", "twice", "swapped", "stranger"].map(|name| folder.read(&format!("{name}.stp")).unwrap());
        assert_eq!(twice.ends_with("END-ISO-10303-21;\n"), !place.is_empty());

        verify(&folder, &twice, 0, &["signed by O=Завод, CN=design", "CN=control", "2 signatures; verified"]);
        verify(&folder, twice.replace('\n', "\r\n"), 0, &[]);
        verify(&folder, twice.replace('\n', ""), 0, &[]);
        verify(&folder, once.replace("'25.73'", "'25.74'"), 1, &["does not fit", "NOT verified"]);
        verify(&folder, once.replacen("#1=", "#999=A();\n#1=", 1), 1, &["does not fit"]);
        verify(&folder, once.clone() + "DATA;#999=A();ENDSEC;", 1, &["follows the last signature"]);
        verify(&folder, once.replace(section(&once), section(&swapped)), 1, &["does not fit"]);
        verify(&folder, stranger, 1, &["signed by O=Завод, CN=design", "CN=stranger fails", "not trusted"]);
    }
}

#[test]
#[ignore = "needs openssl"]
fn with_rsa_only_the_signed_file_is_verified() {
    only_the_signed_file_is_verified(RSA);
}

#[test]
#[ignore = "needs openssl and its GOST engine"]
fn with_gost_only_the_signed_file_is_verified() {
    only_the_signed_file_is_verified(GOST);
}

#[test]
#[ignore = "needs openssl"]
fn what_is_signed_is_the_basic_alphabet_before_the_token() {
    let folder = with_keys(RSA);
    let file = part21("S", "\t#1=A('Я', 1);");
    folder.write("content", file.replace(['\n', '\t'], ""));
    let signed_by_hand = |more: &str| {
        openssl(
            &folder,
            &format!(
                "cms -sign -binary -in content -signer design.pem -inkey design.key -outform PEM -out s.pem{more}"
            ),
        );
        String::from_iter(folder.read("s.pem").unwrap().lines().filter(|line| !line.starts_with('-')))
    };
    let signed = format!("{file}SIGNATURE\n{}\nENDSEC;", signed_by_hand(""));
    for saved in
        resaved(&signed).into_iter().filter(|bytes| *bytes != *encoding_rs::WINDOWS_1251.encode(&signed).0)
    {
        verify(&folder, saved, 0, &["CN=design"]);
    }
    verify(&folder, signed.replace("'Я'", "'Я\t'"), 1, &["control characters"]);
    // One that carries its own content is still held against the file's.
    verify(
        &folder,
        format!("{}SIGNATURE;{}ENDSEC;", file.replace(", 1", ", 2"), signed_by_hand(" -nodetach")),
        1,
        &["does not fit"],
    );
    for (garbage, said) in
        [("", "no signature"), ("SIGNATURE;what?ENDSEC;", "not base64"), ("SIGNATURE;QUJD ENDSEC;", "fails")]
    {
        verify(&folder, format!("{file}{garbage}"), 1, &[said]);
    }
}

#[test]
#[ignore = "needs openssl"]
fn json_and_xml_have_their_signatures_beside_them() {
    let folder = with_keys(RSA);
    for name in ["v.json", "v.xml"] {
        folder.expect(&format!("convert vise.stp -o {name}"), 0, &[]);
        folder.expect(&format!("verify {name} --trust ca.pem"), 1, &["no signature"]);
        sign(&folder, "design", &format!("{name} -o {name}.sig"));
        sign(&folder, "control", &format!("{name} -o signed-{name}"));
        openssl(
            &folder,
            &format!("cms -verify -binary -inform PEM -in {name}.sig -content {name} -CAfile ca.pem"),
        );
        folder.expect(&format!("validate {name}"), 0, &["signed, which was not checked"]);

        let signed = format!("signed-{name}");
        let text = folder.read(name).unwrap();
        for (text, status) in [(text.replace('\n', "\r\n"), 0), (text.replace("25.73", "25.74"), 1)] {
            folder.write(&signed, text);
            folder.expect(&format!("verify {signed} --trust ca.pem"), status, &["2 signatures"]);
        }
    }
}

#[test]
#[ignore = "needs openssl"]
fn a_job_that_cannot_be_done_writes_nothing() {
    let folder = with_keys(RSA);
    folder.write("cut.stp", &folder.read("vise.stp").unwrap()[..2000]);
    folder.write("tab.stp", part21("S", "#1=A('a\tb');"));
    sign(&folder, "design", "vise.stp -o after.stp");
    for (arguments, said) in [
        ("vise.stp --key control.key", "did not sign"),
        ("cut.stp --key design.key", "does not end with"),
        ("tab.stp --key design.key", "control characters"),
        ("after.stp --key design.key --before-end", "would break"),
    ] {
        folder.expect(&format!("sign {arguments} --cert design.pem -o out.stp"), 2, &[said]);
        assert_eq!(folder.read("out.stp"), None);
    }
    folder.expect("verify after.stp --trust vise.stp", 2, &["holds no certificate"]);
    folder.expect("verify after.stp --trust ca.pem --program true", 1, &["names no signer"]);
}

#[test]
fn without_the_program_it_says_what_to_install_and_validate_does_not_pass_for_verifying() {
    let folder = Folder::with(&[("ca.pem", "QUJD")]).and_sample();
    folder.write("signed.stp", folder.read("vise.stp").unwrap() + "SIGNATURE;\nQUJD\nENDSEC;\n");
    folder.expect("verify signed.stp --trust ca.pem --program no-such", 2, &["install OpenSSL"]);
    folder.expect("validate signed.stp --strict", 0, &["signed, which was not checked"]);
    assert_eq!(folder.run("validate signed.stp --format json").json()["unchecked_signatures"], true);

    folder.write("garbage.stp", folder.read("signed.stp").unwrap().replace("QUJD", "what?"));
    folder.expect("validate garbage.stp", 0, &["warning", "not base64"]);
}
