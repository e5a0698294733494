//! The interpreter's side of the server: it runs the handler for one request after another.

use std::cell::Cell;
use std::io;
use std::net::TcpListener;
use std::rc::Rc;

use hyper::body::Bytes;
use hyper::{Response, StatusCode};
use min_core::{
    Args, Budget, Dict, Error, ErrorKind, Excerpt, Next, Quot, Result, Step, Str, Task, Value, Vm,
    invalid,
};

use super::connections::{Arrival, Connections, Limits, Reply, bare};
use super::message::{given_headers, headers_value, record, sendable, version_value};
use crate::modules::net::{port_number, waiting, word};
use crate::os::OrFail;

/// The message by which a server knows the escape of `stop-server` from any other.
const STOPPED: &str = "The server was stopped";

/// How many servers the interpreter has. While there is one, all code that runs is in a handler.
#[derive(Default)]
struct Running(Cell<usize>);

pub fn start(vm: &mut Vm, args: Args) -> Result<Next> {
    let settings = vm.record(args.value(0))?;
    let required = |key| settings.get(key).ok_or_else(|| invalid!("A server needs '{key}'"));
    let port = port_number(required("port")?)?;
    let handler = required("handler")?;
    let handler = handler.as_quot().cloned().ok_or_else(|| {
        invalid!("Expected a quotation as 'handler', got {}", handler.type_name())
    })?;
    let address = word(&settings, "address")?.map_or(&b"127.0.0.1"[..], |address| address);
    let place = format!("{}:{port}", Excerpt(address));
    let connections = waiting::resolve(vm, address, port)?
        .and_then(|addresses| TcpListener::bind(&*addresses))
        .and_then(|listener| Connections::open(listener, Limits::within(vm.budget().room())))
        .or_fail("serve on", place.as_bytes())?;
    let running = vm.state_or_default::<Running>();
    running.0.update(|count| count + 1);
    vm.remember_stack()?;
    let (depth, room) = (vm.stack().len(), vm.budget().room());
    Ok(Next::task(Server {
        handler,
        place,
        depth,
        room,
        request: None,
        reply: None,
        connections,
        running,
    }))
}

pub fn stop(vm: &mut Vm, _: Args) -> Result<Next> {
    if vm.state_or_default::<Running>().0.get() == 0 {
        return Err(invalid!("Only a server's handler can stop it"));
    }
    Err(Error::new(ErrorKind::Escape, STOPPED))
}

/// It has a snapshot of its caller's stack, and while the handler runs, one of its own.
struct Server {
    handler: Quot,
    place: String,
    /// The depth of the caller's stack. Handlers may keep state in that many items.
    depth: usize,
    /// The free memory at the start, or after the last collection.
    room: usize,
    /// What the running handler was given.
    request: Option<Dict>,
    /// Where the response to the current request goes. It is dropped before `connections`, which
    /// waits for it.
    reply: Option<Reply>,
    connections: Connections,
    running: Rc<Running>,
}

impl Server {
    fn answer(&mut self, response: Response<Bytes>) {
        self.request = None;
        if let Some(reply) = self.reply.take() {
            // The client may have left.
            _ = reply.send(response);
        }
    }

    /// Logs a catchable error and answers 500. Any other ends the server.
    fn answer_failure(&mut self, vm: &Vm, error: Error) -> Result<()> {
        if !error.kind().is_catchable() {
            return Err(error);
        }
        vm.report(&error);
        self.answer(bare(StatusCode::INTERNAL_SERVER_ERROR));
        Ok(())
    }

    /// Drops what the handler has added to the stack: first an unread request, which may lie below
    /// state that the handler has moved, and then whatever is on top.
    fn drop_leftovers(&self, vm: &mut Vm) -> Result<()> {
        // Copies of a dictionary that nobody has changed share their entries.
        let identity = |dict: &Dict| dict.get("url").map(std::ptr::from_ref);
        let request = self.request.as_ref().and_then(identity);
        let is_request = |item: &Value| item.as_dict().and_then(identity) == request;
        if vm.stack().len() > self.depth
            && let Some(index) = vm.stack().iter().rposition(is_request)
        {
            let above = Quot::new(&vm.stack()[index + 1..], vm.budget())?;
            vm.replace_top(above.len() + 1, &above)?;
        }
        vm.replace_top(vm.stack().len().saturating_sub(self.depth), &[])
    }

    fn handle_next(&mut self, vm: &mut Vm) -> Result<Step> {
        // A scope that a handler has captured holds its request until the next collection, which
        // goes by the number of scopes and not by their size.
        if vm.budget().room() < self.room / 2 {
            vm.reclaim();
            self.room = vm.budget().room();
        }
        loop {
            let Some(mut arrival) = waiting::next_message(vm, self.connections.arrivals())? else {
                let cause = io::Error::other("the server's thread has ended");
                return Err(cause).or_fail("serve on", self.place.as_bytes());
            };
            self.reply = arrival.reply.take();
            let outcome = request_value(arrival, vm.budget()).and_then(|request| {
                self.request = Some(request.clone());
                vm.remember_stack()?;
                vm.push(request).inspect_err(|_| vm.restore_stack())
            });
            match outcome {
                Ok(()) => return Ok(Step::Await(Next::Run(self.handler.clone()))),
                Err(error) => self.answer_failure(vm, error)?,
            }
        }
    }
}

impl Task for Server {
    fn resume(&mut self, vm: &mut Vm) -> Result<Step> {
        if self.reply.is_some() {
            match pop_response(vm).and_then(|response| self.drop_leftovers(vm).map(|()| response)) {
                Ok(response) => {
                    vm.release_stack();
                    self.answer(response);
                }
                Err(error) => return self.recover(vm, error),
            }
        }
        let step = self.handle_next(vm);
        step.inspect_err(|_| vm.restore_stack())
    }

    fn recover(&mut self, vm: &mut Vm, error: Error) -> Result<Step> {
        vm.restore_stack();
        if error.kind() == ErrorKind::Escape && error.message() == STOPPED {
            self.answer(bare(StatusCode::OK));
            vm.restore_stack();
            return Ok(Step::DONE);
        }
        let step = self.answer_failure(vm, error).and_then(|()| self.handle_next(vm));
        step.inspect_err(|_| vm.restore_stack())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.running.0.update(|count| count - 1);
    }
}

fn request_value(arrival: Arrival, budget: &Budget) -> Result<Dict> {
    let head = &arrival.head;
    let url = match head.uri.path_and_query() {
        // The path of `http://host?query` is empty as sent.
        Some(target) if target.as_str().starts_with('?') => &format!("/{}", target.as_str()),
        Some(target) => target.as_str(),
        None => head.uri.authority().map_or("", |authority| authority.as_str()),
    };
    let fields = [
        ("body", Str::new(&arrival.body.bytes, budget)?.into()),
        ("headers", headers_value(&head.headers, budget)?),
        ("hostname", Str::new(arrival.client.as_bytes(), budget)?.into()),
        ("method", head.method.as_str().into()),
        ("url", Str::new(url.as_bytes(), budget)?.into()),
        ("version", version_value(head.version)),
    ];
    Dict::of(&fields, budget)
}

fn pop_response(vm: &mut Vm) -> Result<Response<Bytes>> {
    let given = vm.pop().map_err(|_| invalid!("The handler has left no response"))?;
    let given = record(vm, &given, "the handler's response")?;
    let mut response = Response::new(Bytes::new());
    if let Some(status) = given.get("status") {
        // A status below 200 promises another answer, for which the client would wait in vain.
        let code = status.as_int().filter(|code| (200..600).contains(code));
        *response.status_mut() = code
            .and_then(|code| StatusCode::from_u16(code as u16).ok())
            .ok_or_else(|| invalid!("A response's 'status' is an int from 200 to 599"))?;
    }
    if let Some(body) = given.get("body") {
        let wrong =
            || invalid!("Expected a string as a response's 'body', got {}", body.type_name());
        *response.body_mut() = sendable(body.as_str().ok_or_else(wrong)?, vm.budget())?;
    }
    *response.headers_mut() = given_headers(vm, &given)?;
    Ok(response)
}
