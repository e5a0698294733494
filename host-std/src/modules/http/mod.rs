//! `http`: a client and a server.
//!
//! Both keep their sockets on a thread of their own, and trade plain messages with the
//! interpreter's thread, which alone touches min values. So Ctrl-C ends any wait, and a slow handler
//! stalls no transfer.

mod client;
mod connections;
mod exchange;
mod message;
mod progress;
mod server;
mod tls;
mod transport;
mod url;

use min_core::{Library, Op};

/// `request`, `get-content` and `download`. The last of them writes files.
pub static CLIENT: Library =
    Library::new("http", CLIENT_OPS).doc("An HTTP and HTTPS client, and an HTTP server.");

/// `start-server` and `stop-server`.
pub static SERVER: Library = Library::new("http", SERVER_OPS);

static CLIENT_OPS: &[Op] = &[
    Op::new("request", "pairs -> dict", client::request)
        .doc(
            "Sends a request of `method` and `url`, and perhaps `headers` and `body`. Follows up \
             to five redirects, and gives the response's `status`, `version`, `headers` (named in \
             lower case) and `body`, whatever the status. If it sets any, `cookies` lists them.",
        )
        .example(r#"(:url {"HEAD" :method} url %url request /status) :status-of"#, "()")
        .example(r#"(({"GET" :method} request) (/message)) try"#, r#"("A request needs 'url'")"#),
    Op::new("get-content", "string -> string", client::get_content)
        .doc(
            "Gives the body at a URL. An incomplete body is an error, and so is a final status of \
             206, or of 300 or more.",
        )
        .example("(get-content from-json) :get-json", "()")
        .example(r#"(("no-scheme" get-content) (/error)) try"#, r#"("IOError")"#),
    Op::new("download", "string string ->", client::download)
        .doc(
            "Takes a URL and a file name, and saves the body there. The file is replaced only \
             when all has arrived, with a status that `get-content` accepts. Progress shows if \
             stderr is a terminal.",
        )
        .example("(dup filename download) :save-here", "()")
        .example(r#"(("no-scheme" "page.html" download) (/error)) try"#, r#"("IOError")"#),
];

static SERVER_OPS: &[Op] = &[
    Op::new("start-server", "pairs ->", server::start)
        .doc(
            "Serves HTTP at `port` and `address` (by default 127.0.0.1) until `stop-server`. The \
             quotation `handler` takes each request (`method`, `url`, `version`, `hostname`, \
             `headers`, `body`) and leaves a response (`status`, `headers`, `body`, all optional). \
             A list of pairs as `headers` can repeat a name. What else the handler adds to the \
             stack is dropped. If it fails, the error is logged and the answer is 500.",
        )
        .example(r#"({8080 :port (pop {"Hello" :body}) :handler} start-server) :serve"#, "()")
        .example("(({} start-server) (/message)) try", r#"("A server needs 'port'")"#),
    Op::new("stop-server", "->", server::stop)
        .doc(
            "Leaves a server's handler at once, past any `try`. The request is answered with 200, \
             and the program goes on after `start-server`.",
        )
        .example(r#"((/url "/quit" ==) (stop-server) (pop {}) if) :handler"#, "()")
        .example("((stop-server) (/error)) try", r#"("MinInvalidError")"#),
];
