//! Why a fetch stopped.

use std::path::{Path, PathBuf};

use super::Span;

/// Why a fetch stopped, with its remedy. No text in it holds the API key or a signed URL.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each has its message")]
pub enum Error {
    #[error(
        "the API key is empty, or has a space or an odd character in it.\n  \
         Copy it again from J-Quants' dashboard into JQUANTS_API_KEY."
    )]
    Key,

    #[error(
        "the service's address {0}.\n  Correct JQUANTS_BASE_URL, which ends in /v2, or unset it."
    )]
    Address(&'static str),

    #[error(
        "J-Quants refused {request} with {answer}\n  Check JQUANTS_API_KEY, any JQUANTS_BASE_URL, \
         and that your plan is active. If you gave --plan, leave it out."
    )]
    Refused { request: String, answer: String },

    #[error("{request} is outside your plan, which covers {window}.\n  Change --from and --to.")]
    OutsidePlan { request: String, window: Span },

    #[error(
        "J-Quants still found {request} too fast after {tries} tries.\n  Stop other programs that \
         use the key, and try again in five minutes. If you gave --plan, leave it out."
    )]
    TooFast { request: String, tries: usize },

    #[error(
        "{request} failed {tries} times. The last: {cause}\n  Check the network, or try later."
    )]
    Unavailable { request: String, tries: usize, cause: String },

    #[error(
        "{request} failed: {cause}\n  Check any JQUANTS_BASE_URL or proxy. If they are right, try \
         later, or look for a newer jpindex."
    )]
    Unexpected { request: String, cause: String },

    #[error("another fetch is writing to {}.\n  Wait for it to end.", .0.display())]
    Busy(PathBuf),

    #[error(
        "{} {problem}.\n  Use the jpindex that wrote it, or delete it to fetch everything again.",
        path.display()
    )]
    Manifest { path: PathBuf, problem: String },

    #[error(
        "{} cannot be used: {cause}.\n  Check the folder's permissions and the free space.",
        path.display()
    )]
    Disk { path: PathBuf, cause: std::io::Error },

    #[error(
        "{0} names a proxy that jpindex cannot use.\n  Set HTTPS_PROXY to an http:// or https:// \
         proxy, or unset {0} to connect directly. SOCKS is not supported."
    )]
    Proxy(&'static str),

    #[error(
        "SSL_CERT_FILE names {}, which {problem}.\n  Point it to a PEM file of root certificates, \
         or unset it.",
        path.display()
    )]
    Roots { path: PathBuf, problem: String },
}

impl Error {
    pub(super) fn disk(path: &Path) -> impl FnOnce(std::io::Error) -> Self {
        move |cause| Self::Disk { path: path.to_owned(), cause }
    }
}

/// Why one try of a request failed.
#[derive(Debug)]
pub(super) enum Failure {
    /// 401 or 403.
    Refused(String),
    /// 400, with the plan's dates.
    OutsidePlan(Span),
    /// 429.
    TooFast,
    /// What another try may mend: 5xx, a time-out, a reply that is cut off.
    Passing(String),
    /// What it will not.
    Lasting(String),
}
