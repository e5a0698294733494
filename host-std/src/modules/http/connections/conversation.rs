//! One connection, from its first request to its close.

use std::convert::Infallible;
use std::io;
use std::net::IpAddr;
use std::pin::pin;
use std::sync::Arc;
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

use super::admission::admit;
use super::patient::Patient;
use super::{Arrival, HeldBody, Shared, bare, unless_stopped};

/// How long a client may go on sending after its last response.
const LINGER: Duration = Duration::from_secs(5);

pub async fn hold(stream: TcpStream, client: IpAddr, shared: Shared, stopped: watch::Receiver<()>) {
    _ = stream.set_nodelay(true);
    let mut stream = Patient::new(stream, shared.limits.idle);
    let client = client.to_canonical().to_string().into();
    {
        let service = service_fn(|request| async {
            Ok::<_, Infallible>(respond(request, &client, &shared).await.map(Full::new))
        });
        let mut connection = pin!(
            http1::Builder::new()
                .timer(TokioTimer::new())
                .header_read_timeout(shared.limits.idle)
                .max_header_size(shared.limits.head)
                .max_buf_size(shared.limits.head)
                .half_close(true)
                .title_case_headers(true)
                .serve_connection(TokioIo::new(&mut stream), service)
        );
        // A failure here is the client's own, and hyper has told it what it could.
        if unless_stopped(&stopped, connection.as_mut()).await.is_none() {
            connection.as_mut().graceful_shutdown();
            _ = connection.await;
        }
    }
    unless_stopped(&stopped, timeout(LINGER, close(stream))).await;
}

/// Closing with unread input would reset the connection, and the client would lose the response
/// that tells why its request was refused.
async fn close(mut stream: Patient) -> io::Result<()> {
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
    let method = request.method().clone();
    let mut response = ask_handler(request, client, shared).await.unwrap_or_else(|status| {
        let mut refusal = bare(status);
        refusal.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
        refusal
    });
    frame(&mut response, &method);
    if response.status().canonical_reason().is_none() {
        response.extensions_mut().insert(ReasonPhrase::from_static(b""));
    }
    response
}

/// The framing is never the handler's, but it may announce a length for HEAD without a body. The
/// rules are those of RFC 9110, 8.6.
fn frame(response: &mut Response<Bytes>, method: &Method) {
    let status = response.status();
    let has_no_length = matches!(status, StatusCode::NO_CONTENT | StatusCode::NOT_MODIFIED)
        || (method == Method::CONNECT && status.is_success());
    if has_no_length || status == StatusCode::RESET_CONTENT {
        *response.body_mut() = Bytes::new();
    }
    response.headers_mut().remove(TRANSFER_ENCODING);
    let announced = response.headers().get(CONTENT_LENGTH);
    let length = match response.body().len() {
        _ if has_no_length => None,
        0 if method == Method::HEAD => announced.and_then(|text| text.to_str().ok()?.parse().ok()),
        length => Some(length as u64),
    };
    match length {
        Some(length) => response.headers_mut().insert(CONTENT_LENGTH, length.into()),
        None => response.headers_mut().remove(CONTENT_LENGTH),
    };
}

/// The handler's response, or the status that refuses the request.
async fn ask_handler(
    request: Request<Incoming>,
    client: &Arc<str>,
    shared: &Shared,
) -> Result<Response<Bytes>, StatusCode> {
    let (mut head, mut incoming) = request.into_parts();
    admit(&mut head)?;
    if incoming.size_hint().lower() > shared.limits.body as u64 {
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
