//! `request`, `get-content` and `download`, and the redirects that they follow.

use std::io::{self, Write};

use hyper::body::Bytes;
use hyper::header::{
    AUTHORIZATION, CONTENT_LENGTH, COOKIE, EXPECT, HOST, HeaderValue, LOCATION,
    PROXY_AUTHORIZATION, SET_COOKIE, TRANSFER_ENCODING,
};
use hyper::{HeaderMap, Method};
use min_core::{Args, Dict, Excerpt, Next, Quot, Result, Str, Vm, invalid};

use super::exchange::{Request, Response};
use super::message::{METHODS, given_headers, headers_value, listed, sendable, version_value};
use super::progress::Progress;
use super::url::Url;
use crate::modules::net::word;
use crate::modules::push;
use crate::os::replace::Replacement;
use crate::os::{self, OrFail};

const MOST_REDIRECTS: usize = 5;

pub fn request(vm: &mut Vm, args: Args) -> Result<Next> {
    let response = follow(vm, given_request(vm, &vm.record(args.value(0))?)?)?;
    let fields = [
        ("body", whole_body(vm, &response)?.into()),
        ("headers", headers_value(&response.head.headers, vm.budget())?),
        ("status", i64::from(response.head.status.as_u16()).into()),
        ("version", version_value(response.head.version)),
    ];
    let mut result = Dict::of(&fields, vm.budget())?;
    // A cookie's date holds a comma, so these alone cannot be told apart once they are joined.
    let mut cookies = Quot::new(&[], vm.budget())?;
    for cookie in response.head.headers.get_all(SET_COOKIE) {
        cookies.push(Str::new(cookie.as_bytes(), vm.budget())?.into(), vm.budget())?;
    }
    if !cookies.is_empty() {
        result.insert(&"cookies".into(), cookies.into(), vm.budget())?;
    }
    push(vm, result)
}

pub fn get_content(vm: &mut Vm, args: Args) -> Result<Next> {
    let body = whole_body(vm, &get(vm, given_url(args.str(0))?)?)?;
    push(vm, body)
}

pub fn download(vm: &mut Vm, args: Args) -> Result<Next> {
    let (url, name) = (given_url(args.str(0))?, args.str(1));
    let path = os::path(name)?;
    let response = get(vm, url)?;
    // The file may be the stream that the script has been printing to.
    vm.flush()?;
    let mut replacement = Replacement::begin(path).or_fail("write", name)?;
    let total = response.head.headers.get(CONTENT_LENGTH);
    let mut progress = Progress::new(vm, total.and_then(|total| total.to_str().ok()?.parse().ok()));
    while let Some(piece) = response.next_piece(vm)? {
        vm.budget().work(piece.len() / os::BYTES_PER_STEP)?;
        replacement.file().write_all(&piece).or_fail("write", name)?;
        progress.advance(piece.len())?;
    }
    replacement.commit().or_fail("write", name)?;
    Ok(Next::Done)
}

fn given_url(text: &[u8]) -> Result<Url> {
    if text.iter().any(|byte| b"\r\n\0".contains(byte)) {
        let shown = Excerpt(text).to_string();
        return Err(invalid!("The URL '{}' holds a line break or NUL", shown.escape_debug()));
    }
    Url::parse(text).or_fail("fetch", text)
}

fn given_request(vm: &Vm, given: &Dict) -> Result<Request> {
    let required = |key| word(given, key)?.ok_or_else(|| invalid!("A request needs '{key}'"));
    let (url, name) = (required("url")?, required("method")?);
    let method = METHODS.into_iter().find(|method| method.as_str().as_bytes() == &**name);
    let method = method.ok_or_else(|| {
        invalid!("'{}' is no HTTP method; those are in upper case, as GET is", Excerpt(name))
    })?;
    let headers = given_headers(vm, given)?;
    let body = sendable(word(given, "body")?.map_or(&[], |body| body), vm.budget())?;
    // With any other length, the server would wait for ever or take the rest for a new request.
    let length = body.len();
    if headers.get_all(CONTENT_LENGTH).iter().any(|given| given != HeaderValue::from(length)) {
        return Err(invalid!("The header 'content-length' must be {length}, as the body is"));
    }
    if headers.contains_key(TRANSFER_ENCODING) {
        let last = listed(&headers, TRANSFER_ENCODING).last();
        if !last.is_some_and(|coding| coding.eq_ignore_ascii_case(b"chunked")) {
            return Err(invalid!("The header 'transfer-encoding' must end in 'chunked'"));
        }
    }
    Ok(Request { method, url: given_url(url)?, headers, body })
}

/// A GET whose body is all of what the URL stands for.
fn get(vm: &Vm, url: Url) -> Result<Response> {
    let request =
        Request { method: Method::GET, url, headers: HeaderMap::new(), body: Bytes::new() };
    let response = follow(vm, request)?;
    let status = response.head.status;
    let remark = match status.as_u16() {
        301..=303 | 307 | 308 => format!(" after {MOST_REDIRECTS} redirects, which is the limit"),
        206 => ", though all was asked for".into(),
        200..=299 => return Ok(response),
        _ => String::new(),
    };
    let reason = status.canonical_reason().map(|reason| format!(" {reason}")).unwrap_or_default();
    let status = status.as_str();
    response.fail(io::Error::other(format!("the server answered {status}{reason}{remark}")))
}

/// The final response. ureq's own redirects would not repeat a body, nor keep a cookie.
fn follow(vm: &Vm, mut request: Request) -> Result<Response> {
    for _ in 0..MOST_REDIRECTS {
        let response = request.send(vm)?;
        match response.head.status.as_u16() {
            301..=303 => turn_into_get(&mut request),
            307 | 308 => {}
            _ => return Ok(response),
        }
        let Some(location) = response.head.headers.get_all(LOCATION).iter().next_back() else {
            return response.fail(io::Error::other("the redirect has no Location"));
        };
        let location = location.as_bytes();
        let url = request.url.join(location).or_fail("follow the redirect to", location)?;
        if !url.has_origin_of(&request.url) {
            for name in [AUTHORIZATION, PROXY_AUTHORIZATION, COOKIE, HOST] {
                request.headers.remove(name);
            }
        }
        request.url = url;
    }
    request.send(vm)
}

fn turn_into_get(request: &mut Request) {
    if request.method != Method::HEAD {
        request.method = Method::GET;
    }
    request.body.clear();
    let of_body = request.headers.keys().filter(|name| name.as_str().starts_with("content-"));
    for name in of_body.cloned().chain([TRANSFER_ENCODING, EXPECT]).collect::<Vec<_>>() {
        request.headers.remove(name);
    }
}

fn whole_body(vm: &Vm, response: &Response) -> Result<Str> {
    let mut body = Vec::new();
    while let Some(piece) = response.next_piece(vm)? {
        vm.budget().extend(&mut body, &piece)?;
    }
    body.shrink_to_fit();
    Ok(body.into())
}
