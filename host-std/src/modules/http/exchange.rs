//! One request and its response, carried out by ureq on a thread of its own.

use std::io::{self, Read};
use std::sync::mpsc::{self, Receiver, SyncSender};

use hyper::body::Bytes;
use hyper::header::{TRANSFER_ENCODING, UPGRADE};
use hyper::http::response::Parts;
use hyper::{HeaderMap, Method};
use min_core::{Result, Vm};
use ureq::Agent;
use ureq::unversioned::resolver::DefaultResolver;

use super::tls::Trust;
use super::transport::{Dialer, PIECE};
use super::url::Url;
use crate::modules::net::waiting;
use crate::os::OrFail;

const USER_AGENT: &str = "min http-module/0.29.1";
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
        let config = Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .max_redirects_will_error(false)
            .proxy(None)
            .user_agent(USER_AGENT)
            .accept("")
            .build();
        let tls = self.url.is_secure.then(|| vm.state_or_default::<Trust>().config(vm));
        // A buffer that doubles can take twice its contents.
        let dialer =
            Dialer { tls: tls.transpose()?, room: (vm.budget().room() / 4).max(4 * PIECE) };
        let agent = Agent::with_parts(config, dialer, DefaultResolver::default());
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
        let has_body = !self.body.is_empty()
            || !matches!(self.method, Method::GET | Method::HEAD)
            || self.headers.contains_key(TRANSFER_ENCODING);
        let offers_upgrade = self.headers.contains_key(UPGRADE);
        let mut request = hyper::Request::new(());
        *request.uri_mut() = self.url.to_uri()?;
        *request.method_mut() = self.method;
        *request.headers_mut() = self.headers;
        let response =
            if has_body { agent.run(request.map(|()| &*self.body)) } else { agent.run(request) };
        let (head, body) = response.map_err(explained)?.into_parts();
        if head.status.is_informational() && !offers_upgrade {
            return Err(io::Error::other(format!("the server answered {} unasked", head.status)));
        }
        report(Event::Head(Box::new(head)))?;
        let (announced, mut received) = (body.content_length(), 0);
        let (mut body, mut piece) = (body.into_reader(), vec![0; PIECE]);
        loop {
            match (body.read(&mut piece), announced) {
                (Ok(0), _) => return Ok(()),
                (Ok(length), _) => {
                    received += length as u64;
                    report(Event::Piece(piece[..length].to_vec()))?;
                }
                (Err(cause), Some(announced)) if cause.kind() == io::ErrorKind::UnexpectedEof => {
                    return Err(io::Error::other(format!(
                        "the answer is incomplete: the connection closed after {received} of \
                         {announced} bytes"
                    )));
                }
                (Err(cause), _) => return Err(cause),
            }
        }
    }
}

fn explained(error: ureq::Error) -> io::Error {
    match error {
        ureq::Error::Protocol(cause) => io::Error::other(format!("invalid HTTP: {cause}")),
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
