//! An HTTP server on the loopback interface, which misbehaves as a test tells it to.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

pub struct Server {
    port: u16,
    requests: Arc<Mutex<Vec<String>>>,
    stopping: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Server {
    /// `answer` gets the head of each request in lower case, on a thread of its own.
    pub fn new(
        answer: impl Fn(&str, &mut TcpStream) -> io::Result<()> + Send + Sync + 'static,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").expect("a free port");
        let port = listener.local_addr().expect("an address").port();
        let (requests, stopping) = (Arc::<Mutex<Vec<_>>>::default(), Arc::<AtomicBool>::default());
        let (answer, seen, stop) = (Arc::new(answer), requests.clone(), stopping.clone());
        let thread = thread::spawn(move || {
            for mut stream in
                listener.incoming().flatten().take_while(|_| !stop.load(Ordering::SeqCst))
            {
                let (answer, seen) = (answer.clone(), seen.clone());
                thread::spawn(move || {
                    let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                    let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
                    let head = head.join("\n").to_lowercase();
                    seen.lock().unwrap().push(head.clone());
                    // The client may hang up at any point.
                    let _ = answer(&head, &mut stream);
                });
            }
        });
        Self { port, requests, stopping, thread: Some(thread) }
    }

    /// Serves one file at every path.
    pub fn of(file: Vec<u8>) -> Self {
        Self::new(move |_, stream| respond(stream, "200 OK", "", &file))
    }

    /// `127.0.0.1` and the port.
    pub fn host(&self) -> String {
        format!("127.0.0.1:{}", self.port)
    }

    pub fn url(&self, name: &str) -> String {
        format!("http://{}/{name}", self.host())
    }

    pub fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stopping.store(true, Ordering::SeqCst);
        if TcpStream::connect(self.host()).is_ok() {
            let _ = self.thread.take().map(JoinHandle::join);
        }
    }
}

/// A whole response. Each of `headers` ends in CR LF.
pub fn respond(stream: &mut TcpStream, status: &str, headers: &str, body: &[u8]) -> io::Result<()> {
    let length = body.len();
    write!(
        stream,
        "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {length}\r\n{headers}\r\n"
    )?;
    stream.write_all(body)
}

/// Says nothing until the client hangs up.
pub fn stall(stream: &mut TcpStream) -> io::Result<()> {
    io::copy(stream, &mut io::sink()).map(drop)
}
