//! An HTTP server on loopback that can also misbehave.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

use percent_encoding::percent_decode_str;

#[derive(Clone, Debug)]
pub(crate) struct Request {
    /// The request line and the headers.
    pub(crate) head: String,
    pub(crate) path: String,
    pub(crate) query: BTreeMap<String, String>,
}

#[derive(Clone)]
pub(crate) enum Reply {
    Whole(u16, Vec<u8>),
    Redirect(String),
    /// A 200 that ends before the length that it gives.
    Short(Vec<u8>),
    /// No reply, until the client hangs up.
    Silence,
}

pub(crate) struct Server {
    pub(crate) origin: String,
    seen: Arc<Mutex<Vec<Request>>>,
}

impl Server {
    /// `answer` is given the server's origin too.
    pub(crate) fn start(mut answer: impl FnMut(&Request, &str) -> Reply + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let origin = format!("http://{}", listener.local_addr().unwrap());
        let server = Self { origin: origin.clone(), seen: Arc::default() };
        let seen = Arc::clone(&server.seen);
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let Some(request) = Request::read(&stream) else { continue };
                seen.lock().unwrap().push(request.clone());
                // A client may hang up first.
                let _ = answer(&request, &origin).send(stream);
            }
        });
        server
    }

    /// The requests since this was last called.
    pub(crate) fn take(&self) -> Vec<Request> {
        std::mem::take(&mut self.seen.lock().unwrap())
    }
}

impl Request {
    fn read(stream: &TcpStream) -> Option<Self> {
        let lines = BufReader::new(stream).lines().map_while(Result::ok);
        let head = lines.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join("\n");
        let target = head.split(' ').nth(1)?;
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let decode = |text: &str| {
            percent_decode_str(&text.replace('+', " ")).decode_utf8().unwrap().into_owned()
        };
        let pairs = query.split('&').filter_map(|pair| pair.split_once('='));
        let query = pairs.map(|(name, value)| (decode(name), decode(value))).collect();
        Some(Self { path: path.trim_start_matches("/v2").to_owned(), query, head })
    }

    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        self.query.get(name).map(String::as_str)
    }

    pub(crate) fn key(&self) -> Option<&str> {
        self.head.lines().find_map(|line| line.strip_prefix("x-api-key: "))
    }
}

impl Reply {
    pub(crate) fn text(status: u16, body: impl ToString) -> Self {
        Self::Whole(status, body.to_string().into_bytes())
    }

    pub(crate) fn message(status: u16, message: &str) -> Self {
        Self::text(status, serde_json::json!({ "message": message }))
    }

    fn send(self, mut stream: TcpStream) -> io::Result<()> {
        let (status, header, body) = match self {
            Self::Whole(status, body) => (status, format!("Content-Length: {}", body.len()), body),
            Self::Redirect(to) => (302, format!("Location: {to}\r\nContent-Length: 0"), Vec::new()),
            Self::Short(body) => (200, format!("Content-Length: {}", body.len() + 9), body),
            Self::Silence => return io::copy(&mut stream, &mut io::sink()).map(drop),
        };
        let head = format!("HTTP/1.1 {status} Mock\r\n{header}\r\nConnection: close\r\n\r\n");
        stream.write_all(&[head.as_bytes(), &body].concat())
    }
}
