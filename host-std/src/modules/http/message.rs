//! The parts of requests and responses, to and from min values.

use hyper::header::{CONTENT_LENGTH, COOKIE, HeaderMap, HeaderName, HeaderValue};
use hyper::{Method, Version};
use min_core::{Budget, Dict, Excerpt, Result, Str, Value, Vm, invalid};

pub const METHODS: [Method; 9] = [
    Method::GET,
    Method::HEAD,
    Method::POST,
    Method::PUT,
    Method::PATCH,
    Method::DELETE,
    Method::OPTIONS,
    Method::TRACE,
    Method::CONNECT,
];

/// The `headers` of a script's request or response. None of them can become a second line.
pub fn given_headers(vm: &Vm, message: &Dict) -> Result<HeaderMap> {
    let mut headers = HeaderMap::new();
    let Some(given) = message.get("headers") else { return Ok(headers) };
    for (name, value) in fields(vm, given)? {
        let (name, value) = (&name, &value);
        let shown = Excerpt(name);
        let text = match value.as_name() {
            Some(text) => text.clone(),
            None if value.as_num().is_some() => vm.text(value)?,
            None => {
                let got = value.type_name();
                return Err(invalid!("Expected a string or number as header '{shown}', got {got}"));
            }
        };
        vm.budget().allocate(name.len() + text.len())?;
        let name = HeaderName::from_bytes(name)
            .map_err(|_| invalid!("'{}' is no header name", shown.to_string().escape_debug()))?;
        let value = HeaderValue::from_bytes(&text).map_err(|_| {
            invalid!("The header '{shown}' holds a line break or control character")
        })?;
        headers.append(name, value);
    }
    Ok(headers)
}

/// The entries of a dictionary, or all pairs of a list, in which a name may come again.
fn fields(vm: &Vm, given: &Value) -> Result<Vec<(Str, Value)>> {
    // `HeaderMap` panics when it is full, and more headers are added later.
    const MOST_HEADERS: usize = 1000;
    let fields: Vec<_> = match given.as_quot().filter(|_| given.is_pair_list()) {
        Some(pairs) => (pairs.iter().take(MOST_HEADERS + 1))
            .filter_map(|pair| match &pair.as_quot()?[..] {
                [name, value] => Some((name.as_name()?.clone(), value.clone())),
                _ => None,
            })
            .collect(),
        None => (record(vm, given, "'headers'")?.iter().take(MOST_HEADERS + 1))
            .map(|(name, value)| (name.clone(), value.clone()))
            .collect(),
    };
    if fields.len() > MOST_HEADERS {
        return Err(invalid!("There are more than {MOST_HEADERS} headers"));
    }
    Ok(fields)
}

/// The items of a header that is a list of words, however many lines it has.
pub fn listed(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &[u8]> {
    (headers.get_all(name).into_iter())
        .flat_map(|line| line.as_bytes().split(|&byte| byte == b','))
        .map(<[u8]>::trim_ascii)
        .filter(|item| !item.is_empty())
}

/// A dictionary or pair list. An error calls it `role`.
pub fn record(vm: &Vm, value: &Value, role: &str) -> Result<Dict> {
    if value.base_type() != "dict" && !value.is_pair_list() {
        return Err(invalid!("Expected a dictionary as {role}, got {}", value.type_name()));
    }
    vm.record(value)
}

/// Headers as scripts see them: the lines of a repeated one are joined (RFC 9110, 5.3).
pub fn headers_value(headers: &HeaderMap, budget: &Budget) -> Result<Value> {
    let mut dict = Dict::new();
    for name in headers.keys() {
        let lines: Vec<_> = headers.get_all(name).iter().map(HeaderValue::as_bytes).collect();
        let value = match *name {
            // They all agree, or the message would have been refused.
            CONTENT_LENGTH => listed(headers, CONTENT_LENGTH).next().unwrap_or_default().to_vec(),
            COOKIE => lines.join(&b"; "[..]),
            _ => lines.join(&b", "[..]),
        };
        dict.insert(&Str::new(name.as_ref(), budget)?, Str::new(&value, budget)?.into(), budget)?;
    }
    Ok(dict.into())
}

pub fn version_value(version: Version) -> Value {
    if version == Version::HTTP_10 { "1.0" } else { "1.1" }.into()
}

/// A copy of a script's bytes that another thread can take.
pub fn sendable(bytes: &[u8], budget: &Budget) -> Result<hyper::body::Bytes> {
    let mut copy = budget.vec(bytes.len())?;
    copy.extend_from_slice(bytes);
    Ok(copy.into())
}
