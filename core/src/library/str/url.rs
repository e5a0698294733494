//! Taking URLs apart, and their percent encoding.

use super::{Buffer, string};
use crate::library::fields::dict_with;
use crate::scan::{cut, span};
use crate::syntax::escape::leading_hex;
use crate::{Args, Op, Result, Value, Vm};

pub(super) static OPS: &[Op] = &[
    Op::pure("encode-url", "string -> string", encode)
        .doc("Encodes a string for a URL's query: a space as `+`, other unsafe bytes as `%XX`.")
        .example(r#""a b&c" encode-url"#, r#"("a+b%26c")"#),
    Op::pure("decode-url", "string -> string", decode)
        .doc("Turns `+` into a space and `%XX` into its byte. Any other `%` stays.")
        .example(r#""a+b%26c" decode-url"#, r#"("a b&c")"#),
    Op::pure("parse-url", "string -> dict", parse)
        .doc(
            "The parts of a URL, as strings under `scheme`, `username`, `password`, `hostname`, \
             `port`, `path`, `query` and `anchor`. Nothing is decoded or checked, and a missing \
             part is empty.",
        )
        .example(r#""http://example.org:81/a?b" parse-url /port"#, r#"("81")"#),
];

fn encode(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let mut encoded = Buffer::new(vm);
    for &byte in args.str(0).iter() {
        if byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'.' | b'_' | b'~') {
            encoded.push(&[byte])?;
        } else if byte == b' ' {
            encoded.push(b"+")?;
        } else {
            encoded.push(b"%")?;
            encoded.push_hex(byte, b"0123456789ABCDEF")?;
        }
    }
    encoded.finish()
}

fn decode(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let mut decoded = Buffer::new(vm);
    let mut rest = &args.str(0)[..];
    while let [first, after @ ..] = rest {
        let mut byte = if *first == b'+' { b' ' } else { *first };
        rest = after;
        if byte == b'%'
            && let (code, 2) = leading_hex(rest, 2)
        {
            (byte, rest) = (code as u8, &rest[2..]);
        }
        decoded.push(&[byte])?;
    }
    decoded.finish()
}

fn parse(vm: &Vm, args: Args<'_>) -> Result<Value> {
    const KEYS: &[u8] = b"scheme username password hostname port path query anchor";
    let (url, anchor) = cut(args.str(0), b'#');
    let (url, query) = cut(url, b'?');
    let in_scheme = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
    let (scheme, rest): (&[u8], _) = match span(url, in_scheme) {
        (scheme, [b':', rest @ ..]) => (scheme, rest),
        _ => (&[], url),
    };
    let (authority, path): (&[u8], &[u8]) = match rest {
        [b'/', b'/', rest @ ..] => span(rest, |byte| byte != b'/'),
        _ if scheme.eq_ignore_ascii_case(b"mailto") => (rest, &[]),
        _ => (&[], rest),
    };
    let (user, address): (&[u8], _) = match authority.iter().rposition(|byte| *byte == b'@') {
        Some(index) => (&authority[..index], &authority[index + 1..]),
        None => (&[], authority),
    };
    let (username, password) = cut(user, b':');
    let mut hostname = Buffer::new(vm);
    let port = read_hostname(address, &mut hostname)?;
    let parts = [scheme, username, password, hostname.bytes_mut(), port, path, query, anchor];
    dict_with(vm, KEYS, &mut |index| string(vm, parts[index])).map(Value::from)
}

/// Copies the host's name without the brackets of an IPv6 address, and gives the port.
fn read_hostname<'a>(mut address: &'a [u8], hostname: &mut Buffer<'_>) -> Result<&'a [u8]> {
    let mut is_bracketed = false;
    while let [byte, rest @ ..] = address {
        address = rest;
        match (byte, is_bracketed) {
            (b':', false) => break,
            (b'[', false) | (b']', true) => is_bracketed = !is_bracketed,
            _ => hostname.push(&[*byte])?,
        }
    }
    Ok(address)
}
