//! URLs as they are sent, and references resolved as in RFC 3986, section 5.

use std::fmt::{self, Write};
use std::io;

use hyper::Uri;

/// An `http` or `https` URL without its user, password and fragment.
#[derive(Clone)]
pub struct Url {
    pub is_secure: bool,
    /// The host, and the port if one was written.
    authority: String,
    port: u16,
    path: String,
    /// With its `?`, or empty.
    query: String,
}

/// The parts of a URL or of a relative reference.
struct Reference<'a> {
    scheme: Option<&'a str>,
    authority: Option<&'a str>,
    path: &'a str,
    query: &'a str,
}

impl Reference<'_> {
    fn split(text: &str) -> Reference<'_> {
        let until = |text: &str, mark| text.find(mark).unwrap_or(text.len());
        let text = &text[..until(text, '#')];
        let (text, query) = text.split_at(until(text, '?'));
        let (scheme, text) = match text.split_once(':') {
            Some((scheme, rest)) if !scheme.contains('/') => (Some(scheme), rest),
            _ => (None, text),
        };
        match text.strip_prefix("//").map(|rest| rest.split_at(until(rest, '/'))) {
            Some((authority, path)) => {
                Reference { scheme, authority: Some(authority), path, query }
            }
            None => Reference { scheme, authority: None, path: text, query },
        }
    }
}

impl Url {
    pub fn parse(bytes: &[u8]) -> io::Result<Url> {
        Url::of(&Reference::split(&escaped(bytes)?))
    }

    fn of(parts: &Reference) -> io::Result<Url> {
        let is_secure = match parts.scheme.map(str::to_ascii_lowercase).as_deref() {
            Some("http") => false,
            Some("https") => true,
            _ => return Err(io::Error::other("a URL must start with http:// or https://")),
        };
        let authority = parts.authority.and_then(|text| text.rsplit('@').next()).unwrap_or("");
        let authority = authority.strip_suffix(':').unwrap_or(authority).to_owned();
        let (host, port) = host_and_port(&authority);
        if host.is_empty() {
            return Err(io::Error::other("the URL has no host"));
        }
        let port = port.map_or(Ok(if is_secure { 443 } else { 80 }), str::parse);
        let port = port.map_err(|_| io::Error::other("the port is no number from 0 to 65535"))?;
        let path = if parts.path.is_empty() { "/" } else { parts.path }.to_owned();
        Ok(Url { is_secure, authority, port, path, query: parts.query.to_owned() })
    }

    /// Where a `Location` header leads from here.
    pub fn join(&self, location: &[u8]) -> io::Result<Url> {
        let location = escaped(location)?;
        let mut parts = Reference::split(&location);
        let mut path = parts.path.to_owned();
        if parts.scheme.is_none() && parts.authority.is_none() {
            parts.authority = Some(&self.authority);
            if path.is_empty() {
                path.clone_from(&self.path);
                parts.query = if parts.query.is_empty() { &self.query } else { parts.query };
            } else if !path.starts_with('/') {
                path.insert_str(0, self.path.trim_end_matches(|letter| letter != '/'));
            }
        }
        let scheme = parts.scheme.or(Some(self.scheme()));
        Url::of(&Reference { scheme, path: &without_dot_segments(&path), ..parts })
    }

    pub fn has_origin_of(&self, other: &Url) -> bool {
        (self.is_secure, self.port) == (other.is_secure, other.port)
            && self.host().eq_ignore_ascii_case(other.host())
    }

    pub fn to_uri(&self) -> io::Result<Uri> {
        self.to_string().parse().map_err(io::Error::other)
    }

    fn scheme(&self) -> &'static str {
        if self.is_secure { "https" } else { "http" }
    }

    fn host(&self) -> &str {
        host_and_port(&self.authority).0
    }
}

impl fmt::Display for Url {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}://{}{}{}", self.scheme(), self.authority, self.path, self.query)
    }
}

fn host_and_port(authority: &str) -> (&str, Option<&str>) {
    match authority.rsplit_once(':') {
        Some((host, port)) if !port.ends_with(']') => (host, Some(port)),
        _ => (authority, None),
    }
}

/// Percent-encodes the bytes that cannot stand in a request line.
fn escaped(bytes: &[u8]) -> io::Result<String> {
    const LONGEST: usize = 64 << 10;
    if bytes.len() > LONGEST {
        return Err(io::Error::other("the URL is longer than 64 KiB"));
    }
    let mut text = String::new();
    for &byte in bytes {
        if byte.is_ascii_graphic() && !b"\"<>`".contains(&byte) {
            text.push(byte.into());
        } else {
            _ = write!(text, "%{byte:02X}");
        }
    }
    Ok(text)
}

fn without_dot_segments(path: &str) -> String {
    let mut result = String::new();
    let mut segments = path.split('/').skip(1).peekable();
    while let Some(segment) = segments.next() {
        if segment == ".." {
            result.truncate(result.rfind('/').unwrap_or(0));
        }
        if !matches!(segment, "." | "..") {
            result.extend(["/", segment]);
        } else if segments.peek().is_none() {
            result.push('/');
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::Url;

    fn url(text: &str) -> Url {
        Url::parse(text.as_bytes()).unwrap()
    }

    #[test]
    fn references_resolve_against_the_base() {
        let base = url("http://host/a/b/c?q");
        for (reference, expected) in [
            ("", "http://host/a/b/c?q"),
            ("#part", "http://host/a/b/c?q"),
            ("?r", "http://host/a/b/c?r"),
            ("d", "http://host/a/b/d"),
            (".", "http://host/a/b/"),
            ("..", "http://host/a/"),
            ("../../../../d", "http://host/d"),
            ("/x/./y/../z//", "http://host/x/z//"),
            ("d?to=http://x/../y", "http://host/a/b/d?to=http://x/../y"),
            ("./d:e", "http://host/a/b/d:e"),
            ("//other:81", "http://other:81/"),
            ("HTTPS://me:secret@[::1]/é x", "https://[::1]/%C3%A9%20x"),
        ] {
            assert_eq!(base.join(reference.as_bytes()).unwrap().to_string(), expected);
        }
    }

    #[test]
    fn an_origin_is_a_scheme_a_host_and_a_port() {
        let base = url("http://host/a");
        assert!(base.has_origin_of(&url("http://HOST:80/b")));
        for other in ["https://host:80/", "http://host:81/", "http://other/"] {
            assert!(!base.has_origin_of(&url(other)), "{other}");
        }
    }

    #[test]
    fn unusable_urls_are_refused() {
        for text in ["", "host/a", "ftp://host/", "http:/a", "http://:80", "http://host:65536"] {
            assert!(Url::parse(text.as_bytes()).is_err(), "{text}");
        }
    }
}
