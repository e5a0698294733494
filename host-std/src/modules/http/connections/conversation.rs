//! One connection, from its first request to its close.

use std::io;
use std::net::IpAddr;
use std::pin::pin;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use http_body_util::{BodyExt, Full};
use hyper::body::{Body, Bytes, Incoming};
use hyper::ext::ReasonPhrase;
use hyper::header::{CONNECTION, CONTENT_LENGTH, HeaderValue, TRANSFER_ENCODING};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::sync::{oneshot, watch};
use tokio::time::timeout;

use super::patient::Patient;
use super::{Arrival, HeldBody, Shared, bare, unless_stopped};
use crate::modules::http::message::METHODS;

/// How long a client may go on sending after its last response.
const LINGER: Duration = Duration::from_secs(5);

pub async fn hold(stream: TcpStream, client: IpAddr, shared: Shared, stopped: watch::Receiver<()>) {
    _ = stream.set_nodelay(true);
    let mut stream = Patient::new(stream, shared.limits.idle);
    let client = client.to_canonical().to_string().into();
    // hyper refuses a status from 100 to 199 as a final answer, so that is written without it.
    let informational = OnceLock::new();
    {
        let service = service_fn(|request| async {
            let response = respond(request, &client, &shared).await;
            if response.status().is_informational() {
                informational.get_or_init(|| head_bytes(&response));
                return Err(io::Error::from(io::ErrorKind::Unsupported));
            }
            Ok(response.map(Full::new))
        });
        let mut connection = pin!(
            http1::Builder::new()
                .timer(TokioTimer::new())
                .header_read_timeout(shared.limits.idle)
                .max_header_size(shared.limits.head)
                .max_buf_size(shared.limits.head)
                .half_close(true)
                .title_case_headers(true)
                .auto_date_header(false)
                .serve_connection(TokioIo::new(&mut stream), service)
        );
        // A failure here is the client's own, and hyper has told it what it could.
        if unless_stopped(&stopped, connection.as_mut()).await.is_none() {
            connection.as_mut().graceful_shutdown();
            _ = connection.await;
        }
    }
    let last_words = informational.get().map_or(&[][..], Vec::as_slice);
    unless_stopped(&stopped, timeout(LINGER, close(stream, last_words))).await;
}

/// Closing with unread input would reset the connection, and the client would lose the response
/// that tells why its request was refused.
async fn close(mut stream: Patient, last_words: &[u8]) -> io::Result<()> {
    stream.write_all(last_words).await?;
    stream.shutdown().await?;
    let mut unwanted = vec![0; 16 << 10];
    while stream.read(&mut unwanted).await? > 0 {}
    Ok(())
}

async fn respond(
    request: Request<Incoming>,
    client: &Arc<str>,
    shared: &Shared,
) -> Response<Bytes> {
    let is_head = request.method() == Method::HEAD;
    let mut response = ask_handler(request, client, shared).await.unwrap_or_else(|status| {
        let mut refusal = bare(status);
        refusal.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
        refusal
    });
    // The framing is never the handler's, but it may announce a length for HEAD without a body.
    let length = response.body().len();
    let headers = response.headers_mut();
    headers.remove(TRANSFER_ENCODING);
    let announced = headers.get(CONTENT_LENGTH).filter(|_| is_head && length == 0);
    let announced = announced.and_then(|value| value.to_str().ok()?.parse().ok());
    headers.insert(CONTENT_LENGTH, announced.unwrap_or(length).into());
    if response.status().canonical_reason().is_none() {
        response.extensions_mut().insert(ReasonPhrase::from_static(b""));
    }
    response
}

/// The handler's response, or the status that refuses the request.
async fn ask_handler(
    request: Request<Incoming>,
    client: &Arc<str>,
    shared: &Shared,
) -> Result<Response<Bytes>, StatusCode> {
    let (head, mut incoming) = request.into_parts();
    let has = |name| head.headers.contains_key(name);
    if !METHODS.contains(&head.method) {
        return Err(StatusCode::BAD_REQUEST);
    } else if head.method == Method::POST && !has(CONTENT_LENGTH) && !has(TRANSFER_ENCODING) {
        return Err(StatusCode::LENGTH_REQUIRED);
    } else if incoming.size_hint().lower() > shared.limits.body as u64 {
        return Err(StatusCode::PAYLOAD_TOO_LARGE);
    }
    let mut body = HeldBody { bytes: Vec::new(), all_held: shared.all_held.clone() };
    while !incoming.is_end_stream() {
        match timeout(shared.limits.idle, incoming.frame()).await {
            Err(_) => return Err(StatusCode::REQUEST_TIMEOUT),
            Ok(None) => break,
            Ok(Some(Err(_))) => return Err(StatusCode::BAD_REQUEST),
            Ok(Some(Ok(frame))) => {
                body.add(&frame.into_data().unwrap_or_default(), &shared.limits)?
            }
        }
    }
    let (reply, response) = oneshot::channel();
    // If the server has stopped, the reply is dropped with the arrival.
    _ = shared.arrivals.send(Arrival { head, body, client: client.clone(), reply: Some(reply) });
    response.await.map_err(|_| StatusCode::SERVICE_UNAVAILABLE)
}

fn head_bytes(response: &Response<Bytes>) -> Vec<u8> {
    let status = response.status();
    let reason = status.canonical_reason().unwrap_or("");
    let mut head = format!("HTTP/1.1 {} {reason}\r\n", status.as_str()).into_bytes();
    for (name, value) in response.headers() {
        head.extend([name.as_ref(), &b": "[..], value.as_bytes(), b"\r\n"].concat());
    }
    head.extend(b"\r\n");
    head
}
