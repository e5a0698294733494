//! The `crypto` operators: digests, Base64 and AES.

use aes::Aes128;
use base64ct::{Base64, Encoding};
use ctr::Ctr128BE;
use ctr::cipher::{KeyIvInit, StreamCipher};
use md4::Md4;
use md5::Md5;
use sha1::Sha1;
use sha2::{Digest, Sha224, Sha256, Sha384, Sha512};

use super::str::Buffer;
use crate::{Args, Library, Op, Result, Str, Value, Vm, invalid};

pub(super) static TABLES: &[Library] =
    &[Library::new("crypto", OPS).doc("Digests, Base64 and a weak form of AES encryption.")];

static OPS: &[Op] = &[
    Op::pure("md4", "'sym -> string", digest::<Md4>)
        .doc("The MD4 digest, in hex. It is broken: use it only to match old data.")
        .example(r#""abc" md4"#, r#"("a448017aaf21d8525fc10ae87aa6729d")"#),
    Op::pure("md5", "'sym -> string", digest::<Md5>)
        .doc("The MD5 digest, in hex. Collisions are easy to make.")
        .example(r#""abc" md5"#, r#"("900150983cd24fb0d6963f7d28e17f72")"#),
    Op::pure("sha1", "'sym -> string", digest::<Sha1>)
        .doc("The SHA-1 digest, in hex. Collisions can be made.")
        .example(r#""abc" sha1"#, r#"("a9993e364706816aba3e25717850c26c9cd0d89d")"#),
    Op::pure("sha224", "'sym -> string", digest::<Sha224>)
        .doc("The SHA-224 digest, as 56 hex digits.")
        .example(r#""abc" sha224 0 16 substr"#, r#"("23097d223405d822")"#),
    Op::pure("sha256", "'sym -> string", digest::<Sha256>)
        .doc("The SHA-256 digest, as 64 hex digits.")
        .example(r#""abc" sha256 0 16 substr"#, r#"("ba7816bf8f01cfea")"#),
    Op::pure("sha384", "'sym -> string", digest::<Sha384>)
        .doc("The SHA-384 digest, as 96 hex digits.")
        .example(r#""abc" sha384 0 16 substr"#, r#"("cb00753f45a35e8b")"#),
    Op::pure("sha512", "'sym -> string", digest::<Sha512>)
        .doc("The SHA-512 digest, as 128 hex digits.")
        .example(r#""abc" sha512 0 16 substr"#, r#"("ddaf35a193617aba")"#),
    Op::pure("encode", "'sym -> string", encode)
        .doc("Encodes bytes in Base64, with padding, on one line.")
        .example(r#""kite" encode"#, r#"("a2l0ZQ==")"#),
    Op::pure("decode", "'sym -> string", decode)
        .doc(
            "Decodes Base64, in the standard or the URL alphabet. Line breaks, blanks and padding \
             are optional.",
        )
        .example(r#""a2l0ZQ==" decode"#, r#"("kite")"#),
    Op::pure("aes", "'sym 'sym -> string", aes)
        .doc(
            "Encrypts or decrypts the lower string with the password on top, by AES-128 in counter \
             mode. This is weak, so keep no real secret with it: the key has only 64 bits, all \
             texts under one password share one key stream, and nothing detects a wrong password \
             or a changed text.",
        )
        .example(r#""kite" "key" aes "key" aes"#, r#"("kite")"#),
];

/// Long inputs are handled in pieces of this size, so that the work can be interrupted.
const CHUNK: usize = 4096;
const BYTES_PER_STEP: usize = 4;

fn hex_digest<'a, D: Digest>(vm: &'a Vm, bytes: &[u8]) -> Result<Buffer<'a>> {
    let mut hasher = D::new();
    for chunk in bytes.chunks(CHUNK) {
        vm.budget().work(chunk.len() / BYTES_PER_STEP)?;
        hasher.update(chunk);
    }
    let mut hex = Buffer::new(vm);
    for byte in hasher.finalize() {
        hex.push_hex(byte, b"0123456789abcdef")?;
    }
    Ok(hex)
}

fn digest<D: Digest>(vm: &Vm, args: Args<'_>) -> Result<Value> {
    hex_digest::<D>(vm, args.str(0))?.finish()
}

fn encode(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let (bytes, budget) = (args.str(0), vm.budget());
    let length = bytes.len().div_ceil(3) * 4;
    let mut encoded = budget.vec(length)?;
    encoded.resize(length, 0);
    for (chunk, target) in bytes.chunks(CHUNK / 4 * 3).zip(encoded.chunks_mut(CHUNK)) {
        budget.work(chunk.len() / BYTES_PER_STEP)?;
        Base64::encode(chunk, target).map_err(|_| budget.exhausted())?;
    }
    Ok(Str::from(encoded).into())
}

fn decode(vm: &Vm, args: Args<'_>) -> Result<Value> {
    let (text, budget) = (args.str(0), vm.budget());
    let is_layout = |byte: u8| matches!(byte, b' ' | b'\t' | b'\r' | b'\n');
    let end = text.iter().rposition(|byte| !is_layout(*byte) && *byte != b'=');
    let mut digits = budget.vec(text.len() + 3)?;
    for (index, &byte) in text[..end.map_or(0, |last| last + 1)].iter().enumerate() {
        budget.work(usize::from(index % BYTES_PER_STEP == 0))?;
        match byte {
            _ if byte.is_ascii_alphanumeric() => digits.push(byte),
            b'+' | b'-' => digits.push(b'+'),
            b'/' | b'_' => digits.push(b'/'),
            _ if is_layout(byte) => {}
            _ => return Err(invalid!("The byte {byte} at index {index} is not Base64")),
        }
    }
    // The decoder refuses spare bits and a lone digit, so it gets whole groups, filled with zeros.
    let length = digits.len() / 4 * 3 + digits.len() % 4 * 3 / 4;
    digits.resize(digits.len().next_multiple_of(4), b'A');
    Base64::decode_in_place(&mut digits).map_err(|_| invalid!("The text is not Base64"))?;
    digits.truncate(length);
    Ok(Str::from(digits).into())
}

fn aes(vm: &Vm, args: Args<'_>) -> Result<Value> {
    // min takes hex characters, not the bytes that they spell, as its key and counter.
    let block = |hex: &mut Buffer<'_>| hex.bytes_mut().first_chunk().copied().unwrap_or([0; 16]);
    let mut secret = hex_digest::<Sha1>(vm, args.str(1))?;
    let key = block(&mut secret);
    secret.push(b"0")?;
    let counter = block(&mut hex_digest::<Sha1>(vm, secret.bytes_mut())?);
    let mut cipher = Ctr128BE::<Aes128>::new(&key.into(), &counter.into());
    let mut data = Buffer::new(vm);
    data.push(args.str(0))?;
    for chunk in data.bytes_mut().chunks_mut(CHUNK) {
        vm.budget().work(chunk.len() / BYTES_PER_STEP)?;
        cipher.apply_keystream(chunk);
    }
    data.finish()
}
