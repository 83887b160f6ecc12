//! Sends a file to the disk while it is still being written, so that little is left to wait for.

use std::fs::File;
use std::io;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// The pause between two flushes.
const PAUSE: Duration = Duration::from_millis(2);

/// A thread that does nothing but wait for the disk. Dropping this waits until it has closed the file.
#[derive(Debug)]
pub(crate) struct Flusher {
    /// Nothing is sent. It is dropped when the file is whole.
    writing: Option<Sender<()>>,
    thread: Option<JoinHandle<io::Result<()>>>,
}

impl Flusher {
    pub(crate) fn start(file: &File) -> io::Result<Self> {
        let file = file.try_clone()?;
        let (writing, until_whole) = mpsc::channel();
        let flush = move || {
            while until_whole.recv_timeout(PAUSE) == Err(RecvTimeoutError::Timeout) {
                file.sync_data()?;
            }
            file.sync_data()
        };
        // With no thread to be had, the caller's own flush does all the work.
        Ok(Self { writing: Some(writing), thread: thread::Builder::new().spawn(flush).ok() })
    }

    /// Says that the file is whole, and does not wait.
    pub(crate) fn stop(&mut self) {
        self.writing = None;
    }

    /// Waits for the last flush. The system may report a failed write only once, so this error counts.
    pub(crate) fn finish(&mut self) -> io::Result<()> {
        self.stop();
        let Some(thread) = self.thread.take() else { return Ok(()) };
        thread.join().unwrap_or_else(|_| Err(io::ErrorKind::Other.into()))
    }
}

impl Drop for Flusher {
    fn drop(&mut self) {
        // The file is being discarded.
        let _ = self.finish();
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_failed_flush_is_reported() {
        let file = tempfile::tempfile().unwrap();
        assert!(Flusher::start(&file).unwrap().finish().is_ok());
        // Linux refuses to flush a pipe.
        let (_reader, writer) = io::pipe().unwrap();
        let pipe = File::from(std::os::fd::OwnedFd::from(writer));
        assert!(Flusher::start(&pipe).unwrap().finish().is_err());
    }
}
