//! Which certificates the client trusts.

mod words;

use std::cell::RefCell;
use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::sync::Arc;

use min_core::Vm;
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{WebPkiServerVerifier, verify_server_name};
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{
    CertificateError, ClientConfig, DigitallySignedStruct, Error, RootCertStore, SignatureScheme,
};

pub use self::words::in_words;
use crate::services::Environment;

/// The values of `SSL_CERT_FILE` and `SSL_CERT_DIR`.
type Places = [Option<OsString>; 2];

/// The trusted certificates, read at the first HTTPS request and again when the variables that
/// name them change.
#[derive(Default)]
pub struct Trust(RefCell<Option<(Places, Arc<ClientConfig>)>>);

impl Trust {
    pub fn config(&self, vm: &Vm) -> io::Result<Arc<ClientConfig>> {
        let environment = vm.state_or_default::<Environment>();
        let places = ["SSL_CERT_FILE", "SSL_CERT_DIR"]
            .map(|name| environment.get(name).filter(|place| !place.is_empty()));
        if let Some((_, config)) = self.0.borrow().as_ref().filter(|(known, _)| *known == places) {
            return Ok(config.clone());
        }
        let config = Arc::new(trusting(root_certificates(&places)?)?);
        self.0.replace(Some((places, config.clone())));
        Ok(config)
    }
}

fn root_certificates([file, folders]: &Places) -> io::Result<Vec<CertificateDer<'static>>> {
    use rustls_native_certs::{load_certs_from_paths, load_native_certs};

    let mut found = match (file, folders) {
        (None, None) => load_native_certs(),
        _ => load_certs_from_paths(file.as_ref().map(Path::new), None),
    };
    for folder in folders.iter().flat_map(std::env::split_paths) {
        let more = load_certs_from_paths(None, Some(&folder));
        found.certs.extend(more.certs);
        found.errors.extend(more.errors);
    }
    if found.certs.is_empty() {
        let cause = found.errors.first().map(|cause| format!(" ({cause})")).unwrap_or_default();
        let advice = "SSL_CERT_FILE can name a file of them";
        return Err(io::Error::other(format!("found no trusted certificates{cause}; {advice}")));
    }
    Ok(found.certs)
}

fn trusting(trusted: Vec<CertificateDer<'static>>) -> io::Result<ClientConfig> {
    #[expect(deprecated, reason = "ring lacks post-quantum key exchange, but it is small")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(trusted.iter().map(|der| CertificateDer::from(&der[..])));
    let by_chain = WebPkiServerVerifier::builder_with_provider(roots.into(), provider.clone())
        .build()
        .map_err(|_| io::Error::other("none of the trusted certificates is well formed"))?;
    Ok(ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .map_err(|cause| in_words(&cause))?
        .dangerous()
        .with_custom_certificate_verifier(Arc::new(Verifier { by_chain, trusted }))
        .with_no_client_auth())
}

/// The usual checks, but a server may also present a trusted authority's own certificate:
/// `openssl req -x509` marks all that it makes as those of an authority.
#[derive(Debug)]
struct Verifier {
    by_chain: Arc<WebPkiServerVerifier>,
    trusted: Vec<CertificateDer<'static>>,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        presented: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        ocsp_response: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        match self.by_chain.verify_server_cert(presented, intermediates, name, ocsp_response, now) {
            // webpki has checked the dates before it finds this, as a test makes sure.
            Err(Error::InvalidCertificate(cause))
                if detail(&cause) == Some(&webpki::Error::CaUsedAsEndEntity)
                    && self.trusted.iter().any(|trusted| trusted[..] == presented[..]) =>
            {
                verify_server_name(&ParsedCertificate::try_from(presented)?, name)?;
                Ok(ServerCertVerified::assertion())
            }
            outcome => outcome,
        }
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.by_chain.verify_tls12_signature(message, certificate, signature)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.by_chain.verify_tls13_signature(message, certificate, signature)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.by_chain.supported_verify_schemes()
    }
}

/// What webpki has found, where rustls has no name of its own for it.
fn detail(cause: &CertificateError) -> Option<&webpki::Error> {
    let CertificateError::Other(other) = cause else { return None };
    other.0.downcast_ref()
}
