//! One request and its response, carried out by ureq on a thread of its own.

use std::cell::RefCell;
use std::ffi::OsString;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::Duration;

use hyper::body::Bytes;
use hyper::http::response::Parts;
use hyper::{HeaderMap, Method};
use min_core::{Result, Vm};
use ureq::Agent;
use ureq::tls::{Certificate, RootCerts, TlsConfig};

use super::url::Url;
use crate::modules::net::waiting;
use crate::os::OrFail;
use crate::services::Environment;

/// For the connection and the TLS handshake. Nothing after them has a time limit.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(30);
const USER_AGENT: &str = "min http-module/0.29.1";
const PIECE: usize = 64 << 10;
/// How many pieces the thread may read ahead of the interpreter.
const PIECES_AHEAD: usize = 4;

#[derive(Clone)]
pub struct Request {
    pub method: Method,
    pub url: Url,
    pub headers: HeaderMap,
    pub body: Bytes,
}

enum Event {
    Head(Box<Parts>),
    Piece(Vec<u8>),
    End(io::Result<()>),
}

/// A response whose body is still to be read.
pub struct Response {
    pub head: Parts,
    transfer: Transfer,
}

struct Transfer {
    url: String,
    events: Receiver<Event>,
    agent: Agent,
}

impl Request {
    /// Sends this, and waits for the head of the response.
    pub fn send(&self, vm: &Vm) -> Result<Response> {
        let transfer = self.start(vm).or_fail("fetch", self.url.to_string().as_bytes())?;
        match transfer.next_event(vm)? {
            Event::Head(head) => Ok(Response { head: *head, transfer }),
            _ => transfer.fail(io::Error::other("there was no response")),
        }
    }

    fn start(&self, vm: &Vm) -> io::Result<Transfer> {
        let mut config = Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .max_redirects_will_error(false)
            .proxy(None)
            .user_agent(USER_AGENT)
            .accept("")
            .timeout_connect(Some(CONNECT_TIMEOUT));
        if self.url.is_secure {
            config = config.tls_config(vm.state_or_default::<Trust>().config(vm)?);
        }
        let agent = config.build().new_agent();
        let (sender, events) = mpsc::sync_channel(PIECES_AHEAD);
        let (request, worker) = (self.clone(), agent.clone());
        waiting::spawn(Box::new(move || {
            let outcome = request.carry_out(&worker, &sender);
            _ = sender.send(Event::End(outcome));
        }))?;
        Ok(Transfer { url: self.url.to_string(), events, agent })
    }

    fn carry_out(self, agent: &Agent, events: &SyncSender<Event>) -> io::Result<()> {
        let report = |event| events.send(event).map_err(|_| io::ErrorKind::BrokenPipe);
        // A body, even an empty one, is what makes ureq send a length.
        let has_body = !self.body.is_empty() || !matches!(self.method, Method::GET | Method::HEAD);
        let mut request = hyper::Request::new(());
        *request.uri_mut() = self.url.to_uri()?;
        *request.method_mut() = self.method;
        *request.headers_mut() = self.headers;
        let response =
            if has_body { agent.run(request.map(|()| &*self.body)) } else { agent.run(request) };
        let (head, body) = response.map_err(explained)?.into_parts();
        report(Event::Head(Box::new(head)))?;
        let (mut body, mut piece) = (body.into_reader(), vec![0; PIECE]);
        loop {
            match body.read(&mut piece) {
                Ok(0) => return Ok(()),
                Ok(length) => report(Event::Piece(piece[..length].to_vec()))?,
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(cause),
            }
        }
    }
}

fn explained(error: ureq::Error) -> io::Error {
    match error {
        ureq::Error::Timeout(_) => {
            io::Error::other(format!("no connection in {} seconds", CONNECT_TIMEOUT.as_secs()))
        }
        other => other.into_io(),
    }
}

impl Response {
    /// The next piece of the body, or `None` once all of it has arrived.
    pub fn next_piece(&self, vm: &Vm) -> Result<Option<Vec<u8>>> {
        match self.transfer.next_event(vm)? {
            Event::Piece(piece) => Ok(Some(piece)),
            _ => Ok(None),
        }
    }

    /// An error that names the URL.
    pub fn fail<T>(&self, cause: io::Error) -> Result<T> {
        self.transfer.fail(cause)
    }
}

impl Transfer {
    fn next_event(&self, vm: &Vm) -> Result<Event> {
        match waiting::next_message(vm, &self.events)? {
            Some(Event::End(Err(cause))) => self.fail(cause),
            Some(event) => Ok(event),
            None => self.fail(io::Error::other("the transfer broke off")),
        }
    }

    fn fail<T>(&self, cause: io::Error) -> Result<T> {
        Err(cause).or_fail("fetch", self.url.as_bytes())
    }
}

impl Drop for Transfer {
    /// Closes the connection, which ends the thread if it still waits.
    fn drop(&mut self) {
        self.agent.clone().shutdown();
    }
}

/// The trusted certificates, read at the first HTTPS request and again when the variables that
/// name them change.
#[derive(Default)]
struct Trust(RefCell<Option<([Option<OsString>; 2], TlsConfig)>>);

impl Trust {
    fn config(&self, vm: &Vm) -> io::Result<TlsConfig> {
        let environment = vm.state_or_default::<Environment>();
        let places = ["SSL_CERT_FILE", "SSL_CERT_DIR"]
            .map(|name| environment.get(name).filter(|place| !place.is_empty()));
        if let Some((_, config)) = self.0.borrow().as_ref().filter(|(known, _)| *known == places) {
            return Ok(config.clone());
        }
        #[expect(deprecated, reason = "ring lacks post-quantum key exchange, but it is small")]
        let provider = rustls::crypto::ring::default_provider();
        let config = TlsConfig::builder()
            .unversioned_rustls_crypto_provider(Arc::new(provider))
            .root_certs(root_certificates(&places)?)
            .build();
        self.0.replace(Some((places, config.clone())));
        Ok(config)
    }
}

fn root_certificates([file, folders]: &[Option<OsString>; 2]) -> io::Result<RootCerts> {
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
    Ok(found.certs.iter().map(|der| Certificate::from_der(der).to_owned()).into())
}
