//! The failures of TLS as sentences. rustls shows most of them as Rust's names.

use std::fmt::Debug;
use std::io;

use chrono::DateTime;
use rustls::pki_types::UnixTime;
use rustls::{AlertDescription, CertificateError, Error};

const HOW_TO_TRUST: &str = "SSL_CERT_FILE can name a file of certificates to trust";
const NOTHING_IN_COMMON: &str =
    "the server has no TLS version (1.2, 1.3) or cipher in common with min";

pub fn in_words(cause: &Error) -> io::Error {
    io::Error::other(match cause {
        Error::InvalidCertificate(cause) => format!("the server's certificate {}", flaw(cause)),
        Error::NoCertificatesPresented => "the server has shown no certificate".into(),
        Error::InvalidMessage(_) => "the server does not speak TLS; is the URL http://?".into(),
        Error::DecryptError => "the TLS data was damaged on its way".into(),
        Error::PeerIncompatible(_) | Error::AlertReceived(AlertDescription::ProtocolVersion) => {
            NOTHING_IN_COMMON.into()
        }
        Error::AlertReceived(AlertDescription::CertificateRequired) => {
            "the server wants a client certificate, which min cannot send".into()
        }
        Error::AlertReceived(alert) => format!("the server has refused TLS: {}", spelled(alert)),
        Error::PeerMisbehaved(how) => {
            format!("the server breaks the rules of TLS: {}", spelled(how))
        }
        other => format!("TLS failed: {}", spelled(other)),
    })
}

fn flaw(cause: &CertificateError) -> String {
    use CertificateError::*;
    use webpki::Error::{CaUsedAsEndEntity, EndEntityUsedAsCa, UnsupportedCertVersion};

    match (cause, super::detail(cause)) {
        (UnknownIssuer, _) => format!("is not signed by a trusted authority; {HOW_TO_TRUST}"),
        (ExpiredContext { not_after, .. }, _) => format!("expired on {}", date(*not_after)),
        (NotValidYetContext { not_before, .. }, _) => {
            format!("is not valid before {}", date(*not_before))
        }
        (NotValidForNameContext { expected, presented }, _) => {
            // Each comes as `Kind("name")` or `Kind(address)`.
            let names = presented.iter().take(5).filter_map(|name| name.split(['(', ')']).nth(1));
            let names: Vec<_> = names.map(|name| name.trim_matches('"')).collect();
            let more = if presented.len() > names.len() { " and others" } else { "" };
            let known = match &names[..] {
                [] => "no host".into(),
                names => format!("{}{more}", names.join(", ").escape_debug()),
            };
            format!("is not valid for name '{}': its subjectAltName has {known}", expected.to_str())
        }
        (BadEncoding, _) => "is malformed".into(),
        (BadSignature, _) => "has a signature that does not match its authority's key".into(),
        (InvalidPurpose | InvalidPurposeContext { .. }, _) => "is not meant for a server".into(),
        (_, Some(CaUsedAsEndEntity)) => {
            format!("is self-signed or an authority's own, and not trusted; {HOW_TO_TRUST}")
        }
        (_, Some(EndEntityUsedAsCa)) => "is signed by a certificate of no authority".into(),
        (_, Some(UnsupportedCertVersion)) => {
            "is older than X.509 version 3, so it has no subjectAltName".into()
        }
        (_, Some(detail)) => format!("is refused: {}", spelled(detail)),
        (other, None) => format!("is refused: {}", spelled(other)),
    }
}

fn date(time: UnixTime) -> String {
    let date = time.as_secs().try_into().ok().and_then(DateTime::from_timestamp_secs);
    date.map_or_else(|| "a day beyond the calendar".into(), |date| date.to_string())
}

/// The name of a rare failure, as words: `NameConstraintViolation` is "name constraint violation".
fn spelled(failure: &dyn Debug) -> String {
    let mut words = String::new();
    for letter in format!("{failure:?}").chars().take_while(char::is_ascii_alphanumeric) {
        if letter.is_ascii_uppercase() && !words.is_empty() {
            words.push(' ');
        }
        words.push(letter.to_ascii_lowercase());
    }
    words.trim_end_matches(" context").into()
}
