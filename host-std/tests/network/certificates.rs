//! HTTPS, against Python's server with certificates that openssl makes.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use crate::client::Peer;
use crate::{assert_fails, assert_stack};

const FOR_LOOPBACK: &str = "-addext subjectAltName=IP:127.0.0.1";
const AUTHORITY: &str = "-addext basicConstraints=critical,CA:TRUE";
const NO_AUTHORITY: &str = "-addext basicConstraints=critical,CA:FALSE";
const NEW_KEY: &str = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
/// Only `openssl ca` takes any dates, and it needs this.
const SETTINGS: &str = "[req]\ndistinguished_name=any\n[ca]\ndefault_ca=own\n[any]\ncommonName=supplied\n\
    [own]\ndatabase=index\nserial=serial\nnew_certs_dir=.\ndefault_md=sha256\npolicy=any\n\
    copy_extensions=copy\n";

/// A folder of files NAME.pem and NAME.key.
struct Certificates(TempDir);

impl Certificates {
    fn new() -> Certificates {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in [("settings", SETTINGS), ("index", ""), ("serial", "01\n")] {
            fs::write(folder.path().join(name), text).unwrap();
        }
        Certificates(folder)
    }

    fn openssl(&self, words: &str) {
        let mut command = Command::new("openssl");
        command.args(words.split_whitespace()).args(["-config", "settings"]);
        let output = command.current_dir(&self.0).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }

    /// Makes one that is valid from the start of one year to that of another.
    fn make_for(&self, name: &str, signer: &str, extensions: &[&str], [from, to]: [u16; 2]) {
        let extensions = extensions.join(" ");
        self.openssl(&format!(
            "req -new {NEW_KEY} -subj /CN={name} {extensions} -keyout {name}.key -out request"
        ));
        let by = if name == signer { "-selfsign".into() } else { format!("-cert {signer}.pem") };
        self.openssl(&format!(
            "ca -batch -notext -in request {by} -keyfile {signer}.key -out {name}.pem \
             -startdate {from}0101000000Z -enddate {to}0101000000Z"
        ));
    }

    fn make(&self, name: &str, signer: &str, extensions: &[&str]) {
        self.make_for(name, signer, extensions, [2000, 2999]);
    }

    fn serve(&self, name: &str) -> Peer {
        let file = |ending| self.0.path().join(format!("{name}.{ending}"));
        Peer::start(&[&file("pem"), &file("key")])
    }

    /// Code that trusts only one certificate.
    fn trust(&self, name: &str) -> String {
        let file = self.0.path().join(format!("{name}.pem"));
        format!(r#""" "SSL_CERT_DIR" put-env {file:?} "SSL_CERT_FILE" put-env "#)
    }
}

fn fetch(peer: &Peer, host: &str, path: &str) -> String {
    format!(r#""https://{host}:{}{path}" get-content "#, peer.port)
}

#[test]
fn a_certificate_is_trusted_for_itself_or_by_its_authority() {
    let made = Certificates::new();
    made.make("other", "other", &[FOR_LOOPBACK, AUTHORITY]);
    made.make("plain", "plain", &[FOR_LOOPBACK, AUTHORITY]);
    made.make("strict", "strict", &[FOR_LOOPBACK, NO_AUTHORITY]);
    made.make("issued", "plain", &[FOR_LOOPBACK, NO_AUTHORITY]);
    for (shown, trusted) in [("plain", "plain"), ("strict", "strict"), ("issued", "plain")] {
        let peer = made.serve(shown);
        let right = fetch(&peer, "127.0.0.1", "/chunked");
        let trusting = made.trust(trusted) + &right;
        assert_stack(&trusting, r#"("abc")"#);
        let distrusting = trusting + &made.trust("other") + &right;
        assert_fails(&distrusting, "IOError", &["https://127.0.0.1", "trusted", "SSL_CERT_FILE"]);
        let misnamed = made.trust(trusted) + &fetch(&peer, "localhost", "/");
        assert_fails(&misnamed, "IOError", &["not valid for name 'localhost'", "has 127.0.0.1"]);
        assert_fails(&(made.trust("missing") + &right), "IOError", &["missing.pem"]);
        assert_fails(&right, "IOError", &["certificate"]);
    }
}

#[test]
fn a_flaw_of_a_trusted_certificate_is_told_in_words() {
    let made = Certificates::new();
    let usual = [FOR_LOOPBACK, AUTHORITY];
    made.make_for("old", "old", &usual, [2000, 2001]);
    made.make_for("early", "early", &usual, [2998, 2999]);
    made.make("nameless", "nameless", &[AUTHORITY]);
    made.make("client", "client", &[FOR_LOOPBACK, "-addext extendedKeyUsage=clientAuth"]);
    made.make("odd", "odd", &[FOR_LOOPBACK, "-addext 1.2.3.4=critical,ASN1:NULL"]);
    for (name, flaw) in [
        ("old", "expired on 2001-01-01"),
        ("early", "not valid before 2998-01-01"),
        ("nameless", "subjectAltName has no host"),
        ("client", "not meant for a server"),
        ("odd", "unsupported critical extension"),
    ] {
        let peer = made.serve(name);
        assert_fails(&(made.trust(name) + &fetch(&peer, "127.0.0.1", "/")), "IOError", &[flaw]);
    }
    let plain = Peer::start(&[]);
    assert_fails(&(made.trust("old") + &fetch(&plain, "127.0.0.1", "/")), "IOError", &["TLS"]);
}

#[test]
fn tls_carries_large_bodies_and_must_end_in_good_order() {
    let made = Certificates::new();
    made.make("own", "own", &[FOR_LOOPBACK, AUTHORITY]);
    let peer = made.serve("own");
    let get = |path| made.trust("own") + &fetch(&peer, "127.0.0.1", path);
    assert_fails(&get("/until-close"), "IOError", &["incomplete", "close_notify"]);
    assert_stack(&get("/until-close-notify"), r#"("abc")"#);
    let upload = format!(
        r#"{{"PUT" :method "https://127.0.0.1:{}/" :url}} "a" 9000000 repeat %body request
        /body from-json /body length"#,
        peer.port
    );
    assert_stack(&(made.trust("own") + &upload), "(9000000)");
}
