//! What a request's head must be like to reach the handler, beyond what hyper checks.

use hyper::header::{HOST, HeaderValue, TRANSFER_ENCODING};
use hyper::http::request::Parts;
use hyper::http::uri::Authority;
use hyper::{Method, StatusCode, Version};

use crate::modules::http::message::{METHODS, listed};

/// Gives the status that refuses the request, if any. A target with a host replaces `Host`
/// (RFC 9112, 3.2.2).
pub fn admit(head: &mut Parts) -> Result<(), StatusCode> {
    if !METHODS.contains(&head.method) || !has_fitting_target(head) || !has_one_host(head) {
        return Err(StatusCode::BAD_REQUEST);
    }
    // hyper has seen that the last is `chunked`, and undoes no other.
    if listed(&head.headers, TRANSFER_ENCODING).count() > 1 {
        return Err(StatusCode::NOT_IMPLEMENTED);
    }
    if let Some(authority) = head.uri.authority().filter(|_| head.uri.scheme().is_some()) {
        let host = HeaderValue::from_str(authority.as_str()).ok().filter(is_host);
        head.headers.insert(HOST, host.ok_or(StatusCode::BAD_REQUEST)?);
    }
    Ok(())
}

fn has_fitting_target(head: &Parts) -> bool {
    match head.uri.path_and_query() {
        None => head.method == Method::CONNECT,
        Some(target) => target != "*" || head.method == Method::OPTIONS,
    }
}

/// RFC 9112, 3.2.
fn has_one_host(head: &Parts) -> bool {
    let mut hosts = head.headers.get_all(HOST).iter();
    match (hosts.next(), hosts.next()) {
        (None, _) => head.version == Version::HTTP_10,
        (Some(host), None) => host.is_empty() || is_host(host),
        _ => false,
    }
}

/// A host and perhaps a port, without a user.
fn is_host(value: &HeaderValue) -> bool {
    let Ok(authority) = Authority::try_from(value.as_bytes()) else { return false };
    let Some(port) = authority.as_str().strip_prefix(authority.host()) else { return false };
    let is_number = |digits: &str| digits.bytes().all(|digit| digit.is_ascii_digit());
    port.is_empty() || port.strip_prefix(':').is_some_and(is_number)
}
