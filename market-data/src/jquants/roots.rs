//! The root certificates that a server's must lead to.

use std::path::PathBuf;

use index_core::{Text, text};
use ureq::tls::{Certificate, RootCerts};

use super::Error;
use crate::error::quoted;

/// Mozilla's roots, and those of `SSL_CERT_FILE` and `SSL_CERT_DIR`, or else the system's.
pub(super) fn trusted() -> Result<RootCerts, Error> {
    let named = std::env::var_os("SSL_CERT_FILE").filter(|path| !path.is_empty());
    if let Some(path) = named.map(PathBuf::from) {
        let found = rustls_native_certs::load_certs_from_paths(Some(&path), None);
        if found.certs.is_empty() {
            let problem = match found.errors.first() {
                Some(cause) => text!(
                    "cannot be read: {cause}",
                    "読み込めません（{cause}）",
                    cause = quoted(cause)
                ),
                None => Text::fixed("holds no certificate", "証明書を含んでいません"),
            };
            return Err(Error::Roots { path, problem });
        }
    }
    // A system's store may be missing, or have entries that cannot be read. The rest still serve.
    let local = rustls_native_certs::load_native_certs().certs;
    let all = local.iter().chain(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
    Ok(all.map(|root| Certificate::from_der(root).to_owned()).into())
}
